//! The readers, and which of them a file goes to. Each hands what it finds to the [`Unpacker`].

// From the lowest up: budget, codings, markup, unpacker; zip, pictures and their helpers; the formats.
mod archive;
mod budget;
mod codings;
mod csv;
mod fax;
mod html;
mod json;
mod mail;
mod markup;
mod office;
mod pdf;
mod pictures;
mod rtf;
mod samples;
mod tiff;
mod unpacker;
mod xml;
mod zip;

use std::borrow::Cow;

use self::unpacker::{Outcome, Unpacker};
use crate::fault::{Fault, contained};
use crate::limits::LONGEST_FILE;
use crate::part::{Content, Part, Reading};
use crate::quest::{Claim, Quest};
use crate::sniff::{self, Kind};

/// Everything in `file` that may hold what `quest` seeks.
///
/// Whatever [`Quest::finds`] in a file that only looks like a document is among the parts, unless the
/// file is refused.
///
/// The [`limits`](crate::limits) hold for what comes out, and for nearly all that is unpacked on the
/// way. A PDF can still take any amount of time or memory, so read a stranger's in another process.
///
/// # Errors
///
/// If the file as a whole cannot be read, or passes a limit. A part that cannot be read is
/// [`Content::Unreadable`].
pub fn read(file: &[u8], quest: &mut dyn Quest) -> Reading {
    if file.len() > LONGEST_FILE {
        return Err(Fault::FileTooLong);
    }
    let parts =
        contained(|| Unpacker::walk(file, quest, dispatch)).ok_or(Fault::ReaderFailed)??;
    Ok(match &parts[..] {
        [
            Part {
                content: Content::Text(text),
                doubt: None,
                ..
            },
        ] if **text == *file => None,
        _ => Some(parts),
    })
}

fn dispatch(unpacker: &mut Unpacker, kind: Kind, file: &[u8]) -> Outcome {
    match kind {
        Kind::Claimed(Claim::Wanted) => unpacker.push(Content::File(file.to_vec().into())),
        Kind::Claimed(Claim::Spoilt) => unpacker.salvage(file, Fault::Spoilt),
        Kind::Claimed(Claim::Ignored) => Ok(()),
        Kind::Text => unpacker.text(file),
        Kind::Unknown => unpacker.offer(unpacker.mark(), file).map(drop),
        Kind::Unreadable(fault) => unpacker.salvage(file, fault),
        Kind::Compound => unpacker.salvage(file, sniff::name_compound(file)),
        Kind::Zip => archive::read_zip(unpacker, file),
        Kind::Gzip => archive::read_gzip(unpacker, file),
        Kind::Tar => archive::read_tar(unpacker, file),
        Kind::Pdf => unpacker.in_pdf(|unpacker| pdf::read(unpacker, file)),
        Kind::Picture => pictures::read(unpacker, file),
        Kind::Tiff => tiff::read(unpacker, file),
        Kind::Rtf => narrowly(unpacker, file, rtf::read),
        Kind::Mail => narrowly(unpacker, file, mail::read),
        Kind::Mailbox => narrowly(unpacker, file, mail::read_mailbox),
        Kind::Html => unpacker.or_plain(file, |unpacker| {
            let source = html::characters(unpacker, file);
            html::read(unpacker, &source)
        }),
        Kind::Xml => records(unpacker, file, xml::read),
        Kind::Json => records(unpacker, file, json::read),
        Kind::Csv(separator) => records(unpacker, file, |unpacker, text| {
            csv::read(unpacker, text, separator)
        }),
    }
}

/// Reads a file of many fields.
fn records(
    unpacker: &mut Unpacker,
    file: &[u8],
    read: impl FnOnce(&mut Unpacker, &str) -> Outcome,
) -> Outcome {
    let source = unpacker.characters(file);
    unpacker.or_plain(file, |unpacker| {
        unpacker.fields(|unpacker| read(unpacker, &source))
    })
}

/// Reads `file` without a byte-order mark, and in UTF-8 if an editor has saved it as UTF-16.
fn narrowly(
    unpacker: &mut Unpacker,
    file: &[u8],
    read: fn(&mut Unpacker, &[u8]) -> Outcome,
) -> Outcome {
    let is_wide = file.starts_with(b"\xff\xfe") || file.iter().take(4).any(|&byte| byte == 0);
    let narrow: Cow<'_, [u8]> = if is_wide {
        unpacker.characters(file).into_bytes().into()
    } else {
        file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file).into()
    };
    unpacker.or_plain(file, |unpacker| read(unpacker, &narrow))
}
