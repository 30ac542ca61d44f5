//! What a new set must have from the old one, and who may deal it.
//!
//! A dealer checks this of a proposal. A new holder who has an old share checks it again of their
//! parcels and their draft.

use crate::format::{Ancestry, Charter, Commitment, Dealers, Set, ShareFormat};
use crate::outcome::{Error, Reason, Warning};
use crate::value::Mode;

/// What some message of a reshare says of the new set.
#[derive(Clone, Debug)]
pub(super) struct Descent {
    pub(super) charter: Charter,
    pub(super) commitment: Option<Commitment>,
    pub(super) dealers: Dealers,
    /// Whether the dealers prove their shares to one another before any deals.
    pub(super) has_proofs: bool,
}

pub(super) fn ancestry_after(old: &Set) -> Result<Ancestry, Error> {
    let epoch = old
        .epoch()
        .checked_add(1)
        .ok_or_else(|| Error::refused(Reason::NoEpochsLeft))?;
    Ok(Ancestry {
        epoch,
        parent: old.id(),
        origin: old.origin(),
    })
}

impl Descent {
    /// Fails unless this follows on from `old`. `stranger` is the error if it names another parent.
    pub(super) fn check_against(&self, old: &Set, stranger: Error) -> Result<(), Error> {
        old.charter.allow_ceremonies()?;
        if self.charter.ancestry != Some(ancestry_after(old)?) {
            return Err(stranger);
        }
        let params = old.params();
        let Dealers { seats, extra, .. } = &self.dealers;
        let may_deal = self.has_proofs && old.vouches_for_spare_seats();
        let spare_dealer = seats
            .iter()
            .find(|&&seat| params.is_spare(seat) && !may_deal);
        let reason = if seats.len() != params.k() + extra
            || !seats.is_sorted_by(|a, b| a < b)
            || !seats.iter().all(|&seat| params.has(seat))
        {
            Reason::DealersDoNotFit {
                k: params.k(),
                seats: params.seat_count(),
                given: seats.clone(),
            }
        } else if let Some(&seat) = spare_dealer.filter(|_| *extra > 0) {
            // The differences show how its dealing is off from that seat's true share.
            Reason::SpareSeatDeals(seat)
        } else if self.charter.params().mode() != params.mode() {
            Reason::ModeChanged(params.mode())
        } else if self.charter.format == ShareFormat::First
            && old.charter.format != ShareFormat::First
        {
            Reason::OlderProposal
        } else if self.commitment != old.trailer.commitment
            || self.charter.terms.details.lasting() != old.terms().details.lasting()
            || self.charter.terms.details.group() != old.terms().details.group()
        {
            Reason::NotSameSecret
        } else {
            return Ok(());
        };
        Err(Error::refused(reason))
    }

    /// What must hold for the receipts to tell nothing, and no program can see.
    pub(super) fn conditions(&self) -> Vec<Warning> {
        match (self.dealers.extra, self.charter.params().mode()) {
            (0, _) => Vec::new(),
            (_, Mode::Unconditional) => {
                vec![
                    Warning::DealersMustBeKnown,
                    Warning::UncheckedShareMustNotDeal,
                ]
            }
            _ => vec![Warning::DealersMustBeKnown],
        }
    }

    /// What the new set falls short of.
    pub(super) fn limits(&self) -> Vec<Warning> {
        let params = self.charter.params();
        let has_fingerprints = params.mode() != Mode::Unconditional;
        let is_unpinned = params.spare() > 0 && !self.charter.pins_spare_seats();
        let unchecked = Warning::UncheckedReshare {
            k: self.dealers.seats.len(),
        };
        let unpinned = match self.charter.format {
            ShareFormat::First => Warning::OnlySponsors { d: params.d() },
            ShareFormat::Second { .. } => Warning::unpinned(params),
        };
        [
            (self.dealers.extra == 0).then_some(unchecked),
            (has_fingerprints && is_unpinned).then_some(unpinned),
            (has_fingerprints && self.commitment.is_none()).then_some(Warning::NoCommitment),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
