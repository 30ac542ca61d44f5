//! The bytes of every regrow file. docs/format.md is the specification.

mod head;
mod input;
mod layout;
mod output;
mod ranges;
pub(crate) mod record;
mod seal;
mod set;
pub(crate) mod wire;

#[cfg(feature = "age")]
pub(crate) use head::Deal;
pub(crate) use head::{Head, Role};
pub(crate) use input::{Chunks, Input};
pub(crate) use layout::{Layout, Stripe, Stripes};
pub(crate) use output::Output;
pub(crate) use ranges::Ranges;
pub use record::Kind;
pub(crate) use seal::{ComputedDigest, DIGEST, Digest, Print, Seal, Trailer};
#[cfg(feature = "age")]
pub(crate) use set::Ancestry;
pub(crate) use set::Charter;
pub use set::{Set, SetId};

use crate::{Seat, Terms};

/// A short public hash that names something: a request, a run, a challenge.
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
    };
    let seat = Seat::new(1).expect("1 is a seat");
    let size = |role| {
        Head {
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
