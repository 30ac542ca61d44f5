//! Finding keys in a text, wherever mail has broken their lines.
//!
//! Every key has a known prefix, and a known length or else a checksum, so no layout is needed to tell
//! where it ends.

use bech32::primitives::decode::CheckedHrpstring;
use bech32::{Bech32, Checksum};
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

    /// Takes a Bech32 key of any length: up to the first break at which its checksum holds.
    pub(super) fn bech32(&mut self) -> Option<Zeroizing<String>> {
        const LONGEST: usize = 1 << 12;
        let is_of_key = |c: char| alphanumeric(c).is_some() || matches!(c, '-' | '+' | '.' | '_');
        let mut ahead = self.clone();
        let mut key = Zeroizing::new(String::with_capacity(LONGEST));
        while key.len() < LONGEST {
            let (_, upper) = ahead
                .next()
                .filter(|&(written, _)| is_of_key(written.into()))?;
            key.push(upper.into());
            let is_at_break = ahead
                .chars
                .clone()
                .next()
                .is_none_or(|(c, _)| alphanumeric(c).is_none());
            if is_at_break && has_checksum(&key) {
                *self = ahead;
                return Some(key);
            }
        }
        None
    }

    /// Takes the identity of an age plugin, if one comes next. Its bare name, as in a remark, is none.
    pub(super) fn plugin_identity(&mut self) -> Option<Zeroizing<String>> {
        self.clone().take("AGE-PLUGIN-").then(|| self.bech32())?
    }

    /// Passes over what follows a space on this line, as an SSH key's comment does.
    pub(super) fn skip_comment(&mut self) {
        if self
            .chars
            .clone()
            .next()
            .is_some_and(|(c, _)| c.is_whitespace())
        {
            while self.chars.clone().next().is_some_and(|(c, _)| c != '\n') {
                self.chars.next();
            }
        }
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

/// Whether `key` is Bech32, which age uses past that format's limit on length.
fn has_checksum(key: &str) -> bool {
    enum Unlimited {}
    impl Checksum for Unlimited {
        type MidstateRepr = <Bech32 as Checksum>::MidstateRepr;
        type CorrectionField = <Bech32 as Checksum>::CorrectionField;
        const ROOT_GENERATOR: Self::CorrectionField = Bech32::ROOT_GENERATOR;
        const ROOT_EXPONENTS: std::ops::RangeInclusive<usize> = Bech32::ROOT_EXPONENTS;
        const CODE_LENGTH: usize = usize::MAX;
        const CHECKSUM_LENGTH: usize = Bech32::CHECKSUM_LENGTH;
        const GENERATOR_SH: [u32; 5] = Bech32::GENERATOR_SH;
        const TARGET_RESIDUE: u32 = Bech32::TARGET_RESIDUE;
    }
    CheckedHrpstring::new::<Unlimited>(key).is_ok()
}
