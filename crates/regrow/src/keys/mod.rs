//! Encrypting shares and pieces to people, in the [age](https://age-encryption.org) format.
//!
//! age hides a file from everyone but its recipient. It does not say who sent it.
//!
//! Key files are read as people keep them, like everything in [`text`](crate::text).

mod identity;
mod one_time;
mod recipient;
mod tokens;

pub(crate) use identity::Ticket;
pub use identity::{Decrypted, Identity};
pub(crate) use one_time::OneTimeKey;
pub use recipient::{Encrypted, Recipient};

/// The longest identity file or list of recipients: 4 MiB.
pub const LONGEST_FILE: usize = 4 << 20;

/// Whether `start`, the first 40 bytes of a file, are those of an age file, binary or armored.
pub fn is_encrypted(start: &[u8]) -> bool {
    start.starts_with(b"age-encryption.org/") || start.starts_with(b"-----BEGIN AGE ENCRYPTED FILE-----")
}
