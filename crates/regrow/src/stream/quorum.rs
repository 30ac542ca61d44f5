//! Sorting a pile of shares or pieces: which belong together, and whether they are enough.

use std::collections::BTreeSet;
use std::io::{Read, Seek};

use crate::format::{Chunks, Id, Input, Layout, Role};
use crate::{Error, ErrorKind, Fault, Finding, Kind, Seat, Set, SetId};

/// Which inputs an operation may use. The rest are set aside and named.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Wanted {
    pub(crate) set: Option<SetId>,
    pub(crate) seat: Option<Seat>,
    pub(crate) request: Option<Id>,
}

impl Wanted {
    /// Whichever set most of the inputs are of, if they are enough. Look for
    /// [`Fault::is_other_set`] among the findings before you trust that choice.
    pub fn any() -> Self {
        Self::default()
    }

    /// Only this set. Without it, nothing tells a whole set that someone made up from the real one.
    pub fn set(self, set: SetId) -> Self {
        Self {
            set: Some(set),
            ..self
        }
    }

    /// Whether a set has been named.
    pub fn names_set(&self) -> bool {
        self.set.is_some()
    }

    pub(crate) fn admits(&self, input: &Opened<'_>) -> Result<(), Fault> {
        if let (Some(wanted), Ok(set)) = (self.set, input.set())
            && set.id() != wanted
        {
            return Err(Fault::OtherSet(set.id()));
        }
        let Role::Piece { request, .. } = input.head.role else {
            return Ok(());
        };
        if self.seat.is_some_and(|seat| seat != input.head.seat) {
            return Err(Fault::OtherSeat(input.head.seat));
        }
        match self.request.zip(request) {
            Some((wanted, found)) if wanted != found => Err(Fault::OtherRequest),
            _ => Ok(()),
        }
    }
}

pub(crate) type Opened<'a> = Input<dyn Chunks + 'a>;

/// An input of the chosen set.
pub(crate) struct Member<'a> {
    /// Its position among the operation's inputs.
    pub(crate) place: usize,
    /// The same for all inputs that came in one file.
    pub(crate) voice: usize,
    pub(crate) file: Box<Opened<'a>>,
}

impl Member<'_> {
    pub(crate) fn sender(&self) -> Seat {
        self.file.head.sender()
    }

    pub(crate) fn finding(&self, fault: Fault) -> Finding {
        Finding {
            input: self.place,
            seat: Some(self.sender()),
            fault,
        }
    }

    /// Whether this can be used with `leader`, which has its trailer. One without is taken on its
    /// header's word: the result is checked in any case.
    fn follows(&self, leader: &Self) -> bool {
        let (own, other) = (&self.file, &leader.file);
        own.head.charter == other.head.charter
            && (own.head.role == Role::Share || own.head.seat == other.head.seat)
            && (own.trailer.is_err() || own.trailer == other.trailer)
    }
}

/// Enough inputs of one set, and for pieces of one seat.
pub(crate) struct Quorum<'a> {
    pub(crate) set: Set,
    pub(crate) layout: Layout,
    pub(crate) needed: usize,
    pub(crate) members: Vec<Member<'a>>,
    /// What showed before any chunk was read.
    pub(crate) findings: Vec<Finding>,
}

fn count_seats<'a, 'b: 'a>(members: impl Iterator<Item = &'a Member<'b>>) -> usize {
    members.map(Member::sender).collect::<BTreeSet<_>>().len()
}

/// The members that follow one leader.
struct Group {
    leader: usize,
    set: Set,
    seats: usize,
    needed: usize,
}

impl<'a> Quorum<'a> {
    pub(crate) fn open<R: Read + Seek + Send>(
        kind: Kind,
        readers: &'a mut [R],
        voice_of: impl Fn(usize) -> usize,
        wanted: &Wanted,
    ) -> Result<Self, Error> {
        let open =
            |reader| Input::open(reader, kind).map(|input| Box::new(input) as Box<Opened<'a>>);
        Self::select(
            kind,
            readers.iter_mut().map(open).enumerate(),
            voice_of,
            wanted,
        )
    }

    pub(crate) fn select(
        kind: Kind,
        inputs: impl Iterator<Item = (usize, Result<Box<Opened<'a>>, Fault>)>,
        voice_of: impl Fn(usize) -> usize,
        wanted: &Wanted,
    ) -> Result<Self, Error> {
        let (mut all, mut findings) = (Vec::new(), Vec::new());
        for (place, input) in inputs {
            match input.map(|file| Member {
                place,
                voice: voice_of(place),
                file,
            }) {
                Err(fault) => findings.push(Finding {
                    input: place,
                    seat: None,
                    fault,
                }),
                Ok(member) => match wanted.admits(&member.file) {
                    Err(fault) => findings.push(member.finding(fault)),
                    Ok(()) => {
                        findings.extend(
                            member
                                .file
                                .trailer
                                .clone()
                                .err()
                                .map(|fault| member.finding(fault)),
                        );
                        all.push(member);
                    }
                },
            }
        }

        let groups = group(kind, &all);
        // Of equals, `max_by_key` takes the last; the first should win.
        let rank = |group: &&Group| (group.seats >= group.needed, group.seats, group.set.epoch());
        let Some(best) = groups.iter().rev().max_by_key(rank) else {
            return Err(Error::new(ErrorKind::NoneUsable(kind), findings));
        };
        let leader = &all[best.leader];
        let layout = leader.file.whole()?.1;
        let follows: Vec<_> = all.iter().map(|member| member.follows(leader)).collect();
        for (i, member) in all.iter().enumerate() {
            let fault = match member.file.set() {
                _ if follows[i] => None,
                Err(_) => None,
                Ok(set) if set == best.set => Some(Fault::OtherSeat(member.file.head.seat)),
                // The same header under another trailer is no accident.
                Ok(set) if set.charter == best.set.charter && best.seats > 1 => {
                    Some(Fault::OtherFingerprints)
                }
                Ok(set) => Some(set.fault_among(&best.set)),
            };
            findings.extend(fault.map(|fault| member.finding(fault)));
        }

        let Group { needed, seats, .. } = *best;
        // Anyone can make up a set with a low threshold, so being enough does not win: it takes a majority.
        let others = || groups.iter().filter(|group| group.leader != best.leader);
        let dissent: usize = others()
            .filter(|group| group.set != best.set)
            .map(|group| group.seats)
            .sum();
        if seats < needed {
            let mut claimed = BTreeSet::new();
            let followers = all.iter().filter(|member| member.follows(leader));
            let repeated = followers.filter(|member| !claimed.insert(member.sender()));
            findings.extend(repeated.map(|member| member.finding(Fault::Repeated)));
            return Err(Error::new(
                ErrorKind::TooFew {
                    kind,
                    needed,
                    good: seats,
                },
                findings,
            ));
        } else if dissent >= seats || others().any(|group| group.seats >= group.needed) {
            return Err(Error::new(ErrorKind::Ambiguous, findings));
        }
        let members = all
            .into_iter()
            .zip(follows)
            .filter_map(|(member, follows)| follows.then_some(member));
        Ok(Self {
            set: best.set.clone(),
            layout,
            needed,
            members: members.collect(),
            findings,
        })
    }

    /// For pieces: the seat that they are for.
    pub(crate) fn target(&self) -> Seat {
        self.members[0].file.head.seat
    }

    /// The first of `members` to claim each seat, up to as many as are needed.
    pub(crate) fn first_seats(&self, members: &[usize]) -> Vec<usize> {
        let mut claimed = BTreeSet::new();
        let is_first = |&member: &usize| claimed.insert(self.members[member].sender());
        members
            .iter()
            .copied()
            .filter(is_first)
            .take(self.needed)
            .collect()
    }

    /// All findings, with what `blame` says of each member. Where several blameless ones claim a
    /// seat, the first in `ranked` has it and the others are repeats.
    pub(crate) fn findings_with(
        &self,
        ranked: &[usize],
        blame: impl Fn(usize) -> Option<Fault>,
    ) -> Vec<Finding> {
        let mut findings = self.findings.clone();
        let mut claimed = BTreeSet::new();
        for &i in ranked {
            let member = &self.members[i];
            let fault = blame(i).or_else(|| {
                // One without a trailer has been reported, and must not push a whole one aside.
                let is_repeat = member.file.trailer.is_ok() && !claimed.insert(member.sender());
                is_repeat.then_some(Fault::Repeated)
            });
            // A lost trailer explains lost chunks.
            let is_explained = |fault: &Fault| member.file.trailer.is_err() && fault.is_damage();
            findings.extend(
                fault
                    .filter(|fault| !is_explained(fault))
                    .map(|fault| member.finding(fault)),
            );
        }
        findings.sort_by_key(|finding| finding.input);
        findings
    }

    /// A failure with what `blame` says. With no result to go by, the second claim to a seat may be
    /// the true one, so none is called a repeat.
    pub(crate) fn failure(
        &self,
        cause: ErrorKind,
        blame: impl Fn(usize) -> Option<Fault>,
    ) -> Error {
        let mut findings = self.findings_with(&self.all(), blame);
        findings.retain(|finding| finding.fault != Fault::Repeated);
        Error::new(cause, findings)
    }

    /// Every member's place.
    pub(crate) fn all(&self) -> Vec<usize> {
        (0..self.members.len()).collect()
    }
}

fn group(kind: Kind, all: &[Member<'_>]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (leader, member) in all.iter().enumerate() {
        if let Ok(set) = member.file.set()
            && !groups
                .iter()
                .any(|group| member.follows(&all[group.leader]))
        {
            let needed = if kind == Kind::Share {
                set.params().k()
            } else {
                set.params().d()
            };
            let seats = count_seats(all.iter().filter(|other| other.follows(member)));
            groups.push(Group {
                leader,
                set,
                seats,
                needed,
            });
        }
    }
    groups
}
