//! A share cut into parts for QR codes, with one more for parity, and put together again.

use super::Block;
#[cfg(any(feature = "paper", feature = "hazmat"))]
use super::write::{Spacing, block};
use crate::format::record::{self, Message};
use crate::format::wire::{Field, Reader, Writer, require};
use crate::format::{hash, short};
use crate::outcome::Fault;
use crate::support::{SecretBytes, ct_eq};
use crate::value::Kind;

/// The contents of one code. Parts 1 to `count`-1 are the file, padded with zeros to equal lengths,
/// and the last is their sum.
pub(crate) struct Part {
    pub(crate) file: [u8; 8],
    file_len: u32,
    pub(crate) number: u8,
    pub(crate) count: u8,
    data: SecretBytes,
}

fn name(file: &[u8]) -> [u8; 8] {
    short(&hash("printed file", &[file]))
}

fn part_len(file_len: usize, count: u8) -> usize {
    file_len.div_ceil(usize::from(count) - 1)
}

fn add(sum: &mut [u8], term: &[u8]) {
    sum.iter_mut()
        .zip(term)
        .for_each(|(sum, term)| *sum ^= term);
}

impl Message for Part {
    const KIND: Kind = Kind::Code;
}

impl Field for Part {
    fn put(&self, out: &mut Writer) {
        out.put(&self.file)
            .put(&self.file_len)
            .put(&self.number)
            .put(&self.count)
            .bytes(&self.data);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let file = from.get()?;
        let file_len = from.get()?;
        let number = from.get()?;
        let count = from.get()?;
        require(
            count >= 2 && (1..=count).contains(&number) && file_len > 0,
            "its numbering is impossible",
        )?;
        let data = from
            .bytes(part_len(file_len as usize, count))?
            .to_vec()
            .into();
        Ok(Self {
            file,
            file_len,
            number,
            count,
            data,
        })
    }
}

/// The texts of `count` codes, at least 2, of which all but any one give `file`.
#[cfg(any(feature = "paper", feature = "hazmat"))]
pub(crate) fn cut(file: &[u8], count: u8) -> Vec<SecretBytes> {
    let len = part_len(file.len(), count);
    let name = name(file);
    let text = |number: u8| {
        let mut data = SecretBytes::from(vec![0; len]);
        let terms = (1..)
            .zip(file.chunks(len))
            .filter(|&(i, _)| number == count || i == usize::from(number));
        terms.for_each(|(_, term)| add(&mut data, term));
        let part = Part {
            file: name,
            file_len: file.len() as u32,
            number,
            count,
            data,
        };
        let mut text = SecretBytes::new();
        block(Kind::Code, &part.to_record(), Spacing::Dense, &mut text);
        text
    };
    (1..=count).map(text).collect()
}

/// Replaces the codes among `blocks` by the files that they make up.
pub(crate) fn assemble(blocks: Vec<Result<Block, Fault>>) -> Vec<Result<Block, Fault>> {
    let mut files = Vec::new();
    let mut piles = Vec::<(Block, Vec<Part>)>::new();
    for block in blocks {
        match block {
            Ok(block) if matches!(record::read(&mut &*block.bytes), Ok((Kind::Code, _))) => {
                let part = match Part::from_record(&*block.bytes) {
                    Ok(part) => part,
                    Err(fault) => {
                        files.push(Err(fault));
                        continue;
                    }
                };
                let key = |part: &Part| (part.file, part.file_len, part.count);
                match piles
                    .iter_mut()
                    .find(|(_, parts)| key(&parts[0]) == key(&part))
                {
                    Some((first, parts)) => {
                        first.corrections.extend(block.corrections);
                        parts.push(part);
                    }
                    None => piles.push((block, vec![part])),
                }
            }
            other => files.push(other),
        }
    }
    files.extend(piles.into_iter().map(|(first, parts)| {
        Ok(Block {
            bytes: join(&parts)?,
            ..first
        })
    }));
    files
}

fn join(parts: &[Part]) -> Result<SecretBytes, Fault> {
    let first = &parts[0];
    let slots: Vec<_> = (1..=first.count)
        .map(|number| parts.iter().find(|part| part.number == number))
        .collect();
    let missing: Vec<_> = (1..)
        .zip(&slots)
        .filter_map(|(number, slot)| slot.is_none().then_some(number))
        .collect();
    if missing.len() > 1 {
        return Err(Fault::MissingCodes {
            missing,
            count: slots.len(),
        });
    }
    let mut lost = SecretBytes::from(vec![0; first.data.len()]);
    slots
        .iter()
        .flatten()
        .for_each(|part| add(&mut lost, &part.data));
    let mut file = SecretBytes::new();
    for slot in &slots[..slots.len() - 1] {
        file.extend_from_slice(slot.map_or(&lost, |part| &part.data));
    }
    file.truncate(first.file_len as usize);
    require(
        ct_eq(&name(&file), &first.file),
        "its codes do not fit together",
    )?;
    Ok(file)
}
