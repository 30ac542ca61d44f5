//! Opening a box, which anyone who has seen the lock may have made.

use std::fmt;
use std::io::{Read, Seek, SeekFrom, Write};

use rawzip::time::ZipDateTimeKind;
use rawzip::{
    CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder,
    ZipFileHeaderRecord, ZipLocator,
};

use super::attributes::{Attributes, Time};
use super::names::Namer;
use super::window::Window;
use crate::envelope::keys::{Decrypted, Identity, recipient_count};
use crate::outcome::{Error, Fault, Warning};
use crate::support::{SecretBytes, read_up_to};

/// A box may unpack to this much, and to so many times its own size more.
const FREE_BYTES: u64 = 256 << 20;
const MOST_GROWTH: u64 = 200;

/// A box that a key has opened.
pub struct Opened<R> {
    archive: ZipArchive<Window<Decrypted<R>>>,
    len: u64,
    time: Time,
    is_dated: bool,
    buffer: SecretBytes,
}

/// What is in a box.
#[derive(Debug)]
#[non_exhaustive]
pub struct Contents {
    /// Its files and folders. A file's folders may not be listed.
    pub entries: Vec<Entry>,
    /// What was renamed or left out.
    pub warnings: Vec<Warning>,
}

/// A file or a folder in a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// A relative path with `/` between its parts. It stays below its folder, holds no control characters,
    /// and is no other file's, whatever the case.
    pub path: String,
    /// Whether it is a folder.
    pub is_folder: bool,
    /// Its size.
    pub len: u64,
    /// Its time, and whether it may be run.
    pub attributes: Attributes,
    place: ZipArchiveEntryWayfinder,
    is_deflated: bool,
    crc: u32,
}

fn fault(error: rawzip::Error) -> Fault {
    match error.into_kind() {
        rawzip::ErrorKind::IO(error) => Fault::io(&error),
        _ => Fault::BadArchive,
    }
}

/// A time with no zone is taken for UTC.
fn modified(record: &ZipFileHeaderRecord<'_>) -> Option<Time> {
    let time = match record.last_modified() {
        ZipDateTimeKind::Utc(time) => time,
        ZipDateTimeKind::Local(time) => {
            let (year, month, day) = (time.year(), time.month(), time.day());
            let (hour, minute, second) = (time.hour(), time.minute(), time.second());
            rawzip::time::UtcDateTime::from_components(year, month, day, hour, minute, second, 0)?
        }
    };
    let seconds = u64::try_from(time.to_unix()).ok()?;
    Some(Time::from_millis(seconds.saturating_mul(1000)))
}

impl<R: Read + Seek> Opened<R> {
    /// Opens `file` with `key`. Each part of it is authenticated as it is read.
    pub fn new(key: &Identity, mut file: R) -> Result<Self, Error> {
        let io = |error| Fault::io(&error);
        // Another recipient would know the file's key, and could put anything under the same header.
        let recipients = recipient_count(&mut file);
        if recipients == 0 {
            return Err(Fault::NotABox.into());
        }
        let mut plain = key.decrypt(file)?;
        let mut magic = [0; 2];
        read_up_to(&mut plain, &mut magic).map_err(io)?;
        if recipients > 1 || magic != *b"PK" {
            return Err(Fault::NotABox.into());
        }
        let len = plain.seek(SeekFrom::End(0)).map_err(io)?;
        let mut buffer = SecretBytes::from(vec![0; RECOMMENDED_BUFFER_SIZE]);
        let archive = ZipLocator::new().locate_in_reader(Window::new(plain, len), &mut buffer, len);
        let archive = archive.map_err(|(_, error)| fault(error))?;

        let filled = read_up_to(&mut archive.comment(), &mut buffer).map_err(io)?;
        let dated = Time::from_comment(&buffer[..filled]);
        let mut time = dated;
        let mut records = archive.entries(&mut buffer);
        while dated.is_none()
            && let Some(record) = records.next_entry().map_err(fault)?
        {
            time = time.max(modified(&record));
        }
        Ok(Self {
            archive,
            len,
            time: time.unwrap_or_default(),
            is_dated: dated.is_some(),
            buffer,
        })
    }

    /// When it was locked, by its maker's word. For one that regrow did not make, its newest entry's time.
    pub fn time(&self) -> Time {
        self.time
    }

    /// Lists it, and refuses it as a whole if it is past a limit.
    pub fn contents(&mut self) -> Result<Contents, Error> {
        let mut namer = Namer::default();
        let mut entries = Vec::new();
        let mut spans = Vec::new();
        let mut room = FREE_BYTES.saturating_add(self.len.saturating_mul(MOST_GROWTH));
        let mut records = self.archive.entries(&mut self.buffer);
        while let Some(record) = records.next_entry().map_err(fault)? {
            let raw = record.file_path();
            let path = String::from_utf8_lossy(raw.as_bytes());
            let mode = record.mode().value();
            let is_folder = match mode & 0o170_000 {
                // rawzip adds a folder's bit to a file's, if the name alone says that it is one.
                _ if record.is_dir() => true,
                0o040_000 => true,
                0 | 0o100_000 => false,
                // Info-ZIP marks what it has read from a pipe so. Unlike a real pipe, that has contents.
                0o010_000 if record.uncompressed_size_hint() > 0 => false,
                _ => {
                    namer.leave_out(&path)?;
                    continue;
                }
            };
            let is_deflated = record.compression_method() == CompressionMethod::DEFLATE;
            let is_stored = record.compression_method() == CompressionMethod::STORE;
            if record.flags().is_encrypted() || !(is_stored || is_deflated) {
                return Err(Fault::BadArchive.into());
            }
            let len = if is_folder {
                0
            } else {
                record.uncompressed_size_hint()
            };
            room = room.checked_sub(len).ok_or(Fault::BoxBomb)?;
            spans.push((record.local_header_offset(), record.compressed_size_hint()));
            entries.push(Entry {
                path: namer.name(&path, is_folder)?,
                is_folder,
                len,
                attributes: Attributes {
                    modified: modified(&record),
                    is_executable: !is_folder && mode & 0o100 != 0,
                },
                place: record.wayfinder(),
                is_deflated,
                crc: record.crc32(),
            });
        }
        spans.sort_unstable();
        if (spans.windows(2)).any(|pair| pair[0].0.saturating_add(pair[0].1) >= pair[1].0) {
            return Err(Fault::BoxBomb.into());
        }
        entries.retain(|entry| !entry.path.is_empty());
        let mut warnings = namer.into_warnings();
        warnings.extend((!self.is_dated).then_some(Warning::BoxUndated));
        Ok(Contents { entries, warnings })
    }

    /// Writes one of its files. **The output is good only if this returns `Ok`.**
    pub fn extract(&mut self, entry: &Entry, mut output: impl Write) -> Result<(), Error> {
        let stored = self.archive.get_entry(entry.place).map_err(fault)?;
        let mut contents: Box<dyn Read> = if entry.is_deflated {
            Box::new(flate2::read::DeflateDecoder::new(stored.reader()))
        } else {
            Box::new(stored.reader())
        };
        let mut crc = crc32fast::Hasher::new();
        let mut left = entry.len;
        loop {
            let count = read_up_to(&mut contents, &mut self.buffer);
            let bytes = &self.buffer[..count.map_err(|error| Fault::io(&error))?];
            if bytes.is_empty() {
                break;
            }
            left = left.checked_sub(bytes.len() as u64).ok_or(Fault::BoxBomb)?;
            crc.update(bytes);
            output.write_all(bytes).map_err(Error::write(0))?;
        }
        if left > 0 || crc.finalize() != entry.crc {
            return Err(Fault::BadArchive.into());
        }
        output.flush().map_err(Error::write(0))
    }
}

impl<R> fmt::Debug for Opened<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opened")
            .field("time", &self.time)
            .finish_non_exhaustive()
    }
}
