//! Extracts texts, files and QR codes from the documents and pictures that shares are kept in.
//!
//! The parsers are in the crate `regrow-documents`. This module tells them what to look for, and
//! decides where they run.
//!
//! Nothing here is constant-time, and the readers leave copies of a share in memory that is not wiped.

mod sheet_id;
mod target;

use std::sync::{Arc, PoisonError, RwLock};

use regrow_core::outcome::{DocumentFault, DocumentFormat, Fault};
use regrow_core::support::SecretBytes;
pub use regrow_documents::{Content, DocumentPart, Step};
use regrow_documents::{Reading, limits};
pub use sheet_id::{SHEET_END, share_on_sheet, sheet_id};
pub use target::is_own_page;
use target::{Shares, sound_blocks};

/// How many bytes of a file's start [`is_document`] needs.
pub const SNIFFED: usize = regrow_documents::SNIFFED;
/// The longest file that is unpacked: 128 MiB.
pub const LONGEST_DOCUMENT: usize = limits::LONGEST_FILE;
/// The most bytes that a [document reader](set_document_reader) may answer with: 320 MiB.
pub const LONGEST_ANSWER: usize = regrow_documents::answer::LONGEST;

const _: () = assert!(limits::LONGEST_TEXT == super::text::LONGEST_TEXT);

type Reader = Arc<dyn Fn(&[u8]) -> Option<SecretBytes> + Send + Sync>;

static READER: RwLock<Option<Reader>> = RwLock::new(None);

/// Sends every document and picture file to `reader` from now on, in the whole process.
///
/// The parsers of third-party formats are large, and a PDF can make them take any amount of time or
/// memory. So a program that holds keys should run them in a separate process, with no keys and
/// with resource limits. Without a reader, panics are caught, but a file can still end the process
/// by exhausting its stack or memory, or with `panic = "abort"`. `is_document` says beforehand
/// which files will go to the reader.
///
/// `reader` gets a whole file, which may have been decrypted, and returns the result of calling
/// `answer` on it in the other process. If `reader` returns `None`, or an answer that is malformed
/// or exceeds a limit, the file is refused with [`DocumentFault::ReaderFailed`]. Nothing is cached,
/// so a caller that cannot wait may note the file, return `None`, and try again when it has the
/// answer. Only `answer` needs the `documents` feature.
pub fn set_document_reader(reader: impl Fn(&[u8]) -> Option<SecretBytes> + Send + Sync + 'static) {
    *READER.write().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(reader));
}

/// The other end of [`set_document_reader`]: parses `document` in this process, and encodes the
/// parts or the fault. Both ends must be the same version of regrow.
#[cfg(feature = "documents")]
pub fn answer(document: &[u8]) -> SecretBytes {
    let reading = regrow_documents::read(document, &mut Shares::default());
    regrow_documents::answer::encode(&reading)
}

/// Whether a source that begins with `start` goes to the [document reader](set_document_reader). The
/// first 4,096 bytes tell.
///
/// Intact regrow and age files are not documents. A binary file that was corrupted by being saved
/// as text counts as a document, so that the error can name that cause.
pub fn is_document(start: &[u8]) -> bool {
    regrow_documents::is_document(start, &Shares::default())
}

/// The format of a document that begins with `start`, if regrow reads it.
pub fn format_of(start: &[u8]) -> Option<DocumentFormat> {
    regrow_documents::format_of(start, &Shares::default()).ok()?
}

fn reader() -> Option<Reader> {
    READER
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .clone()
}

/// The parts of `file` that may hold a share, or `None` if `file` is not a document.
///
/// Whatever [`text::decode`](super::text::decode) reads in a file that only looks like a document is
/// not lost: it is among the parts, or the result is `None`. Other tools' shares and keys have no
/// checksum to tell by, so a caller who finds none in the parts should try the file as plain text.
///
/// # Errors
///
/// If the file as a whole cannot be read, or exceeds a limit. A part that cannot be read is
/// [`Content::Unreadable`].
pub fn unpack(file: &[u8]) -> Reading {
    if !is_document(file) {
        return Ok(None);
    }
    if is_own_page(file) {
        return Ok(Some(Vec::new()));
    }
    if file.len() > LONGEST_DOCUMENT {
        return Err(limits::FILE_TOO_LONG);
    }
    let reading = match reader().map(|reader| reader(file)) {
        Some(Some(answer)) => regrow_documents::answer::decode(&answer),
        Some(None) => Err(DocumentFault::ReaderFailed),
        None => read_here(file),
    };
    match reading {
        // A share that stands in the file as it is must not hide that the rest was not searched.
        Err(fault) if !sound_blocks(file).is_empty() => {
            let is_plain = regrow_documents::format_of(file, &Shares::default()) == Ok(None);
            let hides = !is_plain && Fault::Document(fault).may_hide_files();
            let parts = || {
                [
                    Content::Text(file.to_vec().into()),
                    Content::Unreadable(fault),
                ]
            };
            Ok(hides.then(|| parts().map(DocumentPart::from).into()))
        }
        reading => reading,
    }
}

#[cfg(feature = "documents")]
fn read_here(file: &[u8]) -> Reading {
    regrow_documents::read(file, &mut Shares::default())
}

/// Without the `documents` feature, only the format is identified, for the error message.
#[cfg(not(feature = "documents"))]
fn read_here(file: &[u8]) -> Reading {
    let Some(format) = regrow_documents::format_of(file, &Shares::default())? else {
        return Ok(None);
    };
    Err(DocumentFault::NeedsFeature {
        format,
        feature: "documents",
    })
}
