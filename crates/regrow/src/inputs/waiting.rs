//! Documents wait until the plain files have been read. They are then read on all cores, unless they
//! cannot change the result:
//!
//! - A sheet whose share has been read beside it is read only in a check.
//! - Pictures and PDFs are not read once a secret that the user has named is verified.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use regrow_core::engine::Wanted;
use regrow_core::outcome::DocumentFormat;
use regrow_core::support::{SecretBytes, pipeline};
use regrow_core::value::Kind;
use regrow_envelope::documents::{self, LONGEST_DOCUMENT};

use super::Inputs;
use super::file::Shared;
use super::unpacked::Unpacked;
use super::unwrap::Nesting;

/// The most documents that are held in memory at once, and the unpacked bytes after which no more are begun.
const MOST_AT_ONCE: usize = 64;
const BYTES_AT_ONCE: usize = 64 << 20;
/// What the search of an ordinary photo takes.
const READER_MEMORY: usize = 80 << 20;

/// A document that has not been read.
#[derive(Clone, Debug)]
pub(super) struct Waiting<'a> {
    pub(super) place: Nesting,
    pub(super) bytes: Shared<'a>,
    pub(super) start: SecretBytes,
    /// The source or folder that it is in, as a place in `Unwrapper::seen`.
    pub(super) group: usize,
    /// If it is a sheet, the hash of its share.
    pub(super) repeats: Option<blake3::Hash>,
}

impl Waiting<'_> {
    /// Whether it is slow to search. A file that may hold a newer box is never left out.
    fn may_be_left(&self, keeps_boxes: bool) -> bool {
        match documents::format_of(&self.start) {
            _ if keeps_boxes && self.place.origin.may_be_of_box() => false,
            Some(DocumentFormat::Picture) => true,
            Some(DocumentFormat::Pdf) => !keeps_boxes,
            _ => false,
        }
    }
}

impl<'a> Inputs<'a> {
    /// Leaves the documents that are added from now on for [`Inputs::read_documents`].
    #[doc(hidden)]
    pub fn put_off_documents(&mut self) {
        self.puts_off = true;
    }

    /// Reads the documents that were put off.
    #[doc(hidden)]
    pub fn read_documents(&mut self) {
        self.read_waiting(|_| true, |_| false);
    }

    /// As [`Inputs::read_documents`], and also the sheets that repeat a share.
    #[doc(hidden)]
    pub fn read_for_check(&mut self) {
        let sheets = std::mem::take(&mut self.unwrapper.repeated_sheets);
        self.unwrapper.waiting.extend(sheets);
        self.unwrapper.reads_repeated_sheets = true;
        self.read_documents();
    }

    /// As [`Inputs::read_documents`], but only until the secret that is named in `wanted`, or by the
    /// user's own share or key, is verified. Any other way of verifying it gives the same bytes.
    #[doc(hidden)]
    pub fn read_enough_for(&mut self, wanted: &Wanted) {
        let keeps_boxes = self.unwrapper.keeps_boxes;
        self.read_waiting(|it| !it.may_be_left(keeps_boxes), |_| false);
        let is_named = (self.narrowed(Kind::Share, wanted)).is_ok_and(|it| it.settles(Kind::Share));
        let mut tried_with = 0;
        let is_enough = |inputs: &mut Self| {
            let has_more = std::mem::replace(&mut tried_with, inputs.files.len()) < tried_with;
            let combined =
                (is_named && has_more).then(|| inputs.combine(wanted, || Ok(io::sink())));
            // A warning may say that the id vouches for less.
            matches!(combined, Some(Ok(combined)) if combined.warnings.is_empty())
        };
        self.read_waiting(|_| true, is_enough);
    }

    /// Reads the waiting documents that are `due`, in growing batches, until there `is_enough`.
    fn read_waiting(
        &mut self,
        due: impl Fn(&Waiting<'a>) -> bool,
        mut is_enough: impl FnMut(&mut Self) -> bool,
    ) {
        self.puts_off = false;
        let mut due = VecDeque::from_iter(self.unwrapper.waiting.extract_if(.., |it| due(it)));
        due.retain(|it| !self.unwrapper.sets_aside(it));
        let has_read = !due.is_empty();
        let mut most = 4;
        while !due.is_empty() && !is_enough(self) {
            let batch = Vec::from_iter(due.iter().take(most));
            most = MOST_AT_ONCE.min(2 * most);
            let held = AtomicUsize::new(0);
            let results = pipeline::map(&batch, READER_MEMORY, |it| {
                (held.load(Relaxed) < BYTES_AT_ONCE).then(|| {
                    let (bytes, outermost) = (it.bytes.clone(), it.place.outermost());
                    let unpacked = Unpacked::read(bytes, &it.start, LONGEST_DOCUMENT, outermost);
                    held.fetch_add(unpacked.as_ref().map_or(0, Unpacked::size), Relaxed);
                    unpacked
                })
            });
            for unpacked in results.into_iter().map_while(|result| result) {
                let document = due
                    .pop_front()
                    .expect("the batch is the first that are due");
                let origin = document.place.origin.clone();
                let extracted = self.unwrapper.resume(document, unpacked);
                self.take(&origin, extracted);
            }
        }
        self.unwrapper.waiting.extend(due);
        self.close_folders();
        if has_read {
            self.restore_order();
        }
    }

    /// Puts the files and the rejects in the order of their sources.
    fn restore_order(&mut self) {
        self.rejects.sort_by_key(|reject| reject.origin.source);
        if let Some(place) = self.own.as_mut().and_then(|own| own.place.as_mut()) {
            let own = self.files[*place].origin().source;
            let files = self.files.iter();
            *place = files.filter(|file| file.origin().source < own).count();
        }
        self.files.sort_by_key(|file| file.origin().source);
    }
}
