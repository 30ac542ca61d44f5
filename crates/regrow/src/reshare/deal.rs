//! An old holder's step.

use std::io::{Read, Seek, Write};

use super::Proposal;
use crate::code::{Decoder, Shape};
use crate::format::record::Message;
use crate::format::{Chunks, DIGEST, Head, Input, Role};
use crate::payload::Source;
use crate::scheme::Workspace;
use crate::secret::{Buffer, random};
use crate::stream::judge::Tally;
use crate::stream::pass::Memo;
use crate::stream::split;
use crate::stream::verify::Audit;
use crate::{Error, Kind, Seat, SecretBytes, Words};

/// Reviews `proposal`, and writes one encrypted parcel for each new holder, in `outputs`.
///
/// Returns each parcel's words, which only its recipient can see. age does not say who sent a parcel,
/// so a new holder should hear these words from a dealer.
///
/// Each call is a new run, and all new holders must use parcels from the same one.
pub fn deal<W: Write + Send>(
    share: impl Read + Seek + Send,
    proposal: &Proposal,
    outputs: &mut [W],
) -> Result<Vec<Words>, Error> {
    let share = Input::open(share, Kind::Share)?;
    let (audit, dealer) = (Audit::new(&share)?, share.head.seat);
    proposal.review(&audit.set, dealer)?;
    let (requests, dealers) = (proposal.requests(), proposal.dealers());
    if outputs.len() != requests.len() {
        return Err(Error::invalid(format!(
            "{} outputs were given for {} seats",
            outputs.len(),
            requests.len()
        )));
    }

    let (charter, digest, run) = (proposal.charter(), proposal.digest(), *random()?);
    let (mut heads, mut words, mut parcels) = (Vec::new(), Vec::new(), Vec::new());
    for (place, (request, output)) in requests.iter().zip(outputs).enumerate() {
        let token = *random()?;
        let role = Role::Parcel {
            dealer,
            dealers: dealers.to_vec(),
            proposal: digest,
            request: request.id(),
            run,
            token,
        };
        heads.push(Head {
            charter: charter.clone(),
            seat: request.seat(),
            role,
        });
        words.push(Words::short(&token));
        parcels.push(
            request
                .key
                .recipient()
                .encrypt(output)
                .map_err(|error| error.at_output(place))?,
        );
    }
    let (tally, work) = (audit.tally(), Work::default());
    split::deal(
        &heads,
        &mut Term {
            share,
            audit,
            tally,
            dealers,
            next: 0,
            work,
        },
        &mut parcels,
    )?;
    for (place, parcel) in parcels.into_iter().enumerate() {
        parcel.finish().map_err(|error| error.at_output(place))?;
    }
    Ok(words)
}

/// This dealer's term of the payload: what the dealers' shares would give if the others were zero.
struct Term<'a, C> {
    share: Input<C>,
    audit: Audit,
    tally: Tally,
    dealers: &'a [Seat],
    /// The next stripe of the old share.
    next: u64,
    work: Work,
}

#[derive(Default)]
struct Work {
    chunk: Buffer,
    zeros: Buffer,
    pieces: Buffer,
    stripe: Workspace,
    decoder: Memo<Shape, Decoder>,
    /// The last stripe's payload, of which `handed` bytes are gone.
    payload: SecretBytes,
    handed: usize,
}

impl<C: Chunks> Term<'_, C> {
    fn advance(&mut self) -> Result<(), Error> {
        let (layout, work) = (&self.audit.layout, &mut self.work);
        let stripe = layout.stripe(self.next);
        let chunk = work.chunk.get(stripe.part_len() + DIGEST);
        self.share.read_chunk(layout, self.next, chunk)?;
        let (part, marks) = self.audit.check(self.next, chunk, &mut work.pieces)?;
        self.tally.add(&marks);

        let zeros = &*work.zeros.get(part.len());
        let parts: Vec<_> = self
            .dealers
            .iter()
            .map(|&seat| {
                if seat == self.share.head.seat {
                    part
                } else {
                    zeros
                }
            })
            .collect();
        let decoder = work.decoder.get(stripe.scheme.shape, || {
            stripe.scheme.shape.decoder(self.dealers)
        });
        work.payload.truncate(0);
        work.payload.extend_from_slice(
            &stripe.scheme.recover(&mut work.stripe, decoder, &parts)[..stripe.payload],
        );
        work.handed = 0;

        self.next += 1;
        if self.next == layout.count() {
            self.audit.finish(&self.tally)?;
        }
        Ok(())
    }
}

impl<C: Chunks> Source for Term<'_, C> {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut filled = 0;
        loop {
            let count = crate::payload::take_into(
                &mut &self.work.payload[self.work.handed..],
                &mut buffer[filled..],
            );
            self.work.handed += count;
            filled += count;
            if filled == buffer.len() || self.next == self.audit.layout.count() {
                return Ok(filled);
            }
            self.advance()?;
        }
    }

    fn secret_len(&self) -> u64 {
        self.audit.layout.secret_len
    }
}
