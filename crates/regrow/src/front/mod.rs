//! **Layer 9: the front door.** It may use every other layer.

#[cfg(feature = "desk")]
pub mod desk;
pub mod inputs;
pub(crate) mod simple;
