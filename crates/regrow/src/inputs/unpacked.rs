//! The slow half of reading a text or a document. It needs nothing of the other sources, so several
//! can be read at once.

use std::io::{Read, Seek};

use regrow_core::outcome::{DocumentFault, Fault};
use regrow_core::support::{SecretBytes, read_up_to, read_whole};
use regrow_envelope::documents::{self, Content, DocumentPart};
use regrow_envelope::is_encrypted;
use regrow_envelope::text::{self, chars};

use super::file::{Origin, Shared};
use super::zipped;

/// How many bytes at the start of a source tell what sort it is.
pub const START: usize = documents::SNIFFED;

/// The most that is read of a source that begins with `start`, or `None` if it is streamed at any size.
///
/// A front end that must store a pipe before it can seek in it need keep only one byte more.
pub fn longest(start: &[u8]) -> Option<usize> {
    if documents::is_document(start) {
        Some(documents::LONGEST_DOCUMENT)
    } else {
        (!text::is_binary(start) && !is_encrypted(start)).then_some(text::LONGEST_TEXT)
    }
}

/// The first [`START`] bytes of `source`.
pub(super) fn start_of(source: &mut (impl Read + Seek)) -> Result<SecretBytes, Fault> {
    let mut start = SecretBytes::from(vec![0; START]);
    let filled = (source.rewind()).and_then(|()| read_up_to(source, &mut start));
    start.truncate(filled.map_err(|error| Fault::io(&error))?);
    Ok(start)
}

/// A text or a document, in memory.
pub(super) struct Unpacked<'a> {
    pub(super) bytes: SecretBytes,
    /// `None` for a plain text.
    pub(super) parts: Option<Vec<DocumentPart>>,
    /// The boxes of a zip file, which are not among `bytes`.
    pub(super) boxes: Vec<(Origin, Shared<'a>)>,
}

impl<'a> Unpacked<'a> {
    /// About how much memory it takes.
    pub(super) fn size(&self) -> usize {
        let size = |part: &DocumentPart| match &part.content {
            Content::Text(it) | Content::File(it) | Content::Sheet(it) => it.len(),
            Content::Codes(_) | Content::Unreadable(_) => 0,
        };
        let parts = self.parts.as_deref().unwrap_or_default();
        self.bytes.len() + size_of_val(parts) + parts.iter().map(size).sum::<usize>()
    }

    /// Reads `source`, which begins with `start` and may have `limit` bytes. `outermost` is its
    /// origin, unless it lies in another file.
    pub(super) fn read(
        mut source: Shared<'a>,
        start: &[u8],
        limit: usize,
        outermost: Option<&Origin>,
    ) -> Result<Self, Fault> {
        // The document reader limits how deep archives nest. And inside an age file, a box is no box.
        let zip = outermost.filter(|_| start.starts_with(b"PK"));
        let (boxes, bytes) = match zip.and_then(|zip| zipped::take_boxes(zip, source.clone())) {
            Some((boxes, rest)) => (boxes, Ok(Some(rest))),
            // A kit's page is long, and its start is enough to pass over it.
            None if start.len() < START || documents::is_own_page(start) => {
                (Vec::new(), Ok(Some(start.to_vec().into())))
            }
            None => (Vec::new(), read_whole(&mut source, limit)),
        };
        let Some(bytes) = bytes.map_err(|error| Fault::io(&error))? else {
            // A film or a disk's image beside the shares hides none.
            let is_print = |c: char| !c.is_ascii_control() || c.is_whitespace();
            let may_hide_share =
                limit == documents::LONGEST_DOCUMENT || chars::decode(start).chars().all(is_print);
            return Err(if may_hide_share {
                Fault::Document(DocumentFault::TooLarge { limit })
            } else {
                Fault::NotRegrow
            });
        };
        let is_document = limit == documents::LONGEST_DOCUMENT;
        let parts = match is_document.then(|| documents::unpack(&bytes)).transpose() {
            Err(fault) if !boxes.is_empty() => Some(vec![Content::Unreadable(fault).into()]),
            parts => parts.map_err(Fault::Document)?.flatten(),
        };
        Ok(Self {
            bytes,
            parts,
            boxes,
        })
    }
}
