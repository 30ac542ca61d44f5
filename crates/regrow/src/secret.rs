//! Memory that is wiped when it is let go.

use std::ops::{Deref, DerefMut};
use std::{fmt, io};

use zeroize::Zeroizing;

use crate::{Error, ErrorKind};

/// Bytes of a secret, a share or a piece. They are wiped on drop and whenever they move to a larger
/// allocation, compared in constant time, and left out of `Debug` output.
#[derive(Clone, Default)]
pub struct SecretBytes(Zeroizing<Vec<u8>>);

impl SecretBytes {
    /// No bytes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends `bytes`, leaving no copy behind.
    pub fn extend_from_slice(&mut self, bytes: &[u8]) {
        let needed = self.0.len() + bytes.len();
        if needed > self.0.capacity() {
            let mut larger = Vec::with_capacity(needed.max(2 * self.0.capacity()).max(64));
            larger.extend_from_slice(&self.0);
            self.0 = Zeroizing::new(larger);
        }
        self.0.extend_from_slice(bytes);
    }

    /// Keeps only the first `len` bytes.
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub(crate) fn push(&mut self, byte: u8) {
        self.extend_from_slice(&[byte]);
    }
}

impl From<Vec<u8>> for SecretBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(Zeroizing::new(bytes))
    }
}

impl Deref for SecretBytes {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for SecretBytes {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl AsRef<[u8]> for SecretBytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl PartialEq for SecretBytes {
    fn eq(&self, other: &Self) -> bool {
        same(self, other)
    }
}

impl Eq for SecretBytes {}

impl fmt::Debug for SecretBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SecretBytes({} bytes)", self.len())
    }
}

impl io::Write for SecretBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The widest register and the cache line: the kernels are fastest on slices aligned to it.
const ALIGN: usize = 64;

/// Reusable working memory.
#[derive(Default)]
pub(crate) struct Buffer(Zeroizing<Vec<u8>>);

impl Buffer {
    /// `len` aligned bytes. They keep their contents unless the buffer had to grow.
    pub(crate) fn get(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len + ALIGN {
            self.0 = Zeroizing::new(vec![0; len + ALIGN]);
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % ALIGN;
        &mut self.0[start..][..len]
    }

    /// `count` aligned slices of `len` bytes each.
    pub(crate) fn slots(&mut self, count: usize, len: usize) -> Vec<&mut [u8]> {
        let stride = len.next_multiple_of(ALIGN);
        self.get(count * stride)
            .chunks_exact_mut(stride)
            .map(|slot| &mut slot[..len])
            .collect()
    }
}

/// Compares in constant time. The verdict is the one thing derived from secrets that may be branched on.
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    let verdict = constant_time_eq::constant_time_eq(a, b);
    #[cfg(feature = "hazmat")]
    let verdict = crate::taint::declassify(verdict);
    verdict
}

/// Fills `bytes` from the operating system's generator.
pub(crate) fn fill_random(bytes: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(bytes).map_err(|error| ErrorKind::Random(error.into()))?;
    #[cfg(feature = "hazmat")]
    crate::taint::classify(bytes);
    Ok(())
}

pub(crate) fn random<const N: usize>() -> Result<Zeroizing<[u8; N]>, Error> {
    let mut bytes = Zeroizing::new([0; N]);
    fill_random(&mut *bytes)?;
    Ok(bytes)
}

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub(crate) fn read_up_to(
    reader: &mut (impl io::Read + ?Sized),
    buffer: &mut [u8],
) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
