//! From d pieces to the lost share.

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use regrow_gf256::Matrix;

use super::judge::Judge;
use super::pass::{Memo, Pass};
use super::quorum::{Quorum, Wanted};
use crate::code::Shape;
use crate::format::{Chunks, DIGEST, Head, Output, Ranges, Seal, Stripe};
use crate::pipeline::{self, Gate, Halt, Job};
use crate::secret::{Buffer, same};
use crate::{Error, Finding, Kind, Seat, Set};

/// What [`repair`] gives.
#[non_exhaustive]
pub struct Repaired<W> {
    /// The output that holds the share.
    pub output: W,
    /// Its set.
    pub set: Set,
    /// Its seat.
    pub seat: Seat,
    /// Whether a fingerprint or a spare piece confirmed it. This is false only in an unconditional
    /// set with no piece to spare, where damage is still caught but a deliberate lie is not.
    pub checked: bool,
    /// Pieces that were damaged, false or set aside. They did not affect the share.
    pub findings: Vec<Finding>,
}

impl<W> fmt::Debug for Repaired<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { set, seat, checked, findings, .. } = self;
        let mut out = f.debug_struct("Repaired");
        out.field("set", set).field("seat", seat).field("checked", checked).field("findings", findings);
        out.finish_non_exhaustive()
    }
}

/// Rebuilds a share, byte for byte, from any d good pieces among `pieces`.
///
/// `open` gives an empty output for each try; those of failed tries are dropped.
pub fn repair<R: Read + Seek + Send, W: Write + Send>(
    pieces: &mut [R],
    wanted: &Wanted,
    open: impl FnMut() -> io::Result<W>,
) -> Result<Repaired<W>, Error> {
    rebuild(Quorum::open(Kind::Piece, pieces, wanted)?, None, open)
}

/// What is left of the share: every chunk outside `damaged` is copied from it.
pub(crate) struct Remains<'a> {
    pub(crate) chunks: &'a mut dyn Chunks,
    pub(crate) damaged: &'a Ranges,
}

pub(crate) fn rebuild<W: Write + Send>(
    mut quorum: Quorum<'_>,
    mut remains: Option<Remains<'_>>,
    mut open: impl FnMut() -> io::Result<W>,
) -> Result<Repaired<W>, Error> {
    let (set, layout, seat) = (quorum.set.clone(), quorum.layout, quorum.members[0].file.head.seat);
    let (head, judge) = (Head::share(&set.charter, seat), Judge::of_repair(&set, seat));
    let ((output, checked), findings) = quorum.search(|pass| {
        let file = Output::start(open().map_err(Error::write(0))?, 0, &head)?;
        let file = Gate::new((file, judge.tally()));
        let remains = remains.as_mut().map(|remains| (Gate::new(&mut *remains.chunks), remains.damaged));
        let rebuilder = Rebuilder::new(pass, &head);

        pipeline::run(layout.count(), layout.stripes.footprint(4), |job, worker: &mut Worker| {
            let stripe = layout.stripe(job.index);
            let chunk = worker.chunk.get(stripe.part_len() + DIGEST);
            let kept = match &remains {
                None => false,
                Some((old, damaged)) if damaged.contains(job.index) => old.visit(job, |_| false)?,
                Some((old, _)) => {
                    old.pass(job, |old| Ok(old.read_chunk(&layout, job.index, chunk).map(|()| true)?))?
                }
            };
            let marks = if kept {
                pass.skip(job)?;
                let part = rebuilder.seal.check(job.index, chunk)?;
                judge.marks(job.index, &stripe, chunk, &mut worker.marks, |sponsors, pieces| {
                    stripe.scheme.assist(part, sponsors, pieces);
                })
            } else {
                let (helpers, given) =
                    rebuilder.chunk(job, &stripe, chunk, &mut worker.pieces, &mut worker.matrices)?;
                judge.marks(job.index, &stripe, chunk, &mut worker.marks, |sponsors, pieces| {
                    stripe.scheme.kernel.apply(
                        &stripe.scheme.shape.predicting(&helpers, sponsors),
                        &given,
                        pieces,
                    );
                })
            };
            file.pass(job, |(file, tally)| {
                tally.add(&marks);
                file.chunk(chunk)
            })
        })?;

        let (file, tally) = file.into_inner();
        let verdict = judge.verdict(&tally);
        if !verdict.unwrap_or(!rebuilder.outvoted.into_inner()) {
            return Ok(None);
        }
        Ok(Some((file.finish(&set.trailer)?, verdict.is_some() || !rebuilder.unconfirmed.into_inner())))
    })?;
    Ok(Repaired { output, set, seat, checked, findings })
}

/// For one choice of helpers: the repair's matrix, and the one that predicts every member's piece.
type Matrices = Memo<(Shape, Vec<Seat>), (Matrix, Matrix)>;

#[derive(Default)]
struct Worker {
    chunk: Buffer,
    pieces: Buffer,
    marks: Buffer,
    matrices: Matrices,
}

/// Rebuilds chunks from one pass's pieces, and lets the spare pieces vote on each.
struct Rebuilder<'p, 'q, 'a> {
    pass: &'p Pass<'q, 'a>,
    senders: Vec<Seat>,
    seat: Seat,
    seal: Seal,
    /// In some stripe, more spare helpers disagreed than agreed. Short of that, the pieces are within
    /// the code's unique decoding distance.
    outvoted: AtomicBool,
    /// In some stripe, no spare helper agreed.
    unconfirmed: AtomicBool,
}

impl<'p, 'q, 'a> Rebuilder<'p, 'q, 'a> {
    fn new(pass: &'p Pass<'q, 'a>, head: &Head) -> Self {
        let (outvoted, unconfirmed) = Default::default();
        Self { pass, senders: pass.senders(), seat: head.seat, seal: head.seal(), outvoted, unconfirmed }
    }

    /// Writes and stamps `chunk`. Returns the helpers that it came from, and their pieces.
    fn chunk<'b>(
        &self,
        job: &Job<'_>,
        stripe: &Stripe,
        chunk: &mut [u8],
        buffer: &'b mut Buffer,
        matrices: &mut Matrices,
    ) -> Result<(Vec<Seat>, Vec<&'b [u8]>), Halt> {
        let (scheme, shape, size) = (stripe.scheme, stripe.scheme.shape, stripe.symbol);
        let mut slots = buffer.slots(shape.d + 2, size + DIGEST);
        let (spare, predicted) = slots.pop().zip(slots.pop()).expect("there are two slots to spare");
        let chosen = self.pass.choose(job, &mut slots)?;
        let pieces: Vec<_> = slots.into_iter().map(|slot| &slot[..size]).collect();
        let (repairing, predicting) = matrices.get((shape, chosen.seats.clone()), || {
            (shape.repairing(&chosen.seats, self.seat), shape.predicting(&chosen.seats, &self.senders))
        });
        scheme.repair(repairing, &pieces, &mut chunk[..stripe.part_len()]);
        self.seal.stamp(job.index, chunk);

        let (mut agree, mut disagree) = (BTreeSet::new(), BTreeSet::new());
        self.pass.read_rest(job, &chosen, spare, |member, piece| {
            let row: Vec<_> = (0..shape.d).map(|helper| predicting[(member, helper)]).collect();
            scheme.kernel.dot(&row, &pieces, &mut predicted[..size]);
            let sender = self.senders[member];
            if !same(&predicted[..size], &piece[..size]) {
                self.pass.disagrees(member);
                disagree.insert(sender);
            } else if !chosen.seats.contains(&sender) {
                agree.insert(sender);
            }
        })?;
        self.outvoted.fetch_or(disagree.len() > agree.len(), Relaxed);
        self.unconfirmed.fetch_or(agree.is_empty(), Relaxed);
        Ok((chosen.seats, pieces))
    }
}
