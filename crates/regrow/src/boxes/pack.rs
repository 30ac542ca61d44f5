//! Making a box. Files are stored as they are: a compressed size would tell of their contents.

use std::fmt;
use std::io::{self, Read, Write};

use rawzip::path::EntryPath;
use rawzip::{Crc32Option, DataDescriptorOutput, ZipArchiveWriter};

use super::attributes::{Attributes, Time};
use super::names::Namer;
use crate::envelope::keys::Encrypted;
use crate::outcome::{Error, Reason, Warning};
use crate::support::{SecretBytes, read_up_to};

/// A box that is being made: see [`Lock::pack`](super::Lock::pack). It is whole only after
/// [`finish`](Self::finish), and no good after any error.
///
/// Paths have `/` between their parts. One that is not safe is changed, with a warning. Characters that only
/// Windows refuses, such as `?`, are changed only there and in a browser, when the box is made or opened.
#[must_use]
pub struct Packer<W> {
    archive: ZipArchiveWriter<Encrypted<W>>,
    namer: Namer,
    now: Time,
    buffer: SecretBytes,
    files: usize,
    bytes: u64,
}

/// A finished box.
#[non_exhaustive]
pub struct Packed<W> {
    /// The output that holds it.
    pub output: W,
    /// How many files it has.
    pub files: usize,
    /// Their size in all.
    pub bytes: u64,
    /// What was renamed or left out.
    pub warnings: Vec<Warning>,
}

fn unwritten(error: rawzip::Error) -> Error {
    Error::write(0)(match error.into_kind() {
        rawzip::ErrorKind::IO(error) => error,
        other => io::Error::other(other.to_string()),
    })
}

/// rawzip takes all up to a colon for a drive, and drops it. Without that, it does not mark a name as UTF-8.
fn as_named(path: &str) -> EntryPath<'_> {
    match path.contains(':') {
        true => EntryPath::verbatim(path.as_bytes()),
        false => path.into(),
    }
}

impl<W: Write> Packer<W> {
    pub(super) fn new(output: Encrypted<W>, now: Time) -> Self {
        let mut archive = ZipArchiveWriter::new(output);
        archive.set_comment(now.to_comment());
        Self {
            archive,
            namer: Namer::default(),
            now,
            buffer: vec![0; 1 << 16].into(),
            files: 0,
            bytes: 0,
        }
    }

    /// Adds a folder. Only an empty one needs that, or one whose time is to be kept.
    pub fn add_folder(&mut self, path: &str, attributes: Attributes) -> Result<(), Error> {
        let path = self.namer.name(path, true)? + "/";
        if path == "/" {
            return Ok(());
        }
        let folder = self
            .archive
            .new_dir(as_named(&path))
            .unix_permissions(0o040_700);
        let modified = attributes.modified.unwrap_or(self.now).to_zip();
        folder.last_modified(modified).create().map_err(unwritten)?;
        Ok(())
    }

    /// Adds a file, with all that `contents` gives.
    pub fn add_file(
        &mut self,
        path: &str,
        attributes: Attributes,
        mut contents: impl Read,
    ) -> Result<(), Error> {
        let path = self.namer.name(path, false)?;
        let file = self.archive.new_file(as_named(&path));
        let file = file
            .unix_permissions(if attributes.is_executable {
                0o100_700
            } else {
                0o100_600
            })
            .last_modified(attributes.modified.unwrap_or(self.now).to_zip());
        // crc32fast uses the processor's own instructions, and rawzip's tables do not.
        let (mut file, _) = file.crc32(Crc32Option::Skip).start().map_err(unwritten)?;
        let mut crc = crc32fast::Hasher::new();
        let mut len = 0;
        loop {
            let count = read_up_to(&mut contents, &mut self.buffer).map_err(Error::read)?;
            crc.update(&self.buffer[..count]);
            file.write_all(&self.buffer[..count])
                .map_err(Error::write(0))?;
            len += count as u64;
            if count < self.buffer.len() {
                break;
            }
        }
        let descriptor = DataDescriptorOutput::new(crc.finalize(), len);
        file.finish(descriptor).map_err(unwritten)?;
        self.files += 1;
        self.bytes += len;
        Ok(())
    }

    /// Notes that `path` is a link or a device, which a box does not hold.
    pub fn leave_out(&mut self, path: &str) -> Result<(), Error> {
        self.namer.leave_out(path)
    }

    /// Ends the box. One with no file is refused, as heirs would take it in place of the last.
    pub fn finish(self) -> Result<Packed<W>, Error> {
        if self.files == 0 {
            return Err(Error::refused(Reason::EmptyBox));
        }
        Ok(Packed {
            output: self.archive.finish().map_err(unwritten)?.finish()?,
            files: self.files,
            bytes: self.bytes,
            warnings: self.namer.into_warnings(),
        })
    }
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
