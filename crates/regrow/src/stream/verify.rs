//! Reading one share from end to end, and checking it on the way.

use std::io::{Read, Seek};

use super::judge::{Judge, Tally};
use crate::format::{Chunks, ComputedDigest, DIGEST, Input, Layout, Seal, Stripe};
use crate::pipeline::{self, Gate, Halt, Job};
use crate::secret::Buffer;
use crate::{Error, Fault, Kind, Seat, Set};

/// A share that [`verify`] found sound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// Its set.
    pub set: Set,
    /// Its seat.
    pub seat: Seat,
    /// Whether it was compared with a fingerprint, and not only checked for damage. An unconditional
    /// set has none, and a spare seat of a reshared MSR-coded set has one that only a repair can use.
    pub fingerprinted: bool,
}

/// Checks every byte of one share, against its own digests and its set's fingerprint.
///
/// A forger can make a whole set that is consistent, so compare the set's id with another holder.
pub fn verify(share: impl Read + Seek + Send) -> Result<Verified, Error> {
    scan(
        &mut Input::open(share, Kind::Share)?,
        0,
        |_, _, _, _| Ok(()),
    )
}

/// What it takes to check one share's chunks.
pub(crate) struct Audit {
    pub(crate) set: Set,
    pub(crate) layout: Layout,
    seat: Seat,
    seal: Seal,
    judge: Option<Judge>,
}

impl Audit {
    pub(crate) fn new<C: ?Sized>(share: &Input<C>) -> Result<Self, Fault> {
        let (set, seat) = (share.set()?, share.head.seat);
        Ok(Self {
            layout: share.whole()?.1,
            judge: Judge::of_share(&set, seat),
            set,
            seat,
            seal: share.seal,
        })
    }

    pub(crate) fn tally(&self) -> Tally {
        self.judge
            .as_ref()
            .map_or_else(|| Tally::new([]), Judge::tally)
    }

    /// The part in an intact `chunk`, and its marks for the tally.
    pub(crate) fn check<'a>(
        &self,
        index: u64,
        chunk: &'a [u8],
        buffer: &mut Buffer,
    ) -> Result<(&'a [u8], Vec<ComputedDigest>), Fault> {
        let stripe = self.layout.stripe(index);
        let (part, digest) = self.seal.check(index, chunk)?;
        let marks = self
            .judge
            .as_ref()
            .map(|judge| judge.marks_of_part(index, &stripe, part, digest, buffer));
        Ok((part, marks.unwrap_or_default()))
    }

    pub(crate) fn finish(&self, tally: &Tally) -> Result<Verified, Fault> {
        if self
            .judge
            .as_ref()
            .is_some_and(|judge| !judge.finish(tally).matches(&self.set))
        {
            return Err(Fault::Forged);
        }
        Ok(Verified {
            set: self.set.clone(),
            seat: self.seat,
            fingerprinted: self.judge.is_some(),
        })
    }
}

/// Checks `share`, and shows each stripe's part to `visit`, which may keep up to `pieces` pieces in
/// the buffer. A forgery shows only at the end.
pub(crate) fn scan(
    share: &mut Input<impl Chunks>,
    pieces: usize,
    visit: impl Fn(&Job<'_>, &Stripe, &[u8], &mut Buffer) -> Result<(), Halt> + Sync,
) -> Result<Verified, Error> {
    let audit = Audit::new(share)?;
    let layout = &audit.layout;
    let (file, tally) = (Gate::new(share), Gate::new(audit.tally()));
    let footprint = layout
        .stripes
        .footprint(2 + pieces.div_ceil(audit.set.params().bulk_shape().alpha()));
    pipeline::run(
        layout.count(),
        footprint,
        |job, (chunk, spare): &mut (Buffer, Buffer)| {
            let stripe = layout.stripe(job.index);
            let chunk = chunk.get(stripe.part_len() + DIGEST);
            file.pass(job, |file| Ok(file.read_chunk(layout, job.index, chunk)?))?;
            let (part, marks) = audit.check(job.index, chunk, spare)?;
            visit(job, &stripe, part, spare)?;
            tally.visit(job, |tally| tally.add(&marks))
        },
    )?;
    Ok(audit.finish(&tally.into_inner())?)
}
