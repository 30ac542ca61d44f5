//! **Layer 7: what files travel in.** It may use `engine` and the layers below it, and within it,
//! `text` is the lowest.

#[cfg_attr(
    not(feature = "hazmat"),
    expect(unreachable_pub, reason = "tests reach these through `hazmat`")
)]
pub(crate) mod documents;
#[cfg(feature = "age")]
pub mod keys;
pub(crate) mod placeholder;
pub(crate) mod qr;
pub mod text;

/// Whether `start`, the first 40 bytes of a file, are those of an age file, binary or armored.
#[cfg_attr(
    not(feature = "age"),
    expect(unreachable_pub, reason = "`keys` exports it")
)]
pub fn is_encrypted(start: &[u8]) -> bool {
    start.starts_with(b"age-encryption.org/")
        || start.starts_with(b"-----BEGIN AGE ENCRYPTED FILE-----")
}
