//! Finding the regrow files among the parts of a document, in a text, and in QR codes.

use std::collections::BTreeSet;
use std::io::Cursor;

use regrow_core::outcome::{DocumentFault, Fault};
use regrow_core::support::SecretBytes;
use regrow_envelope::documents::{Content, DocumentPart};
use regrow_envelope::text::qr_codes::{self, Pile, Sorted};
use regrow_envelope::text::{self, Block, armor, chars, read};

use super::{Extracted, Nesting, Unwrapper};
use crate::inputs::file::{Origin, Shared, Wrapping};
use crate::inputs::reject::{Reject, is_private_key};
use crate::inputs::unpacked::{START, start_of};
use crate::inputs::wrapped;

/// The most files and codes in one source. Each is compared with those before it.
const MOST_BLOCKS: usize = 8192;
/// A share of no more bytes is printed on one page, unless its label and its names are very long.
const LONGEST_ON_ONE_PAGE: usize = 640;

impl<'a> Unwrapper<'a> {
    pub(super) fn document(&mut self, place: &Nesting, parts: &[DocumentPart]) -> Extracted<'a> {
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

    pub(super) fn text(&mut self, place: &Nesting, text: &[u8]) -> Extracted<'a> {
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
        self.names
            .push((qr_codes::name(&file), place.origin.source));
        if self.seen[self.group].contains(&hash) {
            return Extracted::elsewhere();
        }
        self.seen[self.group].push(hash);
        let start = SecretBytes::from(file[..file.len().min(START)].to_vec());
        self.binary(place, &start, Box::new(Cursor::new(file)))
            .unwrap_or_else(|fault| place.reject(fault))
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

    /// The piles that have not given their file yet.
    pub(in crate::inputs) fn open_piles(&self) -> impl Iterator<Item = (&Origin, &Pile)> {
        let is_open =
            |(_, pile): &(&Origin, &Pile)| !self.names.iter().any(|(name, _)| pile.is_of(name));
        self.pile_origins.iter().zip(&self.piles).filter(is_open)
    }

    /// The files of the piles that the codes from the `first` on have finished. One is left out only if
    /// it has come from a source of its own codes, as a sheet's text does.
    pub(super) fn finished_piles(&mut self, first: usize) -> Extracted<'a> {
        let grown = BTreeSet::from_iter(self.codes[first..].iter().map(|code| code.0));
        let finished = grown.into_iter().filter_map(|place| {
            let pile = &self.piles[place];
            let mut sources = self.names.iter().filter(|(name, _)| pile.is_of(name));
            if sources.any(|&(_, source)| self.codes.contains(&(place, source))) {
                return None;
            }
            Some((self.pile_origins[place].clone(), pile.assemble().ok()?))
        });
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
}
