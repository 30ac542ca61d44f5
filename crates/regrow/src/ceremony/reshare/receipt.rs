//! A new holder's word that they have their draft.

use std::io::Read;

use crate::engine::fingerprint::{RunningFingerprints, piece_digests, sponsor_digest_key};
use crate::format::record::Message;
use crate::format::wire::{Field, Reader, Version, Writer};
use crate::format::{Charter, ComputedDigest, Deal, Digest, DigestKey, Header, Id, Stripe};
use crate::outcome::{Error, Fault};
use crate::support::Buffer;
use crate::value::{Kind, Mode, Seat};

/// What a new holder tells all the others. It is public, like the fingerprints and differences in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    pub(super) seat: Seat,
    pub(super) deal: Deal,
    /// The new set's nonce, which also covers the secret's length and the commitment.
    pub(super) nonce: Id,
    /// This seat's fingerprint, then those of its pieces for the spare seats that it sponsors.
    pub(super) fingerprints: Vec<Digest>,
    /// Empty, unless the reshare is checked.
    pub(super) differences: Vec<u8>,
}

/// The spare seats whose fingerprints `seat` has a part in.
fn sponsored(charter: &Charter, seat: Seat) -> Vec<Seat> {
    let params = charter.params();
    let sponsors =
        params.mode() != Mode::Unconditional && charter.sponsors().any(|sponsor| sponsor == seat);
    params
        .seats()
        .filter(|&spare| sponsors && params.is_spare(spare))
        .collect()
}

pub(super) fn fingerprint_count(charter: &Charter, seat: Seat) -> usize {
    usize::from(charter.params().mode() != Mode::Unconditional) + sponsored(charter, seat).len()
}

/// Computes a new holder's fingerprints from the parts of its share.
pub(super) struct ReceiptHasher {
    spares: Vec<Seat>,
    /// The share's, then each sponsored piece's.
    digest_keys: Vec<DigestKey>,
    count: usize,
}

impl ReceiptHasher {
    pub(super) fn new(charter: &Charter, seat: Seat) -> Self {
        let spares = sponsored(charter, seat);
        let pieces = spares
            .iter()
            .map(|&spare| sponsor_digest_key(charter, seat, spare));
        let digest_keys = [Header::share(charter, seat).digest_key()]
            .into_iter()
            .chain(pieces)
            .collect();
        Self {
            spares,
            digest_keys,
            count: fingerprint_count(charter, seat),
        }
    }

    /// The most parts' worth of memory that [`ReceiptHasher::digests`] takes.
    pub(super) fn parts(&self) -> usize {
        self.spares.len()
    }

    pub(super) fn running(&self) -> RunningFingerprints {
        RunningFingerprints::new(&self.digest_keys)
    }

    /// What one `part` adds to the running fingerprints. The first is the digest of the share's chunk.
    pub(super) fn digests(
        &self,
        index: u64,
        stripe: &Stripe,
        part: &[u8],
        buffer: &mut Buffer,
    ) -> Vec<ComputedDigest> {
        let make = |pieces: &mut [&mut [u8]]| stripe.scheme.assist(part, &self.spares, pieces);
        [
            vec![self.digest_keys[0].digest(index, part)],
            piece_digests(&self.digest_keys[1..], index, stripe, buffer, make),
        ]
        .concat()
    }

    pub(super) fn fingerprints(
        &self,
        running: &RunningFingerprints,
        secret_len: u64,
    ) -> Vec<Digest> {
        running.fingerprints(secret_len)[..self.count].to_vec()
    }
}

impl Receipt {
    /// Reads a binary receipt.
    pub fn read(file: impl Read) -> Result<Self, Error> {
        Ok(Self::from_record(file)?)
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_record().to_vec()
    }

    /// The new seat that it claims to come from.
    pub fn seat(&self) -> Seat {
        self.seat
    }
}

impl Message for Receipt {
    const KIND: Kind = Kind::Receipt;

    fn version(&self) -> Version {
        self.deal.dealers.version
    }
}

impl Field for Receipt {
    fn put(&self, out: &mut Writer) {
        out.put(&self.seat)
            .put(&self.deal)
            .put(&self.nonce)
            .put(&self.fingerprints);
        if self.version() != Version::First {
            out.put(&(self.differences.len() as u32))
                .bytes(&self.differences);
        }
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            seat: from.get()?,
            deal: from.get()?,
            nonce: from.get()?,
            fingerprints: from.get()?,
            differences: match from.version {
                Version::First => Vec::new(),
                _ => from
                    .get::<u32>()
                    .and_then(|len| from.bytes(len as usize))?
                    .to_vec(),
            },
        })
    }
}
