//! An old holder's step.

use std::io::{Read, Seek, Write};

use super::Proposal;
use crate::engine::deal;
use crate::engine::fingerprint::RunningFingerprints;
use crate::engine::verify::ShareVerifier;
use crate::envelope::keys::encrypt_each;
use crate::format::payload::Source;
use crate::format::record::Message;
use crate::format::{Chunks, DIGEST, Header, Input, Role, Words};
use crate::math::code::Decoder;
use crate::math::scheme::Workspace;
use crate::outcome::Error;
use crate::support::{Buffer, Memo, SecretBytes, random};
use crate::value::{Kind, Seat, Shape};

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
    let verifier = ShareVerifier::new(&share)?;
    let dealer = share.header.seat;
    proposal.review(&verifier.set, dealer)?;
    let requests = proposal.requests();
    let dealers = proposal.dealers();
    let charter = proposal.charter();
    let digest = proposal.digest();
    let run = *random()?;
    let mut headers = Vec::new();
    let mut words = Vec::new();
    for request in requests {
        let token = *random()?;
        let role = Role::Parcel {
            dealer,
            dealers: dealers.to_vec(),
            proposal: digest,
            request: request.id(),
            run,
            token,
        };
        headers.push(Header {
            charter: charter.clone(),
            seat: request.seat(),
            role,
        });
        words.push(Words::short(&token));
    }
    let running = verifier.running();
    let work = Work::default();
    let mut term = Term {
        share,
        verifier,
        running,
        dealers,
        next: 0,
        work,
    };
    let keys: Vec<_> = requests
        .iter()
        .map(|request| request.key.recipient())
        .collect();
    encrypt_each(&keys, outputs, |parcels| {
        deal::deal(&headers, &mut term, parcels)
    })?;
    Ok(words)
}

/// This dealer's term of the payload: what the dealers' shares would give if the others were zero.
struct Term<'a, C> {
    share: Input<C>,
    verifier: ShareVerifier,
    running: RunningFingerprints,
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
        let layout = &self.verifier.layout;
        let work = &mut self.work;
        let stripe = layout.stripe(self.next);
        let chunk = work.chunk.get(stripe.part_len() + DIGEST);
        self.share.read_chunk(layout, self.next, chunk)?;
        let (part, digests) = self.verifier.check(self.next, chunk, &mut work.pieces)?;
        self.running.add(&digests);

        let zeros = &*work.zeros.get(part.len());
        let parts: Vec<_> = self
            .dealers
            .iter()
            .map(|&seat| {
                if seat == self.share.header.seat {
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
            self.verifier.finish(&self.running)?;
        }
        Ok(())
    }
}

impl<C: Chunks> Source for Term<'_, C> {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut filled = 0;
        loop {
            let count = crate::format::payload::take_into(
                &mut &self.work.payload[self.work.handed..],
                &mut buffer[filled..],
            );
            self.work.handed += count;
            filled += count;
            if filled == buffer.len() || self.next == self.verifier.layout.count() {
                return Ok(filled);
            }
            self.advance()?;
        }
    }

    fn secret_len(&self) -> u64 {
        self.verifier.layout.secret_len
    }
}
