//! **Layer 5: the bytes of every regrow file.** It may use `math` and the layers below it.
//!
//! docs/format.md is the specification.

pub(crate) mod captions;
mod charter;
pub(crate) mod dealers;
mod details;
mod digests;
mod header;
mod input;
mod inspect;
mod layout;
mod output;
pub(crate) mod payload;
pub(crate) mod policy;
mod ranges;
pub(crate) mod record;
mod seal;
mod set;
mod terms;
pub(crate) mod wire;
#[cfg(feature = "age")]
mod words;

#[cfg(feature = "board")]
pub(crate) use charter::Ancestry;
pub(crate) use charter::{Charter, ShareFormat};
pub(crate) use dealers::Dealers;
#[cfg(feature = "board")]
pub(crate) use details::Details;
pub(crate) use digests::{
    Commitment, ComputedDigest, DIGEST, Digest, DigestKey, FingerprintHasher, Trailer, TrailerShape,
};
pub(crate) use header::{Header, Role};
pub(crate) use input::{Chunks, Input, Stored};
pub use inspect::{Info, inspect};
pub(crate) use layout::{Layout, Stripe, Stripes};
pub(crate) use output::Output;
pub(crate) use ranges::Ranges;
#[cfg(feature = "boxes")]
pub(crate) use seal::{Head, SEAL_COMMENT};
pub use seal::{Holdings, SealId};
pub use set::Set;
pub use terms::Terms;
#[cfg(feature = "age")]
pub use words::Words;

use crate::value::Seat;

/// A short public hash that names something: a request, a challenge.
pub(crate) type Id = [u8; 16];

/// BLAKE3 of `parts` in a row, in the domain `regrow v1 <purpose>`.
pub(crate) fn hash(purpose: &str, parts: &[&[u8]]) -> [u8; 32] {
    let mut hasher = zeroize::Zeroizing::new(blake3::Hasher::new_derive_key(&format!(
        "regrow v1 {purpose}"
    )));
    for part in parts {
        hasher.update(part);
    }
    hasher.finalize().into()
}

/// The first `N` bytes of a hash.
pub(crate) fn short<const N: usize>(hash: &[u8; 32]) -> [u8; N] {
    *hash
        .first_chunk()
        .expect("nothing longer than a hash is asked for")
}

/// The sizes of a share and of a plain piece, in a set that `split` makes.
pub(crate) fn planned_sizes(terms: &Terms, layout: &Layout) -> (u64, u64) {
    let charter = Charter {
        terms: terms.clone(),
        ancestry: None,
        nonce: [0; 16],
        format: ShareFormat::fresh(terms.params().mode()),
    };
    let seat = Seat::new(1).expect("1 is a seat");
    let size = |role| {
        Header {
            charter: charter.clone(),
            seat,
            role,
        }
        .file_len(layout)
    };
    (
        size(Role::Share),
        size(Role::Piece {
            helper: seat,
            request: None,
        }),
    )
}
