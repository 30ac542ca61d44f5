//! What all the receipts of a reshare come to. Anyone can work that out: no share goes into it.

use super::receipt::fingerprint_count;
use super::{Receipt, differences};
use crate::engine::fingerprint::sponsored_fingerprint;
use crate::format::{Charter, Commitment, Deal, Digest, Layout, Set, Trailer, hash};
use crate::outcome::{Error, Fault, Finding, Reason};
use crate::value::{Mode, Seat};

pub(crate) struct Conclusion {
    pub(crate) set: Set,
    /// A hash of the set and of all that the receipts say. Every new holder must have the same.
    pub(crate) digest: [u8; 32],
}

/// The new set, if the check holds. `receipts` is what [`by_seat`] gave.
pub(super) fn conclude(
    charter: Charter,
    commitment: Option<Commitment>,
    deal: &Deal,
    layout: &Layout,
    receipts: &[&Receipt],
) -> Result<Conclusion, Error> {
    let differences = Vec::from_iter(receipts.iter().map(|receipt| &receipt.differences[..]));
    let is_checked = deal.dealers.extra > 0;
    if is_checked && !differences::are_dealings_of_zero(&differences, &deal.dealers, layout) {
        return Err(Error::refused(Reason::ReshareFailsCheck));
    }
    let trailer = Trailer {
        secret_len: layout.secret_len,
        fingerprints: fingerprints(&charter, receipts),
        commitment,
    };
    let set = Set { charter, trailer };
    // The set's digest covers the fingerprints, but not the differences. Without those, each holder
    // could be shown the others' differences made to fit their own.
    let mut digest = set.digest();
    if is_checked {
        let all = Vec::from_iter(differences.into_iter().flat_map(differences::fingerprint));
        digest = hash("checked reshare", &[&digest, &all]);
    }
    Ok(Conclusion { set, digest })
}

/// One receipt for each issued seat. Any that does not fit is fatal, as it may show that a holder has
/// a share that is no use.
pub(super) fn by_seat<'a>(
    charter: &Charter,
    deal: &Deal,
    layout: &Layout,
    receipts: &'a [Receipt],
) -> Result<Vec<&'a Receipt>, Error> {
    let differences_len = differences::len(&deal.dealers, charter.params(), layout)?;
    let mut seats = vec![None; charter.params().n()];
    let mut findings = Vec::new();
    for (input, receipt) in receipts.iter().enumerate() {
        let runs = deal.runs.iter().zip(&receipt.deal.runs);
        let other_run = deal
            .dealers
            .seats
            .iter()
            .zip(runs)
            .find(|(_, (own, other))| own != other);
        let whole = receipt.deal == *deal
            && receipt.nonce == charter.nonce
            && receipt.differences.len() == differences_len
            && receipt.fingerprints.len() == fingerprint_count(charter, receipt.seat);
        let fault = match (other_run, seats.get_mut(receipt.seat.index())) {
            _ if receipt.deal.proposal != deal.proposal => Fault::OtherProposal,
            (Some((dealer, _)), _) => Fault::OtherRun(*dealer),
            (None, Some(slot)) if whole && slot.is_none_or(|first| first == receipt) => {
                *slot = Some(receipt);
                continue;
            }
            (None, _) => Fault::AtOdds,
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
    let sponsors = &receipts[..charter.sponsors().count()];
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
