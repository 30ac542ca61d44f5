//! Tells the document parsers how to recognise regrow's files.

use regrow_core::format::record::MAGIC;
use regrow_core::support::SecretBytes;
use regrow_documents::{OwnFile, Progress, Target};
use zeroize::Zeroizing;

use crate::qr;
use crate::text::chars::{Chars, decode};
use crate::text::qr_codes::Pile;
use crate::text::{self, is_binary};

const AGE_MAGIC: &str = "age-encryption.org/v1";

#[derive(Default)]
pub(super) struct Shares {
    /// The QR codes found so far in the document's pictures, grouped by file.
    piles: Vec<Pile>,
}

impl Target for Shares {
    fn own_file(&self, start: &[u8]) -> Option<OwnFile> {
        // Test the magic first: the checks below would branch on the secret bytes after the header.
        if start.starts_with(MAGIC) {
            Some(OwnFile::Binary)
        } else if is_spoilt(start, &Zeroizing::new(self.decode_text(start))) {
            Some(OwnFile::Spoilt)
        } else if is_binary(&start[..start.len().min(16)])
            || start.starts_with(AGE_MAGIC.as_bytes())
        {
            Some(OwnFile::Binary)
        } else {
            is_own_page(start).then_some(OwnFile::Page)
        }
    }

    fn is_sheet(&self, pdf: &[u8]) -> bool {
        super::share_on_sheet(pdf).is_some()
    }

    fn decode_text(&self, file: &[u8]) -> String {
        let decoded = decode(file);
        // Reallocating would leave an unwiped copy of a share's text.
        let mut text = String::with_capacity(decoded.len());
        text.extend(Chars::new(&decoded).map(|(c, _)| c));
        text
    }

    fn checked_blocks(&self, text: &[u8]) -> Vec<SecretBytes> {
        sound_blocks(text)
    }

    fn may_hold_block(&self, file: &[u8]) -> bool {
        file.windows(6)
            .any(|word| word.eq_ignore_ascii_case(b"regrow"))
    }

    fn progress(&mut self, codes: &[SecretBytes]) -> Progress {
        qr::progress(&mut self.piles, codes)
    }
}

/// The files that decode from `text` directly, with no document parser.
pub(super) fn sound_blocks(text: &[u8]) -> Vec<SecretBytes> {
    let blocks = text::decode(text).unwrap_or_default();
    blocks
        .into_iter()
        .flatten()
        .map(|block| block.bytes)
        .collect()
}

/// Whether `file` is regrow's offline page, whose sample text must not be read as a share.
pub fn is_own_page(file: &[u8]) -> bool {
    const MARK: &[u8] = br#"<meta name="generator" content="regrow">"#;
    let start = &file[..file.len().min(512)];
    start
        .windows(MARK.len())
        .any(|window| window[0] == b'<' && window == MARK)
}

/// Whether a binary regrow or age file was corrupted by being saved as text. PowerShell's `>` does
/// that: it decodes output in the console's code page, and writes UTF-16 or UTF-8.
fn is_spoilt(start: &[u8], text: &str) -> bool {
    if text.starts_with(AGE_MAGIC) {
        let Some(rest) = start.strip_prefix(AGE_MAGIC.as_bytes()) else {
            return true;
        };
        // Ciphertext is never valid UTF-8 that has replacement characters.
        let is_utf8 =
            str::from_utf8(rest).map_or_else(|error| error.error_len().is_none(), |_| true);
        let has_replacement = rest.windows(3).any(|bytes| bytes == "\u{fffd}".as_bytes());
        return rest.starts_with(b"\r") || is_utf8 && has_replacement;
    }
    // The magic's first byte is now a non-ASCII character. East Asian code pages swallow the `r`
    // too.
    let mut chars = text.chars();
    let first_is_foreign = chars.next().is_some_and(|c| !c.is_ascii());
    let rest = chars.as_str();
    let Some(rest) = rest.strip_prefix("regrow").or(rest.strip_prefix("egrow")) else {
        return false;
    };
    // The kind and the version follow. They are control characters, which no prose has here.
    let is_record =
        rest.chars().take(2).filter(|c| c.is_control()).count() == 2 && rest.contains('\0');
    first_is_foreign && is_record && !is_binary(&start[..start.len().min(16)])
}
