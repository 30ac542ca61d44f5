//! From the files that people keep shares in, to the texts, files and QR codes inside them.
//!
//! [`unpack`] knows containers and not shares: it hands back flat [`Part`]s for the readers of shares
//! and keys. Without the feature `documents` it only names what a file is.
//!
//! Nothing here is constant-time, and copies of a share are left in memory that is not wiped.
//!
//! Compression, zip, CSV, fax coding, charsets and pictures come from other crates. Mail, markup, JSON,
//! RTF, TIFF's directory and PDF are parsed here, so that every step draws on one budget.

mod part;
mod sniff;

#[cfg(feature = "documents")]
mod archive;
#[cfg(feature = "documents")]
mod budget;
#[cfg(feature = "documents")]
mod codings;
#[cfg(feature = "documents")]
mod csv;
#[cfg(feature = "documents")]
mod html;
#[cfg(feature = "documents")]
mod json;
#[cfg(feature = "documents")]
mod mail;
#[cfg(feature = "documents")]
mod markup;
#[cfg(feature = "documents")]
mod office;
#[cfg(feature = "documents")]
mod pdf;
#[cfg(all(feature = "documents", feature = "sheets"))]
pub(crate) mod pictures;
#[cfg(feature = "documents")]
mod rtf;
#[cfg(feature = "documents")]
mod unpacker;
#[cfg(feature = "documents")]
mod xml;

pub use part::{Content, Part, Step};
use sniff::Kind;
#[cfg(feature = "documents")]
use unpacker::read;

use crate::envelope::text;
use crate::outcome::{DocumentFault, DocumentFormat};
use crate::support::SecretBytes;

/// How much of a file's start [`is_document`] wants.
pub(crate) const SNIFFED: usize = 4096;
/// The longest file that is unpacked: 128 MiB.
pub(crate) const LONGEST_DOCUMENT: usize = 128 << 20;

/// Whether a file is worth giving to [`unpack`], judged by its first [`SNIFFED`] bytes.
///
/// Sound regrow and age files are no documents, but those that were saved as text are, so that they
/// can be named. Ask this before looking for age's magic.
pub(crate) fn is_document(start: &[u8]) -> bool {
    !matches!(
        sniff::kind(start),
        Kind::Payload | Kind::Text | Kind::Unknown
    )
}

/// Everything in `file` that may hold a share, or `None` if it is no document.
///
/// Whatever [`text::decode`] reads in a file that only looks like a document is not lost: it is
/// among the parts, or the result is `None`. Other tools' shares and keys have no checksum to tell
/// by, so a caller who finds none in the parts should try the file as plain text.
///
/// # Errors
///
/// If the file as a whole cannot be read, or passes a limit. A part that cannot be read is
/// [`Content::Unreadable`].
pub(crate) fn unpack(file: &[u8]) -> Result<Option<Vec<Part>>, DocumentFault> {
    if is_own_page(file) {
        return Ok(Some(Vec::new()));
    }
    if !is_document(file) {
        return Ok(None);
    }
    if file.len() > LONGEST_DOCUMENT {
        return Err(DocumentFault::TooLarge {
            limit: LONGEST_DOCUMENT,
        });
    }
    match read(file) {
        Err(_) if !sound_blocks(file).is_empty() => Ok(None),
        outcome => outcome,
    }
}

#[cfg(not(feature = "documents"))]
fn read(file: &[u8]) -> Result<Option<Vec<Part>>, DocumentFault> {
    let format = match sniff::kind(file) {
        Kind::Unreadable(fault) => return Err(fault),
        Kind::Compound => return Err(sniff::name_compound(file)),
        Kind::Zip | Kind::Gzip => DocumentFormat::Archive,
        Kind::Mail | Kind::Mailbox => DocumentFormat::Mail,
        Kind::Picture | Kind::Tiff => DocumentFormat::Picture,
        Kind::Rtf => DocumentFormat::Office,
        Kind::Pdf => DocumentFormat::Pdf,
        Kind::Html => DocumentFormat::WebPage,
        Kind::Json | Kind::Xml | Kind::Csv(_) => return Ok(None),
        Kind::Payload | Kind::Text | Kind::Unknown => return Ok(None),
    };
    Err(DocumentFault::NeedsFeature {
        format,
        feature: "documents",
    })
}

/// Whether `file` is regrow's offline page, which holds no share but shows what one looks like.
pub(crate) fn is_own_page(file: &[u8]) -> bool {
    find(
        &file[..file.len().min(512)],
        br#"<meta name="generator" content="regrow">"#,
    )
    .is_some()
}

/// The regrow files whose text form stands in `text` as it is, with checksums that hold.
fn sound_blocks(text: &[u8]) -> Vec<SecretBytes> {
    let blocks = text::decode(text).unwrap_or_default();
    blocks
        .into_iter()
        .flatten()
        .map(|block| block.bytes)
        .collect()
}

/// Where `wanted`, which is not empty, first stands in `bytes`.
fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes
        .windows(wanted.len())
        .position(|window| window[0] == wanted[0] && window == wanted)
}
