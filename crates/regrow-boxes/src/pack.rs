//! Makes a box. Files are not compressed, since a compressed size would leak something of the
//! contents.

use std::fmt;
use std::io::{self, Read, Seek, Write};

use age::stream::StreamWriter;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::path::EntryPath;
use rawzip::{CompressionMethod, Crc32Option, Header, ZipArchiveWriter, ZipEntryWriter};
use regrow_core::format::SealId;
use regrow_core::outcome::{Error, Reason, Warning};
use regrow_core::support::pipeline::{self, Gate, Job};
use regrow_core::support::{Buffer, SecretBytes};
use regrow_envelope::placeholder::is_placeholder;

use super::attributes::{Attributes, Time};
use super::names::Namer;
use super::outlet::Outlet;
use super::runs::Runs;
use super::salvage::{self, Mark};
use super::sealer::{BoxOutput, Started};
use super::stored::{BLOCK, Blocks, HEADER};

/// A box that is being made: see [`Lock::pack`](super::Lock::pack). The box is complete only after
/// [`finish`](Self::finish), and must be discarded after any error.
///
/// Paths have `/` between their parts. An unsafe path is changed, with a warning. Characters that
/// only Windows refuses, such as `?`, are changed only on Windows and in a browser, when the box is
/// made or opened.
#[must_use]
pub struct Packer<W> {
    archive: ZipArchiveWriter<StreamWriter<Outlet<W>>>,
    outlet: Outlet<W>,
    mark: Mark,
    seal: Option<SealId>,
    /// Whether the start of a file holds the lock of a seal.
    holds_lock: fn(&[u8], SealId) -> bool,
    namer: Namer,
    now: Time,
    buffer: SecretBytes,
    paths: Vec<String>,
    bytes: u64,
}

/// A file's entry, while its blocks are written.
type OpenEntry<'a, W> = ZipEntryWriter<'a, StreamWriter<Outlet<W>>>;

/// A finished box.
#[non_exhaustive]
pub struct Packed<W> {
    /// The output that holds the box.
    pub output: W,
    /// The number of files in the box.
    pub files: usize,
    /// The path of each file in the box, in the order in which the files were added.
    pub paths: Vec<String>,
    /// The total size of the files.
    pub bytes: u64,
    /// What was renamed.
    pub warnings: Vec<Warning>,
    header: Vec<u8>,
    runs: Runs,
}

impl<W> Packed<W> {
    /// Fails unless `file` is exactly this box. The owner cannot decrypt a box, so call this before
    /// giving the file its final name.
    #[doc(hidden)]
    pub fn read_back(&self, mut file: impl Read + Seek + Send) -> Result<(), Error> {
        match self.runs.matches_file(&mut file, &self.header) {
            true => Ok(()),
            false => Err(Error::refused(Reason::BoxNotAsWritten)),
        }
    }
}

pub(super) fn unwritten(error: rawzip::Error) -> Error {
    Error::write(0)(match error.into_kind() {
        rawzip::ErrorKind::IO(error) => error,
        other => io::Error::other(other.to_string()),
    })
}

/// rawzip drops everything up to a colon as a drive letter. A verbatim path avoids that, but is not
/// flagged as UTF-8.
fn as_named(path: &str) -> EntryPath<'_> {
    match path.contains(':') {
        true => EntryPath::verbatim(path.as_bytes()),
        false => path.into(),
    }
}

/// The extra fields that rawzip does not write: the time in the local header, where `unzip` and
/// streaming readers look for it, and the Unicode path of a name that cannot be flagged as UTF-8.
fn extra_fields(path: &str, modified: Time) -> Vec<(ExtraFieldId, Vec<u8>, Header)> {
    let seconds = u32::try_from(modified.millis() / 1000).unwrap_or(u32::MAX);
    let time = [&[1][..], &seconds.to_le_bytes()].concat();
    let mut fields = vec![(ExtraFieldId::EXTENDED_TIMESTAMP, time, Header::LOCAL)];
    if path.contains(':') && !path.is_ascii() {
        let crc = crc32fast::hash(path.as_bytes()).to_le_bytes();
        let name = [&[1][..], &crc, path.as_bytes()].concat();
        fields.push((ExtraFieldId::INFO_ZIP_UNICODE_PATH, name, Header::default()));
    }
    fields
}

/// Writes a folder's entry. `path` ends with a slash.
pub(super) fn write_folder<W: Write>(
    archive: &mut ZipArchiveWriter<W>,
    path: &str,
    modified: Time,
) -> Result<(), Error> {
    let mut folder = archive.new_dir(as_named(path)).unix_permissions(0o040_700);
    for (id, data, place) in extra_fields(path, modified) {
        folder = folder.extra_field(id, &data, place).map_err(unwritten)?;
    }
    let folder = folder.last_modified(modified.to_zip());
    folder.create().map(drop).map_err(unwritten)
}

/// Starts a file's entry, with the extra field `mark` if it is in a box. The caller writes Deflate
/// blocks, and computes the CRC.
pub(super) fn start_file<'a, W: Write>(
    archive: &'a mut ZipArchiveWriter<W>,
    path: &str,
    modified: Time,
    is_executable: bool,
    mark: Option<&[u8]>,
) -> Result<ZipEntryWriter<'a, W>, Error> {
    let mode = if is_executable { 0o100_700 } else { 0o100_600 };
    let mut file = (archive.new_file(as_named(path)))
        .compression_method(CompressionMethod::DEFLATE)
        .unix_permissions(mode)
        .last_modified(modified.to_zip());
    let mark = mark.map(|mark| {
        (
            ExtraFieldId::new(salvage::FIELD),
            mark.to_vec(),
            Header::LOCAL,
        )
    });
    for (id, data, place) in mark.into_iter().chain(extra_fields(path, modified)) {
        file = file.extra_field(id, &data, place).map_err(unwritten)?;
    }
    // crc32fast uses the processor's own instructions, and rawzip's tables do not.
    let (file, _) = file.crc32(Crc32Option::Skip).start().map_err(unwritten)?;
    Ok(file)
}

impl<W: BoxOutput> Packer<W> {
    pub(super) fn new(
        started: Started<W>,
        seal: Option<SealId>,
        holds_lock: fn(&[u8], SealId) -> bool,
        now: Time,
    ) -> Self {
        let mut archive = ZipArchiveWriter::new(started.plaintext);
        archive.set_comment(now.to_comment());
        Self {
            archive,
            outlet: started.outlet,
            mark: started.mark,
            seal,
            holds_lock,
            namer: Namer::default(),
            now,
            buffer: vec![0; BLOCK].into(),
            paths: Vec::new(),
            bytes: 0,
        }
    }

    /// Adds a folder. This is needed only for an empty folder, or to keep a folder's time.
    #[doc(hidden)]
    pub fn add_folder(&mut self, path: &str, attributes: Attributes) -> Result<(), Error> {
        let path = self.namer.name(path, true)? + "/";
        if path == "/" {
            return Ok(());
        }
        let modified = attributes.modified.unwrap_or(self.now);
        write_folder(&mut self.archive, &path, modified)
    }

    /// Adds a file with all of `contents`. Refuses a cloud service's placeholder for a file, and
    /// this box's own lock, with which an heir could forge a box.
    pub fn add_file(
        &mut self,
        path: &str,
        attributes: Attributes,
        contents: impl Read,
    ) -> Result<(), Error> {
        self.add(path, attributes, contents, u64::MAX, |_, _, _| Ok(()))
    }

    /// As [`Packer::add_file`]. Of a large file, one part is read while the one before it is
    /// encrypted, and the one before that hashed and written.
    #[doc(hidden)]
    pub fn add_file_in_parallel(
        &mut self,
        path: &str,
        attributes: Attributes,
        contents: impl Read + Send,
    ) -> Result<(), Error>
    where
        W: Send,
    {
        const WORTH_THREADS: u64 = 1 << 20;
        self.add(path, attributes, contents, WORTH_THREADS, add_in_parallel)
    }

    /// Adds a file block by block, and past its `first` bytes has `add_rest` do that.
    fn add<R: Read>(
        &mut self,
        path: &str,
        attributes: Attributes,
        contents: R,
        first: u64,
        add_rest: impl FnOnce(&mut Blocks<R>, &mut OpenEntry<'_, W>, &Outlet<W>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut blocks = Blocks::new(contents);
        let mut block = blocks.next(&mut self.buffer)?;
        let start = &block[HEADER..];
        if is_placeholder(path, start) {
            return Err(Error::refused(Reason::Placeholder(path.into())));
        } else if self.seal.is_some_and(|seal| (self.holds_lock)(start, seal)) {
            return Err(Error::refused(Reason::LockInBox(path.into())));
        }
        let path = self.namer.name(path, false)?;
        let modified = attributes.modified.unwrap_or(self.now);
        let is_executable = attributes.is_executable;
        let mark = self.mark.field(&path, modified, is_executable);
        let mut file = start_file(
            &mut self.archive,
            &path,
            modified,
            is_executable,
            Some(&mark),
        )?;
        loop {
            file.write_all(block).map_err(Error::write(0))?;
            if blocks.has_ended {
                break;
            } else if blocks.len > first {
                add_rest(&mut blocks, &mut file, &self.outlet)?;
                break;
            }
            block = blocks.next(&mut self.buffer)?;
        }
        self.bytes += blocks.len;
        file.finish(blocks.descriptor()).map_err(unwritten)?;
        self.paths.push(path);
        Ok(())
    }

    /// Ends the box. An empty box is refused, since heirs would open it in place of the previous
    /// box.
    pub fn finish(self) -> Result<Packed<W>, Error> {
        if self.paths.is_empty() {
            return Err(Error::refused(Reason::EmptyBox));
        }
        let outlet = self.archive.finish().map_err(unwritten)?.finish();
        let sealed = outlet.and_then(|outlet| outlet.divert().finish());
        let (output, header, runs) = sealed.map_err(Error::write(0))?;
        Ok(Packed {
            output,
            files: self.paths.len(),
            paths: self.paths,
            bytes: self.bytes,
            warnings: self.namer.into_warnings(),
            header,
            runs,
        })
    }
}

/// Writes the remaining `blocks` into `file`, whose ciphertext goes to `outlet`.
fn add_in_parallel<R: Read + Send, W: BoxOutput + Send>(
    blocks: &mut Blocks<R>,
    file: &mut OpenEntry<'_, W>,
    outlet: &Outlet<W>,
) -> Result<(), Error> {
    const PART: usize = 4 * BLOCK;
    let (blocks, file) = (Gate::new(blocks), Gate::new(file));
    let sealer = Gate::new(outlet.divert());
    let work = |job: &Job<'_>, (plain, ciphertext): &mut (Buffer, Vec<u8>)| {
        let plain = blocks.pass(job, |blocks| {
            let plain = blocks.next(plain.get(PART));
            if blocks.has_ended {
                job.be_last();
            }
            plain
        })?;
        file.pass(job, |file| {
            let written = file.write_all(plain).map_err(Error::write(0));
            written.map(|()| outlet.drain(ciphertext))
        })?;
        sealer.pass(job, |sealer| {
            sealer.write_all(ciphertext).map_err(Error::write(0))
        })
    };
    let result = pipeline::run(u64::MAX, pipeline::footprint_for(3), work);
    outlet.restore(sealer.into_inner());
    result
}

impl<W> fmt::Debug for Packer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Packer")
    }
}

impl<W> fmt::Debug for Packed<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packed")
            .field("files", &self.files)
            .finish_non_exhaustive()
    }
}
