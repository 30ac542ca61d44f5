//! The lines of ssss: `[token-]index-hex`.

use super::{Found, from_hex, is_dash, is_layout, keep_only, lines, squeezed, to_hex};
use crate::foreign::header::{LONGEST_TOKEN, WIDEST_INDEX};
use crate::foreign::{Details, Header};
use crate::terms::is_plain;
use crate::text::chars::is_base64;
use crate::{Fault, SecretBytes};

pub(super) fn find(text: &[char]) -> Found {
    let (mut kept, mut fault, mut rest) = (None, None, lines(text));
    while let Some((number, line)) = rest.next() {
        // Tokens may hold dashes, so the line is read from the right.
        let Some(dash) = line.iter().rposition(|&c| is_dash(c)) else {
            continue;
        };
        let front = trim_end(&line[..dash]);
        let (lead, index) =
            front.split_at(front.len() - front.iter().rev().take_while(is_digit).count());
        let mut digits = hex_part(&line[dash + 1..]);
        if index.is_empty() || lead.last().is_some_and(|&c| is_base64(c)) {
            continue;
        }
        // Mail wraps a long share.
        let more = rest.clone().map(|(_, line)| hex_part(line));
        more.take_while(|more| is_hex(more))
            .for_each(|more| digits.extend_from_slice(&more));

        let is_quoted = line
            .iter()
            .rev()
            .take_while(|&&c| !is_base64(c))
            .any(is_quote);
        match share(lead, is_quoted, index, &digits) {
            Ok(found) => keep_only(&mut kept, found, number)?,
            Err(problem) => {
                _ = fault.get_or_insert(Fault::Text {
                    line: number,
                    problem,
                })
            }
        }
    }
    fault.filter(|_| kept.is_none()).map_or(Ok(kept), Err)
}

fn is_digit(c: &&char) -> bool {
    c.is_ascii_digit()
}

fn is_quote(c: &char) -> bool {
    matches!(c, '"' | '\'' | '`')
}

fn trim_end(text: &[char]) -> &[char] {
    &text[..text.len() - text.iter().rev().take_while(|&&c| is_layout(c)).count()]
}

/// `text` without layout, and without the punctuation that ends a sentence or an item of a list.
fn hex_part(text: &[char]) -> SecretBytes {
    let mut digits = squeezed(text);
    let is_stop = |&c: &u8| !is_base64(c.into()) && b".,;".contains(&c);
    digits.truncate(digits.len() - usize::from(digits.last().is_some_and(is_stop)));
    digits
}

fn is_hex(digits: &[u8]) -> bool {
    let mut even = SecretBytes::from(vec![b'0'; digits.len() % 2]);
    even.extend_from_slice(digits);
    !digits.is_empty() && from_hex(&even).is_some()
}

/// `lead` is what stands before the index: a token with its dash, or else a label.
fn share(
    lead: &[char],
    is_quoted: bool,
    index: &[char],
    digits: &[u8],
) -> Result<super::Parsed, &'static str> {
    if !is_hex(digits) {
        return Err("what follows the index is not all hex digits");
    }
    let value =
        from_hex(digits).ok_or("the number of hex digits is odd: one is missing or too many")?;
    if value.len() > 128 {
        return Err("an ssss share has at most 256 hex digits");
    }
    // The token goes on a public card, so a share must never be taken for a part of it.
    let holds_share = |pair: &[&[char]]| {
        pair[0].last().is_some_and(|c| is_digit(&c))
            && squeezed(pair[1])
                .get(..digits.len().min(16))
                .is_some_and(is_hex)
    };
    if lead
        .split(|&c| is_dash(c))
        .collect::<Vec<_>>()
        .windows(2)
        .any(holds_share)
    {
        return Err(
            "this looks like more than one share, or like one with dashes among its digits",
        );
    }

    let mut token = match lead.split_last() {
        Some((&last, token)) if is_dash(last) => token,
        _ => &[],
    };
    let is_margin = |c: &char| c.is_whitespace() || *c == '>' || is_quoted && is_quote(c);
    token = &token[token.iter().take_while(|c| is_margin(c)).count()..];
    let token: String = token.iter().collect();
    if token.len() > LONGEST_TOKEN || !is_plain(&token) {
        return Err("a token has at most 128 bytes, and no control characters");
    }
    let width = u8::try_from(index.len())
        .ok()
        .filter(|&width| width <= WIDEST_INDEX);
    let (x, width) = index
        .iter()
        .collect::<String>()
        .parse()
        .ok()
        .zip(width)
        .ok_or("the index is too large")?;
    let header = Header {
        x,
        len: value.len() as u64,
        details: Details::Ssss { token, width },
    };
    header.check_x(x).map(|()| (header, value))
}

pub(super) fn write(token: &str, x: u32, width: u8, value: &[u8]) -> SecretBytes {
    let (dash, width) = (if token.is_empty() { "" } else { "-" }, usize::from(width));
    let mut text = SecretBytes::from(format!("{token}{dash}{x:0width$}-").into_bytes());
    text.extend_from_slice(&to_hex(value));
    text
}
