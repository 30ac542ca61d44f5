//! Shares on paper: a PDF to print, and a scanner for pictures of it.
//!
//! A sheet has the share twice, as QR codes and in its [text form](crate::text), with instructions for
//! whoever finds it. Any one code may be unreadable. The codes hold plain text, so paper does not
//! depend on [`Scanner`]: [`text::decode`](crate::text::decode) takes what any QR reader gives.
//!
//! ```
//! use regrow::paper::{self, Scanner, Size};
//!
//! # let photo = include_bytes!("sample.png");
//! let mut scanner = Scanner::new();
//! scanner.add(photo)?;
//! let scanned = scanner.finish()?;
//! assert_eq!(scanned.set.terms().label(), Some("Family vault"));
//!
//! // A fresh sheet, in place of the old one.
//! let sheet = paper::print(&scanned.share, Size::A4)?;
//! assert!(sheet.pdf.starts_with(b"%PDF"));
//! assert_eq!((sheet.pages, sheet.codes), (1, 3));
//! # Ok::<(), regrow::Error>(())
//! ```
//!
//! Unlike the rest of this crate, this module is not constant-time, and leaves copies of the share in
//! memory that is not wiped.

mod canvas;
mod drawing;
mod face;
mod fonts;
mod lettering;
mod qr;
mod scan;
mod sheet;
mod wording;

use std::io::Cursor;

pub use drawing::Drawing;
pub use scan::{Scanned, Scanner, codes_in, codes_in_frame};
pub(super) use sheet::{Extras, unprintable_lines};

use crate::ceremony::stream;
use crate::engine::Verified;
pub use crate::envelope::qr::LONGEST_PICTURE;
use crate::outcome::{Error, Reason, Warning};
use crate::support::SecretBytes;

/// The longest share that is printed: 64 KiB, which takes about 55 pages.
pub const LONGEST_SHARE: usize = 64 << 10;

/// A size of paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// 210 by 297 mm.
    #[default]
    A4,
    /// 8.5 by 11 inches.
    Letter,
}

/// What [`print()`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sheet {
    /// The PDF, which is as secret as the share.
    pub pdf: SecretBytes,
    /// How many pages it has.
    pub pages: usize,
    /// How many QR codes it has.
    pub codes: usize,
    /// The characters of the label and the names that the font lacks, or that need shaping or
    /// right-to-left layout. The sheet shows their numbers, as in `[U+5343]`. Tell the user.
    pub unprintable: Vec<char>,
}

impl Sheet {
    /// What the holder should know before they print it.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(
            (!self.unprintable.is_empty()).then(|| Warning::Unprintable(self.unprintable.clone())),
        )
    }
}

/// Verifies `share`, which is binary and unencrypted, and lays it out for printing.
///
/// In one version of this crate, the same share and size always give the same PDF.
///
/// # Errors
///
/// If the share is not sound, or is longer than [`LONGEST_SHARE`].
pub fn print(share: &[u8], size: Size) -> Result<Sheet, Error> {
    print_with(share, size, Extras::default())
}

pub(super) fn print_with(share: &[u8], size: Size, extras: Extras<'_>) -> Result<Sheet, Error> {
    if share.len() > LONGEST_SHARE {
        return Err(Error::invalid(Reason::UnfitForPaper {
            len: share.len(),
            limit: LONGEST_SHARE,
        }));
    }
    let Verified { set, seat, .. } = stream::verify(Cursor::new(share))?;
    sheet::compose(share, &set, seat, size, extras)
}
