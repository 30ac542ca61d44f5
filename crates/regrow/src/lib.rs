//! Secret sharing whose shares can be repaired.
//!
//! A secret is split among n seats. Any k shares give it back, and k-1 give nothing. When a share is
//! lost, d holders each send one small piece and it grows back, byte for byte, with no dealer and
//! without anyone seeing the secret. The construction is that of Guang, Lu and Fu, "Repairable
//! Threshold Secret Sharing Schemes". **Nobody has audited this crate.**
//!
//! ```
//! use regrow::{Params, Seat};
//!
//! let shares = regrow::split(b"root key", &Params::new(3, 5)?)?;
//!
//! // Share 4 is lost. Holders 1, 2 and 5 help.
//! let lost = Seat::new(4).unwrap();
//! let pieces = [
//!     regrow::assist(&shares[0], lost)?,
//!     regrow::assist(&shares[1], lost)?,
//!     regrow::assist(&shares[4], lost)?,
//! ];
//! let regrown = regrow::repair(&pieces)?;
//! assert_eq!(regrown, shares[3]);
//!
//! let secret = regrow::combine(&[&regrown, &shares[1], &shares[2]])?;
//! assert_eq!(&*secret, b"root key");
//! # Ok::<(), regrow::Error>(())
//! ```
//!
//! | for | see | feature |
//! |---|---|---|
//! | large secrets, names and labels, full reports | [`stream`] | |
//! | files that people mail or type | [`text`] | |
//! | checking that the others still have their shares | [`rollcall`] | |
//! | repair between machines | [`heal`] | |
//! | repair between people, with encrypted pieces | `Request`, `keys` | `age` (default) |
//! | new holders or a new threshold | `reshare` | `age` (default) |
//! | shares made by other tools | `foreign` | `foreign` |
//! | printing and scanning | `paper` | `paper` |

#![forbid(unsafe_code)]

mod code;
mod error;
#[cfg(feature = "foreign")]
pub mod foreign;
mod format;
#[cfg(feature = "hazmat")]
#[doc(hidden)]
pub mod hazmat;
pub mod heal;
mod inspect;
#[cfg(feature = "age")]
pub mod keys;
#[cfg(feature = "paper")]
pub mod paper;
mod params;
mod payload;
mod pipeline;
mod plan;
#[cfg(feature = "age")]
mod request;
#[cfg(feature = "age")]
pub mod reshare;
pub mod rollcall;
mod scheme;
mod seat;
mod secret;
mod simple;
pub mod stream;
#[cfg(feature = "hazmat")]
#[doc(hidden)]
pub mod taint;
mod terms;
pub mod text;
#[cfg(feature = "age")]
mod words;

pub use error::{Error, ErrorKind, Fault, Finding};
pub use format::{Kind, Set, SetId};
pub use inspect::{Info, inspect};
pub use params::{Code, Mode, Params, ParamsBuilder, ParamsError};
pub use plan::Plan;
#[cfg(feature = "age")]
pub use request::{Purpose, Request};
pub use seat::Seat;
pub use secret::SecretBytes;
pub use simple::{assist, combine, repair, split};
pub use terms::Terms;
#[cfg(feature = "age")]
pub use words::Words;
