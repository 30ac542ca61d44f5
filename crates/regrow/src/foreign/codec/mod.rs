//! Other tools' shares as text.
//!
//! The branches here follow the layout: where lines and words end, and whether they are well formed
//! or look like notes. The characters that a value is written in all take the same path.
//!
//! Vault keys and ssss shares have no checksum, so looks and layout tell them from notes:
//!
//! | text | result |
//! |---|---|
//! | a date, phone number or UUID elsewhere in the file | a note |
//! | a name such as `Ed` or `Ada` after an ssss share | a note |
//! | a year or a date after an ssss share | a note; refused if the share is in groups, or seems to be wrapped just there |
//! | another number or word in hex, such as `12` or `cafe`, right after an ssss share | refused, unless the wrapping shows that it belongs to the share, or it would make the count of digits odd |
//! | random-looking hex right after an ssss share | more of the share; refused if it is much longer than the line before, or follows a blank or short line |
//! | an ssss share of up to 12 digits that are all decimal | read only if it is alone in the file |
//! | a Vault key that is complete only with a word or a year | refused |
//! | part of a longer block that has a Vault key's length | refused |
//! | an ssss share, or an old Vault key in hex, in the source of an RTF or HTML document | refused, unless it is an ssss share on a line of its own, with only tags below |

mod found;
mod pgp;
mod shape;
mod slip39;
mod ssss;
mod text;
mod vault;
mod wordlist;

use self::found::Found;
pub(super) use self::found::Parsed;
use self::text::decode;
use super::{Details, Format, Header};
use crate::outcome::Fault;
use crate::support::SecretBytes;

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
