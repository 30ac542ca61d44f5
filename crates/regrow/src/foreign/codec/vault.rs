//! The keys of Vault and OpenBao: the value, then x, in hex or base64.

use base64ct::{Base64, Encoding};

use super::{Found, from_hex, is_dash, keep_only, lines, squeezed, to_hex};
use crate::foreign::{Details, Header};
use crate::text::chars::is_base64;
use crate::{Fault, SecretBytes};

pub(super) fn find(text: &[char]) -> Found {
    // A key that is wrapped or written in groups is all that follows its label.
    let whole = squeezed(text.rsplit(|&c| c == ':').next().unwrap_or_default());
    let mut kept = None;
    for (number, line) in lines(text) {
        for word in words(line) {
            if let Some(found) = key(&squeezed(word), number)? {
                keep_only(&mut kept, found, number)?;
            }
        }
    }
    // The first part of a wrapped key in hex can have the length of an old key.
    let is_part = |(header, _): &(Header, _)| {
        header.len == 16 && from_hex(&whole).is_some_and(|all| all.len() == 33)
    };
    match kept {
        Some(found) if !is_part(&found) => Ok(Some(found)),
        _ => key(
            &whole,
            lines(text)
                .filter(|(_, line)| !line.is_empty())
                .last()
                .map_or(1, |(at, _)| at),
        ),
    }
}

/// The runs of base64 characters, with their padding. One that follows an index and a dash is ssss's.
fn words(line: &[char]) -> impl Iterator<Item = &[char]> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + line[at..].iter().position(|&c| is_base64(c))?;
        at = start + line[start..].iter().take_while(|&&c| is_base64(c)).count();
        at += line[at..].iter().take_while(|&&c| c == '=').count();
        let is_ssss =
            matches!(line[..start], [.., digit, dash] if is_dash(dash) && digit.is_ascii_digit());
        Some(if is_ssss { &[][..] } else { &line[start..at] })
    })
}

fn key(word: &[u8], line: usize) -> Found {
    let mut buffer = SecretBytes::from(vec![0; 33]);
    let (mut bytes, base64) = match (word.len(), from_hex(word)) {
        (34 | 66, Some(bytes)) => (bytes, false),
        (24 | 44, None) => match Base64::decode(word, &mut buffer).map(<[u8]>::len) {
            Ok(len @ (17 | 33)) => {
                buffer.truncate(len);
                (buffer, true)
            }
            Ok(32) => {
                let problem =
                    "this key has no x: it was never split, or its last character is wrong";
                return Err(Fault::Text { line, problem });
            }
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let len = bytes.len() - 1;
    let header = Header {
        x: bytes[len].into(),
        len: len as u64,
        details: Details::Vault { base64 },
    };
    header.check()?;
    bytes.truncate(len);
    Ok(Some((header, bytes)))
}

pub(super) fn write(x: u32, base64: bool, value: &[u8]) -> SecretBytes {
    let mut bytes = SecretBytes::from(value.to_vec());
    bytes.push(x as u8);
    if !base64 {
        return to_hex(&bytes);
    }
    let mut text = SecretBytes::from(vec![0; Base64::encoded_len(&bytes)]);
    Base64::encode(&bytes, &mut text).expect("there is room for the encoded length");
    text
}
