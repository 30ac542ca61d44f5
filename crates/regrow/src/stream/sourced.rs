//! Shares or pieces, with the files that they came in.

use std::io::{self, Read, Seek, Write};

use super::combine::{Combined, Salvaged, combine_quorum, salvage_quorum};
use super::quorum::{Quorum, Wanted};
use super::repair::{Repaired, repair_quorum};
use crate::{Error, ErrorKind, Kind, Set};

/// Inputs of which several may have come in one file. In an unconditional set, one file is one voice.
#[derive(Debug)]
pub struct Sourced<'a, R> {
    readers: &'a mut [R],
    files: Vec<usize>,
}

impl<'a, R: Read + Seek + Send> Sourced<'a, R> {
    /// `file_of` gives the same number for inputs that came in the same file.
    pub fn new(readers: &'a mut [R], file_of: impl Fn(usize) -> usize) -> Self {
        Self {
            files: (0..readers.len()).map(file_of).collect(),
            readers,
        }
    }

    fn quorum(self, kind: Kind, wanted: &Wanted) -> Result<Quorum<'a>, Error> {
        Quorum::open(kind, self.readers, |input| self.files[input], wanted)
    }

    /// As [`combine`](super::combine).
    pub fn combine<W: Write + Send>(
        self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        combine_quorum(self.quorum(Kind::Share, wanted)?, open)
    }

    /// Verifies the secret without giving it out, and fails if anything is wrong with any share.
    pub fn check(self, wanted: &Wanted) -> Result<Set, Error> {
        let Combined { set, findings, .. } = self.combine(wanted, || Ok(io::sink()))?;
        if findings.is_empty() {
            Ok(set)
        } else {
            Err(Error::new(ErrorKind::NotAllSound, findings))
        }
    }

    /// As [`Sourced::combine`], but as a last resort it gives bytes that are not verified.
    pub fn salvage<W: Write + Send>(
        self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        salvage_quorum(self.quorum(Kind::Share, wanted)?, open)
    }

    /// As [`repair`](super::repair).
    pub fn repair<W: Write + Send>(
        self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Repaired<W>, Error> {
        repair_quorum(self.quorum(Kind::Piece, wanted)?, None, open)
    }
}
