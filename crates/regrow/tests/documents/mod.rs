//! Shares inside mail, office files, exports, PDFs and pictures.

mod build;
mod hostile;
mod mail;
mod pdf;
mod reasons;
mod saved;
mod sheets;
mod texts;
use std::fs;
use std::path::{Path, PathBuf};

use regrow::DocumentFault;
use regrow::SecretBytes;
use regrow_envelope::documents::{Content, DocumentPart, unpack};
use regrow_envelope::text;

use crate::common::zip;

fn vectors(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../vectors")
        .join(path)
}

/// The share that every saved case holds, as text.
fn share_text() -> String {
    let export = fs::read(vectors("cases/saved/share/password-manager.json")).unwrap();
    let export: serde_json::Value = serde_json::from_slice(&export).unwrap();
    export["items"][0]["notes"].as_str().unwrap().to_owned()
}

fn share() -> SecretBytes {
    text::decode(share_text().as_bytes())
        .unwrap()
        .remove(0)
        .unwrap()
        .bytes
}

fn parts(file: impl AsRef<[u8]>) -> Vec<DocumentPart> {
    unpack(file.as_ref()).unwrap().expect("it is a document")
}

fn fault(file: impl AsRef<[u8]>) -> DocumentFault {
    unpack(file.as_ref()).unwrap_err()
}

fn texts(file: impl AsRef<[u8]>) -> Vec<String> {
    let text = |part: DocumentPart| match part.content {
        Content::Text(text) => String::from_utf8(text.to_vec()).unwrap(),
        other => panic!("{other:?}"),
    };
    parts(file).into_iter().map(text).collect()
}

fn place(part: &DocumentPart) -> String {
    part.place
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(" > ")
}

/// The different regrow files that a caller finds in `file` without correcting a character.
fn found(file: impl AsRef<[u8]>) -> Vec<SecretBytes> {
    match unpack(file.as_ref()).unwrap() {
        Some(parts) => found_in(&parts),
        None => flawless(file.as_ref()),
    }
}

fn found_in(parts: &[DocumentPart]) -> Vec<SecretBytes> {
    let mut files = Vec::new();
    let mut codes = Vec::new();
    for part in parts {
        match &part.content {
            Content::Text(text) => files.extend(flawless(text)),
            Content::File(file) => files.push(file.clone()),
            Content::Sheet(_) => panic!("no saved case has a sheet with an id"),
            Content::Codes(texts) => codes.extend(texts.iter().flat_map(|text| text.iter())),
            Content::Unreadable(_) => {}
        }
    }
    files.extend(flawless(&codes));
    files.dedup();
    files
}

fn flawless(text: &[u8]) -> Vec<SecretBytes> {
    let blocks = text::decode(text).unwrap().into_iter().flatten();
    blocks
        .filter(|block| block.corrections.is_empty())
        .map(|block| block.bytes)
        .collect()
}
