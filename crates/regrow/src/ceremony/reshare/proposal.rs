//! What the dealers are asked to approve.

use std::io::Read;

use super::differences;
use crate::ceremony::request::Request;
use crate::format::dealers::MOST_QUORUMS;
use crate::format::record::Message;
use crate::format::wire::{Field, Reader, Version, Writer};
use crate::format::{Ancestry, Charter, Dealers, Layout, Set, Terms, Words, short};
use crate::outcome::{Error, Fault, Reason, Warning};
use crate::value::{Kind, Mode, Params, Purpose, Seat, SetId};

/// The whole of a reshare: the old set, its dealers, the new terms and every new holder's key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    ancestry: Ancestry,
    dealers: Dealers,
    terms: Terms,
    requests: Vec<Request>,
}

fn ancestry_after(old: &Set) -> Result<Ancestry, Error> {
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

impl Proposal {
    /// Proposes that `dealers` of `old` move its secret to the makers of `requests`, one for each of
    /// the n new seats. `params` must have the old set's mode.
    ///
    /// With k+e dealers the reshare is checked against e cheats. They may make at most 128 quorums of k,
    /// and a receipt may have at most 3 MiB of differences, or all receipts together 64 MiB.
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
        let dealers = Dealers {
            extra: dealers.len().saturating_sub(old.params().k()),
            seats: dealers,
        };
        let proposal = Self {
            ancestry: ancestry_after(old)?,
            dealers,
            terms,
            requests,
        };
        proposal.check_against(old)?;
        Ok(proposal)
    }

    fn check_against(&self, old: &Set) -> Result<(), Error> {
        let params = old.params();
        let Dealers {
            seats: dealers,
            extra,
        } = &self.dealers;
        if self.ancestry != ancestry_after(old)? {
            return Err(Error::refused(Reason::ProposalForOtherSet {
                own: old.id(),
                named: self.parent(),
            }));
        }
        if dealers.len() != params.k() + extra
            || !dealers.is_sorted_by(|a, b| a < b)
            || !dealers.iter().all(|&seat| params.has(seat))
        {
            return Err(Error::refused(Reason::DealersDoNotFit {
                k: params.k(),
                seats: params.seat_count(),
                given: dealers.clone(),
            }));
        }
        if self.terms.params().mode() != params.mode() {
            return Err(Error::refused(Reason::ModeChanged(params.mode())));
        }
        if self.dealers.quorum_count() > MOST_QUORUMS {
            return Err(Error::refused(Reason::TooManyQuorums {
                dealers: dealers.len(),
                k: params.k(),
                limit: MOST_QUORUMS,
            }));
        }
        let new = self.terms.params();
        differences::len(&self.dealers, new, &Layout::new(new, old.secret_len())?)?;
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
        warnings.extend(super::warnings_of(&self.dealers));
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

    pub(super) fn quorums(&self) -> &Dealers {
        &self.dealers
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

    /// The parcels' charter. The new set gets another nonce, which depends on the dealers' runs.
    pub(super) fn charter(&self) -> Charter {
        Charter {
            terms: self.terms.clone(),
            ancestry: Some(self.ancestry),
            nonce: short(&self.digest()),
        }
    }
}

impl Message for Proposal {
    const KIND: Kind = Kind::Proposal;

    fn version(&self) -> Version {
        self.dealers.version()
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
        let terms = terms.ok_or(Fault::Malformed("its requests do not fit its seats"))?;
        Ok(Self {
            ancestry,
            dealers,
            terms,
            requests,
        })
    }
}
