//! What a font's codes mean, and how wide they are. The font's own program is never read.

use std::collections::BTreeMap;

use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

use super::file::File;
use super::syntax::{OBJECT_COST, Object, Parser};
use crate::envelope::documents::DocumentFault;
use crate::envelope::documents::budget::Budget;

/// A ligature stands for two or three characters. More are dropped.
const LONGEST_MEANING: usize = 4;

pub(super) struct Font {
    /// The bytes in each code.
    pub(super) code_len: usize,
    /// The text of the first code of each range, in UTF-16. Its last unit counts up through the range.
    meanings: Ranges<Vec<u16>>,
    unlisted: Unlisted,
    widths: Ranges<f64>,
    default_width: f64,
    /// From the unit of the widths to the font's size.
    scale: f64,
}

/// What a code means that no table lists.
enum Unlisted {
    Byte(&'static Encoding),
    Unicode,
    Unknown,
}

/// Values for ranges of codes. The ranges are never spelt out, so a vast one costs nothing.
struct Ranges<T>(BTreeMap<u32, (u32, T)>);

impl<T> Ranges<T> {
    fn insert(&mut self, first: u32, last: u32, value: T) {
        self.0.insert(first, (last, value));
    }

    /// The value for `code`, and how far into its range `code` lies.
    fn get(&self, code: u32) -> Option<(&T, u32)> {
        let (first, (last, value)) = self.0.range(..=code).next_back()?;
        (code <= *last).then_some((value, code - first))
    }
}

impl Font {
    pub(super) fn load(
        file: &File<'_>,
        font: &Object,
        budget: &mut Budget,
    ) -> Result<Self, DocumentFault> {
        budget.spend(size_of::<Self>() + OBJECT_COST)?;
        let is_courier = file.get(font, "BaseFont").name().starts_with(b"Courier");
        let mut loaded = Self {
            code_len: 1,
            meanings: Ranges(BTreeMap::new()),
            unlisted: Unlisted::Unknown,
            widths: Ranges(BTreeMap::new()),
            // The standard fonts need not list their widths.
            default_width: if is_courier { 600.0 } else { 550.0 },
            scale: file
                .element(file.get(font, "FontMatrix"), 0)
                .number()
                .unwrap_or(0.001),
        };
        let table = file.get(font, "ToUnicode");
        if table.stream().is_some() {
            loaded.read_table(&file.data(table, budget)?, budget)?;
        }
        if file.get(font, "Subtype").name() == b"Type0" {
            loaded.read_composite(file, font, budget)?;
        } else {
            loaded.read_simple(file, font, budget)?;
        }
        Ok(loaded)
    }

    /// In sizes of the font.
    pub(super) fn width(&self, code: u32) -> f64 {
        self.scale
            * self
                .widths
                .get(code)
                .map_or(self.default_width, |(width, _)| *width)
    }

    pub(super) fn write(&self, code: u32, text: &mut String) {
        let known = |c: Option<char>| c.unwrap_or(char::REPLACEMENT_CHARACTER);
        if let Some((units, offset)) = self.meanings.get(code) {
            let Some((last, before)) = units.split_last() else {
                return;
            };
            let units = before
                .iter()
                .copied()
                .chain([last.wrapping_add(offset as u16)]);
            return text.extend(char::decode_utf16(units).map(|c| known(c.ok())));
        }
        match self.unlisted {
            Unlisted::Byte(encoding) => {
                text.push_str(&encoding.decode_without_bom_handling(&[code as u8]).0)
            }
            Unlisted::Unicode => text.push(known(char::from_u32(code))),
            Unlisted::Unknown => text.push(known(None)),
        }
    }

    fn read_simple(
        &mut self,
        file: &File<'_>,
        font: &Object,
        budget: &mut Budget,
    ) -> Result<(), DocumentFault> {
        let encoding = file.get(font, "Encoding");
        let is_mac = [encoding, file.get(encoding, "BaseEncoding")]
            .iter()
            .any(|e| e.name() == b"MacRomanEncoding");
        self.unlisted = Unlisted::Byte(if is_mac { MACINTOSH } else { WINDOWS_1252 });
        let mut code = 0u32;
        for difference in file.get(encoding, "Differences").list() {
            budget.spend(2 * OBJECT_COST)?;
            if let Some(next) = difference.count() {
                code = next;
                continue;
            }
            if let (None, Some(unit)) = (self.meanings.get(code), glyph_unit(difference.name())) {
                self.meanings.insert(code, code, vec![unit]);
            }
            code = code.saturating_add(1);
        }
        let first = file.get(font, "FirstChar").count().unwrap_or(0);
        self.list_widths(file, first, file.get(font, "Widths").list(), budget)
    }

    fn read_composite(
        &mut self,
        file: &File<'_>,
        font: &Object,
        budget: &mut Budget,
    ) -> Result<(), DocumentFault> {
        self.code_len = 2;
        if file.get(font, "Encoding").name().starts_with(b"Uni") {
            self.unlisted = Unlisted::Unicode;
        }
        let descendant = file.element(file.get(font, "DescendantFonts"), 0);
        self.default_width = file.get(descendant, "DW").number().unwrap_or(1000.0);
        let mut entries = file
            .get(descendant, "W")
            .list()
            .iter()
            .map(|entry| file.resolve(entry));
        while let (Some(first), Some(second)) =
            (entries.next().and_then(Object::count), entries.next())
        {
            budget.spend(OBJECT_COST)?;
            match second.count() {
                Some(last) => self.widths.insert(
                    first,
                    last,
                    entries.next().and_then(Object::number).unwrap_or(0.0),
                ),
                None => self.list_widths(file, first, second.list(), budget)?,
            }
        }
        Ok(())
    }

    fn list_widths(
        &mut self,
        file: &File<'_>,
        first: u32,
        widths: &[Object],
        budget: &mut Budget,
    ) -> Result<(), DocumentFault> {
        for (code, width) in (first..=u32::MAX).zip(widths) {
            budget.spend(OBJECT_COST)?;
            self.widths
                .insert(code, code, file.resolve(width).number().unwrap_or(0.0));
        }
        Ok(())
    }

    /// Reads the table from codes to Unicode that is there for copying text.
    fn read_table(&mut self, table: &[u8], budget: &mut Budget) -> Result<(), DocumentFault> {
        let mut parser = Parser::new(table);
        while let Some(token) = parser.next(budget)? {
            if token.is_keyword("beginbfchar") {
                for [code, meaning] in parser.elements("endbfchar", budget, 0)?.as_chunks().0 {
                    self.meanings
                        .insert(code_of(code), code_of(code), units_of(meaning));
                }
            } else if token.is_keyword("beginbfrange") {
                for [first, last, meaning] in
                    parser.elements("endbfrange", budget, 0)?.as_chunks().0
                {
                    let Object::Array(meanings) = meaning else {
                        self.meanings
                            .insert(code_of(first), code_of(last), units_of(meaning));
                        continue;
                    };
                    for (code, meaning) in (code_of(first)..=code_of(last)).zip(meanings) {
                        self.meanings.insert(code, code, units_of(meaning));
                    }
                }
            }
        }
        Ok(())
    }
}

/// The number that `bytes` spell, with the high byte first.
pub(super) fn code(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |code, &byte| code << 8 | u32::from(byte))
}

fn code_of(string: &Object) -> u32 {
    if let Object::String(bytes) = string {
        code(bytes)
    } else {
        0
    }
}

fn units_of(string: &Object) -> Vec<u16> {
    let Object::String(bytes) = string else {
        return Vec::new();
    };
    bytes
        .chunks(2)
        .take(LONGEST_MEANING)
        .map(|unit| code(unit) as u16)
        .collect()
}

/// The character that a glyph's name stands for, of those that shares and keys are written in.
fn glyph_unit(name: &[u8]) -> Option<u16> {
    const DIGITS: [&str; 10] = [
        "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine",
    ];
    let name = str::from_utf8(name).ok()?.split('.').next()?;
    if let Some(digit) = DIGITS.iter().position(|digit| *digit == name) {
        return Some(u16::from(b'0') + digit as u16);
    }
    let c = match name {
        "space" | "nbspace" => ' ',
        "hyphen" | "minus" | "sfthyphen" => '-',
        "endash" => '\u{2013}',
        "emdash" => '\u{2014}',
        "plus" => '+',
        "slash" => '/',
        "equal" => '=',
        "colon" => ':',
        "comma" => ',',
        "period" => '.',
        "greater" => '>',
        "underscore" => '_',
        "ff" | "f_f" => '\u{fb00}',
        "fi" | "f_i" => '\u{fb01}',
        "fl" | "f_l" => '\u{fb02}',
        "ffi" | "f_f_i" => '\u{fb03}',
        "ffl" | "f_f_l" => '\u{fb04}',
        _ if name.len() == 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            name.chars().next()?
        }
        _ => return u16::from_str_radix(name.strip_prefix("uni")?, 16).ok(),
    };
    Some(c as u16)
}
