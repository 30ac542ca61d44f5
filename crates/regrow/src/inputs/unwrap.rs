//! Taking regrow files out of whatever they came in: documents, text, age, or one inside another.

use std::io::{Cursor, Read, Seek, SeekFrom};

use regrow_core::outcome::{DocumentFault, DocumentFormat, Fault, Warning};
use regrow_core::support::{SecretBytes, read_whole};
use regrow_core::value::Kind;
use regrow_envelope::documents::{self, Content, DocumentPart};
use regrow_envelope::is_encrypted;
use regrow_envelope::keys::Identity;
use regrow_envelope::text::qr_codes::{self, Pile, Sorted};
use regrow_envelope::text::{self, Block, armor, chars, read};

use super::copies::Copies;
use super::file::{File, Origin, PossibleBox, Seekable, Shared, Wrapping};
use super::reject::{Reject, SeemsToBe, is_private_key};
use super::unpacked::{START, Unpacked, longest, start_of};
use super::waiting::Waiting;
use super::{answers, wrapped, zipped};

/// An encrypted piece in a mail that is itself encrypted is as deep as people go.
const DEEPEST_ENCRYPTION: usize = 2;
/// The most files and codes in one source. Each is compared with those before it.
const MOST_BLOCKS: usize = 8192;
/// A share of no more bytes is printed on one page, unless its label and its names are very long.
const LONGEST_ON_ONE_PAGE: usize = 640;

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
    /// The names of all files that came out of a text or a document.
    names: Vec<[u8; 8]>,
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
        let mut extracted = self.file_or_box(place, bytes.clone(), read);
        (extracted.rejects).extend(zipped::without_start(&place.origin, bytes));
        extracted.extend(self.finished_piles());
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

    /// The piles that have not given their file yet.
    pub(super) fn open_piles(&self) -> impl Iterator<Item = (&Origin, &Pile)> {
        let is_open =
            |(_, pile): &(&Origin, &Pile)| !self.names.iter().any(|name| pile.is_of(name));
        self.pile_origins.iter().zip(&self.piles).filter(is_open)
    }

    fn finished_piles(&mut self) -> Extracted<'a> {
        let finished = self
            .open_piles()
            .filter_map(|(origin, pile)| Some((origin.clone(), pile.assemble().ok()?)));
        let mut extracted = Extracted::default();
        for (origin, block) in finished.collect::<Vec<_>>() {
            let wrapping = Wrapping {
                is_long_sheet: block.bytes.len() > LONGEST_ON_ONE_PAGE,
                ..Wrapping::default()
            };
            extracted.extend(self.block(Nesting { origin, wrapping }, block));
        }
        extracted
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

    /// A sheet within a document, which the reader has handed back unread.
    fn sheet(&mut self, place: &Nesting, pdf: &SecretBytes) -> Result<Extracted<'a>, Fault> {
        let mut bytes = Shared::new(Box::new(Cursor::new(pdf.clone())));
        let sheet = self.document_to_read(place.clone(), start_of(&mut bytes)?, bytes);
        if self.sets_aside(&sheet) {
            return Ok(Extracted::elsewhere());
        } else if self.is_in_sheet {
            return Err(Fault::Document(DocumentFault::TooDeep { limit: 1 }));
        }
        self.is_in_sheet = true;
        let extracted = self.source(place, Box::new(sheet.bytes));
        self.is_in_sheet = false;
        extracted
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

    fn document(&mut self, place: &Nesting, parts: &[DocumentPart]) -> Extracted<'a> {
        let mut by_part = Vec::new();
        let mut member = place.origin.steps();
        // Sheets come last, when the shares beside them are known.
        let is_sheet = |part: &&DocumentPart| matches!(part.content, Content::Sheet(_));
        let (sheets, others): (Vec<_>, Vec<_>) = parts.iter().partition(is_sheet);
        for part in others.into_iter().chain(sheets) {
            let mut place = place.clone();
            place.origin.place.extend_from_slice(&part.place);
            let bytes = match &part.content {
                Content::Text(bytes) | Content::File(bytes) => &bytes[..],
                _ => &[],
            };
            let is_member = self.keeps_boxes
                && std::mem::replace(&mut member, place.origin.steps()) != place.origin.steps();
            if is_member {
                self.note_member(&place.origin, &mut Cursor::new(bytes));
            }
            let known = self.candidates.len();
            let mut extracted = Extracted::default();
            match &part.content {
                Content::Text(text) => {
                    if self.is_board && place.wrapping.encryptions == 0 && is_private_key(text) {
                        self.private_key = Some(place.origin.clone());
                    }
                    extracted = self.text(&place, text);
                }
                Content::Codes(texts) => texts
                    .iter()
                    .for_each(|text| extracted.extend(self.text(&place, text))),
                Content::File(bytes) => extracted = self.in_memory(&place, bytes.clone()),
                Content::Sheet(pdf) => {
                    extracted =
                        (self.sheet(&place, pdf)).unwrap_or_else(|fault| place.reject(fault));
                }
                // A box is judged apart. A stranger may be a logo, so it is spoken of only if
                // nothing else is found.
                Content::Unreadable(fault) => {
                    extracted = place.reject(Fault::Document(*fault));
                    (extracted.rejects)
                        .retain(|reject| !reject.is_unrelated() && !place.origin.is_named_as_box());
                }
            }
            // Two members may have one name.
            let may_be_box = is_member || place.origin.may_be_of_box();
            if may_be_box && self.candidates.len() == known && !extracted.has_something() {
                let bytes = Cursor::new(SecretBytes::from(bytes.to_vec()));
                self.note_if_box(&place.origin, Shared::new(Box::new(bytes)));
            }
            // Nobody made a typing mistake in what a scanner has guessed.
            if let Some(doubt) = part
                .doubt
                .filter(|_| extracted.rejects.iter().any(Reject::is_of_text))
            {
                extracted.rejects.retain(|reject| !reject.is_of_text());
                extracted.extend(place.reject(Fault::Document(doubt)));
            }
            by_part.extend((!extracted.is_empty()).then_some((part, extracted)));
        }

        let useful: Vec<_> = by_part
            .iter()
            .filter(|(_, extracted)| extracted.has_something())
            .map(|&(part, _)| part)
            .collect();
        let mut all = Extracted::default();
        for (part, mut extracted) in by_part {
            // A mail's text and its HTML say the same, so one that is garbled is no loss.
            if !extracted.has_something()
                && useful.iter().any(|other| other.is_alternative_to(part))
            {
                extracted.rejects.clear();
            }
            all.extend(extracted);
        }
        all
    }

    fn text(&mut self, place: &Nesting, text: &[u8]) -> Extracted<'a> {
        let mut extracted = self.plain_text(place, text);
        if extracted.is_empty() {
            for file in wrapped::files(text) {
                let start = &file[..file.len().min(START)];
                if !text::is_binary(start) && !start.starts_with(b"age-encryption.org/") {
                    extracted.extend(self.plain_text(place, &file));
                } else if self.blocks < MOST_BLOCKS {
                    self.blocks += 1;
                    extracted.extend(self.in_memory(place, file));
                }
            }
        }
        extracted
    }

    fn plain_text(&mut self, place: &Nesting, text: &[u8]) -> Extracted<'a> {
        let mut blocks = Vec::new();
        for run in chars::split_joined(text) {
            match read::blocks(run) {
                Ok(found) => blocks.extend(found),
                Err(fault) => return place.reject(fault),
            }
            blocks.extend(armor::blocks(run));
        }
        let was_within_limit = self.blocks <= MOST_BLOCKS;
        self.blocks += blocks.len();
        let mut extracted = Extracted::default();
        if self.blocks > MOST_BLOCKS {
            let too_many = Fault::Document(DocumentFault::TooManyParts { limit: MOST_BLOCKS });
            return if was_within_limit {
                place.reject(too_many)
            } else {
                extracted
            };
        }
        let mut files = Vec::new();
        for block in blocks {
            match block.and_then(|block| Pile::sort(&mut self.piles, block)) {
                Ok(Sorted::File(block)) => files.push(block),
                Ok(Sorted::Code(pile)) => {
                    extracted.had_more = true;
                    self.codes.push((pile, place.origin.source));
                    self.pile_origins
                        .extend((pile == self.pile_origins.len()).then(|| place.origin.clone()));
                }
                Err(fault) => extracted.extend(place.reject(fault)),
            }
        }
        if extracted.rejects.iter().any(Reject::is_of_text) {
            self.copies.broken.push(text.to_vec().into());
        }
        let are_several = files.len() + extracted.rejects.len() > 1;
        for block in files {
            let mut place = place.clone();
            place.origin.line = are_several.then_some(block.line);
            extracted.extend(self.block(place, block));
        }
        extracted
    }

    fn block(&mut self, mut place: Nesting, block: Block) -> Extracted<'a> {
        place.wrapping.is_text = true;
        place.wrapping.corrections.extend(block.corrections);
        self.copies.whole.push(block.bytes.clone());
        self.in_memory(&place, block.bytes)
    }

    fn in_memory(&mut self, place: &Nesting, file: SecretBytes) -> Extracted<'a> {
        // `blake3::Hash` compares in constant time.
        let hash = zeroize::Zeroizing::new(blake3::Hasher::new())
            .update(&file)
            .finalize();
        if self.seen[self.group].contains(&hash) {
            return Extracted::elsewhere();
        }
        self.seen[self.group].push(hash);
        self.names.push(qr_codes::name(&file));
        let start = SecretBytes::from(file[..file.len().min(START)].to_vec());
        self.binary(place, &start, Box::new(Cursor::new(file)))
            .unwrap_or_else(|fault| place.reject(fault))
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
