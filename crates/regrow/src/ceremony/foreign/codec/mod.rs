//! Other tools' shares as text.
//!
//! The branches here follow the layout: where lines and words end, and whether they are well formed
//! or look like notes. The characters that a value is written in all take the same path.

mod pgp;
mod shape;
mod slip39;
mod ssss;
mod vault;
mod wordlist;

use zeroize::Zeroizing;

use super::{Details, Format, Header, LONGEST_TEXT};
use crate::envelope::text::chars::{self, Chars, is_base64};
use crate::outcome::{Fault, Mistake};
use crate::support::SecretBytes;

/// A share's header and its value.
pub(crate) type Parsed = (Header, SecretBytes);

/// `None` if nothing in the text looks like a share of the format.
type Found = Result<Option<Parsed>, Fault>;

const SECOND_SHARE: &str = "this looks like a second share; keep only your own in the file";

pub(crate) fn parse(format: Format, file: &[u8]) -> Result<Parsed, Fault> {
    let find: fn(&[char]) -> Found = match format {
        Format::Vault => vault::find,
        Format::Slip39 => slip39::find,
        Format::Ssss => ssss::find,
        Format::Gfshare => {
            return Err(Fault::Malformed(
                "a gfshare share is a binary file, not a text",
            ));
        }
    };
    let absent = match format {
        Format::Slip39 => "it holds no SLIP-39 share, which has 20 or 33 words",
        Format::Ssss => "it holds no ssss share, which is a line of the form [token-]index-hex",
        _ => {
            "it holds no Vault key, which has 44 characters of base64 or 66 of hex (24 or 34 in old sets)"
        }
    };
    let text = decode(file)?;
    match find(&text) {
        Ok(Some(found)) => Ok(found),
        Ok(None) => Err(encrypted(file, &text).unwrap_or(Fault::Malformed(absent))),
        Err(fault) => Err(pgp::binary(file).unwrap_or(fault)),
    }
}

pub(super) fn recognise(file: &[u8]) -> Found {
    let text = decode(file)?;
    let mut shares: Vec<Parsed> = Vec::new();
    let mut faults = Vec::from_iter(pgp::binary(file));
    // The least likely to match by chance comes first.
    for find in [slip39::find, vault::find, ssss::recognise] {
        match find(&text) {
            Ok(None) => {}
            Ok(Some(found)) if ssss::is_short(&found.0) && shares.len() + faults.len() > 0 => {}
            // In "Key 1 - " and a key in hex, the label also reads as the index of an ssss share.
            Ok(Some(found)) if shares.iter().any(|share| is_start_of(&share.1, &found.1)) => {}
            Ok(Some(found)) => shares.push(found),
            Err(fault) => faults.push(fault),
        }
    }
    if shares.len() > 1 {
        return Err(Fault::Malformed(
            "it seems to hold shares of two tools; say which format is meant",
        ));
    }
    match shares.pop() {
        Some(share) => Ok(Some(share)),
        None => faults
            .into_iter()
            .next()
            .or_else(|| encrypted(file, &text))
            .map_or(Ok(None), Err),
    }
}

fn is_start_of(start: &[u8], whole: &[u8]) -> bool {
    whole
        .get(..start.len())
        .is_some_and(|own| constant_time_eq::constant_time_eq(own, start))
}

/// The fault for a file whose share is still under PGP.
fn encrypted(file: &[u8], text: &[char]) -> Option<Fault> {
    pgp::binary(file).or_else(|| pgp::messages(text).first().map(pgp::Message::fault))
}

/// The share as its own tool writes it. `header` has been checked, and `value` is as long as it says.
pub(crate) fn write(header: &Header, value: &[u8]) -> SecretBytes {
    let mut text = match &header.details {
        Details::Vault { base64 } => vault::write(header.x, *base64, value),
        Details::Slip39 { .. } => slip39::write(header, value),
        Details::Ssss { token, width } => ssss::write(token, header.x, *width, value),
        Details::Gfshare {} => return value.to_vec().into(),
    };
    text.push(b'\n');
    text
}

fn decode(text: &[u8]) -> Result<Zeroizing<Vec<char>>, Fault> {
    if text.len() > LONGEST_TEXT {
        return Err(Fault::Malformed(
            "a text that holds another tool's share may be at most 16 KiB long",
        ));
    }
    let is_invisible = |c| {
        !is_base64(c)
            && matches!(
                c,
                '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
            )
    };
    let mut decoded = Zeroizing::new(Vec::with_capacity(text.len()));
    decoded.extend(
        Chars::new(text)
            .map(|(c, _)| c)
            .filter(|&c| !is_invisible(c)),
    );
    Ok(decoded)
}

/// The lines, with their numbers from 1.
fn lines(text: &[char]) -> impl Iterator<Item = (usize, &[char])> + Clone {
    (1..).zip(text.split(|&c| c == '\n'))
}

/// Whether `text` is the source of an RTF or HTML document, whose markup can cut a share anywhere.
fn is_markup(text: &[char]) -> bool {
    [
        "{\\rtf", "</", "<br>", "<br/", "<br ", "<wbr", "<p>", "<html",
    ]
    .iter()
    .any(|mark| shape::contains(text, mark))
}

fn is_alphanumeric(c: char) -> bool {
    chars::alphanumeric(c).is_some()
}

/// Whether `c` is one of the punctuation `marks`. Letters and digits are not compared with them.
fn is_among(c: char, marks: &str) -> bool {
    !is_base64(c) && marks.contains(c)
}

fn is_layout(c: char) -> bool {
    !is_base64(c) && chars::is_layout(c)
}

fn is_dash(c: char) -> bool {
    !is_base64(c) && chars::is_dash(c)
}

/// `text` without its layout, and with `?` for what is not ASCII.
fn squeezed(text: &[char]) -> SecretBytes {
    let mut bytes = SecretBytes::from(Vec::with_capacity(text.len()));
    text.iter()
        .filter(|&&c| !is_layout(c))
        .for_each(|&c| bytes.push(if c.is_ascii() { c as u8 } else { b'?' }));
    bytes
}

fn from_hex(digits: &[u8]) -> Option<SecretBytes> {
    let mut bytes = SecretBytes::from(vec![0; digits.len() / 2]);
    base16ct::mixed::decode(digits, &mut bytes)
        .is_ok()
        .then_some(bytes)
}

fn to_hex(bytes: &[u8]) -> SecretBytes {
    let mut digits = SecretBytes::from(vec![0; 2 * bytes.len()]);
    base16ct::lower::encode(bytes, &mut digits).expect("there are two digits to a byte");
    digits
}

/// Keeps a share that was found on `line`, unless a different one has been found before.
fn keep_only(kept: &mut Option<Parsed>, found: Parsed, line: usize) -> Result<(), Fault> {
    found.0.check()?;
    match kept {
        Some((header, value)) if header.x != found.0.x || *value != found.1 => {
            Err(fault_at(line, SECOND_SHARE))
        }
        _ => {
            kept.get_or_insert(found);
            Ok(())
        }
    }
}

fn fault_at(line: usize, problem: &'static str) -> Fault {
    Fault::Text {
        line,
        problem,
        mistake: Mistake::InOtherToolsShare,
    }
}

pub(super) fn is_public_token(token: &str) -> bool {
    ssss::token::public(&Zeroizing::new(token.chars().collect::<Vec<_>>())).is_some()
}
