//! Sorting a pile of shares or pieces: which belong together, and whether they are enough.

use std::collections::BTreeSet;
use std::io::{Read, Seek};

use super::Wanted;
use super::quorum::{Member, Opened, Quorum};
use crate::format::{Input, Set};
use crate::outcome::{Error, ErrorKind, Fault, Finding};
use crate::value::Kind;

/// The members that follow one leader, and so could be used together.
struct Group {
    leader: usize,
    set: Set,
    /// How many different seats they come from.
    seats: usize,
    needed: usize,
}

impl<'a> Quorum<'a> {
    /// Selects among `readers`. `voice_of` gives the same number for those that came in one file.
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

    /// As [`Quorum::open`], for `inputs` that have been opened, each with its position.
    pub(crate) fn select(
        kind: Kind,
        inputs: impl Iterator<Item = (usize, Result<Box<Opened<'a>>, Fault>)>,
        voice_of: impl Fn(usize) -> usize,
        wanted: &Wanted,
    ) -> Result<Self, Error> {
        let mut findings = Vec::new();
        let admitted = admit(inputs, voice_of, wanted, &mut findings);
        let groups = group(kind, &admitted);
        // Of equals, `max_by_key` takes the last; the first should win.
        let rank = |group: &&Group| (group.is_enough(), group.seats, group.set.epoch());
        let Some(best) = groups.iter().rev().max_by_key(rank) else {
            return Err(Error::new(ErrorKind::NoneUsable(kind), findings));
        };

        let leader = &admitted[best.leader];
        let layout = leader.file.whole()?.1;
        let follows: Vec<_> = admitted
            .iter()
            .map(|member| member.follows(leader))
            .collect();
        let mut members = Vec::new();
        for (member, follows) in admitted.into_iter().zip(follows) {
            if follows {
                members.push(member);
            } else {
                findings.extend(
                    best.fault_of_outsider(&member)
                        .map(|fault| member.finding(fault)),
                );
            }
        }

        let quorum = Self {
            set: best.set.clone(),
            layout,
            needed: best.needed,
            members,
            findings,
        };
        if !best.is_enough() {
            let too_few = ErrorKind::TooFew {
                kind,
                needed: best.needed,
                good: best.seats,
            };
            Err(Error::new(
                too_few,
                quorum.findings_with(&quorum.all(), |_| None),
            ))
        } else if !best.prevails_among(&groups) {
            Err(Error::new(ErrorKind::Ambiguous, quorum.findings))
        } else {
            Ok(quorum)
        }
    }
}

/// The inputs that could be opened and are wanted. What is wrong with any goes to `findings`.
fn admit<'a>(
    inputs: impl Iterator<Item = (usize, Result<Box<Opened<'a>>, Fault>)>,
    voice_of: impl Fn(usize) -> usize,
    wanted: &Wanted,
    findings: &mut Vec<Finding>,
) -> Vec<Member<'a>> {
    let mut admitted = Vec::new();
    for (place, input) in inputs {
        let member = match input {
            Ok(file) => Member {
                place,
                voice: voice_of(place),
                file,
            },
            Err(fault) => {
                findings.push(Finding {
                    input: place,
                    seat: None,
                    fault,
                });
                continue;
            }
        };
        if let Err(fault) = wanted.admits(&member.file) {
            findings.push(member.finding(fault));
            continue;
        }
        if let Err(fault) = &member.file.trailer {
            findings.push(member.finding(fault.clone()));
        }
        admitted.push(member);
    }
    admitted
}

fn group(kind: Kind, all: &[Member<'_>]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (leader, member) in all.iter().enumerate() {
        let Ok(set) = member.file.set() else { continue };
        if groups
            .iter()
            .any(|group| member.follows(&all[group.leader]))
        {
            continue;
        }
        let needed = if kind == Kind::Share {
            set.params().k()
        } else {
            set.params().d()
        };
        let followers = all.iter().filter(|other| other.follows(member));
        let seats = followers.map(Member::sender).collect::<BTreeSet<_>>().len();
        groups.push(Group {
            leader,
            set,
            seats,
            needed,
        });
    }
    groups
}

impl Group {
    fn is_enough(&self) -> bool {
        self.seats >= self.needed
    }

    /// Anyone can make up a set with a low threshold, so being enough does not win: it takes a majority.
    fn prevails_among(&self, groups: &[Self]) -> bool {
        let others = || groups.iter().filter(|other| other.leader != self.leader);
        let dissent: usize = others()
            .filter(|other| other.set != self.set)
            .map(|other| other.seats)
            .sum();
        dissent < self.seats && !others().any(Self::is_enough)
    }

    /// Why `outsider` is not of this group. One that has lost its trailer has been reported already.
    fn fault_of_outsider(&self, outsider: &Member<'_>) -> Option<Fault> {
        Some(match outsider.file.set().ok()? {
            set if set == self.set => Fault::OtherSeat(outsider.file.header.seat),
            // The same header under another trailer is no accident.
            set if set.charter == self.set.charter && self.seats > 1 => Fault::OtherFingerprints,
            set => set.fault_among(&self.set),
        })
    }
}
