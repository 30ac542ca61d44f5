//! Boxes: encrypted archives whose key is the shared secret, so the contents can change while the
//! shares stay.
//!
//! A box is an age file with a zip archive inside. Its *seal* is the owner's signature, which can
//! be checked without the key. The *lock* is what the owner keeps to make more boxes.
//! docs/format.md has the bytes.
//!
//! This crate is a part of [`regrow`](https://docs.rs/regrow), and has no stable API of its own.

#![forbid(unsafe_code)]

mod attributes;
mod extraction;
mod header;
mod inflated;
mod key;
mod lock;
mod mended;
mod names;
mod open;
mod outlet;
mod pack;
mod plaintext;
mod repack;
mod runs;
mod salvage;
mod sealer;
mod stored;
mod zipped;

pub use attributes::{Attributes, Time};
pub use header::{FileStart, SealedHeader, shows_seal};
pub use key::Key;
pub use lock::Lock;
pub use mended::Mended;
pub use names::{escaped, is_safe_path};
pub use open::{Contents, Entry, Opened};
pub use pack::{Packed, Packer};
pub use plaintext::{Plaintext, Section};
pub use sealer::BoxOutput;
#[doc(hidden)]
pub use zipped::{Unzipped, unzip_boxes};
