//! **Layer 8: what people and machines do with shares.** It may use `envelope` and the layers below it.
//!
//! Among its modules, `board` uses `reshare`, and `stream` uses `groups`. The rest
//! stand alone.

#[cfg(feature = "board")]
pub mod board;
pub mod groups;
pub mod heal;
pub(crate) mod plan;
#[cfg(feature = "age")]
pub(crate) mod request;
#[cfg(feature = "board")]
pub(crate) mod reshare;
pub mod rollcall;
pub mod stream;
