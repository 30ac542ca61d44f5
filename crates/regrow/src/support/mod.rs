//! **Layer 3: memory, randomness and threads.** It may use `value` and `outcome`.

mod buffer;
mod compare;
mod memo;
pub(crate) mod pipeline;
mod random;
mod reading;
mod secret_bytes;
mod subsets;
#[cfg(feature = "hazmat")]
pub mod taint;

pub(crate) use buffer::Buffer;
pub(crate) use compare::ct_eq;
pub(crate) use memo::Memo;
pub(crate) use random::{fill_random, random};
pub(crate) use reading::{read_up_to, read_whole};
pub use secret_bytes::SecretBytes;
pub(crate) use subsets::subsets;
