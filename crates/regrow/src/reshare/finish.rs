//! A new holder's last step: from a draft and all receipts to a share.

use std::io::{Read, Seek, Write};

use super::Receipt;
use super::receipt::{Printer, print_count};
use crate::error::list;
use crate::format::{Charter, DIGEST, Deal, Digest, Head, Input, Output, Role, Trailer};
use crate::pipeline::{self, Gate};
use crate::secret::Buffer;
use crate::stream::judge::sponsored_print;
use crate::{Error, ErrorKind, Fault, Finding, Kind, Mode, Seat, Set, Words};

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
    let (
        Head {
            charter,
            seat,
            role,
        },
        (_, layout),
    ) = (draft.head.clone(), draft.whole()?);
    let Role::Draft(deal) = role else {
        unreachable!("the file was opened as a draft")
    };
    let receipts = by_seat(&charter, &deal, receipts)?;
    let trailer = Trailer {
        secret_len: layout.secret_len,
        prints: fingerprints(&charter, &receipts),
    };

    let (draft_seal, printer) = (draft.seal, Printer::new(&charter, seat));
    let output = Output::start(share, 0, &Head::share(&charter, seat))?;
    let (draft, output) = (Gate::new(draft), Gate::new((output, printer.tally())));
    let footprint = layout.stripes.footprint(1 + printer.parts());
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
            let marks = printer.marks(
                job.index,
                &stripe,
                draft_seal.check(job.index, chunk)?.0,
                pieces,
            );
            chunk[stripe.part_len()..].copy_from_slice(marks[0].as_bytes());
            output.pass(job, |(output, tally)| {
                tally.add(&marks);
                output.chunk(chunk)
            })
        },
    )?;

    let (output, tally) = output.into_inner();
    if receipts[seat.index()].prints != printer.prints(&tally, layout.secret_len) {
        return Err(Error::refused(format!(
            "the receipt of seat {seat} was not made with this draft"
        )));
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
    let (mut seats, mut findings) = (vec![None; charter.params().n()], Vec::new());
    for (input, receipt) in receipts.iter().enumerate() {
        let other_run = deal
            .runs
            .iter()
            .zip(&receipt.deal.runs)
            .find(|(own, other)| own != other);
        let whole = receipt.deal == *deal
            && receipt.nonce == charter.nonce
            && receipt.prints.len() == print_count(charter, receipt.seat);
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
        return Err(Error::new(
            ErrorKind::Refused("not every receipt rests on the same parcels as this draft".into()),
            findings,
        ));
    }
    let missing: Vec<_> = Seat::first(seats.len())
        .filter(|seat| seats[seat.index()].is_none())
        .collect();
    if !missing.is_empty() {
        return Err(Error::refused(format!(
            "every new holder's receipt is needed, your own too; none is here from seat {}",
            list(missing)
        )));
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
        sponsored_print(
            &sponsors
                .iter()
                .map(|receipt| receipt.prints[1 + i])
                .collect::<Vec<_>>(),
        )
    };
    receipts
        .iter()
        .map(|receipt| receipt.prints[0])
        .chain((0..params.spare()).map(spare))
        .collect()
}
