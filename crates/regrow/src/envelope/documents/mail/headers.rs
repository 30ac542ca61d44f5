//! The three headers that say what a part of a mail is.

use encoding_rs::{Encoding, UTF_8};

use super::lines;
use crate::envelope::documents::{codings, sniff};

/// The rest of a longer header is passed over. It has room for the longest name of a file, encoded.
const LONGEST_HEADER: usize = 4096;

#[derive(Default)]
pub(super) struct Headers {
    content_type: String,
    disposition: String,
    transfer_encoding: String,
}

impl Headers {
    /// The headers that `entity` begins with, and the body that follows them.
    pub(super) fn parse(entity: &[u8]) -> (Self, &[u8]) {
        let mut headers = Self::default();
        let mut len = 0;
        let mut name = Vec::new();
        for line in lines(entity) {
            if matches!(line, b"\n" | b"\r\n") {
                len += line.len();
                break;
            }
            let value = match sniff::header_name(line) {
                Some(found) => {
                    name = found.to_ascii_lowercase();
                    &line[found.len() + 1..]
                }
                None if len > 0 && line[0].is_ascii_whitespace() => line,
                None => break,
            };
            len += line.len();
            let header = match &name[..] {
                b"content-type" => &mut headers.content_type,
                b"content-disposition" => &mut headers.disposition,
                b"content-transfer-encoding" => &mut headers.transfer_encoding,
                _ => continue,
            };
            if header.len() + value.len() <= LONGEST_HEADER {
                header.push_str(&String::from_utf8_lossy(value.trim_ascii_end()));
            }
        }
        (headers, &entity[len..])
    }

    /// In lower case.
    pub(super) fn media_type(&self) -> String {
        match first_word(&self.content_type) {
            word if word.contains('/') => word,
            _ => "text/plain".to_owned(),
        }
    }

    /// In lower case.
    pub(super) fn transfer_encoding(&self) -> String {
        first_word(&self.transfer_encoding)
    }

    pub(super) fn type_parameter(&self, name: &str) -> Option<String> {
        parameter(&self.content_type, name)
    }

    pub(super) fn file_name(&self) -> Option<String> {
        let name =
            parameter(&self.disposition, "filename").or_else(|| self.type_parameter("name"))?;
        Some(decode_words(&name))
    }
}

fn first_word(header: &str) -> String {
    let mut words = header.trim_start().split([';', ' ', '\t', '(']);
    words.next().unwrap_or_default().to_ascii_lowercase()
}

/// A parameter's value, which RFC 2231 lets come in sections and with a charset.
fn parameter(header: &str, wanted: &str) -> Option<String> {
    let mut in_quotes = false;
    let fields = header.split(|c| {
        in_quotes ^= c == '"';
        c == ';' && !in_quotes
    });
    let mut encoding = UTF_8;
    let mut bytes = Vec::new();
    for (name, value) in fields.filter_map(|field| field.split_once('=')) {
        let name = name.trim().to_ascii_lowercase();
        let mut value = value.trim().trim_matches('"');
        match name.strip_prefix(wanted) {
            Some("") => return Some(value.to_owned()),
            Some(section) if section.starts_with('*') && section.ends_with('*') => {
                if let [charset, _language, rest] = value.splitn(3, '\'').collect::<Vec<_>>()[..] {
                    encoding = Encoding::for_label(charset.as_bytes()).unwrap_or(UTF_8);
                    value = rest;
                }
                bytes.extend(codings::unescape(value.as_bytes(), b'%'));
            }
            Some(section) if section.starts_with('*') => bytes.extend(value.bytes()),
            _ => {}
        }
    }
    (!bytes.is_empty()).then(|| encoding.decode(&bytes).0.into_owned())
}

/// Undoes RFC 2047's `=?charset?coding?text?=`, in which Outlook and Gmail write the names of files.
fn decode_words(mut rest: &str) -> String {
    let mut decoded = String::new();
    while let Some((word, following)) = encoded_word(rest.trim_start()) {
        decoded.push_str(&word);
        rest = following;
    }
    decoded + rest
}

fn encoded_word(text: &str) -> Option<(String, &str)> {
    let mut fields = text.strip_prefix("=?")?.splitn(4, '?');
    let encoding = Encoding::for_label(fields.next()?.as_bytes())?;
    let coding = fields.next()?;
    let word = fields.next()?;
    let bytes = if coding.eq_ignore_ascii_case("b") {
        codings::base64(word.as_bytes())
    } else {
        codings::unescape(word.replace('_', " ").as_bytes(), b'=')
    };
    Some((
        encoding.decode(&bytes).0.into_owned(),
        fields.next()?.strip_prefix('=')?,
    ))
}
