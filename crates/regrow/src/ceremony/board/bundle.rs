//! A deal: all of one dealer's parcels in one signed file, written and read as streams.
//!
//! After the header come rounds, each with the next block of every parcel that has one. The index at the
//! end has each parcel's length and the hash of its first block, the hash of all rounds, and the signature.
//!
//! A file can change between two reads. The first block has the parcel's age header, and is checked again
//! when it is used. age ties the rest to that header, under a key that only its dealer and its holder have.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use ed25519_dalek::SigningKey;

use super::conditions::Condition;
use super::post::{Author, Hash, Sort, Verifier};
use crate::format::hash;
use crate::format::wire::{Reader, Writer, encode};
use crate::outcome::{Error, Fault};

const BLOCK: usize = 16 << 10;
const SIGNATURE: usize = 64;

fn rounds_hasher() -> blake3::Hasher {
    blake3::Hasher::new_derive_key("regrow v1 deal rounds")
}

fn hash_of_block(block: &[u8]) -> Hash {
    hash("deal block", &[block])
}

struct Rounds<W> {
    output: W,
    hasher: blake3::Hasher,
    pending: Vec<VecDeque<u8>>,
    /// Each parcel's length so far, and the hash of its first block.
    index: Vec<(u64, Hash)>,
}

impl<W: Write> Rounds<W> {
    fn write_round(&mut self) -> io::Result<()> {
        for (pending, (len, first)) in self.pending.iter_mut().zip(&mut self.index) {
            let mut block = vec![0; pending.len().min(BLOCK)];
            pending.read_exact(&mut block)?;
            if *len == 0 {
                *first = hash_of_block(&block);
            }
            *len += block.len() as u64;
            self.hasher.update(&block);
            self.output.write_all(&block)?;
        }
        Ok(())
    }
}

/// Where one parcel is written.
pub(super) struct Lane<'a, W>(&'a Mutex<Rounds<W>>, usize);

impl<W: Write> Write for Lane<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rounds = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        rounds.pending[self.1].extend(bytes);
        while rounds.pending.iter().all(|pending| pending.len() >= BLOCK) {
            rounds.write_round()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a deal of so many `parcels`, which `fill` writes side by side.
pub(super) fn write<W: Write>(
    (key, author): (&SigningKey, Author),
    parcels: usize,
    mut output: W,
    fill: impl FnOnce(&mut [Lane<'_, W>]) -> Result<(), Error>,
) -> Result<(), Error> {
    let unwritten = Error::write(0);
    output
        .write_all(&Sort::Deal.record(&author).encode())
        .map_err(&unwritten)?;
    let rounds = Mutex::new(Rounds {
        output,
        hasher: rounds_hasher(),
        pending: vec![VecDeque::new(); parcels],
        index: vec![(0, [0; 32]); parcels],
    });
    let mut lanes = Vec::from_iter((0..parcels).map(|parcel| Lane(&rounds, parcel)));
    fill(&mut lanes).map_err(|error| error.at_output(0))?;
    let mut rounds = rounds.into_inner().unwrap_or_else(PoisonError::into_inner);
    while rounds.pending.iter().any(|pending| !pending.is_empty()) {
        rounds.write_round().map_err(&unwritten)?;
    }
    let mut index = Writer::default();
    (rounds.index.iter().fold(&mut index, Writer::put)).put(rounds.hasher.finalize().as_bytes());
    let signature = author.sign(key, Sort::Deal, &index.0);
    rounds
        .output
        .write_all(&index.put(&signature).0)
        .map_err(&unwritten)?;
    rounds.output.flush().map_err(&unwritten)
}

/// The index of a deal, whose signature holds.
#[derive(Clone)]
pub(super) struct Bundle {
    /// It covers every byte but the signature.
    pub(super) hash: Hash,
    start: u64,
    parcels: Vec<(u64, Hash)>,
    rounds: Hash,
}

impl Bundle {
    pub(super) fn open(
        file: &mut (impl Read + Seek),
        author: Author,
        key: Verifier,
        parcels: usize,
    ) -> Result<Self, Fault> {
        let io = |error| Fault::io(&error);
        let start = Sort::Deal.record(&author).encoded_len() as u64;
        let mut bytes = vec![0; parcels * (8 + 32) + 32 + SIGNATURE];
        let len = file.seek(SeekFrom::End(0)).map_err(io)?;
        let end = len
            .checked_sub(bytes.len() as u64)
            .ok_or(Fault::BadSignature)?;
        file.seek(SeekFrom::Start(end)).map_err(io)?;
        file.read_exact(&mut bytes).map_err(io)?;
        let (index, signature) = bytes.split_last_chunk().expect("it ends with a signature");
        author.verify(key, Sort::Deal, index, signature)?;
        let (parcels, rounds): (Vec<(u64, Hash)>, _) =
            Reader::all(index, |from| Ok((from.many(parcels)?, from.get()?)))?;
        if parcels
            .iter()
            .try_fold(start, |sum, (len, _)| sum.checked_add(*len))
            != Some(end)
        {
            return Err(Fault::BadSignature);
        }
        Ok(Self {
            hash: hash("deal", &[&encode(&author), index]),
            start,
            parcels,
            rounds,
        })
    }

    /// Reads all of `file`. A sync service may give a file its length before its bytes.
    pub(super) fn check(&self, file: &mut (impl Read + Seek)) -> Result<(), Fault> {
        let io = |error| Fault::io(&error);
        file.seek(SeekFrom::Start(self.start)).map_err(io)?;
        let len = self.parcels.iter().map(|(len, _)| len).sum();
        let mut hasher = rounds_hasher();
        hasher.update_reader(file.take(len)).map_err(io)?;
        (hasher.finalize() == self.rounds)
            .then_some(())
            .ok_or(Fault::BadSignature)
    }

    /// The parcel with this place, which is an age file.
    pub(super) fn parcel<R: Read + Seek>(&self, file: R, place: usize) -> Result<Parcel<R>, Fault> {
        let (len, expected) = self.parcels[place];
        let mut parcel = Parcel {
            bundle: self.clone(),
            file,
            place,
            first: Vec::new(),
            position: 0,
        };
        let mut first = vec![0; len.min(BLOCK as u64) as usize];
        parcel
            .read_exact(&mut first)
            .map_err(|error| Fault::io(&error))?;
        if !Condition::PinnedReads.holds(hash_of_block(&first) == expected) {
            return Err(Fault::BadSignature);
        }
        Ok(Parcel {
            first,
            position: 0,
            ..parcel
        })
    }
}

/// One parcel of a deal, whose first block is held in memory.
pub(super) struct Parcel<R> {
    bundle: Bundle,
    file: R,
    place: usize,
    first: Vec<u8>,
    position: u64,
}

impl<R: Read + Seek> Read for Parcel<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const STEP: u64 = BLOCK as u64;
        let parcels = &self.bundle.parcels;
        let round = self.position / STEP * STEP;
        let end = parcels[self.place].0.min(round.saturating_add(STEP));
        let wanted = buffer.len().min(end.saturating_sub(self.position) as usize);
        let count = if wanted == 0 {
            0
        } else if self.position < self.first.len() as u64 {
            (&self.first[self.position as usize..]).read(buffer)?
        } else {
            let before = |(place, &(len, _)): (usize, &(u64, Hash))| {
                len.min(round + if place < self.place { STEP } else { 0 })
            };
            let block: u64 = parcels.iter().enumerate().map(before).sum();
            self.file.seek(SeekFrom::Start(
                self.bundle.start + block + self.position - round,
            ))?;
            self.file.read(&mut buffer[..wanted])?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl<R> Seek for Parcel<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.bundle.parcels[self.place].0.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
