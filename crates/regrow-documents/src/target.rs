//! What the caller is looking for.

use crate::SecretBytes;

/// All that the readers know of regrow's files.
pub trait Target {
    /// Recognises one of regrow's own files by its `start`. No reader looks inside such a file.
    fn own_file(&self, start: &[u8]) -> Option<OwnFile>;

    /// Whether `pdf` is one of regrow's own sheets, unchanged.
    fn is_sheet(&self, pdf: &[u8]) -> bool;

    /// The text of a file whose container names no charset, with `\n` for each line end.
    fn decode_text(&self, file: &[u8]) -> String;

    /// The blocks in `text` whose checksums hold. A guess at a file's text is kept only if it has a
    /// block that the file's other parts lack.
    fn checked_blocks(&self, text: &[u8]) -> Vec<SecretBytes>;

    /// A quick test of whether a document's raw bytes are worth giving to [`Target::checked_blocks`].
    fn may_hold_block(&self, file: &[u8]) -> bool;

    /// How far the search of a picture has come, given all its `codes` so far.
    fn progress(&mut self, codes: &[SecretBytes]) -> Progress;
}

/// A file that regrow wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnFile {
    /// A binary regrow or age file, which is handed over whole.
    Binary,
    /// A binary file that some program has treated as text.
    Spoilt,
    /// The offline page, which is passed over.
    Page,
}

/// How far the search of a picture has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// None of the codes so far is wanted.
    NoneWanted,
    /// Some codes are wanted, and there may be more.
    Incomplete,
    /// Every wanted code has been found.
    Complete,
}
