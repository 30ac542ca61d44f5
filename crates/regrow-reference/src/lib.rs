//! *Repairable Threshold Secret Sharing Schemes* by Guang, Lu and Fu, in executable form.
//!
//! This crate is the oracle that `regrow` is tested against, and shares no code with it. Everything
//! here is a dense matrix and Gaussian elimination. It is slow, does not run in constant time and
//! wipes nothing: **keep real secrets away from it**.
//!
//! The notation is the paper's. Vectors are rows, and seats are numbered from 1. A [`Scheme`] turns
//! a secret and some noise into `t` symbols `y`, and a [`Code`] gives seat `i` the share `y * G_i`.
//! Symbols lie in an [`Extension`] of the [`BaseField`] that the code is written over. The caller
//! supplies the noise, so every function is deterministic.
//!
//! [`product_matrix`] and [`packing`] hold the choices that `regrow` makes within the construction.
//!
//! ```
//! use regrow_reference::{Scheme, packing, product_matrix};
//!
//! // Four seats: any two recover, any three repair.
//! let code = product_matrix::mbr(4, 2, 3)?;
//! let field = packing::field(code.t());
//! let points = packing::points(code.t());
//! let scheme = Scheme::linearized(field, code, &points)?;
//! assert!(scheme.recovers() && scheme.code().repairs()? && scheme.is_secret());
//!
//! let secret = [b"hello".to_vec()];
//! let noise = [b"these", b"ought", b"to be", b"drawn"].map(|symbol| symbol.to_vec());
//! let shares = scheme.deal(&secret, &noise)?;
//!
//! // Seats 1, 2 and 3 send one symbol each, and seat 4 has its share again.
//! let repair = scheme.code().repair(4, &[1, 2, 3])?;
//! let mut pieces = Vec::new();
//! for helper in 1..=3 {
//!     pieces.push(repair.piece(scheme.field(), helper, &shares[helper - 1])?);
//! }
//! let rebuilt = repair.rebuild(scheme.field(), &pieces)?;
//! assert_eq!(rebuilt, shares[3]);
//!
//! assert_eq!(scheme.recover(&[(1, &shares[0]), (4, &rebuilt)])?, secret);
//! assert_eq!(scheme.information_rate().to_string(), "1/3");
//! # Ok::<(), regrow_reference::Error>(())
//! ```

#![forbid(unsafe_code)]

mod code;
mod error;
mod extension;
mod field;
pub mod linearized;
mod matrix;
pub mod packing;
pub mod product_matrix;
mod rate;
mod repair;
mod scheme;

pub use code::Code;
pub use error::Error;
pub use extension::{Extension, Symbol};
pub use field::{BaseField, Field, Gf256, PrimeField};
pub use matrix::Matrix;
pub use rate::Rate;
pub use repair::{Repair, SEARCH_LIMIT};
pub use scheme::Scheme;
