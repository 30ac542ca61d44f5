//! A new holder's last step: from a draft and all receipts to a share.

use std::io::{Read, Seek, Write};

use super::conclusion::{Conclusion, by_seat, conclude};
use super::descent::Descent;
use super::receipt::ReceiptHasher;
use super::{Receipt, differences};
use crate::envelope::keys::Identity;
use crate::format::{DIGEST, Header, Input, Output, Role, Set, Words};
use crate::outcome::{Error, Fault, Reason, Remedy, Warning};
use crate::support::Buffer;
use crate::support::pipeline::{self, Gate};
use crate::value::{Kind, Purpose, Seat};

/// What [`finish`] gives, beside the share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The new set.
    pub set: Set,
    /// Check words over the new set and every receipt. Nothing proves who wrote a receipt, so all new
    /// holders compare these.
    /// The id is too short for that: the writer of a receipt could search for two that share one.
    pub words: Words,
    /// The share's seat.
    pub seat: Seat,
    /// Against how many cheating dealers the new set is known to hold the old secret, once all new
    /// holders have seen the same words. With 0, nothing has been checked.
    pub cheats: usize,
    /// What else the holder should know.
    pub warnings: Vec<Warning>,
    /// What it takes before the old shares are destroyed. Finishing alone never shows that they may be.
    pub next: Remedy,
}

/// Writes the new share, if there is a receipt from every new holder and all rest on the same parcels.
///
/// In a checked reshare, nothing is written unless the check holds.
pub fn finish(
    draft: impl Read + Seek + Send,
    receipts: &[Receipt],
    share: impl Write + Send,
) -> Result<Finished, Error> {
    finish_as(&Identity::default(), None, draft, receipts, share)
}

/// As [`finish`], but the draft is held to what its holder has: the `identity` of their request, and
/// the set of their `own` share, which is the old one or, if they finish again, the new one.
///
/// Nothing in a draft shows who made it. So this stops a mix-up, and a stranger's draft for another
/// secret. The check words stop the rest.
pub fn finish_as(
    identity: &Identity,
    own: Option<&Set>,
    draft: impl Read + Seek + Send,
    receipts: &[Receipt],
    share: impl Write + Send,
) -> Result<Finished, Error> {
    let draft = Input::open(draft, Kind::Draft)?;
    let Header {
        charter,
        seat,
        role,
    } = draft.header.clone();
    let (draft_trailer, layout) = draft.whole()?;
    let Role::Draft(deal) = role else {
        unreachable!("the file was opened as a draft")
    };
    let is_own = |own: &Receipt| {
        deal.dealers.extra == 0
            || draft_trailer.fingerprints == [differences::fingerprint(&own.differences)]
    };
    let receipts = by_seat(&charter, &deal, &layout, receipts)?;
    if !is_own(receipts[seat.index()]) {
        return Err(Error::refused(Reason::NotOwnReceipt(seat)));
    }
    let Conclusion { set, digest } =
        conclude(charter, draft_trailer.commitment, &deal, &layout, &receipts)?;
    let descent = Descent {
        charter: set.charter.clone(),
        commitment: set.trailer.commitment,
        dealers: deal.dealers.clone(),
        has_proofs: false,
    };
    check_ticket(identity, &set, seat)?;
    if let Some(old) = own.filter(|&own| *own != set) {
        descent.check_against(old, Fault::OtherSet(set.id()).into())?;
    }

    let draft_key = draft.digest_key;
    let hasher = ReceiptHasher::new(&set.charter, seat);
    let output = Output::start(share, 0, &Header::share(&set.charter, seat))?;
    let draft = Gate::new(draft);
    let output = Gate::new((output, hasher.running()));
    let footprint = layout.stripes.footprint(1 + hasher.parts());
    pipeline::run(
        layout.count(),
        footprint,
        |job, (chunk, pieces): &mut (Buffer, Buffer)| {
            let stripe = layout.stripe(job.index);
            let chunk = chunk.get(stripe.part_len() + DIGEST);
            draft.pass(
                job,
                |draft| Ok(draft.read_chunk(&layout, job.index, chunk)?),
            )?;
            let digests = hasher.digests(
                job.index,
                &stripe,
                draft_key.check(job.index, chunk)?.0,
                pieces,
            );
            chunk[stripe.part_len()..].copy_from_slice(digests[0].as_bytes());
            output.pass(job, |(output, running)| {
                running.add(&digests);
                output.chunk(chunk)
            })
        },
    )?;

    let (output, running) = output.into_inner();
    if receipts[seat.index()].fingerprints != hasher.fingerprints(&running, layout.secret_len) {
        return Err(Error::refused(Reason::NotOwnReceipt(seat)));
    }
    output.finish(&set.trailer)?;
    Ok(Finished {
        words: Words::long(&digest),
        next: match set.secret_id() {
            Some(_) => Remedy::CheckNewShares,
            None => Remedy::CompareSecrets,
        },
        set,
        seat,
        cheats: deal.dealers.extra,
        warnings: descent.limits(),
    })
}

/// The new share must be the one that `identity`'s request asked for.
fn check_ticket(identity: &Identity, set: &Set, seat: Seat) -> Result<(), Error> {
    match identity.ticket(Purpose::Reshare)? {
        Some(ticket) if ticket.set.is_some_and(|old| Some(old) != set.parent()) => {
            Err(Fault::OtherSet(set.id()).into())
        }
        Some(ticket) if ticket.seat != Some(seat) => Err(Fault::OtherSeat(seat).into()),
        _ => Ok(()),
    }
}
