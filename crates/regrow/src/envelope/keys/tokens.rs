//! Finding keys in a text, wherever mail has broken their lines.
//!
//! Every key has a known prefix and a known length, so no layout is needed to tell where it ends.

use zeroize::Zeroizing;

use super::LONGEST_FILE;
use crate::envelope::text::chars::{Chars, alphanumeric, is_dash, is_layout};
use crate::outcome::{Error, Fault};
use crate::support::ct_eq;

/// A text, at the start of one of its words.
#[derive(Clone)]
pub(super) struct Word<'a> {
    chars: Chars<'a>,
    pub(super) line: usize,
}

/// Shows `visit` each word of `text`, and what stands before it on its line since the last key.
/// `visit` says whether it has taken a key.
pub(super) fn each_word(
    text: &[u8],
    mut visit: impl FnMut(&mut Word<'_>, &str) -> Result<bool, Error>,
) -> Result<(), Error> {
    const LONGEST_LEAD: usize = 512;
    if text.len() > LONGEST_FILE {
        return Err(Fault::Malformed("a file of keys may be at most 4 MiB long").into());
    }
    let mut chars = Chars::new(text);
    let mut lead = Zeroizing::new(String::with_capacity(LONGEST_LEAD + 4));
    let mut inside = false;
    loop {
        let before = chars.clone();
        let Some((c, place)) = chars.next() else {
            return Ok(());
        };
        let starts = !std::mem::replace(&mut inside, alphanumeric(c).is_some()) && inside;
        let mut word = Word {
            chars: before,
            line: place.line,
        };
        if starts && visit(&mut word, &lead)? {
            (chars, inside) = (word.chars, false);
            lead.clear();
        } else if !inside && c == '\n' {
            lead.clear();
        } else if lead.len() < LONGEST_LEAD {
            lead.push(c);
        }
    }
}

impl Word<'_> {
    /// The next character that is no layout: as written, and in upper case.
    fn next(&mut self) -> Option<(u8, u8)> {
        let (c, _) = self
            .chars
            .find(|&(c, _)| alphanumeric(c).is_some() || !is_layout(c))?;
        Some(match alphanumeric(c) {
            Some(upper) => (c as u8, upper),
            None if is_dash(c) => (b'-', b'-'),
            None => [u8::try_from(c).ok().filter(u8::is_ascii).unwrap_or(b'?'); 2].into(),
        })
    }

    /// Takes `prefix`, which is in upper case, if it comes next in any case.
    pub(super) fn take(&mut self, prefix: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.run(prefix.len(), true);
        let fits = ct_eq(found.as_bytes(), prefix.as_bytes());
        if fits {
            *self = ahead;
        }
        fits
    }

    /// Whether the next `count` characters have no space between them.
    pub(super) fn is_unspaced(&self, count: usize) -> bool {
        self.chars.clone().take(count).all(|(c, _)| c != ' ')
    }

    /// Takes `count` characters, or as many as are left.
    pub(super) fn run(&mut self, count: usize, upper_case: bool) -> Zeroizing<String> {
        let mut run = Zeroizing::new(String::with_capacity(count));
        for (written, upper) in std::iter::from_fn(|| self.next()).take(count) {
            run.push(char::from(if upper_case { upper } else { written }));
        }
        run
    }
}
