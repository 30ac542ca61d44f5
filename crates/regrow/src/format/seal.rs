//! A file's own checks: a digest for each chunk, the fingerprint over them, and the trailer.
//!
//! All are BLAKE3 keyed by the header's hash, so none fits another set, seat or kind of file. What
//! tells them apart comes last, which keeps a chunk's bytes aligned for the hash's wide code.

use blake3::Hasher;
use zeroize::Zeroizing;

use super::short;
use super::wire::{Reader, Writer};
use crate::secret::same;
use crate::{Fault, SecretBytes};

/// 192 bits: the most that lets a 32-byte secret at 3-of-5 fit a share of 512 bytes.
pub(crate) const DIGEST: usize = 24;
const CHECK: usize = 8;

pub(crate) type Digest = [u8; DIGEST];

const CHUNK: u8 = 0;
const FINGERPRINT: u8 = 1;
const TRAILER: u8 = 2;

/// The key of one file's checks. It is public.
#[derive(Clone, Copy)]
pub(crate) struct Seal(pub(crate) [u8; 32]);

impl Seal {
    /// The hasher keeps the last block of its input, so it is wiped.
    fn hasher(&self) -> Zeroizing<Hasher> {
        Zeroizing::new(Hasher::new_keyed(&self.0))
    }

    pub(crate) fn digest(&self, index: u64, data: &[u8]) -> Digest {
        short(self.hasher().update(data).update(&index.to_le_bytes()).update(&[CHUNK]).finalize().as_bytes())
    }

    /// Writes the digest of `chunk`'s data at its end.
    pub(crate) fn stamp(&self, index: u64, chunk: &mut [u8]) {
        let (data, digest) = chunk.split_last_chunk_mut().expect("a chunk ends with its digest");
        *digest = self.digest(index, data);
    }

    /// `chunk`'s data, if it matches the digest at its end.
    pub(crate) fn check<'a>(&self, index: u64, chunk: &'a [u8]) -> Result<&'a [u8], Fault> {
        let (data, digest) = chunk.split_at(chunk.len() - DIGEST);
        let intact = same(&self.digest(index, data), digest);
        if intact { Ok(data) } else { Err(Fault::DamagedChunk { chunk: index }) }
    }

    pub(crate) fn print(&self) -> Print {
        Print(self.hasher())
    }

    fn trailer_check(&self, fields: &[u8]) -> [u8; CHECK] {
        short(self.hasher().update(fields).update(&[TRAILER]).finalize().as_bytes())
    }
}

/// A fingerprint in the making.
pub(crate) struct Print(Zeroizing<Hasher>);

impl Print {
    /// Adds the digest at the end of `chunk`.
    pub(crate) fn absorb(&mut self, chunk: &[u8]) {
        self.0.update(&chunk[chunk.len() - DIGEST..]);
    }

    pub(crate) fn finish(&self, secret_len: u64) -> Digest {
        short(self.0.clone().update(&secret_len.to_le_bytes()).update(&[FINGERPRINT]).finalize().as_bytes())
    }
}

/// What is known only when the secret has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trailer {
    pub(crate) secret_len: u64,
    /// One for each seat, or none.
    pub(crate) prints: Vec<Digest>,
}

impl Trailer {
    pub(crate) fn encoded_len(print_count: usize) -> usize {
        8 + print_count * DIGEST + CHECK
    }

    pub(super) fn fields(&self) -> SecretBytes {
        let mut out = Writer::default();
        self.prints.iter().fold(out.put(&self.secret_len), Writer::put);
        out.0
    }

    pub(crate) fn encode(&self, seal: &Seal) -> SecretBytes {
        let mut bytes = self.fields();
        bytes.extend_from_slice(&seal.trailer_check(&bytes));
        bytes
    }

    /// Also says whether the check fits; if not, the fields may be anything.
    pub(crate) fn parse(bytes: &[u8], print_count: usize, seal: &Seal) -> Result<(Self, bool), Fault> {
        Reader::all(bytes, |from| {
            let trailer = Self { secret_len: from.get()?, prints: from.many(print_count)? };
            let intact = from.get::<[u8; CHECK]>()? == seal.trailer_check(&trailer.fields());
            Ok((trailer, intact))
        })
    }
}
