//! The limits on one file, which all that is nested in it draws on together.

use super::DocumentFault;

/// Bytes that are unpacked, decoded or kept, at all depths together.
const MOST_BYTES: usize = 256 << 20;
/// Attachments, files and fields.
const MOST_PARTS: usize = 250_000;
/// Files within files. A mail's groups of parts and a PDF's nested forms count as levels too.
pub(super) const DEEPEST_FILE: usize = 32;
/// Elements, lists or groups within one XML, JSON, RTF or PDF file.
pub(super) const DEEPEST_ELEMENT: usize = 128;
/// In one PDF or TIFF file. The longest sheet has about 55.
pub(super) const MOST_PAGES: usize = 200;

#[derive(Default)]
pub(super) struct Budget {
    bytes: usize,
    parts: usize,
}

impl Budget {
    /// Fails if `bytes` more would pass the limit.
    pub(super) fn afford(&self, bytes: u64) -> Result<(), DocumentFault> {
        if bytes > (MOST_BYTES - self.bytes) as u64 {
            return Err(DocumentFault::TooLarge { limit: MOST_BYTES });
        }
        Ok(())
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), DocumentFault> {
        self.afford(bytes as u64)?;
        self.bytes += bytes;
        Ok(())
    }

    pub(super) fn count_part(&mut self) -> Result<(), DocumentFault> {
        self.parts += 1;
        if self.parts > MOST_PARTS {
            return Err(DocumentFault::TooManyParts { limit: MOST_PARTS });
        }
        Ok(())
    }
}

pub(super) fn check_depth(depth: usize, limit: usize) -> Result<(), DocumentFault> {
    if depth > limit {
        Err(DocumentFault::TooDeep { limit })
    } else {
        Ok(())
    }
}

/// Fails if one text is longer than the readers of shares would search.
pub(super) fn check_text_len(len: usize) -> Result<(), DocumentFault> {
    let limit = crate::envelope::text::LONGEST_TEXT;
    if len > limit {
        Err(DocumentFault::TooLarge { limit })
    } else {
        Ok(())
    }
}
