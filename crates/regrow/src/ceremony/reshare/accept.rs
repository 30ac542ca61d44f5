//! A new holder's first step: reviewing the parcels, and adding them up.

use std::io::{Read, Seek, Write};

use super::Receipt;
use super::descent::Descent;
use super::differences;
use super::parcels::{self, Parcel};
use super::sum::{Sums, add_up, new_charter};
use crate::envelope::keys::Identity;
use crate::format::{Chunks, Deal, Header, Id, Role, Set, Terms, Words};
use crate::outcome::{Error, Fault, Finding, Reason, Warning};
use crate::value::{Seat, SecretId, SetId};

/// What a new holder must confirm before they accept their parcels.
///
/// Anyone can write a parcel. If one of a checked reshare is not its dealer's own, the receipt gives
/// away that dealer's share. So the holder hears the words of **every** parcel from its dealer, and only
/// then is [`Review::accept`] called.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// The new set's terms.
    pub terms: Terms,
    /// The holder's seat in it.
    pub seat: Seat,
    /// The old set, by the parcels' word. Only a share of it can say who the dealers are.
    pub parent: Option<SetId>,
    /// The new set's secret id, by the word of all the dealers.
    pub secret_id: Option<SecretId>,
    /// The words of the proposal that the dealers followed.
    pub proposal: Words,
    /// Each dealer's seat in the old set, and the words of its parcel.
    pub parcels: Vec<(Seat, Words)>,
    /// Against how many cheating dealers the reshare is checked.
    pub cheats: usize,
    /// Parcels that were set aside.
    pub findings: Vec<Finding>,
    /// What else the holder should know.
    pub warnings: Vec<Warning>,
    /// What the words stand for.
    tokens: Vec<Id>,
    descent: Descent,
}

/// What accepting gives, beside the draft.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accepted {
    /// For every new holder.
    pub receipt: Receipt,
    /// The new set's terms.
    pub terms: Terms,
    /// The words of the proposal that the dealers followed.
    pub proposal: Words,
    /// Each dealer's seat in the old set, and the words of its parcel.
    pub parcels: Vec<(Seat, Words)>,
    /// Parcels that were set aside.
    pub findings: Vec<Finding>,
}

/// Finds one decrypted parcel from each dealer, and says what their holder must confirm.
pub fn review<R: Read + Seek>(parcels: &mut [R], identity: &Identity) -> Result<Review, Error> {
    let mut findings = Vec::new();
    let parcels = parcels::open(parcels, identity, &mut findings)?;
    let first = &parcels[0];
    let charter = &first.file.header.charter;
    let (trailer, layout) = first.file.whole()?;
    differences::len(&first.dealers, charter.params(), &layout)?;
    let descent = Descent {
        charter: charter.clone(),
        commitment: trailer.commitment,
        dealers: first.dealers.clone(),
        has_proofs: false,
    };
    let words = |parcel: &Parcel<_>| (parcel.file.header.sender(), Words::short(&parcel.token));
    Ok(Review {
        terms: charter.terms.clone(),
        seat: first.file.header.seat,
        parent: charter.ancestry.map(|ancestry| ancestry.parent),
        secret_id: charter.secret_id(trailer.commitment),
        proposal: Words::long(&first.proposal),
        parcels: parcels.iter().map(words).collect(),
        cheats: first.dealers.extra,
        findings,
        warnings: [descent.conditions(), descent.limits()].concat(),
        tokens: parcels.iter().map(|parcel| parcel.token).collect(),
        descent,
    })
}

/// [`review`] and [`Review::accept`] in one, for a reshare with exactly k dealers. Its receipt is
/// harmless, so the words may be confirmed afterwards. The parcels of a checked reshare are refused.
pub fn accept<R: Read + Seek + Send>(
    parcels: &mut [R],
    identity: &Identity,
    draft: impl Write + Send,
) -> Result<Accepted, Error> {
    match review(parcels, identity)? {
        review if review.cheats == 0 => review.accept(parcels, identity, draft),
        _ => Err(Error::refused(Reason::ParcelsUnconfirmed)),
    }
}

impl Review {
    /// For a holder who has a share of the old set, `own`: fails unless a dealer would have approved this.
    pub fn check_against(&self, own: &Set) -> Result<(), Error> {
        let stranger = Fault::OtherSet(self.parent.unwrap_or(own.id()));
        self.descent.check_against(own, stranger.into())
    }

    /// Adds up the same `parcels`, now that their words are confirmed, and writes the draft, which is
    /// as private as a share. The same parcels always give the same draft and receipt.
    pub fn accept<R: Read + Seek + Send>(
        self,
        parcels: &mut [R],
        identity: &Identity,
        draft: impl Write + Send,
    ) -> Result<Accepted, Error> {
        let parcels = parcels::open(parcels, identity, &mut Vec::new())?;
        if !parcels.iter().map(|parcel| &parcel.token).eq(&self.tokens) {
            return Err(Error::refused(Reason::ParcelsUnconfirmed));
        }
        Ok(Accepted {
            receipt: write_draft(parcels, draft)?,
            terms: self.terms,
            proposal: self.proposal,
            parcels: self.parcels,
            findings: self.findings,
        })
    }
}

fn write_draft(
    parcels: Vec<Parcel<impl Chunks>>,
    draft: impl Write + Send,
) -> Result<Receipt, Error> {
    let first = &parcels[0];
    let (mut trailer, layout) = first.file.whole()?;
    let dealt = &first.file.header.charter;
    differences::len(&first.dealers, dealt.params(), &layout)?;
    let deal = Deal {
        proposal: first.proposal,
        dealers: first.dealers.clone(),
        runs: parcels.iter().map(|parcel| parcel.run).collect(),
    };
    let charter = new_charter(dealt, &deal, &trailer);
    let nonce = charter.nonce;
    let seat = first.file.header.seat;
    let header = Header {
        charter,
        seat,
        role: Role::Draft(deal.clone()),
    };

    let Sums {
        draft,
        fingerprints,
        differences,
    } = add_up(parcels, &header, &layout, draft)?;
    if deal.dealers.extra > 0 {
        trailer.fingerprints = vec![differences::fingerprint(&differences)];
    }
    draft.finish(&trailer)?;
    Ok(Receipt {
        seat,
        deal,
        nonce,
        fingerprints,
        differences,
    })
}
