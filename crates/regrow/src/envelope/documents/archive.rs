//! Zip and gzip files. Office files and 1Password's exports are zip files too.

use rawzip::{CompressionMethod, ZipArchive};

use super::budget::check_text_len;
use super::codings::{self, End};
use super::unpacker::{Outcome, Unpacker};
use super::{DocumentFault, DocumentFormat, LONGEST_DOCUMENT, Step, office};

const DAMAGED: DocumentFault = DocumentFault::Damaged(DocumentFormat::Archive);

/// A file in a zip file.
pub(super) struct Entry<'a> {
    pub(super) name: String,
    stored: Option<&'a [u8]>,
    method: CompressionMethod,
    is_encrypted: bool,
    len: u64,
    checksum: u32,
}

pub(super) fn read_zip(unpacker: &mut Unpacker, file: &[u8]) -> Outcome {
    let archive = ZipArchive::from_slice(file).map_err(|_| DAMAGED)?;
    let mut entries = Vec::new();
    for header in archive.entries() {
        let header = header.map_err(|_| DAMAGED)?;
        unpacker.budget.count_part()?;
        unpacker.budget.spend(header.file_path().as_ref().len())?;
        let name = String::from_utf8_lossy(header.file_path().as_ref()).replace('\\', "/");
        if !header.is_dir() && !is_litter(&name) {
            entries.push(Entry {
                name,
                stored: archive
                    .get_entry(header.wayfinder())
                    .ok()
                    .map(|entry| entry.data()),
                method: header.compression_method(),
                is_encrypted: header.flags().is_encrypted(),
                len: header.uncompressed_size_hint(),
                checksum: header.crc32(),
            });
        }
    }
    // Entries that share their bytes are the way to build a bomb without nesting.
    let stored: u64 = entries
        .iter()
        .filter_map(|entry| entry.stored)
        .map(|data| data.len() as u64)
        .sum();
    if stored > file.len() as u64 {
        return Err(DAMAGED);
    }
    unpacker.budget.afford(
        entries
            .iter()
            .map(|entry| entry.len)
            .fold(0, u64::saturating_add),
    )?;

    if office::is_package(&entries) {
        return office::read_package(unpacker, &entries);
    }
    if !entries.is_empty() && entries.iter().all(|entry| entry.is_encrypted) {
        return Err(DocumentFault::Encrypted(DocumentFormat::Archive));
    }
    entries.iter().try_for_each(|entry| entry.read(unpacker))
}

/// What macOS and Windows leave in folders.
fn is_litter(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    path.starts_with("__MACOSX/")
        || name.starts_with("._")
        || matches!(name, ".DS_Store" | "Thumbs.db")
}

impl Entry<'_> {
    /// Reads it as whatever it is.
    pub(super) fn read(&self, unpacker: &mut Unpacker) -> Outcome {
        unpacker.at([Step::file(&self.name)], |unpacker| {
            let file = self.bytes(unpacker)?;
            unpacker.file(&file)
        })
    }

    /// Its text, which counts against the budget.
    pub(super) fn text(&self, unpacker: &mut Unpacker) -> Result<String, DocumentFault> {
        check_text_len(usize::try_from(self.len).unwrap_or(usize::MAX))?;
        let bytes = self.bytes(unpacker)?;
        unpacker.budget.spend(bytes.len())?;
        Ok(super::sniff::characters(&bytes))
    }

    fn bytes(&self, unpacker: &mut Unpacker) -> Result<Vec<u8>, DocumentFault> {
        if self.is_encrypted {
            return Err(DocumentFault::Encrypted(DocumentFormat::Archive));
        }
        if self.len > LONGEST_DOCUMENT as u64 {
            return Err(DocumentFault::TooLarge {
                limit: LONGEST_DOCUMENT,
            });
        }
        unpacker.budget.afford(self.len)?;
        let stored = self.stored.ok_or(DAMAGED)?;
        let bytes = match self.method {
            CompressionMethod::STORE => stored.to_vec(),
            // The length that it claims is the limit, so a false claim gains nothing.
            CompressionMethod::DEFLATE => codings::deflate(stored, self.len as usize).bytes,
            _ => return Err(DocumentFault::OtherArchive),
        };
        if bytes.len() as u64 != self.len || rawzip::crc32(&bytes) != self.checksum {
            unpacker.budget.spend(bytes.len())?;
            return Err(DAMAGED);
        }
        Ok(bytes)
    }
}

pub(super) fn read_gzip(unpacker: &mut Unpacker, file: &[u8]) -> Outcome {
    let (data, len) = gzip_contents(file).ok_or(DAMAGED)?;
    if len > LONGEST_DOCUMENT {
        return Err(DocumentFault::TooLarge {
            limit: LONGEST_DOCUMENT,
        });
    }
    unpacker.budget.afford(len as u64)?;
    let expanded = codings::deflate(data, len);
    if expanded.end != End::Complete {
        unpacker.budget.spend(expanded.bytes.len())?;
        return Err(DAMAGED);
    }
    unpacker.file(&expanded.bytes)
}

/// The compressed data, and the length that the file claims for it unpacked.
fn gzip_contents(file: &[u8]) -> Option<(&[u8], usize)> {
    const HEADER_CHECK: u8 = 2;
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    let flags = *file.get(3)?;
    let (mut rest, len) = file.get(10..)?.split_last_chunk()?;
    if flags & EXTRA != 0 {
        let (extra_len, extra) = rest.split_first_chunk()?;
        rest = extra.get(usize::from(u16::from_le_bytes(*extra_len))..)?;
    }
    for field in [NAME, COMMENT] {
        if flags & field != 0 {
            rest = &rest[rest.iter().position(|&byte| byte == 0)? + 1..];
        }
    }
    if flags & HEADER_CHECK != 0 {
        rest = rest.get(2..)?;
    }
    Some((rest, u32::from_le_bytes(*len) as usize))
}
