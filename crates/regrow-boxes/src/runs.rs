//! The hashes of a box's payload, which is age's nonce followed by the encrypted chunks.
//!
//! The chunks are grouped into at most 1,024 runs, whose length is a power of two. A run's hash is
//! the root of a Merkle tree over its chunks, so a writer that does not know the final size can
//! merge runs as it goes.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use regrow_core::format::{Digest, hash, short};
use regrow_core::outcome::Error;
use regrow_core::support::pipeline::{self, Gate};

pub(super) const NONCE: u64 = 16;
/// The plaintext bytes in one age chunk. `CHUNK` adds the tag.
pub(super) const PLAIN_CHUNK: u64 = 64 << 10;
pub(super) const CHUNK: u64 = PLAIN_CHUNK + 16;
pub(super) const MOST_RUNS: usize = 1024;

pub(super) fn hash_of_chunk(bytes: &[u8]) -> Digest {
    short(&hash("box chunk", &[bytes]))
}

fn join(left: &Digest, right: &Digest) -> Digest {
    short(&hash("box run", &[left, right]))
}

/// The root of the Merkle tree over `chunks`, in which every left subtree is full.
pub(super) fn root(chunks: &[Digest]) -> Digest {
    match chunks {
        [only] => *only,
        _ => {
            let (left, right) = chunks.split_at(chunks.len().next_power_of_two() / 2);
            join(&root(left), &root(right))
        }
    }
}

/// The length of a payload, and the hash of each of its runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Runs {
    pub(super) len: u64,
    pub(super) hashes: Vec<Digest>,
}

/// Where the chunks and the runs lie in a payload of this length.
#[derive(Clone, Copy)]
pub(super) struct RunLayout(pub(super) u64);

impl RunLayout {
    pub(super) fn chunk_count(self) -> u64 {
        self.0.saturating_sub(NONCE).div_ceil(CHUNK)
    }

    pub(super) fn chunks_in_run(self) -> u64 {
        (self.chunk_count().div_ceil(MOST_RUNS as u64)).next_power_of_two()
    }

    pub(super) fn run_count(self) -> usize {
        self.chunk_count().div_ceil(self.chunks_in_run()) as usize
    }

    pub(super) fn chunks_of(self, run: usize) -> Range<u64> {
        let first = run as u64 * self.chunks_in_run();
        first..self.chunk_count().min(first + self.chunks_in_run())
    }

    /// The range of the payload that is hashed for `chunk`. Chunk 0 includes the nonce.
    pub(super) fn bytes_of(self, chunk: u64) -> Range<u64> {
        let start = if chunk == 0 { 0 } else { NONCE + chunk * CHUNK };
        start..self.0.min(NONCE + (chunk + 1) * CHUNK)
    }

    pub(super) fn plain_len(self) -> u64 {
        (self.0).saturating_sub(NONCE + self.chunk_count() * (CHUNK - PLAIN_CHUNK))
    }

    /// Reads a chunk of the payload that starts at `start` in `file`.
    pub(super) fn read(
        self,
        file: &mut (impl Read + Seek),
        start: u64,
        chunk: u64,
    ) -> Option<Vec<u8>> {
        let range = self.bytes_of(chunk);
        let mut bytes = vec![0; (range.end - range.start) as usize];
        file.seek(SeekFrom::Start(start + range.start)).ok()?;
        file.read_exact(&mut bytes).ok().map(|()| bytes)
    }
}

impl Runs {
    pub(super) fn layout(&self) -> RunLayout {
        RunLayout(self.len)
    }

    /// The hashes of the chunks of `run`, if the run is intact in `file`. `keep` gets each chunk
    /// before the run has been verified.
    pub(super) fn read_run(
        &self,
        file: &mut (impl Read + Seek),
        start: u64,
        run: usize,
        mut keep: impl FnMut(Vec<u8>),
    ) -> Option<Vec<Digest>> {
        let mut digests = Vec::new();
        for chunk in self.layout().chunks_of(run) {
            let bytes = self.layout().read(file, start, chunk)?;
            digests.push(hash_of_chunk(&bytes));
            keep(bytes);
        }
        (root(&digests) == self.hashes[run]).then_some(digests)
    }

    /// Whether `file` is `header` and then exactly this payload.
    pub(super) fn matches_file(&self, file: &mut (impl Read + Seek + Send), header: &[u8]) -> bool {
        const CHUNKS_IN_JOB: u64 = 4;
        let len = header.len() as u64 + self.len;
        let mut found = vec![0; header.len()];
        let begins_so = file.seek(SeekFrom::End(0)).is_ok_and(|found| found == len)
            && (file.rewind())
                .and_then(|()| file.read_exact(&mut found))
                .is_ok()
            && found == header;
        if !begins_so {
            return false;
        }
        let (file, hasher) = (Gate::new(file), Gate::new(RunHasher::default()));
        let layout = self.layout();
        let jobs = layout.chunk_count().div_ceil(CHUNKS_IN_JOB);
        // Reading takes about as long as hashing, and only one core can read.
        let read = pipeline::run(
            jobs,
            pipeline::footprint_for(3),
            |job, bytes: &mut Vec<u8>| {
                let first = job.index * CHUNKS_IN_JOB;
                let chunks = first..layout.chunk_count().min(first + CHUNKS_IN_JOB);
                let start = layout.bytes_of(first).start;
                let within = |place: u64| (place - start) as usize;
                bytes.resize(within(layout.bytes_of(chunks.end - 1).end), 0);
                file.pass(job, |file| file.read_exact(bytes).map_err(Error::read))?;
                let ranges = chunks.map(|chunk| layout.bytes_of(chunk));
                let digest = |range: Range<u64>| {
                    hash_of_chunk(&bytes[within(range.start)..within(range.end)])
                };
                let digests = Vec::from_iter(ranges.map(digest));
                hasher.visit(job, |hasher| {
                    digests.into_iter().for_each(|it| hasher.add(it))
                })
            },
        );
        read.is_ok() && hasher.into_inner().finish().hashes == self.hashes
    }
}

/// Hashes a payload as it is written, in bounded memory.
#[derive(Default)]
pub(super) struct RunHasher {
    len: u64,
    chunk: Vec<u8>,
    /// The full runs, each of 2^`level` chunks.
    runs: Vec<Digest>,
    level: u32,
    /// The full subtrees of the unfinished run, with their levels.
    subtrees: Vec<(Digest, u32)>,
}

impl RunHasher {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn update(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let end = NONCE + (self.len.saturating_sub(NONCE) / CHUNK + 1) * CHUNK;
            let (now, later) = bytes.split_at(bytes.len().min((end - self.len) as usize));
            self.len += now.len() as u64;
            if self.len == end && self.chunk.is_empty() {
                self.add(hash_of_chunk(now));
            } else {
                self.chunk.extend_from_slice(now);
                if self.len == end {
                    self.end_chunk();
                }
            }
            bytes = later;
        }
    }

    fn end_chunk(&mut self) {
        let chunk = std::mem::take(&mut self.chunk);
        self.add(hash_of_chunk(&chunk));
    }

    fn add(&mut self, chunk: Digest) {
        if self.runs.len() == MOST_RUNS {
            self.runs = self.runs.chunks(2).map(root).collect();
            self.level += 1;
        }
        let (mut tree, mut level) = (chunk, 0);
        while let Some((left, _)) = self.subtrees.pop_if(|(_, its)| *its == level) {
            (tree, level) = (join(&left, &tree), level + 1);
        }
        match level == self.level {
            true => self.runs.push(tree),
            false => self.subtrees.push((tree, level)),
        }
    }

    pub(super) fn finish(mut self) -> Runs {
        if !self.chunk.is_empty() {
            self.end_chunk();
        }
        let subtrees = self.subtrees.iter().rev().map(|(tree, _)| *tree);
        self.runs
            .extend(subtrees.reduce(|right, left| join(&left, &right)));
        Runs {
            len: self.len,
            hashes: self.runs,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_as_it_goes_gives_the_runs_that_a_reader_cuts() {
        for count in [1, 2, 1023, 1024, 1025, 1027, 2048, 2049, 4100, 9001] {
            let chunks = Vec::from_iter((0..count).map(|i: u64| hash_of_chunk(&i.to_le_bytes())));
            let mut hasher = RunHasher::default();
            chunks.iter().for_each(|&chunk| hasher.add(chunk));
            let layout = RunLayout(NONCE + count * CHUNK);
            let expected = chunks.chunks(layout.chunks_in_run() as usize).map(root);
            let found = hasher.finish().hashes;
            assert_eq!(found, Vec::from_iter(expected), "{count}");
            assert_eq!(found.len(), layout.run_count());
        }
    }
}
