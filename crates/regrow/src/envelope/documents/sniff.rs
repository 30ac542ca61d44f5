//! What a file is, by its first bytes. Its name is never asked, as mail programs and people change it.

use zeroize::Zeroizing;

use super::{DocumentFault, SNIFFED, find};
use crate::envelope::text::chars::Chars;
use crate::envelope::text::is_binary;
use crate::format::record::MAGIC;

const AGE_MAGIC: &str = "age-encryption.org/v1";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A binary regrow or age file.
    Payload,
    Text,
    /// Binary, and of no known format.
    Unknown,
    Unreadable(DocumentFault),
    /// Microsoft's container for `.doc`, `.msg` and encrypted `.docx` files.
    Compound,
    Zip,
    Gzip,
    Pdf,
    /// PNG, JPEG or WebP.
    Picture,
    Tiff,
    Rtf,
    Mail,
    Mailbox,
    Html,
    Xml,
    Json,
    /// With the byte that parts its cells.
    Csv(u8),
}

pub(super) fn kind(file: &[u8]) -> Kind {
    // What follows the header of a regrow file is secret, and the tests below would branch on it.
    if file.starts_with(MAGIC) {
        return Kind::Payload;
    }
    let start = &file[..file.len().min(SNIFFED)];
    if let Some(kind) = by_magic(start) {
        return kind;
    }
    let text = Zeroizing::new(characters(start));
    if is_spoilt(start, &text) {
        Kind::Unreadable(DocumentFault::SpoiltByRedirection)
    } else if is_binary(&start[..start.len().min(16)]) || start.starts_with(AGE_MAGIC.as_bytes()) {
        Kind::Payload
    } else {
        by_text(text.trim_start())
    }
}

/// The text of a file that does not say what its encoding is, with `\n` for each line end.
pub(super) fn characters(file: &[u8]) -> String {
    // Growing would leave a copy of a share's text behind. One byte becomes at most three.
    let mut text = String::with_capacity(3 * file.len().min(SNIFFED));
    text.extend(Chars::new(file).map(|(c, _)| c));
    text
}

fn by_magic(start: &[u8]) -> Option<Kind> {
    let at = |offset: usize, magic: &[u8]| {
        start
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(magic))
    };
    let any = |magics: &[&[u8]]| magics.iter().any(|magic| at(0, magic));
    let kind = if any(&[b"\x89PNG", b"\xff\xd8\xff"]) || at(0, b"RIFF") && at(8, b"WEBP") {
        Kind::Picture
    } else if any(&[b"II*\0", b"MM\0*"]) {
        Kind::Tiff
    } else if any(&[b"PK\x03\x04", b"PK\x05\x06"]) {
        Kind::Zip
    } else if at(0, b"\x1f\x8b\x08") {
        Kind::Gzip
    } else if at(0, b"\xd0\xcf\x11\xe0") {
        Kind::Compound
    } else if start
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(start)
        .trim_ascii_start()
        .starts_with(b"%PDF-")
    {
        Kind::Pdf
    } else if at(0, b"\0\0") && at(4, b"ftyp") {
        let brands = &start[..start.len().min(48)];
        let has = |brand: &[u8]| find(brands, brand).is_some();
        if has(b"avif") {
            Kind::Unreadable(DocumentFault::OtherPicture)
        } else if has(b"hei") || has(b"hev") || has(b"mif1") {
            Kind::Unreadable(DocumentFault::Heic)
        } else {
            Kind::Unknown
        }
    } else if any(&[
        b"GIF87a",
        b"GIF89a",
        b"II+\0",
        b"MM\0+",
        b"\0\0\0\x0cjP",
        b"\0\0\0\x0cJXL",
        b"\xff\x0a",
    ]) || at(0, b"BM") && at(6, b"\0\0\0\0")
    {
        Kind::Unreadable(DocumentFault::OtherPicture)
    } else if any(&[b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"])
        || at(0, b"BZh") && at(4, b"1AY&SY")
        || at(257, b"ustar\0")
        || at(257, b"ustar  \0")
    {
        Kind::Unreadable(DocumentFault::OtherArchive)
    } else if at(0, b"\x03\xd9\xa2\x9a") {
        Kind::Unreadable(DocumentFault::PasswordDatabase)
    } else if at(0, b"\x78\x9f\x3e\x22") {
        Kind::Unreadable(DocumentFault::OutlookMessage)
    } else {
        return None;
    };
    Some(kind)
}

/// Tells the kinds of [`Kind::Compound`] apart by the names of their streams.
pub(super) fn name_compound(file: &[u8]) -> DocumentFault {
    let has_stream = |name: &str| {
        let wide: Vec<u8> = name.bytes().flat_map(|byte| [byte, 0]).collect();
        find(file, &wide).is_some()
    };
    if has_stream("__substg1.0_") {
        DocumentFault::OutlookMessage
    } else if has_stream("EncryptedPackage") {
        DocumentFault::Encrypted(super::DocumentFormat::Office)
    } else {
        DocumentFault::OldOffice
    }
}

/// PowerShell reads a program's output in the console's code page, and writes it as UTF-16 or UTF-8.
fn is_spoilt(start: &[u8], text: &str) -> bool {
    if text.starts_with(AGE_MAGIC) {
        let Some(rest) = start.strip_prefix(AGE_MAGIC.as_bytes()) else {
            return true;
        };
        // Ciphertext is never valid UTF-8 that has replacement characters.
        let is_utf8 =
            str::from_utf8(rest).map_or_else(|error| error.error_len().is_none(), |_| true);
        return rest.starts_with(b"\r") || is_utf8 && text.contains(char::REPLACEMENT_CHARACTER);
    }
    // The magic's first byte has become some character. In East Asian code pages it takes the `r` along.
    let mut chars = text.chars();
    let first_is_foreign = chars.next().is_some_and(|c| !c.is_ascii());
    let rest = chars.as_str();
    let Some(rest) = rest.strip_prefix("regrow").or(rest.strip_prefix("egrow")) else {
        return false;
    };
    // The kind and the version follow. They are control characters, which no prose has here.
    let is_record =
        rest.chars().take(2).filter(|c| c.is_control()).count() == 2 && rest.contains('\0');
    first_is_foreign && is_record && !is_binary(&start[..start.len().min(16)])
}

fn by_text(text: &str) -> Kind {
    let lower = Zeroizing::new(text.to_ascii_lowercase());
    let is_odd = |c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && !c.is_whitespace();
    if text.starts_with("{\\rtf") {
        Kind::Rtf
    } else if lower
        .strip_prefix("from ")
        .is_some_and(|rest| is_mail(after_first_line(rest)))
    {
        Kind::Mailbox
    } else if is_mail(&lower)
        || has_length_line(text.as_bytes()) && is_mail(after_first_line(&lower))
    {
        Kind::Mail
    } else if is_json(text) {
        Kind::Json
    } else if let Some(kind) = markup(&lower) {
        kind
    } else if let Some(separator) = csv_separator(&lower) {
        Kind::Csv(separator)
    } else if ["<br>", "<br/>", "<br />", "</div>", "</p>"]
        .iter()
        .any(|tag| lower.contains(tag))
    {
        Kind::Html
    } else if text.chars().filter(|&c| is_odd(c)).count() > 2 + text.len() / 64 {
        Kind::Unknown
    } else {
        Kind::Text
    }
}

fn after_first_line(text: &str) -> &str {
    text.split_once('\n').map_or("", |(_, rest)| rest)
}

/// Whether the first line is a number, as in Apple Mail's `.emlx` files.
pub(super) fn has_length_line(file: &[u8]) -> bool {
    let digits = file.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && file[digits..].iter().find(|&&byte| byte != b' ') == Some(&b'\n')
}

/// The name of the header that `line` begins, if it begins one.
pub(super) fn header_name(line: &[u8]) -> Option<&[u8]> {
    let len = line
        .iter()
        .position(|&byte| byte == b':' || !byte.is_ascii_graphic())?;
    (line[len] == b':' && line[0].is_ascii_alphabetic()).then(|| &line[..len])
}

/// A note that begins with "From:" and "To:" is not taken for mail. It needs a header that only a
/// program writes, and without one there is no coding to undo either.
fn is_mail(lower: &str) -> bool {
    const TELLING: [&[u8]; 11] = [
        b"arc-seal",
        b"authentication-results",
        b"content-transfer-encoding",
        b"content-type",
        b"delivered-to",
        b"dkim-signature",
        b"message-id",
        b"mime-version",
        b"received",
        b"return-path",
        b"x-mozilla-status",
    ];
    let lines = lower.lines().filter(|line| !line.starts_with([' ', '\t']));
    let mut names = lines.map_while(|line| header_name(line.as_bytes()));
    // A long list of recipients may push the telling headers out of sight.
    let is_all_headers = lower.len() > SNIFFED / 2 && !lower.contains("\n\n");
    names.any(|name| TELLING.contains(&name) || is_all_headers && matches!(name, b"to" | b"cc"))
}

fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"')) | (Some('['), Some('"' | '{' | '['))
    )
}

fn markup(lower: &str) -> Option<Kind> {
    const HTML_OPENERS: [&str; 19] = [
        "a",
        "b",
        "blockquote",
        "body",
        "br",
        "code",
        "div",
        "en-note",
        "font",
        "h1",
        "h2",
        "head",
        "html",
        "meta",
        "p",
        "pre",
        "span",
        "style",
        "table",
    ];
    if !lower.starts_with('<') {
        return None;
    }
    let mut tags = lower.split('<').skip(1);
    let is_declared = lower.starts_with("<?xml");
    let Some(root) = tags.find(|tag| !tag.starts_with(['?', '!'])) else {
        return Some(if is_declared { Kind::Xml } else { Kind::Html });
    };
    let name = root
        .split(|c: char| c.is_whitespace() || c == '>' || c == '/')
        .next()?;
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_:.".contains(c));
    if HTML_OPENERS.contains(&name) || lower.starts_with("<!doctype html") {
        Some(Kind::Html)
    } else {
        (is_declared || is_name && (lower.contains("</") || lower.len() > SNIFFED / 4))
            .then_some(Kind::Xml)
    }
}

/// Prose has commas too, so a table must have headings, and one of them that an export would have.
fn csv_separator(lower: &str) -> Option<u8> {
    const HEADINGS: [&str; 14] = [
        "comment",
        "comments",
        "content",
        "extra",
        "key",
        "name",
        "note",
        "notes",
        "notesplain",
        "password",
        "secret",
        "share",
        "title",
        "value",
    ];
    const LONGEST_HEADING: usize = 40;
    let (first_line, _) = lower.split_once('\n')?;
    [b',', b';', b'\t'].into_iter().find(|&separator| {
        let cells = first_line.split(char::from(separator));
        let headings: Vec<_> = cells.map(|cell| cell.trim_matches('"')).collect();
        headings.len() > 1
            && headings
                .iter()
                .all(|heading| heading.len() <= LONGEST_HEADING && !heading.starts_with(' '))
            && headings.iter().any(|heading| HEADINGS.contains(heading))
    })
}
