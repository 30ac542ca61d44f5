//! One pass over a quorum's chunks, and the search for a pass that gives a true result.
//!
//! Each stripe is computed from the first members whose chunks are intact, so damage in different
//! places does no harm. A false member, whose digests fit its lies, shows only in the result. Then
//! the pass is repeated with some members benched.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Mutex;

use super::judge::direct_print;
use super::quorum::{Opened, Quorum, count_seats};
use crate::format::{Layout, Print, Seal};
use crate::pipeline::{Gate, Halt, Job, lock};
use crate::secret::same;
use crate::{Error, ErrorKind, Fault, Finding, Kind, Seat};

/// Enough for one false input among any number, two among 80, or three among 25.
const MOST_PASSES: usize = 4096;

/// What a pass has seen of one member.
#[derive(Default)]
struct Seen {
    /// The earliest chunk that was bad, and how.
    damage: Option<(u64, Fault)>,
    used: bool,
    disagrees: bool,
}

struct Lane<'q, 'a> {
    sender: Seat,
    seal: Seal,
    benched: bool,
    file: Gate<(&'q mut Opened<'a>, Print)>,
    seen: Mutex<Seen>,
}

pub(crate) struct Pass<'q, 'a> {
    kind: Kind,
    layout: Layout,
    needed: usize,
    /// Digests are not compared, except in the last stripe, whose padding nothing else covers.
    pub(crate) is_hasty: bool,
    lanes: Vec<Lane<'q, 'a>>,
}

/// The members that one stripe is computed from.
pub(crate) struct Chosen {
    pub(crate) members: Vec<usize>,
    pub(crate) seats: Vec<Seat>,
    /// The members whose chunks are still to be read.
    rest: Vec<usize>,
}

impl Pass<'_, '_> {
    pub(crate) fn senders(&self) -> Vec<Seat> {
        self.lanes.iter().map(|lane| lane.sender).collect()
    }

    pub(crate) fn has_benched(&self) -> bool {
        self.lanes.iter().any(|lane| lane.benched)
    }

    /// Reads `member`'s chunk, and says whether it is intact.
    fn read(&self, job: &Job<'_>, member: usize, chunk: &mut [u8]) -> Result<bool, Halt> {
        let lane = &self.lanes[member];
        let read = lane.file.visit(job, |(file, print)| {
            file.read_chunk(&self.layout, job.index, chunk).map(|()| print.absorb(chunk))
        })?;
        let is_spared = self.is_hasty && job.index + 1 < self.layout.count();
        let check = |()| if is_spared { Ok(()) } else { lane.seal.check(job.index, chunk).map(drop) };
        let Err(fault) = read.and_then(check) else { return Ok(true) };
        let damage = &mut lock(&lane.seen).damage;
        if damage.as_ref().is_none_or(|(index, _)| job.index < *index) {
            *damage = Some((job.index, fault));
        }
        Ok(false)
    }

    /// Fills `chunks` with intact ones from as many different seats.
    pub(crate) fn choose(&self, job: &Job<'_>, chunks: &mut [&mut [u8]]) -> Result<Chosen, Halt> {
        let mut chosen = Chosen { members: Vec::new(), seats: Vec::new(), rest: Vec::new() };
        for (member, lane) in self.lanes.iter().enumerate() {
            let good = chosen.seats.len();
            if good == self.needed || lane.benched || chosen.seats.contains(&lane.sender) {
                chosen.rest.push(member);
            } else if self.read(job, member, chunks[good])? {
                lock(&lane.seen).used = true;
                chosen.members.push(member);
                chosen.seats.push(lane.sender);
            }
        }
        match chosen.seats.len() {
            good if good == self.needed => Ok(chosen),
            good => Err(Error::from(ErrorKind::TooFew { kind: self.kind, needed: self.needed, good }).into()),
        }
    }

    /// Reads the other members' chunks, and shows each intact one to `visit`.
    pub(crate) fn read_rest(
        &self,
        job: &Job<'_>,
        chosen: &Chosen,
        chunk: &mut [u8],
        mut visit: impl FnMut(usize, &[u8]),
    ) -> Result<(), Halt> {
        for &member in &chosen.rest {
            if self.read(job, member, chunk)? {
                visit(member, chunk);
            }
        }
        Ok(())
    }

    /// Lets a stripe go by without reading any member.
    pub(crate) fn skip(&self, job: &Job<'_>) -> Result<(), Halt> {
        self.lanes.iter().try_for_each(|lane| lane.file.visit(job, |_| ()))
    }

    pub(crate) fn disagrees(&self, member: usize) {
        lock(&self.lanes[member].seen).disagrees = true;
    }
}

/// What one pass found.
struct Report<T> {
    /// `None` if the result failed its check.
    result: Result<Option<T>, Error>,
    used: Vec<usize>,
    forged: BTreeSet<usize>,
    findings: Vec<Finding>,
}

impl<'a> Quorum<'a> {
    fn pass<T>(
        &mut self,
        benched: &BTreeSet<usize>,
        is_hasty: bool,
        attempt: &mut impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Report<T> {
        let lanes = self.members.iter_mut().enumerate().map(|(i, member)| {
            let (sender, seal) = (member.sender(), member.file.seal);
            let file = Gate::new((&mut *member.file, seal.print()));
            Lane { sender, seal, benched: benched.contains(&i), file, seen: Mutex::default() }
        });
        let pass = Pass {
            kind: self.kind,
            layout: self.layout,
            needed: self.needed,
            is_hasty,
            lanes: lanes.collect(),
        };
        let result = attempt(&pass);
        let ends = pass.lanes.into_iter().map(|lane| {
            (std::mem::take(&mut *lock(&lane.seen)), lane.file.into_inner().1.finish(self.layout.secret_len))
        });
        let ends: Vec<_> = ends.collect();

        let mut report = Report { result, used: Vec::new(), forged: BTreeSet::new(), findings: Vec::new() };
        for (i, (member, (seen, print))) in self.members.iter().zip(ends).enumerate() {
            let comparable = self.kind == Kind::Share && report.result.is_ok();
            let expected = direct_print(&self.set, member.sender()).filter(|_| comparable);
            let fault = if let Some((_, fault)) = seen.damage {
                // A lost trailer has been reported, and explains the rest.
                member.file.trailer.is_ok().then_some(fault)
            } else if expected.is_some_and(|expected| !same(expected, &print)) {
                report.forged.insert(i);
                Some(Fault::Forged)
            } else {
                // Disagreeing with a wrong result is no fault.
                (seen.disagrees && matches!(report.result, Ok(Some(_)))).then_some(Fault::Disagrees)
            };
            report.findings.extend(fault.map(|fault| member.finding(fault)));
            report.used.extend(seen.used.then_some(i));
        }
        report
    }

    fn seats_without(&self, benched: &BTreeSet<usize>) -> usize {
        count_seats(
            self.members.iter().enumerate().filter(|(i, _)| !benched.contains(i)).map(|(_, member)| member),
        )
    }

    /// Makes one hasty pass. Returns its result only if nothing at all was amiss.
    pub(crate) fn hurry<T>(
        &mut self,
        mut attempt: impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let Report { result, findings, .. } = self.pass(&BTreeSet::new(), true, &mut attempt);
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::TooFew { .. }) => Ok(None),
            result => Ok(result?.filter(|_| findings.is_empty())),
        }
    }

    /// Repeats `attempt`, benching ever more members, until it gives a result. It gives `None` for
    /// one that failed its check. Also returns everything found wrong with the inputs.
    pub(crate) fn search<T>(
        &mut self,
        mut attempt: impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Result<(T, Vec<Finding>), Error> {
        let (kind, needed) = (self.kind, self.needed);
        let mut queue = VecDeque::from([BTreeSet::new()]);
        let mut queued = BTreeSet::new();
        let mut failure = None;
        while let Some(benched) = queue.pop_front() {
            let Report { result, used, forged, mut findings } = self.pass(&benched, false, &mut attempt);
            findings.extend(self.findings.iter().cloned());
            match result {
                Ok(Some(result)) => {
                    findings.sort_by_key(|finding| finding.input);
                    return Ok((result, findings));
                }
                Ok(None) => {}
                Err(error) if matches!(error.kind(), ErrorKind::TooFew { .. }) => {
                    failure.get_or_insert(error.with_findings(findings));
                    continue;
                }
                Err(error) => return Err(error),
            }
            let cause = match self.seats_without(&forged) {
                good if good < needed => ErrorKind::TooFew { kind, needed, good },
                _ => ErrorKind::Unverified(kind),
            };
            failure.get_or_insert(Error::new(cause, findings));

            // A known forger goes first. Otherwise, one of those that were used is false.
            let next: Vec<BTreeSet<usize>> = if forged.is_subset(&benched) {
                used.iter().map(|&member| benched.iter().copied().chain([member]).collect()).collect()
            } else {
                vec![&benched | &forged]
            };
            for benched in next {
                if queued.len() < MOST_PASSES
                    && self.seats_without(&benched) >= needed
                    && queued.insert(benched.clone())
                {
                    queue.push_back(benched);
                }
            }
        }
        Err(failure.expect("the first pass either returns or records its failure"))
    }
}

/// The last value that was built, and what it was built for.
pub(crate) struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub(crate) fn get(&mut self, key: K, build: impl FnOnce() -> V) -> &V {
        self.0.take_if(|(known, _)| *known != key);
        &self.0.get_or_insert_with(|| (key, build())).1
    }
}
