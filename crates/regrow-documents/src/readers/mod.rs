//! The readers, and which of them a file goes to. Each hands what it finds to the [`Unpacker`].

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

use encoding_rs::{Encoding, UTF_8};

use self::unpacker::Unpacker;
use crate::file_type::{self, FileType};
use crate::limits::{FILE_TOO_LONG, LONGEST_FILE};
use crate::part::{Content, DocumentPart, Reading};
use crate::target::{OwnFile, Target};
use crate::{DocumentFault, Result, contained};

/// Everything in `file` that may hold a share.
///
/// Whatever [`Target::checked_blocks`] finds in a file that only looks like a document is among the parts, unless the
/// file is refused.
///
/// The [`limits`](crate::limits) hold for what comes out, and for nearly all that is unpacked on the
/// way. A PDF can still take any amount of time or memory, so read a stranger's in another process.
///
/// # Errors
///
/// If the file as a whole cannot be read, or passes a limit. A part that cannot be read is
/// [`Content::Unreadable`].
pub fn read(file: &[u8], target: &mut dyn Target) -> Reading {
    if file.len() > LONGEST_FILE {
        return Err(FILE_TOO_LONG);
    }
    let parts = contained(|| Unpacker::walk(file, target, dispatch))
        .ok_or(DocumentFault::ReaderFailed)??;
    Ok(match &parts[..] {
        [
            DocumentPart {
                content: Content::Text(text),
                doubt: None,
                ..
            },
        ] if **text == *file => None,
        _ => Some(parts),
    })
}

fn dispatch(unpacker: &mut Unpacker, file_type: FileType, file: &[u8]) -> Result {
    match file_type {
        FileType::Own(OwnFile::Binary) => unpacker.push(Content::File(file.to_vec().into())),
        FileType::Own(OwnFile::Spoilt) => {
            unpacker.plain_or_fail(file, DocumentFault::SpoiltByRedirection)
        }
        FileType::Own(OwnFile::Page) => Ok(()),
        FileType::Text => unpacker.text(file),
        FileType::Unknown => unpacker.add_guess(unpacker.part_count(), file).map(drop),
        FileType::Unreadable(fault) => unpacker.plain_or_fail(file, fault),
        FileType::Compound => unpacker.plain_or_fail(file, file_type::name_compound(file)),
        FileType::Zip => archive::read_zip(unpacker, file),
        FileType::Gzip => archive::read_gzip(unpacker, file),
        FileType::Tar => archive::read_tar(unpacker, file),
        FileType::Pdf if unpacker.hands_back(file) => {
            unpacker.push(Content::Sheet(file.to_vec().into()))
        }
        FileType::Pdf => unpacker.in_pdf(|unpacker| pdf::read(unpacker, file)),
        FileType::Picture => pictures::read(unpacker, file),
        FileType::Tiff => tiff::read(unpacker, file),
        FileType::Rtf => read_as_utf8(unpacker, file, rtf::read),
        FileType::Mail => read_as_utf8(unpacker, file, mail::read),
        FileType::Mailbox => read_as_utf8(unpacker, file, mail::read_mailbox),
        FileType::Html => unpacker.or_plain(file, |unpacker| {
            let source = html::characters(unpacker, file);
            html::read(unpacker, &source)
        }),
        FileType::Xml => records(unpacker, file, xml::read),
        FileType::Json => records(unpacker, file, json::read),
        FileType::Csv(separator) => records(unpacker, file, |unpacker, text| {
            csv::read(unpacker, text, separator)
        }),
    }
}

/// Reads a file of many fields.
fn records(
    unpacker: &mut Unpacker,
    file: &[u8],
    read: impl FnOnce(&mut Unpacker, &str) -> Result,
) -> Result {
    let source = unpacker.decode_text(file);
    unpacker.or_plain(file, |unpacker| {
        unpacker.fields(|unpacker| read(unpacker, &source))
    })
}

/// Reads `file` without a byte-order mark, and in UTF-8 if an editor has saved it as UTF-16.
fn read_as_utf8(
    unpacker: &mut Unpacker,
    file: &[u8],
    read: fn(&mut Unpacker, &[u8]) -> Result,
) -> Result {
    let (encoding, mark_len) = Encoding::for_bom(file).unwrap_or((UTF_8, 0));
    // The parts of a mail may each have a charset of their own, so bytes are left as they are.
    if encoding == UTF_8 {
        return unpacker.or_plain(file, |unpacker| read(unpacker, &file[mark_len..]));
    }
    let text = unpacker.decode_text(file);
    unpacker.or_plain(file, |unpacker| read(unpacker, text.as_bytes()))
}
