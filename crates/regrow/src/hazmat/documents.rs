//! The readers of mail, PDFs, office files and pictures, on their own.

pub use crate::envelope::documents::{Content, Part, Step};
pub use crate::outcome::{DocumentFault, DocumentFormat};

/// Whether a file that begins with `start` is worth unpacking.
pub fn is_document(start: &[u8]) -> bool {
    crate::envelope::documents::is_document(start)
}

/// The parts of `file`, or `None` if it is no document.
pub fn unpack(file: &[u8]) -> Result<Option<Vec<Part>>, DocumentFault> {
    crate::envelope::documents::unpack(file)
}
