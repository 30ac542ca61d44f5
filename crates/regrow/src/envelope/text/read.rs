//! From any text to the files in it.
//!
//! Layout carries no meaning. Between the markers, every 60 characters are one word of the
//! error-correcting code, wherever the lines now break.

use zeroize::Zeroizing;

use super::alphabet::{look_alike, value};
use super::chars::{Chars, alphanumeric, is_dash, is_layout};
use super::checksum::{CHECK, Refusal, WORD, correct};
use super::{Block, LONGEST_FILE, Position};
use crate::outcome::{Fault, Mistake};
use crate::support::{SecretBytes, ct_eq};

const MOST_BLOCKS: usize = 4096;
/// More corrections than this are made, but not listed.
const MOST_CORRECTIONS: usize = 4096;
/// The letters that may stand between REGROW and the closing dashes.
const LONGEST_TITLE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Marker {
    Begin,
    End,
    Break,
    Resume,
}

/// If a marker's words come next, takes them, and after an opening one its title too.
fn take_marker(chars: &mut Chars<'_>) -> Option<Marker> {
    let next = |chars: &mut Chars<'_>| {
        let (c, _) = chars.find(|&(c, _)| alphanumeric(c).is_some() || !is_layout(c))?;
        Some(alphanumeric(c).unwrap_or_else(|| if is_dash(c) { b'-' } else { 0 }))
    };
    let mut ahead = chars.clone();
    let letters = Zeroizing::new([(); 12].map(|()| next(&mut ahead).unwrap_or(0)));
    let (marker, words) = [
        (Marker::Begin, &b"BEGINREGROW"[..]),
        (Marker::End, b"ENDREGROW"),
        (Marker::Break, b"BREAKREGROW"),
        (Marker::Resume, b"RESUMEREGROW"),
    ]
    .into_iter()
    .find(|(_, words)| ct_eq(words, &letters[..words.len()]))?;

    let mut ahead = chars.clone();
    words.iter().try_for_each(|_| next(&mut ahead).map(drop))?;
    if matches!(marker, Marker::Begin | Marker::Resume) {
        (0..=LONGEST_TITLE).find(|_| next(&mut ahead) == Some(b'-'))?;
    }
    *chars = ahead;
    Some(marker)
}

/// A block whose end has not come yet.
struct Open {
    block: Block,
    /// The word so far, and where each of its characters stood.
    word: SecretBytes,
    places: Vec<Position>,
    /// Words done.
    number: usize,
    /// The bits that do not fill a byte yet, and how many there are.
    bits: Zeroizing<u16>,
    bit_count: u32,
    paused: bool,
    fault: Option<Fault>,
}

impl Open {
    fn new(line: usize) -> Self {
        let block = Block {
            bytes: SecretBytes::new(),
            line,
            corrections: Vec::new(),
        };
        let (word, places, bits) = Default::default();
        Self {
            block,
            word,
            places,
            number: 0,
            bits,
            bit_count: 0,
            paused: false,
            fault: None,
        }
    }

    fn note(&mut self, place: Position) {
        if self.block.corrections.len() < MOST_CORRECTIONS {
            self.block.corrections.push(place);
        }
    }

    /// Takes a letter or digit, or `None` for some other mark that stands where one should.
    fn push(&mut self, character: Option<u8>, place: Position) {
        if self.word.len() == WORD && self.fault.is_none() {
            self.fault = self.end_word(false).err();
        }
        if self.fault.is_some() {
            return;
        }
        let found = character.and_then(value).unwrap_or_else(|| {
            self.note(place);
            character
                .and_then(|character| value(look_alike(character)))
                .unwrap_or(0)
        });
        self.word.push(found);
        self.places.push(place);
    }

    fn end_word(&mut self, last: bool) -> Result<(), Fault> {
        let line = self
            .places
            .first()
            .map_or(self.block.line, |place| place.line);
        if self.word.len() <= CHECK {
            return Err(Fault::text(line, Mistake::EndsTooSoon));
        }
        let wrong =
            correct(self.number, last, &mut self.word).map_err(|refusal| match refusal {
                Refusal::OutOfPlace => Fault::text(line, Mistake::LineOutOfPlace),
                Refusal::TooManyMistakes => Fault::text(line, Mistake::TooManyMistakes),
            })?;
        wrong.into_iter().for_each(|i| self.note(self.places[i]));
        for &value in &self.word[..self.word.len() - CHECK] {
            *self.bits = *self.bits << 5 | u16::from(value);
            self.bit_count += 5;
            if self.bit_count >= 8 {
                self.bit_count -= 8;
                self.block.bytes.push((*self.bits >> self.bit_count) as u8);
            }
        }
        self.number += 1;
        self.word.truncate(0);
        self.places.clear();
        if self.block.bytes.len() > LONGEST_FILE {
            Err(Fault::text(line, Mistake::TooLong))
        } else {
            Ok(())
        }
    }

    fn finish(mut self, line: usize) -> Result<Block, Fault> {
        self.fault.take().map_or_else(|| self.end_word(true), Err)?;
        if self.bit_count >= 5 || *self.bits & ((1 << self.bit_count) - 1) != 0 {
            return Err(Fault::text(line, Mistake::PartOfAByte));
        }
        self.block.corrections.sort();
        self.block.corrections.dedup();
        Ok(self.block)
    }

    fn abandon(self) -> Result<Block, Fault> {
        Err(Fault::Unfinished {
            line: self.block.line,
        })
    }
}

pub(crate) fn blocks(text: &[u8]) -> Result<Vec<Result<Block, Fault>>, Fault> {
    let mut blocks = Vec::new();
    let mut open = None::<Open>;
    let mut chars = Chars::new(text);
    let mut after_dash = false;
    loop {
        let mut before = chars.clone();
        let Some((c, place)) = chars.next() else {
            break;
        };
        let character = alphanumeric(c);
        if character.is_none() && (is_dash(c) || is_layout(c)) {
            after_dash |= is_dash(c);
            continue;
        }
        let marker = if std::mem::take(&mut after_dash) {
            take_marker(&mut before)
        } else {
            None
        };
        match (marker, &mut open) {
            (None, Some(open)) if !open.paused => open.push(character, place),
            (None, _) | (Some(Marker::Break | Marker::Resume), None) => {}
            (Some(Marker::Break | Marker::Resume), Some(open)) => {
                open.paused = marker == Some(Marker::Break)
            }
            (Some(Marker::Begin), _) => {
                blocks.extend(open.replace(Open::new(place.line)).map(Open::abandon))
            }
            (Some(Marker::End), _) => blocks.push(match open.take() {
                Some(open) => open.finish(place.line),
                None => Err(Fault::text(place.line, Mistake::NoBegin)),
            }),
        }
        if marker.is_some() {
            chars = before;
        }
        if blocks.len() > MOST_BLOCKS {
            return Err(Fault::Malformed("a text may hold at most 4096 files"));
        }
    }
    blocks.extend(open.map(Open::abandon));
    Ok(blocks)
}
