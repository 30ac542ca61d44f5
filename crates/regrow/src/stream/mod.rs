//! The operations, over readers and writers, in bounded memory and on all cores.
//!
//! A secret is read once, from start to end, so it may be a pipe. Shares and pieces must be seekable,
//! because their set is named at their end; each starts at its reader's position 0.
//!
//! **An output is good only if the operation returns `Ok`.** Bytes are written before the final
//! check, so write to a temporary place and keep it on success. [`combine`] and [`repair`] may need
//! several tries to get past a false input, so they take a function that opens a fresh output.
//!
//! ```
//! use std::io::Cursor;
//! use regrow::stream::{self, Wanted};
//! use regrow::{Fault, Params, Terms};
//!
//! let mut shares = vec![Vec::new(); 3];
//! let set = stream::split(&Terms::new(Params::new(2, 3)?), &b"root key"[..], &mut shares)?;
//!
//! shares[0][100] ^= 1;
//! let mut readers: Vec<_> = shares.iter().map(Cursor::new).collect();
//! let combined = stream::combine(&mut readers, &Wanted::any().set(set.id()), || Ok(Vec::new()))?;
//! assert_eq!(combined.output, b"root key");
//! assert!(matches!(combined.findings[0].fault, Fault::DamagedChunk { .. }));
//! # Ok::<(), regrow::Error>(())
//! ```

pub(crate) mod assist;
mod combine;
pub(crate) mod judge;
pub(crate) mod pass;
pub(crate) mod quorum;
pub(crate) mod rebuild;
mod recover;
pub(crate) mod repair;
mod search;
mod sourced;
pub(crate) mod split;
mod survey;
mod verdict;
pub(crate) mod verify;

pub use assist::assist;
pub use combine::{Combined, Salvaged, combine};
pub use quorum::Wanted;
pub use repair::{Repaired, repair};
pub use sourced::Sourced;
pub use split::split;
pub use verify::{Verified, verify};
