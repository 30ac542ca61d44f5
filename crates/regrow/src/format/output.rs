//! Writing a file with chunks.

use std::io::Write;

use super::{Digest, Head, Print, Seal, Trailer};
use crate::Error;

pub(crate) struct Output<W> {
    writer: W,
    /// Its position among the operation's outputs, for errors.
    place: usize,
    seal: Seal,
    print: Print,
}

impl<W: Write> Output<W> {
    pub(crate) fn start(mut writer: W, place: usize, head: &Head) -> Result<Self, Error> {
        writer
            .write_all(&head.encode())
            .map_err(Error::write(place))?;
        let seal = head.seal();
        Ok(Self {
            writer,
            place,
            seal,
            print: seal.print(),
        })
    }

    /// Writes the next chunk, which has been stamped.
    pub(crate) fn chunk(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.print.absorb(chunk);
        self.writer
            .write_all(chunk)
            .map_err(Error::write(self.place))
    }

    /// The fingerprint of the chunks so far.
    pub(crate) fn print(&self, secret_len: u64) -> Digest {
        self.print.finish(secret_len)
    }

    /// Only this makes the file whole, so it is called after every check has passed.
    pub(crate) fn finish(mut self, trailer: &Trailer) -> Result<W, Error> {
        let written = self
            .writer
            .write_all(&trailer.encode(&self.seal))
            .and_then(|()| self.writer.flush());
        written.map_err(Error::write(self.place))?;
        Ok(self.writer)
    }
}
