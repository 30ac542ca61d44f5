//! A new holder's first step: adding up the parcels.

use std::collections::BTreeMap;
use std::io::{Read, Seek, Write};

use regrow_gf256::Gf;

use super::Receipt;
use super::receipt::ReceiptHasher;
use crate::envelope::keys::{Identity, Ticket};
use crate::format::wire::encode;
use crate::format::{
    Charter, Chunks, DIGEST, Deal, Digest, Header, Id, Input, Layout, Output, Role, Terms, Trailer,
    Words, hash, short,
};
use crate::outcome::{Error, ErrorKind, Fault, Finding, Reason};
use crate::support::Buffer;
use crate::support::pipeline::{self, Gate};
use crate::value::{Kind, Purpose, Seat};

/// What [`accept`] gives, beside the draft.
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

struct Parcel<C> {
    place: usize,
    file: Input<C>,
    trailer: Trailer,
    dealers: Vec<Seat>,
    proposal: [u8; 32],
    run: Id,
    token: Id,
}

impl<C> Parcel<C> {
    fn new(place: usize, file: Input<C>, ticket: Option<&Ticket>) -> Result<Self, Fault> {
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

    fn finding(&self, fault: Fault) -> Finding {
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
            Err(Fault::Disagrees)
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
    let dealers = leader.dealers.clone();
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

/// Adds up one decrypted parcel from each dealer, and writes the draft, which is as private as a
/// share. The same parcels always give the same draft and receipt.
pub fn accept<R: Read + Seek + Send>(
    parcels: &mut [R],
    identity: &Identity,
    draft: impl Write + Send,
) -> Result<Accepted, Error> {
    let ticket = identity.ticket(Purpose::Reshare)?;
    let mut opened = Vec::new();
    let mut findings = Vec::new();
    for (input, reader) in parcels.iter_mut().enumerate() {
        match Input::open(reader, Kind::Parcel).and_then(|file| Parcel::new(input, file, ticket)) {
            Ok(parcel) => opened.push(parcel),
            Err(fault) => findings.push(Finding {
                input,
                seat: None,
                fault,
            }),
        }
    }
    let parcels = select(opened, &mut findings).map_err(|error| error.blaming(findings.clone()))?;

    let first = &parcels[0];
    let (trailer, layout) = first.file.whole()?;
    let seat = first.file.header.seat;
    let by_dealer = || {
        parcels
            .iter()
            .map(|parcel| (parcel.file.header.sender(), parcel))
    };
    let deal = Deal {
        proposal: first.proposal,
        runs: by_dealer()
            .map(|(dealer, parcel)| (dealer, parcel.run))
            .collect(),
    };
    let words = by_dealer()
        .map(|(dealer, parcel)| (dealer, Words::short(&parcel.token)))
        .collect();
    let dealt = &first.file.header.charter;
    let nonce = short(&hash(
        "reshare",
        &[&encode(dealt), &encode(&deal), &encode(&layout.secret_len)],
    ));
    let header = Header {
        charter: Charter {
            nonce,
            ..dealt.clone()
        },
        seat,
        role: Role::Draft(deal.clone()),
    };

    let (draft, fingerprints) = add_up(parcels, &header, &layout, draft)?;
    draft.finish(&trailer)?;
    let proposal = Words::long(&deal.proposal);
    Ok(Accepted {
        receipt: Receipt {
            seat,
            deal,
            nonce,
            fingerprints,
        },
        terms: header.charter.terms,
        proposal,
        parcels: words,
        findings,
    })
}

/// Writes the draft's chunks, and computes the receipt's fingerprints.
fn add_up<W: Write + Send>(
    parcels: Vec<Parcel<impl Chunks>>,
    header: &Header,
    layout: &Layout,
    draft: W,
) -> Result<(Output<W>, Vec<Digest>), Error> {
    let draft_key = header.digest_key();
    let hasher = ReceiptHasher::new(&header.charter, header.seat);
    let output = Gate::new((Output::start(draft, 0, header)?, hasher.running()));
    let parcels: Vec<_> = parcels
        .into_iter()
        .map(|parcel| {
            (
                parcel.finding(Fault::Disagrees),
                parcel.file.digest_key,
                Gate::new(parcel.file),
            )
        })
        .collect();

    pipeline::run(
        layout.count(),
        layout.stripes.footprint(2 + hasher.parts()),
        |job, (sum, other): &mut (Buffer, Buffer)| {
            let stripe = layout.stripe(job.index);
            let chunk = sum.get(stripe.part_len() + DIGEST);
            let part = &mut chunk[..stripe.part_len()];
            part.fill(0);
            for (culprit, digest_key, file) in &parcels {
                let term = other.get(part.len() + DIGEST);
                let read = file.visit(job, |file| file.read_chunk(layout, job.index, term))?;
                let (term, _) = read
                    .and_then(|()| digest_key.check(job.index, term))
                    .map_err(|fault| {
                        Error::refused(Reason::ParcelDamaged).blaming(vec![Finding {
                            fault,
                            ..culprit.clone()
                        }])
                    })?;
                stripe.scheme.kernel.add_dot(&[Gf::ONE], &[term], part);
            }
            let digests = hasher.digests(job.index, &stripe, part, other);
            draft_key.write_digest(job.index, chunk);
            output.pass(job, |(output, running)| {
                running.add(&digests);
                output.chunk(chunk)
            })
        },
    )?;
    let (output, running) = output.into_inner();
    Ok((output, hasher.fingerprints(&running, layout.secret_len)))
}
