//! One pass over a quorum's chunks.
//!
//! Each stripe is computed from the first members whose chunks are intact, so damage in different
//! places does no harm.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::quorum::{Opened, Quorum};
use crate::format::{Digest, Layout, Print, Seal};
use crate::pipeline::{Gate, Halt, Job, lock};
use crate::{Error, ErrorKind, Fault, Kind, Seat};

/// How a pass treats the chunks' digests. The result is checked all the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rigour {
    /// A chunk that does not fit its digest is not used.
    Full,
    /// They are not compared, except in the last stripe, whose padding nothing else covers.
    Hasty,
    /// Such a chunk is reported and used, as the damage may be in the digest alone.
    Desperate,
}

/// What a pass has seen of one member.
#[derive(Default)]
pub(super) struct Seen {
    /// The earliest chunk that was bad, and how.
    pub(super) damage: Option<(u64, Fault)>,
    pub(super) used: bool,
    pub(super) disagrees: bool,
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
    pub(crate) rigour: Rigour,
    lanes: Vec<Lane<'q, 'a>>,
}

/// The members that one stripe is computed from.
pub(crate) struct Chosen {
    pub(crate) members: Vec<usize>,
    pub(crate) seats: Vec<Seat>,
    /// The members whose chunks are still to be read.
    rest: Vec<usize>,
}

impl<'q, 'a> Pass<'q, 'a> {
    pub(super) fn new(quorum: &'q mut Quorum<'a>, benched: &BTreeSet<usize>, rigour: Rigour) -> Self {
        let lanes = quorum.members.iter_mut().enumerate().map(|(i, member)| {
            let (sender, seal) = (member.sender(), member.file.seal);
            let file = Gate::new((&mut *member.file, seal.print()));
            Lane { sender, seal, benched: benched.contains(&i), file, seen: Mutex::default() }
        });
        Self {
            kind: quorum.kind,
            layout: quorum.layout,
            needed: quorum.needed,
            rigour,
            lanes: lanes.collect(),
        }
    }

    /// What was seen of each member, and the fingerprint of its stored digests.
    pub(super) fn finish(self) -> Vec<(Seen, Digest)> {
        let end = |lane: Lane<'_, '_>| {
            (std::mem::take(&mut *lock(&lane.seen)), lane.file.into_inner().1.finish(self.layout.secret_len))
        };
        self.lanes.into_iter().map(end).collect()
    }

    pub(crate) fn senders(&self) -> Vec<Seat> {
        self.lanes.iter().map(|lane| lane.sender).collect()
    }

    pub(crate) fn has_benched(&self) -> bool {
        self.lanes.iter().any(|lane| lane.benched)
    }

    /// Reads `member`'s chunk, and says whether it can be used.
    fn read(&self, job: &Job<'_>, member: usize, chunk: &mut [u8]) -> Result<bool, Halt> {
        let lane = &self.lanes[member];
        let read = lane.file.visit(job, |(file, print)| {
            file.read_chunk(&self.layout, job.index, chunk).map(|()| print.absorb(chunk))
        })?;
        let is_spared = self.rigour == Rigour::Hasty && job.index + 1 < self.layout.count();
        let check = |()| if is_spared { Ok(()) } else { lane.seal.check(job.index, chunk).map(drop) };
        let is_usable = read.is_ok() && self.rigour == Rigour::Desperate;
        let Err(fault) = read.and_then(check) else { return Ok(true) };
        let damage = &mut lock(&lane.seen).damage;
        if damage.as_ref().is_none_or(|(index, _)| job.index < *index) {
            *damage = Some((job.index, fault));
        }
        Ok(is_usable)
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
