//! Comparing a share with the fingerprint that its set holds for it.
//!
//! Most fingerprints are taken over the share's chunk digests. A spare seat of a reshared set is
//! the exception, because nobody may see its share. Its fingerprint is a hash of the fingerprints
//! of the pieces that seats 1 to d, its sponsors, would send it. Those d pieces are its share.

use crate::format::{Charter, ComputedDigest, Digest, Head, Print, Seal, Stripe, hash, short};
use crate::secret::{Buffer, same};
use crate::{Code, Seat, Set};

pub(crate) fn sponsors(charter: &Charter) -> impl Iterator<Item = Seat> + use<> {
    Seat::first(charter.params().d())
}

pub(crate) fn sponsor_seal(charter: &Charter, sponsor: Seat, spare: Seat) -> Seal {
    Head::piece(charter, sponsor, spare, None).seal()
}

pub(crate) fn sponsored_print(piece_prints: &[Digest]) -> Digest {
    short(&hash("spare fingerprint", &[piece_prints.as_flattened()]))
}

fn is_sponsored(set: &Set, seat: Seat) -> bool {
    set.epoch() > 0 && set.params().is_spare(seat)
}

/// Whether `seat`'s fingerprint cannot be checked from its share alone. A share knows what its
/// sponsors would send only under MBR, where that is the same as it would send them.
pub(crate) fn needs_pieces(set: &Set, seat: Seat) -> bool {
    is_sponsored(set, seat) && set.params().bulk_shape().code != Code::Mbr
}

/// The fingerprint of `seat`'s chunk digests, if the set has one.
pub(crate) fn direct_print(set: &Set, seat: Seat) -> Option<&Digest> {
    set.trailer
        .prints
        .get(seat.index())
        .filter(|_| !is_sponsored(set, seat))
}

/// The fingerprints of several files, which grow chunk by chunk.
pub(crate) struct Tally(Vec<Print>);

impl Tally {
    pub(crate) fn new<'a>(seals: impl IntoIterator<Item = &'a Seal>) -> Self {
        Self(seals.into_iter().map(Seal::print).collect())
    }

    /// Adds the next chunk's digest to each.
    pub(crate) fn add(&mut self, marks: &[ComputedDigest]) {
        self.0
            .iter_mut()
            .zip(marks)
            .for_each(|(print, mark)| print.absorb(mark.as_bytes()));
    }

    pub(crate) fn prints(&self, secret_len: u64) -> Vec<Digest> {
        self.0
            .iter()
            .map(|print| print.finish(secret_len))
            .collect()
    }
}

/// Has `write_pieces` fill one piece of `stripe` for each of `seals`, and hashes each under its own.
pub(crate) fn piece_marks(
    seals: &[Seal],
    index: u64,
    stripe: &Stripe,
    buffer: &mut Buffer,
    write_pieces: impl FnOnce(&mut [&mut [u8]]),
) -> Vec<ComputedDigest> {
    let mut pieces = buffer.slots(seals.len(), stripe.symbol);
    write_pieces(&mut pieces);
    seals
        .iter()
        .zip(pieces)
        .map(|(seal, piece)| seal.digest(index, piece))
        .collect()
}

/// A seat's fingerprint, from data that was really hashed. Stored digests cannot make one.
pub(crate) struct ComputedFingerprint {
    seat: Seat,
    value: Digest,
}

impl ComputedFingerprint {
    pub(crate) fn seat(&self) -> Seat {
        self.seat
    }

    pub(crate) fn matches(&self, set: &Set) -> bool {
        set.trailer
            .prints
            .get(self.seat.index())
            .is_some_and(|expected| same(expected, &self.value))
    }
}

/// How one seat's fingerprint is computed.
pub(crate) struct Judge {
    seat: Seat,
    secret_len: u64,
    own: Seal,
    /// Empty, unless the fingerprint is over the sponsors' pieces.
    sponsors: Vec<Seat>,
    sponsor_seals: Vec<Seal>,
}

impl Judge {
    /// For a caller who can compute any piece for `seat`. `None` if the set has no fingerprints.
    pub(crate) fn with_pieces(set: &Set, seat: Seat) -> Option<Self> {
        set.trailer.prints.get(seat.index())?;
        let sponsors: Vec<_> = sponsors(&set.charter)
            .filter(|_| is_sponsored(set, seat))
            .collect();
        let seal = |&sponsor: &Seat| sponsor_seal(&set.charter, sponsor, seat);
        Some(Self {
            seat,
            secret_len: set.secret_len(),
            own: Head::share(&set.charter, seat).seal(),
            sponsor_seals: sponsors.iter().map(seal).collect(),
            sponsors,
        })
    }

    /// For a caller who has only the share. `None` if that is not enough.
    pub(crate) fn of_share(set: &Set, seat: Seat) -> Option<Self> {
        Self::with_pieces(set, seat).filter(|_| !needs_pieces(set, seat))
    }

    pub(crate) fn seat(&self) -> Seat {
        self.seat
    }

    /// The digest of the seat's `part` of stripe `index`.
    pub(crate) fn digest(&self, index: u64, part: &[u8]) -> ComputedDigest {
        self.own.digest(index, part)
    }

    pub(crate) fn tally(&self) -> Tally {
        if self.sponsors.is_empty() {
            Tally::new([&self.own])
        } else {
            Tally::new(&self.sponsor_seals)
        }
    }

    /// What one stripe adds to the tally: the `digest` of the seat's part, or else the digests of the
    /// pieces that `write_pieces` computes for the sponsors that it is given.
    pub(crate) fn marks(
        &self,
        index: u64,
        stripe: &Stripe,
        digest: ComputedDigest,
        buffer: &mut Buffer,
        write_pieces: impl FnOnce(&[Seat], &mut [&mut [u8]]),
    ) -> Vec<ComputedDigest> {
        if self.sponsors.is_empty() {
            return vec![digest];
        }
        piece_marks(&self.sponsor_seals, index, stripe, buffer, |pieces| {
            write_pieces(&self.sponsors, pieces)
        })
    }

    /// As [`Judge::marks`], from the seat's own `part`.
    pub(crate) fn marks_of_part(
        &self,
        index: u64,
        stripe: &Stripe,
        part: &[u8],
        digest: ComputedDigest,
        buffer: &mut Buffer,
    ) -> Vec<ComputedDigest> {
        self.marks(index, stripe, digest, buffer, |sponsors, pieces| {
            stripe.scheme.assist(part, sponsors, pieces)
        })
    }

    pub(crate) fn finish(&self, tally: &Tally) -> ComputedFingerprint {
        let prints = tally.prints(self.secret_len);
        let value = if self.sponsors.is_empty() {
            prints[0]
        } else {
            sponsored_print(&prints)
        };
        ComputedFingerprint {
            seat: self.seat,
            value,
        }
    }
}
