//! Taking regrow files out of whatever they came in: documents, text, age, or one inside another.

use std::io::{Cursor, Read, Seek};

use regrow_core::outcome::{DocumentFault, Fault, Warning};
use regrow_core::support::{SecretBytes, read_up_to, read_whole};
use regrow_core::value::Kind;
use regrow_envelope::documents::{self, Content, DocumentPart};
use regrow_envelope::is_encrypted;
use regrow_envelope::keys::Identity;
use regrow_envelope::text::qr_codes::{self, Pile, Sorted};
use regrow_envelope::text::{self, Block, armor, chars, read};

use super::copies::Copies;
use super::file::{File, Origin, PossibleBox, Seekable, Shared, Wrapping};
use super::reject::{Reject, SeemsToBe, is_private_key};
use super::{answers, wrapped, zipped};

/// How many bytes at the start of a source tell what sort it is.
pub const START: usize = documents::SNIFFED;
/// An encrypted piece in a mail that is itself encrypted is as deep as people go.
const DEEPEST_ENCRYPTION: usize = 2;
/// The most files and codes in one source. Each is compared with those before it.
const MOST_BLOCKS: usize = 8192;
/// A share of no more bytes is printed on one page, unless its label and its names are very long.
const LONGEST_ON_ONE_PAGE: usize = 640;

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

/// What a source, or a part of one, gave.
#[derive(Default)]
pub(super) struct Extracted<'a> {
    pub(super) files: Vec<File<'a>>,
    pub(super) rejects: Vec<Reject>,
    /// Whether it also had something that is accounted for elsewhere: a QR code, or a repeat.
    pub(super) had_more: bool,
}

impl<'a> Extracted<'a> {
    pub(super) fn rejecting(reject: Reject) -> Self {
        Self {
            rejects: vec![reject],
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
#[derive(Clone)]
struct Nesting {
    origin: Origin,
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
    /// The hashes of those in this source or folder, where the same file twice is one file.
    recent: Vec<blake3::Hash>,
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
    pub(super) fn begin_group(&mut self) {
        self.recent.clear();
    }

    pub(super) fn unwrap(
        &mut self,
        origin: Origin,
        source: Box<dyn Seekable + 'a>,
    ) -> Extracted<'a> {
        self.blocks = 0;
        self.copies = Copies::default();
        let mut bytes = Shared::new(source);
        self.note_member(&origin, &mut bytes);
        let place = Nesting {
            origin,
            wrapping: Wrapping::default(),
        };
        let mut extracted = self.file_or_box(&place, bytes.clone());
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

    /// Reads a file of any sort, and keeps it as a candidate if it may be a box.
    fn file_or_box(&mut self, place: &Nesting, bytes: Shared<'a>) -> Extracted<'a> {
        let known = self.candidates.len();
        let extracted = self.source(place, Box::new(bytes.clone()));
        if self.candidates.len() == known && !extracted.has_something() {
            self.note_if_box(&place.origin, bytes);
        }
        extracted
    }

    /// Notes a file that tells what a kit should hold.
    pub(super) fn note_member(&mut self, origin: &Origin, file: &mut (impl Read + Seek)) {
        const LONGEST_README: usize = 1 << 20;
        if self.keeps_repeats {
            self.recent.clear();
        }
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

    fn source(&mut self, place: &Nesting, source: Box<dyn Seekable + 'a>) -> Extracted<'a> {
        self.try_source(place, source)
            .unwrap_or_else(|fault| place.reject(fault))
    }

    fn try_source(
        &mut self,
        place: &Nesting,
        mut source: Box<dyn Seekable + 'a>,
    ) -> Result<Extracted<'a>, Fault> {
        let io = |error| Fault::io(&error);
        let mut start = SecretBytes::from(vec![0; START]);
        let filled = source
            .rewind()
            .and_then(|()| read_up_to(&mut source, &mut start))
            .map_err(io)?;
        start.truncate(filled);
        let Some(limit) = longest(&start) else {
            // Armor may have a signature after it, or a second block, which only a reader of text gets past.
            let is_armor = start.starts_with(b"-----") && !place.wrapping.is_text;
            if is_armor
                && let Some(text) = read_whole(&mut source, text::LONGEST_TEXT).map_err(io)?
            {
                return Ok(self.text(place, &text));
            }
            return self.binary(place, &start, source);
        };
        let mut source = Shared::new(source);
        // Only the source itself is opened here: the document reader limits how deep archives nest.
        // And inside an age file, a box is no box.
        let is_source = place.origin.place.is_empty() && place.wrapping.encryptions == 0;
        let is_zip = is_source && start.starts_with(b"PK");
        let unzipped = is_zip.then(|| zipped::take_boxes(&place.origin, source.clone()));
        let (boxes, bytes) = match unzipped.flatten() {
            Some((boxes, rest)) => (boxes, Some(rest)),
            None => (Vec::new(), read_whole(&mut source, limit).map_err(io)?),
        };
        let Some(bytes) = bytes else {
            // A film or a disk's image beside the shares hides none.
            let is_print = |c: char| !c.is_ascii_control() || c.is_whitespace();
            let may_hide_share =
                limit == documents::LONGEST_DOCUMENT || chars::decode(&start).chars().all(is_print);
            return Err(if may_hide_share {
                Fault::Document(DocumentFault::TooLarge { limit })
            } else {
                Fault::NotRegrow
            });
        };
        let parts = match documents::unpack(&bytes) {
            Err(fault) if !boxes.is_empty() => Some(vec![Content::Unreadable(fault).into()]),
            parts => parts.map_err(Fault::Document)?,
        };
        let mut extracted = match &parts {
            Some(parts) => self.document(place, parts),
            None => self.text(place, &bytes),
        };
        for (origin, bytes) in boxes {
            let wrapping = place.wrapping.clone();
            let mut found = self.file_or_box(&Nesting { origin, wrapping }, bytes);
            // A box whose header is damaged is judged apart.
            (found.rejects).retain(|reject| reject.fault != Fault::NotRegrow);
            extracted.extend(found);
        }
        Ok(if extracted.is_empty() {
            Extracted::rejecting(Reject::without_files(
                place.origin.clone(),
                &bytes,
                parts.as_deref(),
            ))
        } else {
            extracted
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
            Ok(opened) => self.try_source(&place, opened),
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
        for part in parts {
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
        if self.recent.contains(&hash) {
            return Extracted {
                had_more: true,
                ..Extracted::default()
            };
        }
        self.recent.push(hash);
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
    fn reject<'a>(&self, fault: Fault) -> Extracted<'a> {
        Extracted::rejecting(Reject::new(self.origin.clone(), fault))
    }
}
