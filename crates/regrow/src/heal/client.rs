//! The side of the holder whose share may need repair.

use std::io::{self, Read, Seek, Write};

use super::remote::{Connect, Remote};
use crate::format::{Chunks, DIGEST, Input, Layout, Ranges};
use crate::pipeline::{self, Gate};
use crate::secret::Buffer;
use crate::stream::judge::needs_pieces;
use crate::stream::quorum::{Opened, Quorum};
use crate::stream::rebuild::Remains;
use crate::stream::repair::repair_quorum;
use crate::stream::verify::scan;
use crate::stream::{Repaired, Verified, Wanted};
use crate::{Error, ErrorKind, Fault, Kind, Mode, Seat, Set};

/// What [`heal`] did.
#[derive(Debug)]
#[non_exhaustive]
pub enum Healed<W> {
    /// The share is sound. No host was called.
    Sound(Verified),
    /// The share was rebuilt. In its findings, an input is a host's number.
    #[non_exhaustive]
    Rebuilt {
        /// The new share.
        repaired: Repaired<W>,
        /// How many chunks came from the hosts; the rest were copied.
        fetched: u64,
        /// How many chunks the share has.
        chunks: u64,
    },
}

/// Checks `share`, and if it is missing or damaged, rebuilds it with the help of some of `hosts`.
///
/// `connect(i)` gives a link to host i's [`serve`](super::serve). It may be called more than once for
/// a host, and the link must time out by itself. Hosts are tried in order, and one that fails or lies
/// is named and replaced by the next. `open` gives an empty output for each try.
///
/// A share whose header names another seat or set than is wanted is refused. If neither `share` nor
/// `wanted` names a set, every host is asked, and the set that most of them offer is taken.
pub fn heal<R: Read + Seek + Send, L: Read + Write + Send, W: Write + Send>(
    share: Option<R>,
    seat: Seat,
    wanted: &Wanted,
    hosts: usize,
    connect: impl Fn(usize) -> io::Result<L> + Sync,
    mut open: impl FnMut() -> io::Result<W>,
) -> Result<Healed<W>, Error> {
    let mut local = match share.map(|share| Input::open(share, Kind::Share)) {
        None | Some(Err(Fault::NotRegrow | Fault::DamagedHeader | Fault::CutOff)) => None,
        Some(input) => Some(input?),
    };
    let mut wanted = Wanted {
        seat: Some(seat),
        ..*wanted
    };
    if let Some(local) = &mut local {
        if local.head.seat != seat {
            return Err(Error::refused(format!(
                "it is the share of seat {}, not {seat}",
                local.head.seat
            )));
        }
        if let Ok(set) = local.set() {
            if *wanted.set.get_or_insert(set.id()) != set.id() {
                return Err(Fault::OtherSet(set.id()).into());
            }
            if let Ok(verified) = scan(local, 0, |_, _, _, _| Ok(())) {
                return Ok(Healed::Sound(verified));
            }
        }
    }

    let mut pool = Pool {
        connect: &connect,
        hosts,
        remotes: Vec::new(),
        active: 0,
    };
    if wanted.set.is_none() && local.is_none() {
        while pool.call_next(&local) {}
        wanted.set = Some(pool.quorum(&wanted)?.set.id());
        pool.active = 0;
    }
    let mut damaged = None;
    loop {
        let (set, layout) = pool.gather(&wanted, &local)?;
        wanted.set = Some(set.id());
        let ranges = match (&damaged, &mut local) {
            (Some(ranges), _) => ranges,
            (None, Some(local)) if !needs_pieces(&set, seat) => {
                &*damaged.insert(find_damage(local, &layout)?)
            }
            (None, _) => &*damaged.insert(Ranges::all(layout.count())),
        };
        pool.remotes
            .iter_mut()
            .flatten()
            .for_each(|remote| remote.want(ranges));
        let (fetched, chunks) = (ranges.count(), layout.count());
        let remains = local.as_mut().map(|local| Remains {
            chunks: &mut local.chunks,
            damaged: ranges,
        });
        let error = match repair_quorum(pool.quorum(&wanted)?, remains, &mut open) {
            Ok(repaired) => {
                return Ok(Healed::Rebuilt {
                    repaired,
                    fetched,
                    chunks,
                });
            }
            Err(error) => error,
        };
        let (short, wrong) = match error.kind() {
            ErrorKind::TooFew { .. } => (true, false),
            ErrorKind::Unverified(_) | ErrorKind::Disputed(_) => (false, true),
            _ => return Err(error),
        };
        // With nothing fetched, no host can be at fault.
        if (short || fetched > 0) && pool.call_next(&local) {
            continue;
        }
        // What was kept may be false although it is intact.
        if !wrong || fetched == chunks {
            return Err(error);
        }
        damaged = Some(Ranges::all(chunks));
    }
}

fn find_damage(share: &mut Input<impl Chunks>, layout: &Layout) -> Result<Ranges, Error> {
    let (seal, file, damaged) = (share.seal, Gate::new(share), Gate::new(Ranges::default()));
    pipeline::run(
        layout.count(),
        layout.stripes.footprint(1),
        |job, buffer: &mut Buffer| {
            let chunk = buffer.get(layout.stripe(job.index).part_len() + DIGEST);
            let read = file.visit(job, |file| file.read_chunk(layout, job.index, chunk))?;
            let intact = read.and_then(|()| seal.check(job.index, chunk)).is_ok();
            damaged.visit(job, |damaged| {
                if !intact {
                    damaged.push(job.index);
                }
            })
        },
    )?;
    Ok(damaged.into_inner())
}

/// The hosts that have been called so far.
struct Pool<'a, L> {
    connect: Connect<'a, L>,
    hosts: usize,
    remotes: Vec<Result<Remote<'a, L>, Fault>>,
    /// Pieces are fetched only from this many, at the front.
    active: usize,
}

impl<L: Read + Write + Send> Pool<'_, L> {
    /// Brings in one more host, if there is one.
    fn call_next<C>(&mut self, local: &Option<Input<C>>) -> bool {
        let host = self.active;
        if host == self.hosts {
            return false;
        }
        self.active += 1;
        if host < self.remotes.len() {
            return true;
        }
        // A share that has lost its trailer, and so its set's id, still has its header.
        self.remotes
            .push(Remote::call(self.connect, host).and_then(|remote| {
                let charter = &remote.head().charter;
                if local
                    .as_ref()
                    .is_some_and(|local| local.head.charter != *charter)
                {
                    return Err(Fault::OtherSet(
                        Set {
                            charter: charter.clone(),
                            trailer: remote.trailer().clone(),
                        }
                        .id(),
                    ));
                }
                Ok(remote)
            }));
        true
    }

    fn quorum(&mut self, wanted: &Wanted) -> Result<Quorum<'_>, Error> {
        let inputs = self
            .remotes
            .iter_mut()
            .map(|remote| remote.as_mut().map_err(|fault| fault.clone())?.as_input());
        // A host that is not needed is still named if something is known to be wrong with it.
        let idle = |host, input: &Opened<'_>| host >= self.active && wanted.admits(input).is_ok();
        let inputs = inputs
            .enumerate()
            .filter(|(host, input)| !input.as_ref().is_ok_and(|input| idle(*host, input)));
        Quorum::select(Kind::Piece, inputs, |host| host, wanted)
    }

    /// Calls hosts until there are enough: d, and one to spare where there are no fingerprints.
    fn gather<C>(
        &mut self,
        wanted: &Wanted,
        local: &Option<Input<C>>,
    ) -> Result<(Set, Layout), Error> {
        loop {
            let found = self.quorum(wanted).map(|quorum| {
                let unchecked = quorum.set.params().mode() == Mode::Unconditional
                    && quorum.members.len() == quorum.needed;
                (quorum.set, quorum.layout, unchecked)
            });
            if matches!(found, Ok((.., false))) || !self.call_next(local) {
                return found.map(|(set, layout, _)| (set, layout));
            }
        }
    }
}
