//! Writes a box's files as a plain zip file, for a front end that cannot make folders.

use std::io::{self, Read, Seek, Write};

use rawzip::{DataDescriptorOutput, ZipArchiveWriter};
use regrow_core::outcome::Error;

use super::open::{Entry, Opened};
use super::pack::{start_file, unwritten, write_folder};
use super::stored::stored_block;

/// Frames what is written as stored Deflate blocks.
struct Blocks<W> {
    output: W,
    crc: crc32fast::Hasher,
}

impl<W: Write> Write for Blocks<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(u16::MAX.into())];
        self.crc.update(bytes);
        (self.output).write_all(&stored_block(bytes.len() as u16, false))?;
        self.output.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl<R: Read + Seek> Opened<R> {
    /// Writes `entries` into `folder` in a zip file, under their safe paths. **The output is good only
    /// if this returns `Ok`.**
    #[doc(hidden)]
    pub fn repack(
        &mut self,
        folder: &str,
        entries: &[Entry],
        output: impl Write,
    ) -> Result<(), Error> {
        let mut archive = ZipArchiveWriter::new(output);
        for entry in entries {
            let path = format!("{folder}/{}", entry.path);
            let modified = entry.attributes.modified.unwrap_or_default();
            if entry.is_folder {
                write_folder(&mut archive, &(path + "/"), modified)?;
                continue;
            }
            let is_executable = entry.attributes.is_executable;
            let mut blocks = Blocks {
                output: start_file(&mut archive, &path, modified, is_executable, None)?,
                crc: crc32fast::Hasher::new(),
            };
            self.extract(entry, &mut blocks)?;
            let Blocks { mut output, crc } = blocks;
            (output.write_all(&stored_block(0, true))).map_err(Error::write(0))?;
            let descriptor = DataDescriptorOutput::new(crc.finalize(), entry.len);
            output.finish(descriptor).map_err(unwritten)?;
        }
        archive.finish().map(drop).map_err(unwritten)
    }
}
