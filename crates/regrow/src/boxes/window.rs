//! Reading an age file at any offset. A seek there decrypts a block again, so short steps are read over.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom};

const BLOCK: u64 = 64 << 10;

/// A reader, and where it is, if that is known.
pub(super) struct Window<R>(RefCell<(R, Option<u64>)>);

impl<R> Window<R> {
    pub(super) fn new(reader: R) -> Self {
        Self(RefCell::new((reader, None)))
    }
}

impl<R: Read + Seek> rawzip::ReaderAt for Window<R> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let (reader, position) = &mut *self.0.borrow_mut();
        match position.take().and_then(|at| offset.checked_sub(at)) {
            Some(0) => 0,
            Some(gap @ ..BLOCK) => io::copy(&mut reader.take(gap), &mut io::sink())?,
            _ => reader.seek(SeekFrom::Start(offset))?,
        };
        let count = reader.read(buffer)?;
        *position = (count > 0).then_some(offset + count as u64);
        Ok(count)
    }
}
