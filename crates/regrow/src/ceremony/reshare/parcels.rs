//! Sorting a new holder's parcels: one from each dealer, all for one proposal.

use std::collections::BTreeMap;
use std::io::{Read, Seek};

use crate::envelope::keys::{Identity, Ticket};
use crate::format::{Dealers, Id, Input, Role, Stored, Trailer};
use crate::outcome::{Error, ErrorKind, Fault, Finding, Reason};
use crate::value::{Kind, Purpose, Seat};

pub(super) struct Parcel<C> {
    place: usize,
    pub(super) file: Input<C>,
    trailer: Trailer,
    pub(super) dealers: Dealers,
    pub(super) proposal: [u8; 32],
    pub(super) run: Id,
    pub(super) token: Id,
}

impl<C> Parcel<C> {
    pub(super) fn new(
        place: usize,
        file: Input<C>,
        ticket: Option<&Ticket>,
    ) -> Result<Self, Fault> {
        let Role::Parcel {
            dealers,
            proposal,
            request,
            run,
            token,
            ..
        } = file.header.role.clone()
        else {
            return Err(Fault::WrongKind {
                found: file.header.role.kind(),
                wanted: Kind::Parcel,
            });
        };
        if ticket.is_some_and(|ticket| {
            (ticket.request, ticket.seat) != (request, Some(file.header.seat))
        }) {
            return Err(Fault::OtherRequest);
        }
        let parent = file.header.charter.ancestry.map(|ancestry| ancestry.parent);
        if let Some((wanted, parent)) = ticket.and_then(|ticket| ticket.set).zip(parent)
            && wanted != parent
        {
            return Err(Fault::OtherSet(parent));
        }
        Ok(Self {
            place,
            trailer: file.trailer.clone()?,
            file,
            dealers,
            proposal,
            run,
            token,
        })
    }

    pub(super) fn finding(&self, fault: Fault) -> Finding {
        Finding {
            input: self.place,
            seat: Some(self.file.header.sender()),
            fault,
        }
    }

    fn fits(&self, other: &Self) -> Result<(), Fault> {
        let own = &self.file.header;
        let others = &other.file.header;
        if self.proposal != other.proposal {
            Err(Fault::OtherProposal)
        } else if own.seat != others.seat {
            Err(Fault::OtherSeat(own.seat))
        } else if own.charter != others.charter
            || self.dealers != other.dealers
            || self.trailer != other.trailer
        {
            Err(Fault::AtOdds)
        } else {
            Ok(())
        }
    }
}

/// Exactly one parcel from each dealer of one proposal, by dealer.
fn select<C>(all: Vec<Parcel<C>>, findings: &mut Vec<Finding>) -> Result<Vec<Parcel<C>>, Error> {
    let support = |leader: &Parcel<C>| {
        all.iter()
            .filter(|parcel| parcel.fits(leader).is_ok())
            .count()
    };
    let leader = all
        .iter()
        .rev()
        .max_by_key(|leader| support(leader))
        .ok_or(ErrorKind::NoneUsable(Kind::Parcel))?;
    let dealers = leader.dealers.seats.clone();
    let verdicts: Vec<_> = all.iter().map(|parcel| parcel.fits(leader)).collect();

    let mut chosen = BTreeMap::<Seat, Parcel<C>>::new();
    let mut two_runs = false;
    for (parcel, verdict) in all.into_iter().zip(verdicts) {
        let dealer = parcel.file.header.sender();
        let verdict = verdict.and_then(|()| match chosen.get(&dealer) {
            None => Ok(()),
            Some(first) if first.run == parcel.run => Err(Fault::Repeated),
            Some(_) => Err(Fault::OtherRun(dealer)),
        });
        two_runs |= matches!(verdict, Err(Fault::OtherRun(_)));
        match verdict {
            Ok(()) => drop(chosen.insert(dealer, parcel)),
            Err(fault) => findings.push(parcel.finding(fault)),
        }
    }
    let missing: Vec<_> = dealers
        .iter()
        .copied()
        .filter(|dealer| !chosen.contains_key(dealer))
        .collect();
    if !missing.is_empty() {
        return Err(Error::refused(Reason::ParcelsMissing(missing)));
    }
    if two_runs {
        Err(ErrorKind::Ambiguous.into())
    } else {
        Ok(chosen.into_values().collect())
    }
}

/// The parcels among `readers` that answer `identity`'s request, by dealer. What is wrong with the
/// rest goes to `findings`.
pub(super) fn open<'a, R: Read + Seek>(
    readers: &'a mut [R],
    identity: &Identity,
    findings: &mut Vec<Finding>,
) -> Result<Vec<Parcel<Stored<&'a mut R>>>, Error> {
    let ticket = identity.ticket(Purpose::Reshare)?;
    let mut opened = Vec::new();
    for (input, reader) in readers.iter_mut().enumerate() {
        match Input::open(reader, Kind::Parcel).and_then(|file| Parcel::new(input, file, ticket)) {
            Ok(parcel) => opened.push(parcel),
            Err(fault) => findings.push(Finding {
                input,
                seat: None,
                fault,
            }),
        }
    }
    select(opened, findings).map_err(|error| error.blaming(findings.clone()))
}
