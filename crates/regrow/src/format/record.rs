//! The envelope that every file starts with: magic, kind, version, length, body, check.
//!
//! A small message is one record and nothing else. A file with chunks has one as its header.

use std::io::Read;

use super::wire::{self, Field, Reader, Writer};
use super::{hash, short};
use crate::outcome::Fault;
use crate::support::{SecretBytes, ct_eq, read_up_to};
use crate::value::Kind;

/// The first byte is not ASCII and cannot start UTF-8, so no text is taken for a record.
pub(crate) const MAGIC: &[u8; 7] = b"\x89regrow";
pub(crate) const VERSION: u8 = 1;
const PREFIX: usize = MAGIC.len() + 2;
const FRONT: usize = PREFIX + 4;
const CHECK: usize = 8;
/// A proposal for 255 holders, the largest record, is about half of this.
const LONGEST_BODY: usize = 1 << 20;

fn prefix(kind: Kind) -> [u8; PREFIX] {
    let mut prefix = [VERSION; PREFIX];
    prefix[..MAGIC.len()].copy_from_slice(MAGIC);
    prefix[MAGIC.len()] = kind as u8;
    prefix
}

/// The hash that a record's check is cut from. It also keys the digests of the chunks that follow.
pub(crate) fn record_hash(kind: Kind, body: &[u8]) -> [u8; 32] {
    hash(
        "record",
        &[&prefix(kind), &(body.len() as u32).to_le_bytes(), body],
    )
}

pub(crate) fn encoded_len(body_len: usize) -> usize {
    FRONT + body_len + CHECK
}

pub(crate) fn write(kind: Kind, body: &[u8]) -> SecretBytes {
    let mut out = Writer::default();
    out.put(&prefix(kind))
        .put(&(body.len() as u32))
        .bytes(body)
        .put(&short::<CHECK>(&record_hash(kind, body)));
    out.0
}

/// Reads one record and no byte more. Returns its kind and its body.
pub(crate) fn read(reader: &mut (impl Read + ?Sized)) -> Result<(Kind, SecretBytes), Fault> {
    let mut front = [0; FRONT];
    let filled = read_up_to(reader, &mut front).map_err(|error| Fault::io(&error))?;
    let (found, len) = front
        .split_first_chunk::<PREFIX>()
        .expect("the front starts with the prefix");
    let wrong_bytes = found
        .iter()
        .zip(MAGIC)
        .take(filled)
        .filter(|(a, b)| a != b)
        .count();
    if filled == 0 || wrong_bytes > usize::from(filled == FRONT) {
        return Err(Fault::NotRegrow);
    }
    if filled < FRONT {
        return Err(Fault::CutOff);
    }
    let known = Kind::ALL.into_iter().find(|&kind| prefix(kind) == *found);
    let otherwise = |fault| match known {
        Some(_) => fault,
        None if wrong_bytes == 0 => Fault::Newer,
        None => Fault::NotRegrow,
    };

    let len = Reader(len).get::<u32>()? as usize;
    if len > LONGEST_BODY {
        return Err(otherwise(Fault::DamagedHeader));
    }
    let mut body = SecretBytes::from(vec![0; len + CHECK]);
    reader
        .read_exact(&mut body)
        .map_err(|error| otherwise(Fault::io(&error)))?;
    let fits = |kind| ct_eq(&record_hash(kind, &body[..len])[..CHECK], &body[len..]);
    match known {
        Some(kind) if fits(kind) => {
            body.truncate(len);
            Ok((kind, body))
        }
        // If the check fits a prefix that we know, this one is rot and no newer format.
        None if !Kind::ALL.into_iter().any(fits) => Err(otherwise(Fault::DamagedHeader)),
        _ => Err(Fault::DamagedHeader),
    }
}

/// Reads one record of the `wanted` kind, and returns its body.
pub(crate) fn read_kind(
    reader: &mut (impl Read + ?Sized),
    wanted: Kind,
) -> Result<SecretBytes, Fault> {
    let (found, body) = read(reader)?;
    if found == wanted {
        Ok(body)
    } else {
        Err(Fault::WrongKind { found, wanted })
    }
}

/// A file that is one record.
pub(crate) trait Message: Field {
    const KIND: Kind;

    fn to_record(&self) -> SecretBytes {
        write(Self::KIND, &wire::encode(self))
    }

    fn from_record(mut reader: impl Read) -> Result<Self, Fault> {
        let body = read_kind(&mut reader, Self::KIND)?;
        let more = read_up_to(&mut reader, &mut [0]).map_err(|error| Fault::io(&error))?;
        wire::require(more == 0, "bytes follow the end")?;
        Reader::all(&body, Reader::get)
    }

    /// A hash that covers the kind and every field.
    #[cfg(feature = "age")]
    fn digest(&self) -> [u8; 32] {
        record_hash(Self::KIND, &wire::encode(self))
    }
}
