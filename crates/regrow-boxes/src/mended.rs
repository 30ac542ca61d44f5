//! Reads one sealed box from several copies, each of which may be damaged. No key is needed.
//!
//! A byte is returned only if its run has the hash that the owner signed, even if a file changes
//! between two reads.

use std::collections::BTreeSet;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use regrow_core::format::Digest;
use regrow_core::support::pipeline::lock;

use super::header::SealedHeader;
use super::runs::{CHUNK, NONCE, PLAIN_CHUNK, Runs, hash_of_chunk};

/// A run with more chunks is not kept in memory. Its chunks are read and hashed a second time.
const MOST_CHUNKS_HELD: u64 = 128;
/// A run with more chunks is not read ahead, as several would then be in memory.
const MOST_CHUNKS_AHEAD: u64 = 64;

/// A run that matched its signed hash in one of the copies.
struct VerifiedRun {
    run: usize,
    copy: usize,
    digests: Vec<Digest>,
    /// The run's chunks, or nothing if the run is too long to keep in memory.
    chunks: Vec<Vec<u8>>,
}

/// The copies of a sealed box, in which intact runs are found.
pub(super) struct Copies<R> {
    runs: Runs,
    files: Mutex<Vec<R>>,
    /// Where the payload starts in each copy.
    start: u64,
    /// The runs that were found before they were asked for.
    ahead: Mutex<Vec<VerifiedRun>>,
}

impl<R: Read + Seek> Copies<R> {
    fn find(&self, run: usize) -> Option<VerifiedRun> {
        let is_held = self.runs.layout().chunks_in_run() <= MOST_CHUNKS_HELD;
        (lock(&self.files).iter_mut().enumerate()).find_map(|(copy, file)| {
            let mut chunks = Vec::new();
            let keep = |chunk| chunks.extend(is_held.then_some(chunk));
            let digests = self.runs.read_run(file, self.start, run, keep)?;
            Some(VerifiedRun {
                run,
                copy,
                digests,
                chunks,
            })
        })
    }

    /// The bytes of plaintext in a run, or 0 if runs are too long to read ahead.
    pub(super) fn part_len(&self) -> u64 {
        let chunks = self.runs.layout().chunks_in_run();
        u64::from(chunks <= MOST_CHUNKS_AHEAD) * chunks * PLAIN_CHUNK
    }

    /// Finds the runs that begin in this `range` of the plaintext, for a reader that comes next.
    pub(super) fn read_ahead(&self, range: Range<u64>) {
        let len = self.part_len();
        if len > 0 {
            for run in range.start.div_ceil(len)..range.end.div_ceil(len) {
                let found = self.find(run as usize);
                lock(&self.ahead).extend(found);
            }
        }
    }

    fn take(&self, run: usize) -> Option<VerifiedRun> {
        // Earlier runs are left only where a file was given up.
        let found = (lock(&self.ahead).extract_if(.., |it| it.run <= run)).last();
        found.filter(|it| it.run == run).or_else(|| self.find(run))
    }
}

/// A reader of an age header followed by the payload, verified against the seal.
pub struct Mended<R> {
    /// The header and the nonce.
    front: Vec<u8>,
    pub(super) copies: Arc<Copies<R>>,
    verified: Option<VerifiedRun>,
    lost: BTreeSet<usize>,
    /// The chunk of a long run that was read last.
    chunk: Option<(u64, Vec<u8>)>,
    position: u64,
}

impl<R: Read + Seek> Mended<R> {
    /// Reads the box that has this `header` from its `copies`.
    pub fn new(header: &SealedHeader, copies: Vec<R>) -> Self {
        Self::under(&header.bytes, header, copies)
    }

    /// As [`Mended::new`], but yields `front` in place of the box's own header.
    pub(super) fn under(front: &[u8], header: &SealedHeader, copies: Vec<R>) -> Self {
        Self {
            front: [front, &header.seal.nonce].concat(),
            copies: Arc::new(Copies {
                runs: header.seal.runs.clone(),
                files: Mutex::new(copies),
                start: header.bytes.len() as u64,
                ahead: Mutex::default(),
            }),
            verified: None,
            lost: BTreeSet::new(),
            chunk: None,
            position: 0,
        }
    }

    /// The verified bytes of chunk `index`. Chunk 0 starts with the nonce.
    fn chunk(&mut self, index: u64) -> Option<&[u8]> {
        let layout = self.copies.runs.layout();
        let run = (index / layout.chunks_in_run()) as usize;
        if self
            .verified
            .as_ref()
            .is_none_or(|verified| verified.run != run)
        {
            self.verified = None;
            self.verified = (!self.lost.contains(&run))
                .then(|| self.copies.take(run))
                .flatten();
            self.lost.extend(self.verified.is_none().then_some(run));
        }
        let verified = self.verified.as_ref()?;
        let place = (index % layout.chunks_in_run()) as usize;
        if let Some(held) = verified.chunks.get(place) {
            return Some(held);
        }
        if self.chunk.as_ref().is_none_or(|(last, _)| *last != index) {
            let bytes = layout.read(
                &mut lock(&self.copies.files)[verified.copy],
                self.copies.start,
                index,
            );
            let bytes = bytes.filter(|bytes| hash_of_chunk(bytes) == verified.digests[place])?;
            self.chunk = Some((index, bytes));
        }
        self.chunk.as_ref().map(|(_, bytes)| &bytes[..])
    }
}

impl<R: Read + Seek> Read for Mended<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.position.checked_sub(self.front.len() as u64) {
            None => (&self.front[self.position as usize..]).read(buffer)?,
            Some(offset) if offset >= self.copies.runs.len - NONCE => 0,
            Some(offset) => {
                let index = offset / CHUNK;
                let within = NONCE + offset - self.copies.runs.layout().bytes_of(index).start;
                let chunk = self.chunk(index).ok_or(io::ErrorKind::InvalidData)?;
                (&chunk[within as usize..]).read(buffer)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl<R> Seek for Mended<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let len = self.front.len() as u64 + self.copies.runs.len - NONCE;
        self.position = super::plaintext::sought(to, self.position, len)?;
        Ok(self.position)
    }
}
