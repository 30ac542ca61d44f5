//! **Layer 9: the front door.** It may use every other layer.

pub mod inputs;
pub(crate) mod simple;
