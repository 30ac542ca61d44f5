//! Finding keys in a text, wherever mail has broken their lines.
//!
//! Every key has a known prefix, and a known length or else a checksum, so no layout is needed to tell
//! where it ends.

use bech32::primitives::checksum::Engine;
use bech32::{Bech32, Checksum, Fe32, Hrp};
use regrow_core::outcome::{Error, Fault, Mistake};
use regrow_core::support::ct_eq;
use zeroize::Zeroizing;

use super::LONGEST_FILE;
use crate::text::chars::{Chars, alphanumeric, decode, is_dash, is_layout};

/// A cursor at the start of a word in a text.
#[derive(Clone)]
pub(super) struct Word<'a> {
    chars: Chars<'a>,
    pub(super) line: usize,
    /// Whether the word is after a `#` that begins its line or follows a key.
    pub(super) is_in_comment: bool,
}

/// Calls `visit` with each word of `text`, and the text before it since the line's start or the
/// last key. `visit` returns whether it consumed a key.
pub(super) fn each_word(
    text: &[u8],
    mut visit: impl FnMut(&mut Word<'_>, &str) -> Result<bool, Error>,
) -> Result<(), Error> {
    const LONGEST_LEAD: usize = 512;
    if text.len() > LONGEST_FILE {
        return Err(Fault::Malformed("a file of keys may be at most 4 MiB long").into());
    }
    let text = decode(text);
    let mut chars = Chars::new(&text);
    let mut lead = Zeroizing::new(String::with_capacity(LONGEST_LEAD + 4));
    let mut inside = false;
    let mut is_in_comment = false;
    loop {
        let before = chars.clone();
        let Some((c, place)) = chars.next() else {
            return Ok(());
        };
        let starts = !std::mem::replace(&mut inside, alphanumeric(c).is_some()) && inside;
        let mut word = Word {
            chars: before,
            line: place.line,
            is_in_comment,
        };
        if starts && visit(&mut word, &lead)? {
            (chars, inside) = (word.chars, false);
            lead.clear();
        } else if !inside && c == '\n' {
            lead.clear();
            is_in_comment = false;
        } else if lead.len() < LONGEST_LEAD {
            let is_indent = |c: char| c.is_whitespace() || matches!(c, '>' | '\u{feff}');
            is_in_comment |= !inside && c == '#' && lead.chars().all(is_indent);
            lead.push(c);
        }
    }
}

/// Whether eight letters or digits of `text` in a row are among `wanted`, in any case and whatever
/// stands between them.
pub(super) fn has_letters(text: &[u8], wanted: &[&[u8; 8]]) -> bool {
    let mut last = Zeroizing::new(0);
    let text = decode(text);
    let mut letters = Chars::new(&text).filter_map(|(c, _)| alphanumeric(c));
    letters.any(|letter| {
        *last = *last << 8 | u64::from(letter);
        wanted.iter().any(|it| u64::from_be_bytes(**it) == *last)
    })
}

impl<'a> Word<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            chars: Chars::new(text),
            line: 1,
            is_in_comment: false,
        }
    }

    /// The next character, layout included.
    pub(super) fn peek(&self) -> Option<char> {
        self.clone().step()
    }

    /// Consumes the next character, layout included.
    pub(super) fn step(&mut self) -> Option<char> {
        self.chars.next().map(|(c, _)| c)
    }

    /// The line number of the next character.
    pub(super) fn line_ahead(&self) -> usize {
        let next = self.chars.clone().next();
        next.map_or(self.line, |(_, place)| place.line)
    }

    /// Runs `take`, and consumes nothing if it returns false.
    pub(super) fn attempt(&mut self, take: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut ahead = self.clone();
        let is_taken = take(&mut ahead);
        if is_taken {
            *self = ahead;
        }
        is_taken
    }

    /// Consumes the next character that is not layout, and returns it as written and in upper case.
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
        self.attempt(|ahead| ct_eq(ahead.run(prefix.len(), true).as_bytes(), prefix.as_bytes()))
    }

    /// Takes the first of `prefixes` that comes next.
    pub(super) fn take_any(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.take(prefix))
    }

    /// Whether the next letters and digits are `letters`, in any case and whatever stands between them.
    pub(super) fn spells(&self, letters: &str) -> bool {
        let found = self.chars.clone().filter_map(|(c, _)| alphanumeric(c));
        let found = Zeroizing::new(Vec::from_iter(found.take(letters.len())));
        ct_eq(&found, letters.as_bytes())
    }

    /// Whether the next `count` characters have no space between them.
    pub(super) fn is_unspaced(&self, count: usize) -> bool {
        self.chars.clone().take(count).all(|(c, _)| c != ' ')
    }

    /// Takes a Bech32 key of any length: up to the first break at which its checksum holds.
    pub(super) fn bech32(&mut self) -> Option<Zeroizing<String>> {
        let len = self.clone().bech32_len()?;
        Some(self.run(len, true))
    }

    fn bech32_len(mut self) -> Option<usize> {
        const LONGEST_PREFIX: usize = 83;
        let mut start = Zeroizing::new(String::with_capacity(LONGEST_PREFIX + 1));
        // The running checksum and the length since the last "1", while that "1" can be the
        // separator.
        let mut data: Option<(Engine<Bech32>, usize)> = None;
        let mut len = 0;
        while data.is_some() || len <= LONGEST_PREFIX {
            let c = char::from(self.next()?.1);
            if alphanumeric(c).is_none() && !matches!(c, '-' | '+' | '.' | '_') {
                return None;
            }
            data = match (data, Fe32::from_char(c)) {
                (Some((mut engine, count)), Ok(value)) => {
                    engine.input_fe(value);
                    Some((engine, count + 1))
                }
                _ if c == '1' => Hrp::parse(&start).ok().map(|prefix| {
                    let mut engine = Engine::new();
                    engine.input_hrp(prefix);
                    (engine, 0)
                }),
                _ => None,
            };
            if len <= LONGEST_PREFIX {
                start.push(c);
            }
            len += 1;
            let holds = data.as_ref().is_some_and(|(engine, count)| {
                *count >= Bech32::CHECKSUM_LENGTH && *engine.residue() == Bech32::TARGET_RESIDUE
            });
            if holds && self.peek().and_then(alphanumeric).is_none() {
                return Some(len);
            }
        }
        None
    }

    /// Takes an SSH ed25519 public key without its comment, if one comes next.
    #[allow(deprecated, reason = "holders have these keys too")]
    pub(super) fn ssh_recipient(&mut self) -> Option<Result<age::ssh::Recipient, Mistake>> {
        self.take("SSH-ED25519").then(|| {
            let key = format!("ssh-ed25519 {}", *self.run(68, false));
            key.parse().map_err(|_| Mistake::MistypedSshKey)
        })
    }

    /// Consumes an age plugin's identity, if one comes next. A bare plugin name does not count.
    pub(super) fn plugin_identity(&mut self) -> Option<Zeroizing<String>> {
        self.clone().take("AGE-PLUGIN-").then(|| self.bech32())?
    }

    /// Skips an SSH key's comment: the rest of the line, if whitespace comes next.
    pub(super) fn skip_comment(&mut self) {
        if self.peek().is_some_and(char::is_whitespace) {
            while self.peek().is_some_and(|c| c != '\n') {
                self.step();
            }
        }
    }

    /// Consumes up to `count` characters, skipping layout.
    pub(super) fn run(&mut self, count: usize, upper_case: bool) -> Zeroizing<String> {
        let mut run = Zeroizing::new(String::with_capacity(count));
        for (written, upper) in std::iter::from_fn(|| self.next()).take(count) {
            run.push(char::from(if upper_case { upper } else { written }));
        }
        run
    }
}
