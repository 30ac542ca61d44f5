//! Opening a box, and the zip archive in it.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use either::Either;
use flate2::read::DeflateDecoder;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::time::ZipDateTimeKind;
use rawzip::{
    CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder,
    ZipFileHeaderRecord, ZipLocator,
};
use regrow_core::outcome::{Error, Fault, Warning};
use regrow_core::support::pipeline::{self, Gate};
use regrow_core::support::{Buffer, SecretBytes, read_up_to};
use regrow_envelope::keys::{Decrypted, Identity, recipient_count};

use super::attributes::{Attributes, Time};
use super::extraction::{Extraction, Inflater, read_stored};
use super::header::{FileStart, SealedHeader, with_mac};
use super::mended::{Copies, Mended};
use super::names::Namer;
use super::plaintext::Plaintext;
use super::salvage::Mark;

/// The limit against zip bombs: a box may unpack to this many bytes, plus `MOST_GROWTH` times its
/// size.
const FREE_BYTES: u64 = 256 << 20;
const MOST_GROWTH: u64 = 200;
/// The fewest bytes of a file that a core takes at once.
const PART: u64 = 256 << 10;

/// The decryption of one copy of an unsealed box, or of all copies of a sealed box together.
type Decryption<R> = Decrypted<Either<R, Mended<R>>>;
type Archive<R> = ZipArchive<Plaintext<Decryption<R>>>;

/// A box that a key has opened.
pub struct Opened<R> {
    plaintext: Plaintext<Decryption<R>>,
    /// The zip archive, which is located on first use.
    archive: Option<Archive<R>>,
    time: Option<Time>,
    /// `None` for an unsealed box.
    mark: Option<Mark>,
    /// Those of a sealed box, which `plaintext` is read from.
    copies: Option<Arc<Copies<R>>>,
    buffer: SecretBytes,
    inflater: Option<Inflater>,
}

/// What is in a box.
#[derive(Debug)]
#[non_exhaustive]
pub struct Contents {
    /// The files and folders. A file's parent folders need not be listed.
    pub entries: Vec<Entry>,
    /// What was renamed or left out.
    pub warnings: Vec<Warning>,
}

/// A file or a folder in a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// A relative path with `/` between its parts. It stays below the output folder, holds no
    /// control characters, and differs from every other file's path even if case is ignored.
    pub path: String,
    /// Whether the entry is a folder.
    pub is_folder: bool,
    /// The entry's size in bytes.
    pub len: u64,
    /// The entry's time, and whether it is executable.
    pub attributes: Attributes,
    place: Location,
}

/// Where an entry's bytes are in the archive.
#[derive(Clone, Debug)]
enum Location {
    Listed {
        entry: ZipArchiveEntryWayfinder,
        is_deflated: bool,
        crc: u32,
    },
    /// The deflated bytes, in a box whose central directory is lost. No CRC is checked, so only
    /// the seal and age authenticate these bytes.
    Salvaged(Range<u64>),
    Lost,
}

fn fault(error: rawzip::Error) -> Fault {
    match error.into_kind() {
        rawzip::ErrorKind::IO(_) => Fault::DamagedBox,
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

/// The path of an entry, allowing for the quirks of common zip programs.
fn path_of(record: &ZipFileHeaderRecord<'_>) -> String {
    let raw = record.file_path();
    let raw = raw.as_bytes();
    let lead = [&[1][..], &crc32fast::hash(raw).to_le_bytes()].concat();
    let mut fields = record.extra_fields();
    let unicode = fields.find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let named = unicode.and_then(|(_, data)| data.strip_prefix(&lead[..]));
    // Info-ZIP writes UTF-8 without saying so, and Windows writes backslashes.
    let path = match std::str::from_utf8(named.unwrap_or(raw)) {
        Ok(path) => path.to_owned(),
        Err(_) => {
            oem_cp::decode_string_complete_table(raw, &oem_cp::code_table::DECODING_TABLE_CP437)
        }
    };
    path.replace('\\', "/")
}

impl<R: Read + Seek> Opened<R> {
    /// Opens `file` with `key`. If the key's file names a seal, the box must have that seal.
    #[doc(hidden)]
    pub fn new(key: &Identity, mut file: R) -> Result<Self, Error> {
        let Some(seal) = key.seal() else {
            return Self::unsealed(key, vec![file]);
        };
        match SealedHeader::parse(&FileStart::of(&mut file)) {
            Some(header) if header.signer == seal => Self::sealed(key, &header, vec![file]),
            Some(_) => Err(Fault::OtherBox.into()),
            None => Err(Fault::Unsealed.into()),
        }
    }

    /// Opens a box from its `copies`. The caller must have checked that the owner signed `header`.
    #[doc(hidden)]
    pub fn sealed(key: &Identity, header: &SealedHeader, copies: Vec<R>) -> Result<Self, Error> {
        let file_key = key.unwrap(&[header.recipient()]).ok_or(Fault::OtherBox)?;
        // The box's own MAC may be damaged, so age is given a header with a fresh one.
        let front = with_mac(&header.seal.recipient, &file_key);
        let mended = Mended::under(&front, header, copies);
        let copies = mended.copies.clone();
        let plain = key.decrypt(Either::Right(mended))?;
        let mut opened = Self::of(vec![plain], header.seal.runs.layout().plain_len());
        (opened.time, opened.mark) = (Some(header.seal.time()), Some(Mark::of(&file_key)));
        opened.copies = Some(copies);
        Ok(opened)
    }

    /// Opens a box of a set without a seal. Anyone who has seen the lock may have made such a box.
    /// Each age chunk is authenticated as it is read, from the first of the `copies` that has it
    /// intact.
    #[doc(hidden)]
    pub fn unsealed(key: &Identity, copies: Vec<R>) -> Result<Self, Error> {
        let (mut plains, mut failure) = (Vec::new(), Error::from(Fault::DamagedBox));
        for mut file in copies {
            // A second recipient would know the file key, and could put any payload under the same
            // header.
            match (recipient_count(&mut file), key.decrypt(Either::Left(file))) {
                (1, Ok(plain)) => plains.push(plain),
                (0, _) | (_, Ok(_)) => failure = Fault::NotABox.into(),
                (_, Err(error)) => failure = error,
            }
        }
        let len = (plains.iter_mut()).find_map(|plain| plain.seek(SeekFrom::End(0)).ok());
        let mut opened = Self::of(plains, len.ok_or(failure)?);
        let mut magic = [0; 2];
        if opened.plaintext.at(0).read_exact(&mut magic).is_ok() && magic != *b"PK" {
            return Err(Fault::BadArchive.into());
        }
        let mut comment = [0; 128];
        let filled = read_up_to(&mut opened.archive()?.0.comment(), &mut comment);
        opened.time = Time::from_comment(&comment[..filled.map_err(|_| Fault::DamagedBox)?]);
        Ok(opened)
    }

    fn of(copies: Vec<Decryption<R>>, len: u64) -> Self {
        Self {
            plaintext: Plaintext::new(copies, len),
            archive: None,
            time: None,
            mark: None,
            copies: None,
            buffer: SecretBytes::new(),
            inflater: None,
        }
    }

    /// The archive, and a buffer to read it with.
    fn archive(&mut self) -> Result<(&Archive<R>, &mut [u8]), Fault> {
        let archive = match self.archive.take() {
            Some(archive) => archive,
            None => {
                self.buffer = vec![0; RECOMMENDED_BUFFER_SIZE].into();
                let (plaintext, len) = (self.plaintext.clone(), self.plaintext.len);
                // rawzip searches backwards one buffer at a time. A small buffer touches the fewest
                // chunks.
                let found =
                    ZipLocator::new().locate_in_reader(plaintext, &mut self.buffer[..1024], len);
                found.map_err(|(_, error)| fault(error))?
            }
        };
        Ok((self.archive.insert(archive), &mut self.buffer))
    }

    /// When regrow locked the box. `None` for a box that another program made.
    #[doc(hidden)]
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    /// As [`Opened::contents`], for a damaged box. If the zip's central directory is lost, this
    /// lists the files whose local headers survive. Damage to a file shows when it is
    /// [extracted](Opened::extract).
    #[doc(hidden)]
    pub fn salvage_contents(&mut self) -> Result<Contents, Error> {
        let mark = match (self.contents(), self.mark) {
            (Err(_), Some(mark)) => mark,
            (listed, _) => return listed,
        };
        let mut namer = Namer::default();
        let mut entries = Vec::new();
        for found in mark.find_entries(&self.plaintext) {
            let mut bytes = DeflateDecoder::new(self.plaintext.at(found.data));
            let len = io::copy(&mut bytes, &mut io::sink());
            let stored = found.data..found.data + bytes.total_in();
            entries.push(Entry {
                path: namer.name(&found.path, false)?,
                is_folder: false,
                len: *len.as_ref().unwrap_or(&0),
                attributes: found.attributes,
                place: len.map_or(Location::Lost, |_| Location::Salvaged(stored)),
            });
        }
        let warnings = [namer.into_warnings(), vec![Warning::ListLost]].concat();
        Ok(Contents { entries, warnings })
    }

    /// Lists the box's entries. A box that exceeds a limit is refused as a whole.
    pub fn contents(&mut self) -> Result<Contents, Error> {
        let mut namer = Namer::default();
        let mut entries = Vec::new();
        let mut spans = Vec::new();
        let mut room = FREE_BYTES.saturating_add(self.plaintext.len.saturating_mul(MOST_GROWTH));
        let (archive, buffer) = self.archive()?;
        let mut records = archive.entries(buffer);
        while let Some(record) = records.next_entry().map_err(fault)? {
            let path = path_of(&record);
            let mode = record.mode().value();
            let is_folder = match mode & 0o170_000 {
                // A final slash decides first, because rawzip then sets both the folder's and the
                // file's bit.
                _ if path.ends_with('/') => true,
                0o040_000 => true,
                0 | 0o100_000 => false,
                // Info-ZIP stores data read from a pipe with a FIFO's mode. A real FIFO has no
                // contents.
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
                place: Location::Listed {
                    entry: record.wayfinder(),
                    is_deflated,
                    crc: record.crc32(),
                },
            });
        }
        spans.sort_unstable();
        if (spans.windows(2)).any(|pair| pair[0].0.saturating_add(pair[0].1) >= pair[1].0) {
            return Err(Fault::BoxBomb.into());
        }
        entries.retain(|entry| !entry.path.is_empty());
        let mut warnings = namer.into_warnings();
        warnings.extend(self.time.is_none().then_some(Warning::BoxUndated));
        Ok(Contents { entries, warnings })
    }

    /// As [`Opened::extract`], for an output such as a pipe: nothing is written until the whole
    /// file has been verified.
    #[doc(hidden)]
    pub fn release(&mut self, entry: &Entry, output: impl Write) -> Result<(), Error> {
        self.extract(entry, io::sink())?;
        self.extract(entry, output)
    }

    /// Writes one file of the box. **The output is good only if this returns `Ok`.**
    pub fn extract(&mut self, entry: &Entry, output: impl Write) -> Result<(), Error> {
        let (stored, is_deflated, crc) = self.locate(entry)?;
        let inflater = is_deflated.then(|| self.inflater.get_or_insert_default());
        let mut file = Extraction::new(inflater, entry.len, output);
        file.take(self.plaintext.section(stored), &mut self.buffer)?;
        file.finish(crc)
    }

    /// As [`Opened::extract`]. Of a large file, one part is checked against the seal while the one
    /// before it is decrypted, and the one before that written.
    #[doc(hidden)]
    pub fn extract_in_parallel(
        &mut self,
        entry: &Entry,
        output: impl Write + Send,
    ) -> Result<(), Error>
    where
        R: Send,
    {
        let part = self
            .copies
            .as_deref()
            .map_or(PART, Copies::part_len)
            .max(PART);
        if entry.len < 2 * part {
            return self.extract(entry, output);
        }
        let (stored, is_deflated, crc) = self.locate(entry)?;
        let inflater = is_deflated.then(|| self.inflater.get_or_insert_default());
        let copies = Gate::new(self.copies.as_deref());
        let plaintext = Gate::new(self.plaintext.section(stored.clone()));
        let file = Gate::new(Extraction::new(inflater, entry.len, output));
        let first = stored.start / part;
        let parts = stored.end.div_ceil(part) - first;
        let footprint = pipeline::footprint_for(3);
        pipeline::run(parts, footprint, |job, buffer: &mut Buffer| {
            let start = (first + job.index) * part;
            let range = start.max(stored.start)..stored.end.min(start + part);
            let buffer = buffer.get((range.end - range.start) as usize);
            copies.visit(job, |copies| copies.map(|it| it.read_ahead(range)))?;
            let count = plaintext.pass(job, |plaintext| read_stored(plaintext, buffer))?;
            file.pass(job, |file| file.push(&buffer[..count]))
        })?;
        file.into_inner().finish(crc)
    }

    /// Where the bytes of `entry` lie, whether they are deflated, and their CRC if it is known.
    fn locate(&mut self, entry: &Entry) -> Result<(Range<u64>, bool, Option<u32>), Fault> {
        match entry.place.clone() {
            Location::Lost => Err(Fault::DamagedBox),
            Location::Salvaged(stored) => Ok((stored, true, None)),
            Location::Listed {
                entry,
                is_deflated,
                crc,
            } => {
                let stored = self.archive()?.0.get_entry(entry).map_err(fault)?;
                let (start, end) = stored.compressed_data_range();
                // An archive can name any range.
                let end = end.min(self.plaintext.len);
                Ok((start.min(end)..end, is_deflated, Some(crc)))
            }
        }
    }
}

impl<R> fmt::Debug for Opened<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opened")
            .field("time", &self.time)
            .finish_non_exhaustive()
    }
}
