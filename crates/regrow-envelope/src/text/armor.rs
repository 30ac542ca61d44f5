//! Finds ASCII-armored age files in text that mail quoting or an editor has changed.
//!
//! Armor holds only ciphertext, so nothing here needs to be constant-time.

use regrow_core::outcome::{DocumentFault, Fault};
use regrow_core::support::SecretBytes;

use super::chars::{Chars, decode, is_base64, is_dash, is_layout};
use super::{Block, Position};

const BEGIN: &str = "-----BEGIN AGE ENCRYPTED FILE-----";
const END: &str = "-----END AGE ENCRYPTED FILE-----";
/// The length of an armor line. age accepts no other, except for the last line.
const LINE: usize = 64;
const MOST_BLOCKS: usize = 4096;

type Marks<'a> = std::iter::Filter<Chars<'a>, fn(&(char, Position)) -> bool>;

/// Takes the words of `marker` if they come next, in any case and spacing.
fn take_marker(marks: &mut Marks<'_>, marker: &str) -> bool {
    let mut ahead = marks.clone();
    let mut letters = marker.chars().filter(char::is_ascii_alphabetic);
    let is_there = letters.all(|letter| {
        ahead
            .next()
            .is_some_and(|(c, _)| c.eq_ignore_ascii_case(&letter))
    });
    if is_there {
        *marks = ahead;
    }
    is_there
}

/// Each armored file in `text`, rewritten in the strict layout that age requires.
pub fn blocks(text: &[u8]) -> Vec<Result<Block, Fault>> {
    let text = decode(text);
    let mut marks: Marks<'_> = Chars::new(&text).filter(|&(c, _)| is_base64(c) || !is_layout(c));
    let mut blocks = Vec::new();
    while let Some((c, place)) = marks.next() {
        if !is_base64(c) && is_dash(c) && take_marker(&mut marks, BEGIN) {
            if blocks.len() == MOST_BLOCKS {
                let too_many = DocumentFault::TooManyParts { limit: MOST_BLOCKS };
                return vec![Err(Fault::Document(too_many))];
            }
            blocks.push(block(&mut marks, place.line));
        }
    }
    blocks
}

/// Reads the rest of a block whose BEGIN marker was on `line`.
fn block(marks: &mut Marks<'_>, line: usize) -> Result<Block, Fault> {
    let mut body = Vec::new();
    loop {
        match marks.next().ok_or(Fault::Unfinished { line })?.0 {
            c if is_base64(c) || c == '=' => body.push(c as u8),
            c if is_dash(c) && take_marker(marks, END) => break,
            // Leave the next BEGIN marker unconsumed, so that its block is still read.
            c if is_dash(c) && begins_next(marks) => {
                return Err(Fault::Unfinished { line });
            }
            _ => {}
        }
    }
    let mut bytes = SecretBytes::new();
    for line in [BEGIN.as_bytes()]
        .into_iter()
        .chain(body.chunks(LINE))
        .chain([END.as_bytes()])
    {
        bytes.extend_from_slice(line);
        bytes.push(b'\n');
    }
    Ok(Block {
        bytes,
        line,
        corrections: Vec::new(),
    })
}

/// Whether one more dash and a BEGIN marker come next.
fn begins_next(marks: &Marks<'_>) -> bool {
    let mut ahead = marks.clone();
    ahead.next().is_some_and(|(c, _)| is_dash(c)) && take_marker(&mut ahead, BEGIN)
}
