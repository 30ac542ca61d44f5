//! A new holder's steps where the proposal is known and the parcels are signed, as on a board.
//!
//! The sum is computed whenever it is needed, so there is no draft.

use std::io::{Read, Seek, Write};

use super::conclusion::{Conclusion, by_seat, conclude};
use super::parcels::Parcel;
use super::sum::{add_up, new_charter};
use super::{Proposal, Receipt, differences};
use crate::format::record::Message;
use crate::format::{Charter, Deal, Header, Id, Input, Layout, Output, Role, Set, Stored, Trailer};
use crate::outcome::{Error, Fault};
use crate::value::{Kind, Seat};

/// One run of each of a proposal's dealers.
pub(crate) struct Direct {
    /// The charter and the trailer that every parcel must have.
    dealt: Charter,
    trailer: Trailer,
    charter: Charter,
    deal: Deal,
    layout: Layout,
}

/// A parcel that is what its place in the reshare calls for.
pub(crate) struct Admitted<R>(Parcel<Stored<R>>);

impl Direct {
    pub(crate) fn new(proposal: &Proposal, old: &Set, runs: Vec<Id>) -> Result<Self, Error> {
        let descent = proposal.descent();
        let trailer = Trailer {
            fingerprints: Vec::new(),
            ..old.trailer.clone()
        };
        let deal = Deal {
            proposal: proposal.digest(),
            dealers: descent.dealers,
            runs,
        };
        Ok(Self {
            layout: Layout::new(descent.charter.params(), trailer.secret_len)?,
            charter: new_charter(&descent.charter, &deal, &trailer),
            dealt: descent.charter,
            trailer,
            deal,
        })
    }

    /// The bytes of differences in all the receipts together.
    pub(crate) fn differences_len(&self) -> Result<usize, Error> {
        let params = self.charter.params();
        Ok(differences::len(&self.deal.dealers, params, &self.layout)? * params.n())
    }

    /// Opens a decrypted `parcel` for `seat`. It must name this proposal, and a dealer that `is_sender`:
    /// anyone can sign a copy of another's parcel.
    pub(crate) fn admit<R: Read + Seek>(
        &self,
        parcel: R,
        seat: Seat,
        is_sender: impl FnOnce(Seat) -> bool,
    ) -> Result<Admitted<R>, Fault> {
        let file = Input::open(parcel, Kind::Parcel)?;
        let header = &file.header;
        let is_of_proposal = matches!(&header.role, Role::Parcel { proposal, dealers, .. }
            if *proposal == self.deal.proposal && *dealers == self.deal.dealers);
        if !is_of_proposal || header.charter != self.dealt || file.trailer.clone()? != self.trailer
        {
            return Err(Fault::OtherProposal);
        } else if header.seat != seat || !is_sender(header.sender()) {
            return Err(Fault::OtherSeat(header.seat));
        }
        Parcel::new(0, file, None).map(Admitted)
    }

    /// Adds up one parcel from each dealer, in their order. The `share` still lacks its trailer.
    pub(crate) fn add_up<W: Write + Send>(
        &self,
        seat: Seat,
        parcels: Vec<Admitted<impl Read + Seek + Send>>,
        share: W,
    ) -> Result<(Receipt, Output<W>), Error> {
        let parcels = parcels.into_iter().map(|parcel| parcel.0).collect();
        let header = Header::share(&self.charter, seat);
        let sums = add_up(parcels, &header, &self.layout, share)?;
        let receipt = Receipt {
            seat,
            deal: self.deal.clone(),
            nonce: self.charter.nonce,
            fingerprints: sums.fingerprints,
            differences: sums.differences,
        };
        Ok((receipt, sums.draft))
    }

    /// The new set, if there is a receipt from every seat and the check holds.
    pub(crate) fn conclude(&self, receipts: &[Receipt]) -> Result<Conclusion, Error> {
        let (charter, commitment) = (self.charter.clone(), self.trailer.commitment);
        let receipts = by_seat(&charter, &self.deal, &self.layout, receipts)?;
        conclude(charter, commitment, &self.deal, &self.layout, &receipts)
    }
}
