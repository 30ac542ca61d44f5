//! A new holder's word that they have their draft.

use std::io::Read;

use crate::format::record::Message;
use crate::format::wire::{Field, Reader, Writer};
use crate::format::{Charter, ComputedDigest, Deal, Digest, Head, Id, Seal, Stripe};
use crate::secret::Buffer;
use crate::stream::judge::{Tally, piece_marks, sponsor_seal, sponsors};
use crate::{Error, Fault, Kind, Mode, Seat};

/// What a new holder tells all the others. It is public, like the fingerprints that it carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    pub(super) seat: Seat,
    pub(super) deal: Deal,
    /// The new set's nonce, which also covers the secret's length.
    pub(super) nonce: Id,
    /// This seat's fingerprint, then those of its pieces for the spare seats that it sponsors.
    pub(super) prints: Vec<Digest>,
}

/// The spare seats whose fingerprints `seat` has a part in.
fn sponsored(charter: &Charter, seat: Seat) -> Vec<Seat> {
    let params = charter.params();
    let sponsors =
        params.mode() != Mode::Unconditional && sponsors(charter).any(|sponsor| sponsor == seat);
    params
        .seats()
        .filter(|&spare| sponsors && params.is_spare(spare))
        .collect()
}

pub(super) fn print_count(charter: &Charter, seat: Seat) -> usize {
    usize::from(charter.params().mode() != Mode::Unconditional) + sponsored(charter, seat).len()
}

/// Computes a new holder's prints from the parts of its share.
pub(super) struct Printer {
    spares: Vec<Seat>,
    /// The share's, then each sponsored piece's.
    seals: Vec<Seal>,
    count: usize,
}

impl Printer {
    pub(super) fn new(charter: &Charter, seat: Seat) -> Self {
        let spares = sponsored(charter, seat);
        let pieces = spares
            .iter()
            .map(|&spare| sponsor_seal(charter, seat, spare));
        let seals = [Head::share(charter, seat).seal()]
            .into_iter()
            .chain(pieces)
            .collect();
        Self {
            spares,
            seals,
            count: print_count(charter, seat),
        }
    }

    /// The most parts' worth of memory that [`Printer::marks`] takes.
    pub(super) fn parts(&self) -> usize {
        self.spares.len()
    }

    pub(super) fn tally(&self) -> Tally {
        Tally::new(&self.seals)
    }

    /// What one `part` adds to the tally. The first is the digest of the share's chunk.
    pub(super) fn marks(
        &self,
        index: u64,
        stripe: &Stripe,
        part: &[u8],
        buffer: &mut Buffer,
    ) -> Vec<ComputedDigest> {
        let make = |pieces: &mut [&mut [u8]]| stripe.scheme.assist(part, &self.spares, pieces);
        [
            vec![self.seals[0].digest(index, part)],
            piece_marks(&self.seals[1..], index, stripe, buffer, make),
        ]
        .concat()
    }

    pub(super) fn prints(&self, tally: &Tally, secret_len: u64) -> Vec<Digest> {
        tally.prints(secret_len)[..self.count].to_vec()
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
}

impl Field for Receipt {
    fn put(&self, out: &mut Writer) {
        out.put(&self.seat)
            .put(&self.deal)
            .put(&self.nonce)
            .put(&self.prints);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            seat: from.get()?,
            deal: from.get()?,
            nonce: from.get()?,
            prints: from.get()?,
        })
    }
}
