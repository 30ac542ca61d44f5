//! Reading one share on its own, past any damage, to learn how far it can be trusted.

use super::judge::{Judge, direct_print};
use super::quorum::Opened;
use crate::format::{DIGEST, Layout};
use crate::pipeline::{self, Gate};
use crate::secret::{Buffer, same};
use crate::{Error, Fault, Set};

/// From the most trusted to the least. This only orders the search: no result is verified by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    /// Its data matches its fingerprint, whatever has happened to its digests.
    Proven,
    /// Its digests match its fingerprint, so each chunk that fits its digest is true.
    DigestsProven,
    /// It has no fingerprint that can be checked, or is damaged so that it matches none.
    Unknown,
    /// It is intact, and does not match its fingerprint.
    Forged,
}

pub(super) struct Survey {
    pub(super) trust: Trust,
    /// What is wrong with its first bad chunk.
    pub(super) damage: Option<Fault>,
}

pub(super) fn survey(share: &mut Opened<'_>, set: &Set, layout: &Layout) -> Result<Survey, Error> {
    let seat = share.head.seat;
    let seal = share.seal;
    let judge = Judge::of_share(set, seat);
    let file = Gate::new((share, seal.print()));
    let found = Gate::new((judge.as_ref().map(Judge::tally), None));

    pipeline::run(
        layout.count(),
        layout.stripes.footprint(2),
        |job, (chunk, pieces): &mut (Buffer, Buffer)| {
            let stripe = layout.stripe(job.index);
            let chunk = chunk.get(stripe.part_len() + DIGEST);
            let read = file.visit(job, |(file, stored)| {
                file.read_chunk(layout, job.index, chunk)
                    .map(|()| stored.absorb(chunk))
            })?;
            let mut marks = Vec::new();
            let fault = read.and_then(|()| {
                let part = &chunk[..stripe.part_len()];
                let digest = seal.digest(job.index, part);
                marks.extend(judge.iter().flat_map(|judge| {
                    judge.marks_of_part(job.index, &stripe, part, digest, pieces)
                }));
                digest.compare(job.index, chunk)
            });
            found.visit(job, |(tally, damage): &mut (_, Option<Fault>)| {
                tally.iter_mut().for_each(|tally| tally.add(&marks));
                *damage = damage.take().or(fault.err());
            })
        },
    )?;

    let (tally, damage) = found.into_inner();
    let stored = file.into_inner().1.finish(layout.secret_len);
    let data_matches = judge
        .zip(tally)
        .map(|(judge, tally)| judge.finish(&tally).matches(set));
    let trust = match data_matches {
        Some(true) => Trust::Proven,
        Some(false) if damage.is_none() => Trust::Forged,
        _ if direct_print(set, seat).is_some_and(|expected| same(expected, &stored)) => {
            Trust::DigestsProven
        }
        _ => Trust::Unknown,
    };
    Ok(Survey { trust, damage })
}
