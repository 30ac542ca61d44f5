//! A file as stored Deflate blocks, which streaming readers need to find the file's end.

use std::io::Read;

use rawzip::DataDescriptorOutput;
use regrow_core::outcome::Error;
use regrow_core::support::read_up_to;

pub(super) const HEADER: usize = 5;
/// The bytes of a full block.
pub(super) const BLOCK: usize = HEADER + u16::MAX as usize;

/// The header of a stored block.
pub(super) fn stored_block(len: u16, is_last: bool) -> [u8; HEADER] {
    let [low, high] = len.to_le_bytes();
    [is_last.into(), low, high, !low, !high]
}

/// Cuts a file into blocks, and measures it.
pub(super) struct Blocks<R> {
    contents: R,
    crc: crc32fast::Hasher,
    pub(super) len: u64,
    pub(super) has_ended: bool,
}

impl<R: Read> Blocks<R> {
    pub(super) fn new(contents: R) -> Self {
        Self {
            contents,
            crc: crc32fast::Hasher::new(),
            len: 0,
            has_ended: false,
        }
    }

    /// The next blocks: as many as `buffer` has room for, or as are left.
    pub(super) fn next<'b>(&mut self, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        let mut filled = 0;
        while !self.has_ended && filled + BLOCK <= buffer.len() {
            let (header, data) = buffer[filled..][..BLOCK].split_at_mut(HEADER);
            let count = read_up_to(&mut self.contents, data).map_err(Error::read)?;
            self.has_ended = count < data.len();
            header.copy_from_slice(&stored_block(count as u16, self.has_ended));
            self.crc.update(&data[..count]);
            self.len += count as u64;
            filled += HEADER + count;
        }
        Ok(&buffer[..filled])
    }

    pub(super) fn descriptor(self) -> DataDescriptorOutput {
        DataDescriptorOutput::new(self.crc.finalize(), self.len)
    }
}
