//! Taking regrow files out of whatever they came in: documents, text, age, or one inside another.

mod contents;

use std::io::{Read, Seek, SeekFrom};

use regrow_core::outcome::{DocumentFault, DocumentFormat, Fault, Warning};
use regrow_core::support::{SecretBytes, read_whole};
use regrow_core::value::Kind;
use regrow_envelope::documents;
use regrow_envelope::is_encrypted;
use regrow_envelope::keys::Identity;
use regrow_envelope::text;
use regrow_envelope::text::qr_codes::Pile;

use super::copies::Copies;
use super::file::{File, Origin, PossibleBox, Seekable, Shared, Wrapping};
use super::reject::{Reject, SeemsToBe, is_private_key};
use super::unpacked::{Unpacked, longest, start_of};
use super::waiting::Waiting;
use super::{answers, zipped};

/// An encrypted piece in a mail that is itself encrypted is as deep as people go.
const DEEPEST_ENCRYPTION: usize = 2;
/// What a source, or a part of one, gave.
#[derive(Default)]
pub(super) struct Extracted<'a> {
    pub(super) files: Vec<File<'a>>,
    pub(super) rejects: Vec<Reject>,
    /// Whether it also had something that is accounted for elsewhere: a QR code, a repeat, or a
    /// document that waits.
    pub(super) had_more: bool,
}

impl<'a> Extracted<'a> {
    pub(super) fn rejecting(reject: Reject) -> Self {
        Self {
            rejects: vec![reject],
            ..Self::default()
        }
    }

    fn elsewhere() -> Self {
        Self {
            had_more: true,
            ..Self::default()
        }
    }

    fn has_something(&self) -> bool {
        !self.files.is_empty() || self.had_more
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.has_something() && self.rejects.is_empty()
    }

    pub(super) fn extend(&mut self, more: Self) {
        self.files.extend(more.files);
        self.rejects.extend(more.rejects);
        self.had_more |= more.had_more;
    }
}

/// How far the unwrapping has come.
#[derive(Clone, Debug)]
pub(super) struct Nesting {
    pub(super) origin: Origin,
    wrapping: Wrapping,
}

#[derive(Debug, Default)]
pub(super) struct Unwrapper<'a> {
    pub(super) identity: Option<&'a Identity>,
    /// The QR codes of all sources, since a sheet may have been photographed in parts.
    pub(super) piles: Vec<Pile>,
    /// For each code that was read, the place of its pile and the number of its source.
    pub(super) codes: Vec<(usize, usize)>,
    /// Where each pile was begun.
    pile_origins: Vec<Origin>,
    /// The names of all files that came out of a text or a document, each with its source.
    names: Vec<([u8; 8], usize)>,
    /// The hashes of those in each source or folder, where the same file twice is one file.
    seen: Vec<Vec<blake3::Hash>>,
    /// The place in `seen` of what is being read.
    group: usize,
    /// Whether the latest source is in a folder.
    is_in_folder: bool,
    pub(super) waiting: Vec<Waiting<'a>>,
    /// The sheets that were not read, as their shares were.
    pub(super) repeated_sheets: Vec<Waiting<'a>>,
    pub(super) reads_repeated_sheets: bool,
    /// Whether a sheet is being read. No sheet holds another, and only a false reader says so.
    is_in_sheet: bool,
    /// How many files and codes this source has had.
    blocks: usize,
    copies: Copies,
    /// Any of them may be a box.
    pub(super) candidates: Vec<PossibleBox<'a>>,
    /// Whether the same file in two places is two files, and the parts of kits are noted.
    pub(super) keeps_repeats: bool,
    /// Each file that is named as a kit's README is.
    pub(super) readmes: Vec<(Origin, SecretBytes)>,
    /// Each file that is named as a kit's sheet is.
    pub(super) sheets: Vec<Origin>,
    /// Whether an encrypted archive is a box, and is not searched for regrow files.
    pub(super) keeps_boxes: bool,
    /// Whether a private key in a folder is a reject, and is not passed over.
    pub(super) minds_keys: bool,
    /// Whether these are a board's files, among which no private key may lie.
    is_board: bool,
    /// Where a document on the board holds one.
    pub(super) private_key: Option<Origin>,
}

impl<'a> Unwrapper<'a> {
    pub(super) fn of(kind: Kind) -> Self {
        Self {
            is_board: kind == Kind::Post,
            ..Self::default()
        }
    }

    /// What follows is in another source or folder.
    pub(super) fn begin_group(&mut self, is_folder: bool) {
        self.is_in_folder = is_folder;
        self.group = self.seen.len();
        self.seen.push(Vec::new());
    }

    /// What `source` gives. A document gives nothing yet, and joins those that wait.
    pub(super) fn unwrap(
        &mut self,
        origin: Origin,
        source: Box<dyn Seekable + 'a>,
    ) -> Extracted<'a> {
        let mut bytes = Shared::new(source);
        self.note_member(&origin, &mut bytes);
        let place = Nesting {
            origin,
            wrapping: Wrapping::default(),
        };
        let start = match start_of(&mut bytes) {
            Ok(start) => start,
            Err(fault) => return self.whole_source(&place, bytes, |_| Err(fault)),
        };
        let limit = longest(&start);
        if limit != Some(documents::LONGEST_DOCUMENT) || documents::is_own_page(&start) {
            return self.whole_source(&place, bytes.clone(), |this| {
                this.begun(&place, &start, limit, Box::new(bytes))
            });
        } else if self.is_board && documents::format_of(&start) == Some(DocumentFormat::Picture) {
            return place.reject(Fault::NotRegrow);
        }
        let document = self.document_to_read(place, start, bytes);
        self.waiting.push(document);
        Extracted::elsewhere()
    }

    /// What a `document` that has waited gives.
    pub(super) fn resume(
        &mut self,
        document: Waiting<'a>,
        unpacked: Result<Unpacked<'a>, Fault>,
    ) -> Extracted<'a> {
        self.group = document.group;
        self.begin_member();
        let place = &document.place;
        self.whole_source(place, document.bytes, |this| {
            Ok(this.unpacked(place, unpacked?, false))
        })
    }

    fn document_to_read(
        &self,
        place: Nesting,
        start: SecretBytes,
        mut bytes: Shared<'a>,
    ) -> Waiting<'a> {
        let mut end = [0; documents::SHEET_END];
        let has_end = start.starts_with(b"%PDF-")
            && (bytes.seek(SeekFrom::End(-(end.len() as i64))))
                .and_then(|_| bytes.read_exact(&mut end))
                .is_ok();
        Waiting {
            place,
            bytes,
            start,
            group: self.group,
            repeats: documents::share_on_sheet(&end).filter(|_| has_end),
        }
    }

    /// Sets `document` aside if it is a sheet whose share has been read beside it, and says so.
    pub(super) fn sets_aside(&mut self, document: &Waiting<'a>) -> bool {
        let is_repeat = !self.keeps_repeats
            && !self.reads_repeated_sheets
            && (document.repeats).is_some_and(|share| self.seen[document.group].contains(&share));
        (self.repeated_sheets).extend(is_repeat.then(|| document.clone()));
        is_repeat
    }

    /// Runs `read` on a source, and settles what holds for a source as a whole.
    fn whole_source(
        &mut self,
        place: &Nesting,
        bytes: Shared<'a>,
        read: impl FnOnce(&mut Self) -> Result<Extracted<'a>, Fault>,
    ) -> Extracted<'a> {
        self.blocks = 0;
        self.copies = Copies::default();
        let codes = self.codes.len();
        let mut extracted = self.file_or_box(place, bytes.clone(), read);
        if !extracted.has_something() {
            (extracted.rejects).extend(zipped::without_start(&place.origin, bytes));
        }
        extracted.extend(self.finished_piles(codes));
        if !extracted.files.is_empty() {
            // A kit has a box beside its share.
            (extracted.rejects).retain(|reject| reject.seems_to_be != Some(SeemsToBe::Box));
        }
        let copies = std::mem::take(&mut self.copies);
        if let Some(file) = extracted.files.first_mut()
            && extracted.rejects.iter().any(Reject::is_of_text)
            && file.kind().is_some_and(|kind| copies.lose_nothing(kind))
        {
            extracted.rejects.retain(|reject| !reject.is_of_text());
            file.wrapping.notes.push(Warning::PartialCopy);
        }
        extracted
    }

    /// Runs `read` on a file of any sort, and keeps it as a candidate if it may be a box.
    fn file_or_box(
        &mut self,
        place: &Nesting,
        bytes: Shared<'a>,
        read: impl FnOnce(&mut Self) -> Result<Extracted<'a>, Fault>,
    ) -> Extracted<'a> {
        let known = self.candidates.len();
        let extracted = read(self).unwrap_or_else(|fault| place.reject(fault));
        if self.candidates.len() == known && !extracted.has_something() {
            self.note_if_box(&place.origin, bytes);
        }
        extracted
    }

    fn begin_member(&mut self) {
        if let Some(seen) = self.seen.get_mut(self.group).filter(|_| self.keeps_repeats) {
            seen.clear();
        }
    }

    /// Notes a file that tells what a kit should hold.
    pub(super) fn note_member(&mut self, origin: &Origin, file: &mut (impl Read + Seek)) {
        const LONGEST_README: usize = 1 << 20;
        self.begin_member();
        match &origin.file_name()[..] {
            _ if !self.keeps_boxes => {}
            "sheet.pdf" => self.sheets.push(origin.clone()),
            "README.txt" => {
                let text = read_whole(file, LONGEST_README).ok().flatten();
                self.readmes.extend(text.map(|text| (origin.clone(), text)));
            }
            _ => {}
        }
    }

    /// Keeps a file that gave nothing, if it may be a box. Damage can leave nothing of one but its name.
    fn note_if_box(&mut self, origin: &Origin, bytes: Shared<'a>) {
        let looks_like_box = || {
            let (mut file, mut start) = (bytes.clone(), [0; 40]);
            let is_read = file
                .rewind()
                .and_then(|()| file.read_exact(&mut start))
                .is_ok();
            is_read && is_encrypted(&start) || shows_seal(&bytes)
        };
        if self.keeps_boxes && (origin.may_be_of_box() || looks_like_box()) {
            let origin = origin.clone();
            self.candidates.push(PossibleBox { origin, bytes });
        }
    }

    fn source(
        &mut self,
        place: &Nesting,
        mut source: Box<dyn Seekable + 'a>,
    ) -> Result<Extracted<'a>, Fault> {
        let start = start_of(&mut source)?;
        self.begun(place, &start, longest(&start), source)
    }

    /// A `source` whose `start` has been read, and gave this `limit`.
    fn begun(
        &mut self,
        place: &Nesting,
        start: &[u8],
        limit: Option<usize>,
        mut source: Box<dyn Seekable + 'a>,
    ) -> Result<Extracted<'a>, Fault> {
        if let Some(limit) = limit {
            let unpacked = Unpacked::read(Shared::new(source), start, limit, place.outermost())?;
            let is_passed_over =
                self.is_in_folder && unpacked.parts.is_none() && place.outermost().is_some();
            return Ok(self.unpacked(place, unpacked, is_passed_over));
        }
        // Armor may have a signature after it, or a second block, which only a reader of text gets past.
        let io = |error| Fault::io(&error);
        let is_armor = start.starts_with(b"-----") && !place.wrapping.is_text;
        if is_armor && let Some(text) = read_whole(&mut source, text::LONGEST_TEXT).map_err(io)? {
            return Ok(self.text(place, &text));
        }
        self.binary(place, start, source)
    }

    /// What a text or a document gives. No time is spent on naming one that `is_passed_over`.
    fn unpacked(
        &mut self,
        place: &Nesting,
        unpacked: Unpacked<'a>,
        is_passed_over: bool,
    ) -> Extracted<'a> {
        let mut extracted = match &unpacked.parts {
            Some(parts) => self.document(place, parts),
            None => self.text(place, &unpacked.bytes),
        };
        for (origin, bytes) in unpacked.boxes {
            let wrapping = place.wrapping.clone();
            let place = &Nesting { origin, wrapping };
            let mut found = self.file_or_box(place, bytes.clone(), |this| {
                this.source(place, Box::new(bytes))
            });
            // A box whose header is damaged is judged apart.
            (found.rejects).retain(|reject| reject.fault != Fault::NotRegrow);
            extracted.extend(found);
        }
        if !extracted.is_empty() {
            return extracted;
        }
        let (origin, parts) = (place.origin.clone(), unpacked.parts.as_deref());
        Extracted::rejecting(match is_passed_over && !origin.is_named_as_ours() {
            true => {
                let minds_keys = self.is_board || self.minds_keys;
                Reject::in_folder(origin, minds_keys && is_private_key(&unpacked.bytes))
            }
            false => Reject::without_files(origin, &unpacked.bytes, parts),
        })
    }

    /// A binary regrow file, or an age file.
    fn binary(
        &mut self,
        place: &Nesting,
        start: &[u8],
        file: Box<dyn Seekable + 'a>,
    ) -> Result<Extracted<'a>, Fault> {
        let mut place = place.clone();
        if !is_encrypted(start) {
            let mut file = File::new(place.origin, place.wrapping, file);
            if file.kind() == Some(Kind::Answer) {
                let (share, boxes) = answers::unpack(file)?;
                self.candidates.extend(boxes);
                file = share;
            }
            return Ok(Extracted {
                files: vec![file],
                ..Extracted::default()
            });
        }
        if place.wrapping.encryptions == DEEPEST_ENCRYPTION {
            return Err(Fault::Document(DocumentFault::TooDeep {
                limit: DEEPEST_ENCRYPTION,
            }));
        }
        place.wrapping.encryptions += 1;
        let file = Shared::new(file);
        let opened = self.decrypt(Box::new(file.clone()), &mut place.wrapping);
        let opened = opened.and_then(|mut opened| {
            let mut start = [0; 2];
            // age panics if its first seek comes after a read that failed.
            let mut peek = || opened.rewind().and_then(|()| opened.read_exact(&mut start));
            let is_box = self.keeps_boxes && peek().is_ok() && start == *b"PK";
            if is_box {
                Err(Fault::Locked)
            } else {
                Ok(opened)
            }
        });
        match opened {
            Ok(opened) => self.source(&place, opened),
            Err(fault) => {
                let reject = Reject::sealed(place.origin.clone(), fault, shows_seal(&file));
                // Inside another age file, a box is no box.
                if place.wrapping.encryptions == 1 {
                    let (origin, bytes) = (place.origin, file);
                    self.candidates.push(PossibleBox { origin, bytes });
                }
                Ok(Extracted::rejecting(reject))
            }
        }
    }

    fn decrypt(
        &self,
        file: Box<dyn Seekable + 'a>,
        wrapping: &mut Wrapping,
    ) -> Result<Box<dyn Seekable + 'a>, Fault> {
        let opened = self.identity.ok_or(Fault::Locked)?.open(file);
        let (opened, opener) = opened.map_err(|error| error.into_fault())?;
        wrapping.openers.push(opener);
        Ok(Box::new(opened))
    }
}

fn shows_seal(file: &Shared<'_>) -> bool {
    regrow_boxes::shows_seal(regrow_boxes::FileStart::of(&mut file.clone()).bytes())
}

impl Nesting {
    /// The origin, unless this lies in another file.
    pub(super) fn outermost(&self) -> Option<&Origin> {
        (self.origin.place.is_empty() && self.wrapping.encryptions == 0).then_some(&self.origin)
    }

    fn reject<'a>(&self, fault: Fault) -> Extracted<'a> {
        Extracted::rejecting(Reject::new(self.origin.clone(), fault))
    }
}
