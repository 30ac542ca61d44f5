//! A new holder's last step: from a draft and all receipts to a share.

use std::io::{Read, Seek, Write};

use super::Receipt;
use super::receipt::{ReceiptHasher, fingerprint_count};
use crate::engine::fingerprint::sponsored_fingerprint;
use crate::format::{
    Charter, DIGEST, Deal, Digest, Header, Input, Output, Role, Set, Trailer, Words,
};
use crate::outcome::{Error, Fault, Finding, Reason};
use crate::support::Buffer;
use crate::support::pipeline::{self, Gate};
use crate::value::{Kind, Mode, Seat};

/// What [`finish`] gives, beside the share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The new set.
    pub set: Set,
    /// The new set's check words. Nothing proves who wrote a receipt, so all new holders compare these.
    /// The id is too short for that: the writer of a receipt could search for two that share one.
    pub words: Words,
    /// The share's seat.
    pub seat: Seat,
}

/// Writes the new share, if there is a receipt from every new holder and all rest on the same parcels.
pub fn finish(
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
    let (_, layout) = draft.whole()?;
    let Role::Draft(deal) = role else {
        unreachable!("the file was opened as a draft")
    };
    let receipts = by_seat(&charter, &deal, receipts)?;
    let trailer = Trailer {
        secret_len: layout.secret_len,
        fingerprints: fingerprints(&charter, &receipts),
    };

    let draft_key = draft.digest_key;
    let hasher = ReceiptHasher::new(&charter, seat);
    let output = Output::start(share, 0, &Header::share(&charter, seat))?;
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
    output.finish(&trailer)?;
    let set = Set { charter, trailer };
    Ok(Finished {
        words: Words::long(&set.digest()),
        set,
        seat,
    })
}

/// One receipt for each issued seat. Any that does not fit is fatal, as it may show that a holder has
/// a share that is no use.
fn by_seat<'a>(
    charter: &Charter,
    deal: &Deal,
    receipts: &'a [Receipt],
) -> Result<Vec<&'a Receipt>, Error> {
    let mut seats = vec![None; charter.params().n()];
    let mut findings = Vec::new();
    for (input, receipt) in receipts.iter().enumerate() {
        let other_run = deal
            .runs
            .iter()
            .zip(&receipt.deal.runs)
            .find(|(own, other)| own != other);
        let whole = receipt.deal == *deal
            && receipt.nonce == charter.nonce
            && receipt.fingerprints.len() == fingerprint_count(charter, receipt.seat);
        let fault = match (other_run, seats.get_mut(receipt.seat.index())) {
            _ if receipt.deal.proposal != deal.proposal => Fault::OtherProposal,
            (Some(((dealer, _), _)), _) => Fault::OtherRun(*dealer),
            (None, Some(slot)) if whole && slot.is_none_or(|first| first == receipt) => {
                *slot = Some(receipt);
                continue;
            }
            (None, _) => Fault::Disagrees,
        };
        findings.push(Finding {
            input,
            seat: Some(receipt.seat),
            fault,
        });
    }
    if !findings.is_empty() {
        return Err(Error::refused(Reason::ReceiptsDisagree).blaming(findings));
    }
    let missing: Vec<_> = Seat::first(seats.len())
        .filter(|seat| seats[seat.index()].is_none())
        .collect();
    if !missing.is_empty() {
        return Err(Error::refused(Reason::ReceiptsMissing(missing)));
    }
    Ok(seats.into_iter().flatten().collect())
}

fn fingerprints(charter: &Charter, receipts: &[&Receipt]) -> Vec<Digest> {
    let params = charter.params();
    if params.mode() == Mode::Unconditional {
        return Vec::new();
    }
    let sponsors = &receipts[..params.d()];
    let spare = |i: usize| {
        sponsored_fingerprint(
            &sponsors
                .iter()
                .map(|receipt| receipt.fingerprints[1 + i])
                .collect::<Vec<_>>(),
        )
    };
    receipts
        .iter()
        .map(|receipt| receipt.fingerprints[0])
        .chain((0..params.spare()).map(spare))
        .collect()
}
