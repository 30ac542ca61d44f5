//! Bytes that must wait: a pipe that has to be read twice, or output that is not verified yet.
//!
//! A little stays in memory. More goes to a nameless temporary file, encrypted to a key that exists
//! only in this process.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};

use age::stream::StreamWriter;
use regrow::SecretBytes;
use zeroize::Zeroizing;

pub(super) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

const IN_MEMORY: usize = 1 << 19;

#[derive(Default)]
pub(crate) struct Spool {
    memory: SecretBytes,
    disk: Option<Box<(StreamWriter<File>, age::pq::Identity)>>,
    len: u64,
}

fn on_disk(error: io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("{error}, in the temporary folder (set TMPDIR to choose another)"),
    )
}

impl Spool {
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn into_reader(self) -> io::Result<Box<dyn Seekable>> {
        let Some(disk) = self.disk else {
            return Ok(Box::new(Cursor::new(self.memory)));
        };
        let (writer, key) = *disk;
        let mut file = writer.finish().map_err(on_disk)?;
        file.rewind()?;
        let reader =
            age::Decryptor::new(file).and_then(|file| file.decrypt(std::iter::once(&key as _)));
        Ok(Box::new(reader.map_err(io::Error::other)?))
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.disk.is_none() && self.memory.len() + bytes.len() > IN_MEMORY {
            let key = age::pq::Identity::generate();
            let encryptor = age::Encryptor::with_recipients(std::iter::once(&key.to_public() as _))
                .map_err(io::Error::other)?;
            let mut writer = tempfile::tempfile()
                .and_then(|file| encryptor.wrap_output(file))
                .map_err(on_disk)?;
            writer
                .write_all(&std::mem::take(&mut self.memory))
                .map_err(on_disk)?;
            self.disk = Some(Box::new((writer, key)));
        }
        match &mut self.disk {
            Some(disk) => disk.0.write_all(bytes).map_err(on_disk)?,
            None => self.memory.extend_from_slice(bytes),
        }
        self.len += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// As [`io::copy`], through a buffer that is wiped.
pub(crate) fn copy(mut from: impl Read, mut to: impl Write) -> io::Result<()> {
    let mut buffer = Zeroizing::new(vec![0; 1 << 16]);
    loop {
        match from.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => to.write_all(&buffer[..count])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
