//! PDF's objects, and how they are written. Files, pages' contents and fonts' tables share this syntax.

use std::ops::Range;

use crate::envelope::documents::budget::{Budget, DEEPEST_ELEMENT, check_depth};
use crate::envelope::documents::{DocumentFault, codings};

/// What one parsed object counts against the budget: its own size, and as much again for a list's growth.
pub(super) const OBJECT_COST: usize = 64;

pub(super) enum Object {
    Null,
    Number(f64),
    Name(Vec<u8>),
    String(Vec<u8>),
    Array(Vec<Object>),
    Dictionary(Dictionary),
    Stream(Box<Stream>),
    Reference(u32),
    /// An operator, `true`, `false`, a word of the file's frame, or a stray mark.
    Keyword(Vec<u8>),
}

/// Sorted by key.
#[derive(Default)]
pub(super) struct Dictionary(Vec<(Vec<u8>, Object)>);

pub(super) struct Stream {
    pub(super) dictionary: Dictionary,
    /// Where its data stands, in the file or in the content that has it inline.
    pub(super) data: Range<usize>,
}

impl Object {
    pub(super) fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }

    /// A number that counts something. Others are brought into range.
    pub(super) fn count(&self) -> Option<u32> {
        self.number().map(|number| number as u32)
    }

    /// Empty if it is no name.
    pub(super) fn name(&self) -> &[u8] {
        if let Self::Name(name) = self {
            name
        } else {
            &[]
        }
    }

    /// Its elements, or itself where PDF allows one thing in place of a list.
    pub(super) fn list(&self) -> &[Self] {
        match self {
            Self::Array(elements) => elements,
            Self::Null => &[],
            other => std::slice::from_ref(other),
        }
    }

    pub(super) fn stream(&self) -> Option<&Stream> {
        if let Self::Stream(stream) = self {
            Some(stream)
        } else {
            None
        }
    }

    pub(super) fn is_keyword(&self, wanted: &str) -> bool {
        matches!(self, Self::Keyword(word) if word == wanted.as_bytes())
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// An entry of a dictionary or a stream, without following a reference.
    pub(super) fn entry(&self, key: impl AsRef<[u8]>) -> &Self {
        let entries = match self {
            Self::Dictionary(dictionary) => &dictionary.0,
            Self::Stream(stream) => &stream.dictionary.0,
            _ => return &Self::Null,
        };
        let found = entries.binary_search_by(|(name, _)| name[..].cmp(key.as_ref()));
        found.map_or(&Self::Null, |at| &entries[at].1)
    }

    /// Tells this object from all others for as long as the file's objects are kept.
    pub(super) fn identity(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

impl Dictionary {
    /// From keys and values in turn.
    pub(super) fn new(objects: Vec<Object>) -> Self {
        let mut objects = objects.into_iter();
        let mut entries = Vec::with_capacity(objects.len() / 2);
        while let Some(key) = objects.next() {
            if let Object::Name(key) = key {
                entries.extend(objects.next().map(|value| (key, value)));
            }
        }
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Self(entries)
    }
}

pub(super) fn is_space(byte: u8) -> bool {
    byte == 0 || byte.is_ascii_whitespace()
}

fn is_regular(byte: u8) -> bool {
    !is_space(byte) && !b"()<>[]{}/%".contains(&byte)
}

pub(super) struct Parser<'a> {
    bytes: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    /// The next object, unless the bytes are at their end.
    pub(super) fn next(&mut self, budget: &mut Budget) -> Result<Option<Object>, DocumentFault> {
        self.object(budget, 0)
    }

    /// Takes `word` if it comes next.
    pub(super) fn take(&mut self, word: &str) -> bool {
        self.skip_space();
        let is_next = self.rest().starts_with(word.as_bytes());
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let len = rest.iter().take_while(|&&byte| belongs(byte)).count();
        self.at += len;
        &rest[..len]
    }

    fn take_byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.at += 1;
        Some(byte)
    }

    fn skip_space(&mut self) {
        self.take_while(is_space);
        while self.rest().starts_with(b"%") {
            self.take_while(|byte| byte != b'\n' && byte != b'\r');
            self.take_while(is_space);
        }
    }

    fn object(
        &mut self,
        budget: &mut Budget,
        depth: usize,
    ) -> Result<Option<Object>, DocumentFault> {
        check_depth(depth, DEEPEST_ELEMENT)?;
        if self.take("<<") {
            return Ok(Some(Object::Dictionary(Dictionary::new(
                self.elements(">>", budget, depth)?,
            ))));
        }
        let word = self.take_while(is_regular);
        if !word.is_empty() {
            return Ok(Some(word_object(word)));
        }
        Ok(match self.take_byte() {
            None => None,
            Some(b'[') => Some(Object::Array(self.elements("]", budget, depth)?)),
            Some(b'/') => Some(Object::Name(codings::unescape(
                self.take_while(is_regular),
                b'#',
            ))),
            Some(b'(') => Some(Object::String(self.literal_string())),
            Some(b'<') => {
                let digits = self.take_while(|byte| byte != b'>');
                self.take_byte();
                Some(Object::String(codings::hex(digits)))
            }
            Some(mark) => Some(Object::Keyword(vec![mark])),
        })
    }

    /// The objects up to `end`, or up to the end of an object in which that is missing.
    pub(super) fn elements(
        &mut self,
        end: &str,
        budget: &mut Budget,
        depth: usize,
    ) -> Result<Vec<Object>, DocumentFault> {
        let mut elements = Vec::new();
        while !self.take(end) && !self.take("endobj") {
            let Some(mut object) = self.object(budget, depth + 1)? else {
                break;
            };
            if let [.., Object::Number(number), Object::Number(_generation)] = elements[..]
                && object.is_keyword("R")
            {
                object = Object::Reference(number as u32);
                elements.truncate(elements.len() - 2);
            }
            budget.spend(OBJECT_COST)?;
            elements.push(object);
        }
        elements.shrink_to_fit();
        Ok(elements)
    }

    fn literal_string(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut open = 0usize;
        while let Some(byte) = self.take_byte() {
            match byte {
                b'\\' => {
                    bytes.extend(self.escape());
                    continue;
                }
                b')' if open == 0 => break,
                b')' => open -= 1,
                b'(' => open += 1,
                _ => {}
            }
            bytes.push(byte);
        }
        bytes
    }

    fn escape(&mut self) -> Option<u8> {
        let rest = self.rest();
        let digits = rest
            .iter()
            .take(3)
            .take_while(|byte| matches!(byte, b'0'..=b'7'))
            .count();
        if digits > 0 {
            self.at += digits;
            return Some(
                rest[..digits]
                    .iter()
                    .fold(0, |value, digit| value << 3 | digit & 7),
            );
        }
        match self.take_byte()? {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'b' => Some(8),
            b'f' => Some(12),
            b'\n' => None,
            b'\r' => {
                self.at += usize::from(self.rest().starts_with(b"\n"));
                None
            }
            other => Some(other),
        }
    }
}

fn word_object(word: &[u8]) -> Object {
    if word
        .iter()
        .all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.'))
    {
        let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        Object::Number(number.unwrap_or(0.0))
    } else if word == b"null" {
        Object::Null
    } else {
        Object::Keyword(word.to_vec())
    }
}
