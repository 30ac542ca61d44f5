//! The one place where input bytes are decoded to characters.
//!
//! No encoding is guessed: a text is UTF-8, unless it starts with UTF-16's byte-order mark.
//!
//! The branches here only tell layout from data. All ASCII letters and digits take the same path,
//! so timing does not reveal which of them a secret contains.

use encoding_rs::{Encoding, UTF_8};
use regrow_core::outcome::Fault;
use zeroize::Zeroizing;

use super::Position;
pub use super::alphabet::{alphanumeric, is_base64};

/// The fault for a text in which [undecoded](is_undecoded) characters matter.
pub const UNKNOWN_ENCODING: Fault = Fault::Malformed(
    "its encoding is neither UTF-8 nor UTF-16 with a byte-order mark, so some characters are in doubt; \
     save it as UTF-8",
);

/// The text of `file`. A byte that does not fit its encoding becomes U+FFFD.
pub fn decode(file: &[u8]) -> Zeroizing<String> {
    let mut decoder = UTF_8.new_decoder();
    // Reserve for the worst case: reallocating would leave an unwiped copy of the text.
    let room = decoder.max_utf8_buffer_length(file.len());
    let mut text = Zeroizing::new(String::with_capacity(room.expect("files have a limit")));
    let _ = decoder.decode_to_string(file, &mut text, true);
    text
}

/// Whether `c` is a sign that [`decode`] met another encoding: U+FFFD for a code page's letter, or
/// NUL for UTF-16 without a byte-order mark. Checksummed text can be read despite either.
pub fn is_undecoded(c: char) -> bool {
    !is_base64(c) && matches!(c, '\0' | char::REPLACEMENT_CHARACTER)
}

/// The characters of a text, with their positions. Every kind of line end comes out as one `\n`,
/// and an ANSI colour code as a zero-width space.
#[derive(Clone)]
pub struct Chars<'a> {
    rest: &'a str,
    at: Position,
}

impl<'a> Chars<'a> {
    /// Starts at line 1 of `text`.
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            at: Position { line: 1, column: 0 },
        }
    }

    /// The characters from here to the position of `later`, a clone that has advanced further.
    pub(super) fn until(&self, later: &Self) -> Self {
        Self {
            rest: &self.rest[..self.rest.len() - later.rest.len()],
            at: self.at,
        }
    }

    /// After an ESC, skips the rest of an ANSI colour code, as terminal logs contain.
    fn skip_colour(&mut self) -> bool {
        let is_parameter = |c| matches!(c, '0'..='9' | ';');
        let code = self.rest.strip_prefix('[');
        let after = code.and_then(|code| {
            code.trim_start_matches(is_parameter)
                .strip_prefix(['m', 'K'])
        });
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }
}

impl Iterator for Chars<'_> {
    type Item = (char, Position);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        self.at.column += 1;
        let at = self.at;
        if !is_base64(c) {
            match c {
                '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                    if c == '\r' {
                        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
                    }
                    c = '\n';
                    self.at = Position {
                        line: at.line + 1,
                        column: 0,
                    };
                }
                '\x1b' if self.skip_colour() => c = '\u{200b}',
                // Full-width forms, as East Asian keyboards type them.
                '\u{ff01}'..='\u{ff5e}' => c = char::from((u32::from(c) - 0xfee0) as u8),
                _ => {}
            }
        }
        Some((c, at))
    }
}

/// Cuts `file` where UTF-16 gives way to a BEGIN marker in single bytes, as it does in files that were
/// joined with `cat`. Otherwise the first file's byte-order mark would hide the others.
pub fn split_joined(file: &[u8]) -> [&[u8]; 2] {
    const MARKER: &[u8] = b"-----BEGIN";
    let is_wide = Encoding::for_bom(file).is_some_and(|(encoding, _)| encoding != UTF_8);
    let mut windows = file.windows(MARKER.len()).take_while(|_| is_wide);
    let marker = windows.position(|window| window[0] == b'-' && window == MARKER);
    file.split_at(marker.unwrap_or(file.len())).into()
}

/// Whether `c` is a hyphen, or a dash that a word processor substitutes for hyphens.
pub fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{30fc}')
}

/// Whether `c` is spacing, invisible or quoting. Callers rule out secret letters and digits first.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace()
        || c.is_control()
        || matches!(
            c,
            '>' | '|' | '#' | '"' | '\'' | '`' | '\u{ad}' | '\u{200b}'
                ..='\u{200f}' | '\u{2060}' | '\u{feff}'
        )
}
