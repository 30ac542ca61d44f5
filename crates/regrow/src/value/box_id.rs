//! The name of a box.

/// What a box is known by, whatever its file is called: a hash of its seal, or of all of an unsealed box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoxId(pub(crate) [u8; 32]);
