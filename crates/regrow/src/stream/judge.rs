//! Comparing a share with the fingerprint that its set holds for it.
//!
//! Most fingerprints are taken over the share's chunk digests. A spare seat of a reshared set is
//! the exception, because nobody may see its share. Its fingerprint is a hash of the fingerprints
//! of the pieces that seats 1 to d, its sponsors, would send it. Those d pieces are its share.

use crate::format::{Charter, DIGEST, Digest, Head, Print, Seal, Stripe, hash, short};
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

/// Whether `seat`'s fingerprint can be checked only in a repair. A share knows what its sponsors
/// would send only under MBR, where that is the same as it would send them.
pub(crate) fn needs_pieces(set: &Set, seat: Seat) -> bool {
    is_sponsored(set, seat) && set.params().bulk_shape().code != Code::Mbr
}

/// The fingerprint of `seat`'s chunk digests, if the set has one.
pub(crate) fn direct_print(set: &Set, seat: Seat) -> Option<&Digest> {
    set.trailer.prints.get(seat.index()).filter(|_| !is_sponsored(set, seat))
}

/// How one seat's share is judged.
pub(crate) struct Judge {
    expected: Option<Digest>,
    secret_len: u64,
    own: Seal,
    /// Empty, unless the fingerprint is over the sponsors' pieces.
    sponsors: Vec<Seat>,
    seals: Vec<Seal>,
}

/// The evidence so far, which is added to chunk by chunk.
pub(crate) struct Tally(Vec<Print>);

impl Tally {
    pub(crate) fn new<'a>(seals: impl IntoIterator<Item = &'a Seal>) -> Self {
        Self(seals.into_iter().map(Seal::print).collect())
    }

    pub(crate) fn add(&mut self, marks: &[Digest]) {
        self.0.iter_mut().zip(marks).for_each(|(print, mark)| print.absorb(mark));
    }

    pub(crate) fn prints(&self, secret_len: u64) -> Vec<Digest> {
        self.0.iter().map(|print| print.finish(secret_len)).collect()
    }
}

/// The digests, under `seals`, of as many pieces, which `make` writes.
pub(crate) fn piece_marks(
    seals: &[Seal],
    index: u64,
    stripe: &Stripe,
    buffer: &mut Buffer,
    make: impl FnOnce(&mut [&mut [u8]]),
) -> Vec<Digest> {
    let mut pieces = buffer.slots(seals.len(), stripe.symbol);
    make(&mut pieces);
    seals.iter().zip(pieces).map(|(seal, piece)| seal.digest(index, piece)).collect()
}

impl Judge {
    /// For a share that is being repaired, when any piece for it can be computed from the others.
    pub(crate) fn of_repair(set: &Set, seat: Seat) -> Self {
        let expected = set.trailer.prints.get(seat.index()).copied();
        let sponsored = expected.is_some() && is_sponsored(set, seat);
        let sponsors: Vec<_> = sponsors(&set.charter).filter(|_| sponsored).collect();
        let seals = sponsors.iter().map(|&sponsor| sponsor_seal(&set.charter, sponsor, seat)).collect();
        Self {
            expected,
            secret_len: set.secret_len(),
            own: Head::share(&set.charter, seat).seal(),
            sponsors,
            seals,
        }
    }

    /// For a share on its own.
    pub(crate) fn of_share(set: &Set, seat: Seat) -> Self {
        let judge = Self::of_repair(set, seat);
        if !needs_pieces(set, seat) {
            return judge;
        }
        Self { expected: None, sponsors: Vec::new(), seals: Vec::new(), ..judge }
    }

    pub(crate) fn tally(&self) -> Tally {
        if self.seals.is_empty() { Tally::new([&self.own]) } else { Tally::new(&self.seals) }
    }

    /// What one stamped chunk adds to the tally. `make` writes the given sponsors' pieces.
    pub(crate) fn marks(
        &self,
        index: u64,
        stripe: &Stripe,
        chunk: &[u8],
        buffer: &mut Buffer,
        make: impl FnOnce(&[Seat], &mut [&mut [u8]]),
    ) -> Vec<Digest> {
        if self.seals.is_empty() {
            return vec![*chunk.last_chunk::<DIGEST>().expect("a chunk ends with its digest")];
        }
        piece_marks(&self.seals, index, stripe, buffer, |pieces| make(&self.sponsors, pieces))
    }

    /// Whether the share matches, or `None` if there is nothing to compare it with.
    pub(crate) fn verdict(&self, tally: &Tally) -> Option<bool> {
        let prints = tally.prints(self.secret_len);
        let found = if self.seals.is_empty() { prints[0] } else { sponsored_print(&prints) };
        self.expected.map(|expected| same(&expected, &found))
    }
}
