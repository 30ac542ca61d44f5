//! What the dealers are asked to approve.

use std::io::Read;

use super::descent::{Descent, ancestry_after};
use super::differences;
use crate::ceremony::request::Request;
use crate::format::dealers::MOST_QUORUMS;
use crate::format::record::Message;
use crate::format::wire::{Field, Reader, Version, Writer};
use crate::format::{
    Ancestry, Charter, Commitment, Dealers, Layout, Set, ShareFormat, Terms, Words, short,
};
use crate::outcome::{Error, Fault, Reason, Warning};
use crate::value::{Date, Kind, Mode, Params, Purpose, Seat, SecretId, SetId};

/// The whole of a reshare: the old set, its dealers, the new terms and every new holder's key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    ancestry: Ancestry,
    dealers: Dealers,
    terms: Terms,
    commitment: Option<Commitment>,
    requests: Vec<Request>,
    /// On a board, the hash of the post that says all this and more. It stands for the digest.
    post: Option<[u8; 32]>,
}

/// The new terms, with the names that the requests give, if those are one for each seat in order.
fn terms_for(params: &Params, label: &str, requests: &[Request]) -> Result<Terms, Error> {
    let seats: Vec<_> = requests.iter().map(Request::seat).collect();
    if !seats.iter().copied().eq(Seat::first(params.n())) {
        return Err(Error::refused(Reason::RequestsDoNotFit {
            seats: params.n(),
            given: seats,
        }));
    }
    for (i, request) in requests.iter().enumerate() {
        if let Some(twin) = requests[..i]
            .iter()
            .find(|earlier| earlier.key == request.key)
        {
            return Err(Error::refused(Reason::SameKey(twin.seat(), request.seat())));
        }
    }
    Terms::new(*params).with_label(label)?.with_holders(
        requests
            .iter()
            .map(|request| request.name().unwrap_or_default()),
    )
}

fn with_details_of(old: &Terms, mut new: Terms) -> Result<Terms, Error> {
    new.details = old.details.inherited();
    for seat in Seat::first(new.params().n()) {
        let old_seat = new.holder(seat).and_then(|name| old.seat_of(name));
        if let Some(contact) = old_seat.and_then(|seat| old.contact(seat)) {
            new = new.with_contact(seat, contact)?;
        }
    }
    Ok(new)
}

impl Proposal {
    /// Proposes that `dealers` of `old` move its secret to the makers of `requests`, one for each of
    /// the n new seats. `params` must have the old set's mode.
    ///
    /// With k+e dealers the reshare is checked against e cheats. They may make at most 128 quorums of k,
    /// and a receipt may have at most 3 MiB of differences, or all receipts together 64 MiB. No spare
    /// seat may then deal.
    ///
    /// The new set is of format 2. It has the old one's secret id, owner, group and note, and the contacts of
    /// the holders who stay under the same name.
    pub fn new(
        old: &Set,
        dealers: &[Seat],
        params: &Params,
        label: Option<&str>,
        requests: &[Request],
    ) -> Result<Self, Error> {
        let mut dealers = dealers.to_vec();
        let mut requests = requests.to_vec();
        dealers.sort();
        requests.sort_by_key(Request::seat);
        requests
            .iter()
            .try_for_each(|request| request.check_use(Purpose::Reshare, old))?;
        let terms = terms_for(params, label.unwrap_or_default(), &requests)?;
        let terms = with_details_of(old.terms(), terms)?;
        let dealers = Dealers {
            extra: dealers.len().saturating_sub(old.params().k()),
            seats: dealers,
            version: Version::Format2,
        };
        let proposal = Self {
            ancestry: ancestry_after(old)?,
            dealers,
            terms,
            commitment: old.trailer.commitment,
            requests,
            post: None,
        };
        proposal.check_against(old)?;
        Ok(proposal)
    }

    /// What a proposal on a board asks of the dealers. Its `post` has this hash.
    #[cfg(feature = "board")]
    pub(crate) fn on_board(
        post: [u8; 32],
        old: &Set,
        dealers: &[Seat],
        terms: Terms,
        requests: Vec<Request>,
    ) -> Result<Self, Error> {
        let proposal = Self {
            ancestry: ancestry_after(old)?,
            dealers: Dealers {
                extra: dealers.len().saturating_sub(old.params().k()),
                seats: dealers.to_vec(),
                version: Version::Format2,
            },
            terms,
            commitment: old.trailer.commitment,
            requests,
            post: Some(post),
        };
        proposal.check_against(old)?;
        Ok(proposal)
    }

    /// Gives the new set this date.
    pub fn with_date(self, date: Date) -> Result<Self, Error> {
        self.with_terms(|terms| Ok(terms.with_date(date)))
    }

    /// As [`Terms::with_note`], in place of the old set's note.
    pub fn with_note(self, note: &str) -> Result<Self, Error> {
        self.with_terms(|terms| terms.with_note(note))
    }

    /// As [`Terms::with_contact`], for a new `seat`.
    pub fn with_contact(self, seat: Seat, contact: &str) -> Result<Self, Error> {
        self.with_terms(|terms| terms.with_contact(seat, contact))
    }

    fn with_terms(self, edit: impl FnOnce(Terms) -> Result<Terms, Error>) -> Result<Self, Error> {
        if self.dealers.version != Version::Format2 {
            return Err(Error::refused(Reason::OlderProposal));
        }
        Ok(Self {
            terms: edit(self.terms)?,
            ..self
        })
    }

    /// The same reshare, as a release that knew only format 1 would have proposed it.
    #[cfg(feature = "hazmat")]
    pub(crate) fn of_format_1(mut self) -> Self {
        self.dealers.version = match self.dealers.extra {
            0 => Version::First,
            _ => Version::CheckedReshare,
        };
        self.terms.details = Default::default();
        self.commitment = None;
        self
    }

    fn check_against(&self, old: &Set) -> Result<(), Error> {
        let stranger = Error::refused(Reason::ProposalForOtherSet {
            own: old.id(),
            named: self.parent(),
        });
        self.descent().check_against(old, stranger)?;
        if self.dealers.quorum_count() > MOST_QUORUMS {
            return Err(Error::refused(Reason::TooManyQuorums {
                dealers: self.dealers.seats.len(),
                k: old.params().k(),
                limit: MOST_QUORUMS,
            }));
        }
        let new = self.terms.params();
        differences::len(
            &self.dealers,
            new,
            &Layout::new(new, old.trailer.secret_len)?,
        )?;
        self.requests
            .iter()
            .try_for_each(|request| request.check_use(Purpose::Reshare, old))
    }

    /// Whether the holder of seat `dealer` in `old` may deal this, as far as a program can tell.
    pub fn review(&self, old: &Set, dealer: Seat) -> Result<(), Error> {
        self.check_against(old)?;
        if !self.dealers.seats.contains(&dealer) {
            return Err(Error::refused(Reason::NotADealer {
                seat: dealer,
                dealers: self.dealers.seats.clone(),
            }));
        }
        Ok(())
    }

    /// What a dealer in `old` should know before they approve this.
    pub fn warnings(&self, old: &Set) -> Vec<Warning> {
        let new = self.terms.params();
        let named = old
            .params()
            .seats()
            .filter_map(|seat| old.terms().holder(seat));
        let leaving: Vec<_> = named
            .filter(|name| self.terms.seat_of(name).is_none())
            .map(String::from)
            .collect();
        let mut warnings =
            Vec::from_iter((!leaving.is_empty()).then_some(Warning::HoldersLeave(leaving)));
        if new.k() < old.params().k() {
            warnings.push(Warning::ThresholdLowered {
                from: old.params().k(),
                to: new.k(),
            });
        }
        let descent = self.descent();
        warnings.extend(descent.conditions());
        warnings.extend(descent.limits());
        warnings.extend(self.terms.warnings());
        warnings
            .extend((new.mode() == Mode::Unconditional).then_some(Warning::ParcelsRestOnCipher));
        warnings
    }

    /// Reads a binary proposal.
    pub fn read(file: impl Read) -> Result<Self, Error> {
        Ok(Self::from_record(file)?)
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_record().to_vec()
    }

    /// The old set.
    pub fn parent(&self) -> SetId {
        self.ancestry.parent
    }

    /// The old seats that deal.
    pub fn dealers(&self) -> &[Seat] {
        &self.dealers.seats
    }

    /// Against how many cheating dealers the reshare is checked: those that it has beyond the old k.
    pub fn cheats(&self) -> usize {
        self.dealers.extra
    }

    /// The secret id that the new set is to have.
    pub fn secret_id(&self) -> Option<SecretId> {
        self.descent().charter.secret_id(self.commitment)
    }

    /// The new set's terms.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The new holders' requests, by seat.
    pub fn requests(&self) -> &[Request] {
        &self.requests
    }

    /// Check words that cover all of the proposal, every key included.
    pub fn words(&self) -> Words {
        Words::long(&self.digest())
    }

    /// Its charter is the parcels'. The new set gets another nonce, which depends on the dealers' runs.
    pub(super) fn descent(&self) -> Descent {
        let format = match self.dealers.version {
            Version::First | Version::CheckedReshare => ShareFormat::First,
            Version::Format2 | Version::Solo => ShareFormat::Second {
                has_commitment: self.commitment.is_some(),
            },
        };
        Descent {
            charter: Charter {
                terms: self.terms.clone(),
                ancestry: Some(self.ancestry),
                nonce: short(&self.digest()),
                format,
            },
            commitment: self.commitment,
            dealers: self.dealers.clone(),
            has_proofs: self.post.is_some(),
        }
    }
}

impl Message for Proposal {
    const KIND: Kind = Kind::Proposal;

    fn version(&self) -> Version {
        self.dealers.version
    }

    fn digest(&self) -> [u8; 32] {
        self.post.unwrap_or_else(|| self.record().hash())
    }
}

impl Field for Proposal {
    fn put(&self, out: &mut Writer) {
        let Ancestry {
            epoch,
            parent,
            origin,
        } = &self.ancestry;
        out.put(epoch).put(parent).put(origin).put(&self.dealers);
        out.put(&self.terms.params)
            .put(&self.terms.label)
            .put(&self.requests);
        if self.version() == Version::Format2 {
            out.put(&self.terms.details).put(&self.commitment);
        }
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let ancestry = Ancestry {
            epoch: from.get()?,
            parent: from.get()?,
            origin: from.get()?,
        };
        let dealers = from.get()?;
        let params = from.get()?;
        let label = from.get::<String>()?;
        let requests = from.get::<Vec<_>>()?;
        let terms = terms_for(&params, &label, &requests)
            .ok()
            .filter(|terms| terms.label == label);
        let mut terms = terms.ok_or(Fault::Malformed("its requests do not fit its seats"))?;
        let mut commitment = None;
        if from.version == Version::Format2 {
            terms = terms.with_details(from.get()?)?;
            commitment = from.get()?;
        }
        Ok(Self {
            ancestry,
            dealers,
            terms,
            commitment,
            requests,
            post: None,
        })
    }
}
