//! A new holder's first step: adding up the parcels.

use std::collections::BTreeMap;
use std::io::{Read, Seek, Write};

use regrow_gf256::Gf;

use super::Receipt;
use super::receipt::Printer;
use crate::error::list;
use crate::format::wire::encode;
use crate::format::{
    Charter, Chunks, DIGEST, Deal, Digest, Head, Id, Input, Layout, Output, Role, Trailer, hash,
    short,
};
use crate::keys::{Identity, Ticket};
use crate::pipeline::{self, Gate};
use crate::secret::Buffer;
use crate::{Error, ErrorKind, Fault, Finding, Kind, Purpose, Seat, Terms, Words};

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
        } = file.head.role.clone()
        else {
            return Err(Fault::WrongKind {
                found: file.head.role.kind(),
                wanted: Kind::Parcel,
            });
        };
        if ticket
            .is_some_and(|ticket| (ticket.request, ticket.seat) != (request, Some(file.head.seat)))
        {
            return Err(Fault::OtherRequest);
        }
        let parent = file.head.charter.ancestry.map(|ancestry| ancestry.parent);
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
            seat: Some(self.file.head.sender()),
            fault,
        }
    }

    fn fits(&self, other: &Self) -> Result<(), Fault> {
        let (own, others) = (&self.file.head, &other.file.head);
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
fn select<C>(
    all: Vec<Parcel<C>>,
    findings: &mut Vec<Finding>,
) -> Result<Vec<Parcel<C>>, ErrorKind> {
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

    let (mut chosen, mut two_runs) = (BTreeMap::<Seat, Parcel<C>>::new(), false);
    for (parcel, verdict) in all.into_iter().zip(verdicts) {
        let dealer = parcel.file.head.sender();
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
        .filter(|dealer| !chosen.contains_key(dealer))
        .collect();
    if !missing.is_empty() {
        return Err(ErrorKind::Refused(format!(
            "a parcel from every dealer is needed; none is here from seat {}",
            list(missing)
        )));
    }
    if two_runs {
        Err(ErrorKind::Ambiguous)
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
    let (mut opened, mut findings) = (Vec::new(), Vec::new());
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
    let parcels =
        select(opened, &mut findings).map_err(|kind| Error::new(kind, findings.clone()))?;

    let first = &parcels[0];
    let ((trailer, layout), seat) = (first.file.whole()?, first.file.head.seat);
    let by_dealer = || {
        parcels
            .iter()
            .map(|parcel| (parcel.file.head.sender(), parcel))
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
    let dealt = &first.file.head.charter;
    let nonce = short(&hash(
        "reshare",
        &[&encode(dealt), &encode(&deal), &encode(&layout.secret_len)],
    ));
    let head = Head {
        charter: Charter {
            nonce,
            ..dealt.clone()
        },
        seat,
        role: Role::Draft(deal.clone()),
    };

    let (draft, prints) = add_up(parcels, &head, &layout, draft)?;
    draft.finish(&trailer)?;
    let proposal = Words::long(&deal.proposal);
    Ok(Accepted {
        receipt: Receipt {
            seat,
            deal,
            nonce,
            prints,
        },
        terms: head.charter.terms,
        proposal,
        parcels: words,
        findings,
    })
}

/// Writes the draft's chunks, and computes the receipt's fingerprints.
fn add_up<W: Write + Send>(
    parcels: Vec<Parcel<impl Chunks>>,
    head: &Head,
    layout: &Layout,
    draft: W,
) -> Result<(Output<W>, Vec<Digest>), Error> {
    let (draft_seal, printer) = (head.seal(), Printer::new(&head.charter, head.seat));
    let output = Gate::new((Output::start(draft, 0, head)?, printer.tally()));
    let parcels: Vec<_> = parcels
        .into_iter()
        .map(|parcel| {
            (
                parcel.finding(Fault::Disagrees),
                parcel.file.seal,
                Gate::new(parcel.file),
            )
        })
        .collect();

    pipeline::run(
        layout.count(),
        layout.stripes.footprint(2 + printer.parts()),
        |job, (sum, other): &mut (Buffer, Buffer)| {
            let stripe = layout.stripe(job.index);
            let chunk = sum.get(stripe.part_len() + DIGEST);
            let part = &mut chunk[..stripe.part_len()];
            part.fill(0);
            for (culprit, seal, file) in &parcels {
                let term = other.get(part.len() + DIGEST);
                let read = file.visit(job, |file| file.read_chunk(layout, job.index, term))?;
                let (term, _) =
                    read.and_then(|()| seal.check(job.index, term))
                        .map_err(|fault| {
                            let cause = ErrorKind::Refused(
                                "a parcel is damaged; ask its dealer to send it again".into(),
                            );
                            Error::new(
                                cause,
                                vec![Finding {
                                    fault,
                                    ..culprit.clone()
                                }],
                            )
                        })?;
                stripe.scheme.kernel.add_dot(&[Gf::ONE], &[term], part);
            }
            let marks = printer.marks(job.index, &stripe, part, other);
            draft_seal.stamp(job.index, chunk);
            output.pass(job, |(output, tally)| {
                tally.add(&marks);
                output.chunk(chunk)
            })
        },
    )?;
    let (output, tally) = output.into_inner();
    Ok((output, printer.prints(&tally, layout.secret_len)))
}
