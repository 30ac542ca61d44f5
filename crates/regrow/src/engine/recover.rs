//! One try at the secret: decoding a pass's shares, and gathering the evidence for what they give.

use std::io::Write;

use super::fingerprint::{ComputedFingerprint, Fingerprinter, RunningFingerprints};
use super::pass::{Chosen, DigestPolicy, Lineup, Pass, Report};
use super::quorum::Quorum;
use super::verdict::{Evidence, Unverified};
use crate::format::payload::{self, Tag};
use crate::format::{ComputedDigest, DIGEST, Set, Stripe};
use crate::math::code::{Decoder, Encoder};
use crate::math::scheme::Workspace;
use crate::outcome::Error;
use crate::support::pipeline::{self, Gate, Halt, Job};
use crate::support::{Buffer, Memo, ct_eq};
use crate::value::{Mode, Seat, Shape};

/// Which data is hashed, to tie a secret to its set. The two never add up: under MBR, decoding
/// ignores some of each share, so a share that was used may differ from the one that the result implies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Witness {
    /// The k shares that are used, which must be all that the lineup allows.
    UsedShares,
    /// Every seat's share, encoded again from the result.
    EncodedAgain,
}

/// What one try gave.
pub(super) struct Recovery<W> {
    pub(super) secret: Unverified<W>,
    /// The tag, if it holds. Different secrets have different ones.
    pub(super) tag: Option<Tag>,
    pub(super) evidence: Evidence,
    pub(super) report: Report,
}

/// Writes what the shares of `lineup` give.
pub(super) fn recover<W: Write + Send>(
    quorum: &mut Quorum<'_>,
    lineup: &Lineup,
    witness: Witness,
    mut output: W,
) -> Result<Recovery<W>, Error> {
    let set = quorum.set.clone();
    let layout = quorum.layout;
    let pass = Pass::new(quorum, lineup);
    let recoverer = Recoverer::new(&set, &pass, lineup, witness);
    let sink = Gate::new(payload::unwrap(
        set.params().mode(),
        layout.secret_len,
        &mut output,
    ));
    let running = Gate::new(
        recoverer
            .fingerprinters
            .iter()
            .map(|(_, fingerprinter)| fingerprinter.running())
            .collect::<Vec<_>>(),
    );

    let footprint = layout
        .stripes
        .footprint(pass.slot_count() + recoverer.encoded.len() + 1);
    pipeline::run(layout.count(), footprint, |job, worker: &mut Worker| {
        let stripe = layout.stripe(job.index);
        let scheme = stripe.scheme;
        let chosen = pass.choose(
            job,
            worker
                .chunks
                .slots(pass.slot_count(), stripe.part_len() + DIGEST),
        )?;
        let seats = chosen.seats();
        let decoder = worker.decoder.get((scheme.shape, seats.clone()), || {
            scheme.shape.decoder(&seats)
        });
        let payload = scheme.recover(&mut worker.stripe, decoder, &chosen.data());
        sink.pass(job, |sink| sink.push(&payload[..stripe.payload]))?;

        let mut implied = worker
            .implied
            .slots(recoverer.encoded.len(), stripe.part_len());
        if !implied.is_empty() {
            let encoder = worker
                .encoder
                .get(scheme.shape, || scheme.shape.encoder(&recoverer.encoded));
            scheme.encode_again(&mut worker.stripe, encoder, &mut implied);
        }
        let digests = recoverer.digests(job.index, &stripe, &chosen, &implied, &mut worker.pieces);
        running.visit(job, |running| {
            running
                .iter_mut()
                .zip(&digests)
                .for_each(|(running, digests)| running.add(digests))
        })?;
        recoverer.compare(job, chosen, &implied)
    })?;

    let tag = sink.into_inner().authentic_tag();
    output.flush().map_err(Error::write(0))?;
    let (fingerprints, implied) = recoverer.finish(&set, &running.into_inner());
    let report = pass.finish();
    let evidence = Evidence {
        is_complete: report.is_complete,
        tag_holds: tag.is_some(),
        fingerprints,
        implied,
        vote: report.vote,
    };
    Ok(Recovery {
        secret: Unverified::new(output),
        tag,
        evidence,
        report,
    })
}

#[derive(Default)]
struct Worker {
    chunks: Buffer,
    implied: Buffer,
    pieces: Buffer,
    stripe: Workspace,
    decoder: Memo<(Shape, Vec<Seat>), Decoder>,
    encoder: Memo<Shape, Encoder>,
}

struct Recoverer<'p, 'q, 'a> {
    pass: &'p Pass<'q, 'a>,
    senders: Vec<Seat>,
    witness: Witness,
    fingerprinters: Vec<(Witness, Fingerprinter)>,
    /// The seats whose shares are encoded again, ascending.
    encoded: Vec<Seat>,
}

impl<'p, 'q, 'a> Recoverer<'p, 'q, 'a> {
    fn new(set: &Set, pass: &'p Pass<'q, 'a>, lineup: &Lineup, witness: Witness) -> Self {
        let params = set.params();
        let senders = pass.senders();
        let seats_of = |members: &[usize]| {
            members
                .iter()
                .map(|&member| senders[member])
                .collect::<Vec<_>>()
        };
        let usable = seats_of(&lineup.usable);
        let compared = seats_of(&lineup.compared);
        let of_used = usable
            .iter()
            .filter(|_| witness == Witness::UsedShares)
            .filter_map(|&seat| Some((Witness::UsedShares, Fingerprinter::of_share(set, seat)?)));
        let of_implied = params
            .seats()
            .filter(|&seat| witness == Witness::EncodedAgain || is_self_reported(set, seat))
            .filter_map(|seat| {
                Some((
                    Witness::EncodedAgain,
                    Fingerprinter::with_pieces(set, seat)?,
                ))
            });
        let fingerprinters: Vec<_> = of_used.chain(of_implied).collect();
        // Only the first dealer's fingerprints say that the shares behind them fit one message.
        let used_must_fit = set.epoch() > 0
            || params.mode() == Mode::Unconditional
            || lineup.policy != DigestPolicy::HashOnlyUsed;
        let is_encoded = |seat: &Seat| {
            compared.contains(seat)
                || used_must_fit && usable.contains(seat)
                || fingerprinters
                    .iter()
                    .any(|(witness, _)| *witness == Witness::EncodedAgain)
        };
        let encoded = params.seats().filter(is_encoded).collect();
        Self {
            pass,
            senders,
            witness,
            fingerprinters,
            encoded,
        }
    }

    /// `seat`'s part among the `implied` ones, if it was encoded again.
    fn part_of<'b>(&self, seat: Seat, implied: &'b [&mut [u8]]) -> Option<&'b [u8]> {
        self.encoded.binary_search(&seat).ok().map(|i| &*implied[i])
    }

    /// What one stripe adds to each seat's running fingerprints.
    fn digests(
        &self,
        index: u64,
        stripe: &Stripe,
        chosen: &Chosen<'_>,
        implied: &[&mut [u8]],
        buffer: &mut Buffer,
    ) -> Vec<Vec<ComputedDigest>> {
        let implied_part = |seat| {
            self.part_of(seat, implied)
                .expect("every seat is encoded again")
        };
        let digests = |(witness, fingerprinter): &(Witness, Fingerprinter)| match witness {
            Witness::UsedShares => {
                let used = chosen
                    .chunks
                    .iter()
                    .find(|chunk| chunk.seat == fingerprinter.seat());
                // A share that misses a stripe gets a fingerprint that matches nothing.
                used.map(|chunk| {
                    fingerprinter.digests_of_part(index, stripe, chunk.data, chunk.digest, buffer)
                })
                .unwrap_or_default()
            }
            Witness::EncodedAgain => {
                let digest = fingerprinter.digest(index, implied_part(fingerprinter.seat()));
                fingerprinter.digests(index, stripe, digest, buffer, |sponsors, pieces| {
                    for (&sponsor, piece) in sponsors.iter().zip(pieces) {
                        stripe.scheme.assist(
                            implied_part(sponsor),
                            &[fingerprinter.seat()],
                            &mut [piece],
                        );
                    }
                })
            }
        };
        self.fingerprinters.iter().map(digests).collect()
    }

    /// Compares each intact chunk of the stripe with what the result implies for its seat.
    fn compare(
        &self,
        job: &Job<'_>,
        chosen: Chosen<'_>,
        implied: &[&mut [u8]],
    ) -> Result<(), Halt> {
        let fits = |member: usize, data: &[u8]| {
            self.part_of(self.senders[member], implied)
                .is_none_or(|part| ct_eq(part, data))
        };
        // What a damaged chunk went into says nothing against the others that did.
        let is_sound = chosen.chunks.iter().all(|chunk| chunk.is_intact);
        for chunk in &chosen.chunks {
            if is_sound && !fits(chunk.member, chunk.data) {
                self.pass.disagrees(chunk.member);
            }
        }
        self.pass.compare_rest(job, chosen, fits)
    }

    /// The witness's fingerprints, and those that the result implies for a reshare's holders.
    fn finish(
        self,
        set: &Set,
        running: &[RunningFingerprints],
    ) -> (Vec<ComputedFingerprint>, Vec<ComputedFingerprint>) {
        let found_by = |wanted: Witness| {
            let all = self.fingerprinters.iter().zip(running);
            all.filter(move |((witness, _), _)| *witness == wanted)
                .map(|((_, fingerprinter), running)| fingerprinter.finish(running))
        };
        let implied =
            found_by(Witness::EncodedAgain).filter(|found| is_self_reported(set, found.seat()));
        (found_by(self.witness).collect(), implied.collect())
    }
}

/// Whether `seat`'s fingerprint came from its holder's receipt, and not from a dealer.
fn is_self_reported(set: &Set, seat: Seat) -> bool {
    set.epoch() > 0 && !set.params().is_spare(seat)
}
