//! The token before a share's index.
//!
//! ssss takes any text for a token, so it cannot be told from whatever else starts the line. It goes
//! on a public card, and ssss itself ignores it. In doubt it is therefore left out: for a run of
//! hex or base64, a long number, three SLIP-39 words in a row, more than five words, or several words
//! after a label.

use zeroize::Zeroizing;

use crate::envelope::text::chars::is_base64;
use crate::foreign::codec::shape::{Shape, changes, is_date};
use crate::foreign::codec::text::{is_alphanumeric, is_among, is_dash, is_layout};
use crate::foreign::codec::wordlist;
use crate::foreign::header::{Details, Header, LONGEST_TOKEN};
use crate::format::wire::is_plain;

/// Each opening quote or bracket, with the one that closes it.
const PAIRS: [(char, char); 9] = [
    ('"', '"'),
    ('\'', '\''),
    ('`', '`'),
    ('(', ')'),
    ('[', ']'),
    ('{', '}'),
    ('“', '”'),
    ('‘', '’'),
    ('«', '»'),
];

impl Header {
    /// The token of an ssss share, if it has one that is fit to be shown. A card that an earlier release
    /// wrote may have a key in that place.
    pub fn token(&self) -> Option<&str> {
        let Details::Ssss { token, .. } = &self.details else {
            return None;
        };
        let characters = Zeroizing::new(token.chars().collect::<Vec<_>>());
        (!token.is_empty() && public(&characters).is_some()).then_some(token)
    }
}

/// What is written as the token in `lead`, the text before the index. `closer` follows the share.
pub(super) fn written(lead: &[char], closer: Option<char>) -> &[char] {
    let mut token = match lead.split_last() {
        Some((&last, token)) if is_dash(last) => token,
        _ => return &[],
    };
    if let Some((opener, _)) = PAIRS.iter().find(|pair| Some(pair.1) == closer) {
        let start = token.iter().rposition(|c| c == opener);
        token = &token[start.map_or(0, |at| at + 1)..];
    }
    let label_end = (0..token.len()).rfind(|&at| ends_label(&token[at..]));
    token = without_margin(&token[label_end.map_or(0, |at| at + 1)..]);
    // After a label, as in "PIN: 1234 backup", the first words may be the label's own value.
    if label_end.is_some() && token.iter().any(|c| c.is_whitespace()) {
        &[]
    } else {
        token
    }
}

/// Whether `text` starts with the mark that ends a label, or a field of a table.
fn ends_label(text: &[char]) -> bool {
    let is_spaced = text.get(1).is_some_and(|&c| is_layout(c));
    is_among(text[0], "=\t|;") || is_among(text[0], if is_spaced { ":" } else { "," })
}

/// `text` without indentation, the quoting of mail, and the bullet or number of a list.
pub(super) fn without_margin(mut text: &[char]) -> &[char] {
    loop {
        text = match text {
            [first, rest @ ..] if first.is_whitespace() || *first == '>' => rest,
            [bullet, ' ', rest @ ..] if is_among(*bullet, "-*•#") => rest,
            [digit, '.' | ')', ' ', rest @ ..] if digit.is_ascii_digit() => rest,
            _ => return text,
        };
    }
}

/// `token`, unless it may be a key or a part of one, or is unfit for a card.
pub(super) fn public(token: &[char]) -> Option<String> {
    if token.len() > LONGEST_TOKEN || has_hex(token) || has_base64(token) || has_phrase(token) {
        return None;
    }
    Some(token.iter().collect::<String>())
        .filter(|token| token.len() <= LONGEST_TOKEN && is_plain(token))
}

fn runs(token: &[char]) -> impl Iterator<Item = &[char]> {
    token
        .split(|&c| !is_alphanumeric(c))
        .filter(|run| !run.is_empty())
}

/// Whether it has more hex digits in a row, grouped or not, than a date or a short number has.
fn has_hex(token: &[char]) -> bool {
    let runs: Vec<&[char]> = runs(token).collect();
    let is_long_number =
        |run: &&[char]| run.len() >= 6 && Shape::of(run).is_decimal() && !is_date(run);
    let mut stretches =
        runs.split(|run| !Shape::of(run).is_hex() && !Shape::of(run).is_nearly_hex());
    let is_key_like = |stretch: &[&[char]]| {
        let len: usize = stretch.iter().map(|run| run.len()).sum();
        let is_mixed = |run: &&[char]| !Shape::of(run).is_decimal() && !Shape::of(run).is_letters();
        len >= 12
            || len >= 6 && stretch.iter().any(is_mixed) && !stretch.iter().all(|run| is_date(run))
    };
    runs.iter().any(is_long_number) || stretches.any(is_key_like)
}

/// Whether it changes between capitals, small letters and digits more often than names do.
fn has_base64(token: &[char]) -> bool {
    let is_random = |run: &[char]| {
        let changes: usize = runs(run).map(changes).sum();
        changes >= 3 && 4 * changes > run.len() || changes >= 1 && run.len() > 24
    };
    token.split(|&c| !is_base64(c)).any(is_random)
        || runs(token).any(|run| run.len() > 24)
        || runs(token).map(changes).sum::<usize>() >= 5
}

/// Whether it may be a passphrase, or some words of a wallet's backup.
fn has_phrase(token: &[char]) -> bool {
    let words: Vec<&[char]> = runs(token)
        .filter(|run| Shape::of(run).is_letters())
        .collect();
    let mut listed = words.split(|word| wordlist::number(word).is_none());
    let spaced = token
        .split(|&c| is_layout(c) && c.is_whitespace())
        .filter(|word| !word.is_empty());
    words.len() > 8 || spaced.count() > 5 || listed.any(|stretch| stretch.len() >= 3)
}
