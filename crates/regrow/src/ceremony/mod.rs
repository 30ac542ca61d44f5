//! **Layer 8: what people and machines do with shares.** It may use `envelope` and the layers below it.
//!
//! Among its modules, `reshare` uses `request`, `paper` uses `stream`, and `kit` uses `paper`. The rest stand alone.

#[cfg(feature = "foreign")]
pub mod foreign;
pub mod heal;
#[cfg(feature = "sheets")]
pub mod kit;
#[cfg(feature = "sheets")]
pub mod paper;
pub(crate) mod plan;
#[cfg(feature = "age")]
pub(crate) mod request;
#[cfg(feature = "age")]
pub mod reshare;
pub mod rollcall;
pub mod stream;
