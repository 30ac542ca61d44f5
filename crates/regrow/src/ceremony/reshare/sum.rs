//! Adding up a new holder's parcels, quorum by quorum.

use std::io::Write;

use regrow_gf256::Gf;

use super::parcels::Parcel;
use super::receipt::ReceiptHasher;
use crate::format::wire::encode;
use crate::format::{
    Charter, Chunks, DIGEST, Deal, Digest, Header, Layout, Output, Stripe, Trailer, hash, short,
};
use crate::outcome::{Error, Reason};
use crate::support::pipeline::{self, Gate};
use crate::support::{Buffer, SecretBytes, ct_eq};

pub(super) struct Sums<W> {
    /// The first quorum's sum. It still lacks its trailer.
    pub(super) draft: Output<W>,
    pub(super) fingerprints: Vec<Digest>,
    /// How the other quorums' sums differ from it.
    pub(super) differences: Vec<u8>,
}

#[derive(Default)]
struct Worker {
    chunk: Buffer,
    other_sum: Buffer,
    term: Buffer,
}

/// The new set's charter, from the charter and the `trailer` of its parcels. Other runs give another.
pub(super) fn new_charter(dealt: &Charter, deal: &Deal, trailer: &Trailer) -> Charter {
    let parts = [&encode(dealt)[..], &encode(deal), &trailer.fields()];
    Charter {
        nonce: short(&hash("reshare", &parts)),
        ..dealt.clone()
    }
}

/// `parcels` has one from each dealer, in their order.
pub(super) fn add_up<W: Write + Send>(
    parcels: Vec<Parcel<impl Chunks>>,
    header: &Header,
    layout: &Layout,
    draft: W,
) -> Result<Sums<W>, Error> {
    let draft_key = header.digest_key();
    let hasher = ReceiptHasher::new(&header.charter, header.seat);
    let output = Gate::new((
        Output::start(draft, 0, header)?,
        hasher.running(),
        SecretBytes::new(),
    ));
    let quorums = parcels[0].dealers.quorums();
    let dealings = parcels[0].file.header.role.dealings();
    let parcels = Gate::new(parcels);

    let footprint = layout.stripes.footprint(3 + hasher.parts());
    pipeline::run(layout.count(), footprint, |job, worker: &mut Worker| {
        let stripe = layout.stripe(job.index);
        let chunk = worker.chunk.get(stripe.part_len() + DIGEST);
        let own = &mut chunk[..stripe.part_len()];
        let has_noise = job.index < layout.hiding_count();

        let differences = parcels.pass(job, |parcels| {
            let next = vec![job.index * dealings; parcels.len()];
            let mut reader = StripeReader {
                parcels,
                next,
                layout,
                stripe,
                term: &mut worker.term,
            };
            own.fill(0);
            reader.add_quorum(&quorums[0], own)?;
            let mut differences = SecretBytes::new();
            for quorum in &quorums[1..] {
                let other = worker.other_sum.get(own.len());
                other.fill(0);
                reader.add_quorum(quorum, other)?;
                if has_noise {
                    stripe.scheme.kernel.add_dot(&[Gf::ONE], &[own], other);
                    differences.extend_from_slice(other);
                } else if !ct_eq(own, other) {
                    // Ciphertext is dealt without noise, so its quorums must simply agree.
                    return Err(Error::refused(Reason::ParcelsContradict));
                }
            }
            Ok(differences)
        })?;

        let digests = hasher.digests(job.index, &stripe, own, &mut worker.term);
        draft_key.write_digest(job.index, chunk);
        output.pass(job, |(output, running, all_differences)| {
            running.add(&digests);
            all_differences.extend_from_slice(&differences);
            output.chunk(chunk)
        })
    })?;
    let (draft, running, differences) = output.into_inner();
    Ok(Sums {
        draft,
        fingerprints: hasher.fingerprints(&running, layout.secret_len),
        differences: differences.to_vec(),
    })
}

/// Reads one stripe's chunks. Each parcel has one for every quorum that its dealer is in, in order.
struct StripeReader<'a, C> {
    parcels: &'a mut [Parcel<C>],
    /// Each parcel's next chunk.
    next: Vec<u64>,
    layout: &'a Layout,
    stripe: Stripe,
    term: &'a mut Buffer,
}

impl<C: Chunks> StripeReader<'_, C> {
    /// Adds the next chunk of each dealer in `quorum` to `sum`.
    fn add_quorum(&mut self, quorum: &[usize], sum: &mut [u8]) -> Result<(), Error> {
        for &dealer in quorum {
            let parcel = &mut self.parcels[dealer];
            let index = self.next[dealer];
            self.next[dealer] += 1;
            let chunk = self.term.get(sum.len() + DIGEST);
            let read = parcel.file.read_chunk(self.layout, index, chunk);
            let (term, _) = read
                .and_then(|()| parcel.file.digest_key.check(index, chunk))
                .map_err(|fault| {
                    Error::refused(Reason::ParcelDamaged).blaming(vec![parcel.finding(fault)])
                })?;
            self.stripe.scheme.kernel.add_dot(&[Gf::ONE], &[term], sum);
        }
        Ok(())
    }
}
