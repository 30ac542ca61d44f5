//! From an entry's bytes in the archive to its file: inflating, measuring and the CRC.

use std::io::{self, Read, Write};

use flate2::{Decompress, FlushDecompress, Status};
use regrow_core::outcome::{Error, Fault};
use regrow_core::support::{SecretBytes, read_up_to};

/// The most bytes that are written at once.
const WRITTEN: usize = 1 << 18;

/// What inflating needs. It is kept from file to file, since a box may hold many small ones.
pub(super) struct Inflater {
    state: Decompress,
    buffer: SecretBytes,
}

impl Default for Inflater {
    fn default() -> Self {
        Self {
            state: Decompress::new(false),
            buffer: vec![0; WRITTEN].into(),
        }
    }
}

/// One file on its way out. It is good only if [`Extraction::finish`] says so.
pub(super) struct Extraction<'i, W> {
    /// `None` for a stored file.
    inflater: Option<&'i mut Inflater>,
    /// Whether the Deflate stream has ended.
    has_ended: bool,
    file: Measured<W>,
}

struct Measured<W> {
    output: W,
    /// How many bytes are still to come.
    left: u64,
    crc: crc32fast::Hasher,
}

impl<W: Write> Measured<W> {
    fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.left = (self.left.checked_sub(bytes.len() as u64)).ok_or(Fault::BoxBomb)?;
        self.crc.update(bytes);
        self.output.write_all(bytes).map_err(Error::write(0))
    }
}

/// Fills `buffer` as far as `stored` goes, and says how far that is.
pub(super) fn read_stored(stored: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    read_up_to(stored, buffer).map_err(|error| match error.kind() {
        io::ErrorKind::InvalidData => Fault::DamagedBox.into(),
        _ => Fault::BadArchive.into(),
    })
}

impl<'i, W: Write> Extraction<'i, W> {
    /// For a file that must have `len` bytes.
    pub(super) fn new(mut inflater: Option<&'i mut Inflater>, len: u64, output: W) -> Self {
        (inflater.iter_mut()).for_each(|inflater| inflater.state.reset(false));
        let crc = crc32fast::Hasher::new();
        Self {
            inflater,
            has_ended: false,
            file: Measured {
                output,
                left: len,
                crc,
            },
        }
    }

    /// Takes the entry's next bytes. Those after the end of a Deflate stream are ignored.
    pub(super) fn push(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        let Some(Inflater { state, buffer }) = &mut self.inflater else {
            return self.file.push(bytes);
        };
        while !self.has_ended {
            let before = (state.total_in(), state.total_out());
            let status = state.decompress(bytes, buffer, FlushDecompress::None);
            self.has_ended = status.map_err(|_| Fault::BadArchive)? == Status::StreamEnd;
            let (taken, given) = (state.total_in() - before.0, state.total_out() - before.1);
            if (taken, given) == (0, 0) {
                break;
            }
            bytes = &bytes[taken as usize..];
            self.file.push(&buffer[..given as usize])?;
        }
        Ok(())
    }

    /// Takes all of `stored`, through `buffer`.
    pub(super) fn take(&mut self, mut stored: impl Read, buffer: &mut [u8]) -> Result<(), Error> {
        loop {
            let count = read_stored(&mut stored, buffer)?;
            self.push(&buffer[..count])?;
            if count < buffer.len() {
                return Ok(());
            }
        }
    }

    /// Fails unless the file is whole, and has this `crc` if one is known.
    pub(super) fn finish(mut self, crc: Option<u32>) -> Result<(), Error> {
        if self.file.left > 0 || crc.is_some_and(|crc| crc != self.file.crc.finalize()) {
            return Err(Fault::BadArchive.into());
        }
        self.file.output.flush().map_err(Error::write(0))
    }
}
