//! Reading an age file at any offset. A seek there decrypts a block again, so short steps are read over.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom};

const BLOCK: u64 = 64 << 10;

pub(super) struct Window<R> {
    /// With where it is, if that is known.
    reader: RefCell<(R, Option<u64>)>,
    len: u64,
}

impl<R> Window<R> {
    pub(super) fn new(reader: R, len: u64) -> Self {
        Self {
            reader: RefCell::new((reader, None)),
            len,
        }
    }
}

impl<R: Read + Seek> rawzip::ReaderAt for Window<R> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        // An archive can name any offset, and age's sums overflow at the largest.
        if offset >= self.len {
            return Ok(0);
        }
        let (reader, position) = &mut *self.reader.borrow_mut();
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

#[cfg(test)]
mod tests {
    use rawzip::ReaderAt;

    use super::*;

    #[test]
    fn nothing_is_sought_past_the_end() {
        let window = Window::new(io::Cursor::new(b"abcd"), 4);
        assert_eq!(window.read_at(&mut [0; 8], 1).unwrap(), 3);
        assert_eq!(window.read_at(&mut [0; 8], u64::MAX).unwrap(), 0);
        assert_eq!(window.reader.borrow().0.position(), 4);
    }
}
