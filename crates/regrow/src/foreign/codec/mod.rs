//! Other tools' shares as text.
//!
//! The branches here follow the layout: where lines and words end, and whether they are well formed.
//! The characters that a value is written in all take the same path.

mod slip39;
mod ssss;
mod vault;
mod wordlist;

use zeroize::Zeroizing;

use super::{Details, Format, Header, LONGEST_TEXT};
use crate::text::chars::{self, Chars, is_base64};
use crate::{Fault, SecretBytes};

/// A share's header and its value.
pub(crate) type Parsed = (Header, SecretBytes);

/// `None` if nothing in the text looks like a share of the format.
type Found = Result<Option<Parsed>, Fault>;

pub(crate) fn parse(format: Format, text: &[u8]) -> Result<Parsed, Fault> {
    let (find, absent): (fn(&[char]) -> Found, _) = match format {
        Format::Vault => (
            vault::find,
            "it holds no Vault key, which has 44 characters of base64 or 66 of hex (24 or 34 in old sets)",
        ),
        Format::Slip39 => (
            slip39::find,
            "it holds no SLIP-39 share, which has 20 or 33 words",
        ),
        Format::Ssss => (
            ssss::find,
            "it holds no ssss share, which is a line of the form [token-]index-hex",
        ),
        Format::Gfshare => {
            return Err(Fault::Malformed(
                "a gfshare share is a binary file, not a text",
            ));
        }
    };
    find(&decode(text)?)?.ok_or(Fault::Malformed(absent))
}

pub(super) fn recognise(text: &[u8]) -> Found {
    let text = decode(text)?;
    // The least likely to match by chance comes first.
    let mut found = [slip39::find, vault::find, ssss::find]
        .into_iter()
        .map(|find| find(&text).transpose());
    found.find_map(|found| found).transpose()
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
        Some((header, value)) if header.x != found.0.x || *value != found.1 => Err(Fault::Text {
            line,
            problem: "this looks like a second share; keep only your own in the file",
        }),
        _ => {
            kept.get_or_insert(found);
            Ok(())
        }
    }
}
