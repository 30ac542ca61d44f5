//! The files of Word, LibreOffice and their kin: zip files of XML, with pictures beside it.

use super::archive::Entry;
use super::budget::{DEEPEST_ELEMENT, check_depth};
use super::markup::{Dialect, Token, Tokens};
use super::unpacker::{Outcome, Unpacker};
use super::{DocumentFault, DocumentFormat, Step};

const WORD_BODY: &str = "word/document";
const SPREADSHEET_TEXTS: &str = "xl/sharedStrings.xml";
const OPEN_BODY: &str = "content.xml";
const OPEN_MANIFEST: &str = "META-INF/manifest.xml";
const APPLE_BODY: &str = "Index/Document.iwa";

pub(super) fn is_package(entries: &[Entry<'_>]) -> bool {
    let has = |name: &str| entries.iter().any(|entry| entry.name == name);
    has("[Content_Types].xml") || has(APPLE_BODY) || has("mimetype") && has(OPEN_MANIFEST)
}

pub(super) fn read_package(unpacker: &mut Unpacker, entries: &[Entry<'_>]) -> Outcome {
    for entry in entries {
        if entry.name == APPLE_BODY {
            return Err(DocumentFault::AppleOffice);
        }
        if entry.name == OPEN_MANIFEST && entry.text(unpacker)?.contains(":encryption-data") {
            return Err(DocumentFault::Encrypted(DocumentFormat::Office));
        }
    }
    for entry in entries {
        let name = entry.name.as_str();
        let is_xml_in = |starts: &[&str]| {
            name.ends_with(".xml") && starts.iter().any(|start| name.starts_with(start))
        };
        let is_in = |folders: &[&str]| name.split('/').any(|folder| folders.contains(&folder));
        if name == OPEN_BODY || is_xml_in(&[WORD_BODY]) {
            let source = entry.text(unpacker).map_err(as_office_fault)?;
            read_xml(unpacker, &source)?;
        } else if name == SPREADSHEET_TEXTS
            || is_xml_in(&[
                "word/footnotes",
                "word/endnotes",
                "word/comments",
                "word/header",
                "word/footer",
            ])
            || is_xml_in(&["ppt/slides/", "ppt/notesSlides/", "xl/worksheets/"])
        {
            unpacker.at([Step::file(name)], |unpacker| {
                let source = entry.text(unpacker).map_err(as_office_fault)?;
                read_xml(unpacker, &source)
            })?;
        } else if is_in(&["media", "embeddings", "Pictures"]) || name.starts_with("word/afchunk") {
            entry.read(unpacker)?;
        }
    }
    Ok(())
}

fn as_office_fault(fault: DocumentFault) -> DocumentFault {
    match fault {
        DocumentFault::Damaged(_) => DocumentFault::Damaged(DocumentFormat::Office),
        other => other,
    }
}

/// Whether an XML file with this root is a whole office document that was saved without zip.
pub(super) fn is_flat_root(name: &str) -> bool {
    matches!(name, "office:document" | "w:wordDocument" | "pkg:package")
}

/// Reads running text as one text, and a spreadsheet's cells one by one.
pub(super) fn read_xml(unpacker: &mut Unpacker, source: &str) -> Outcome {
    unpacker.fields(|unpacker| {
        let mut reader = Reader::default();
        let mut cells = 0;
        for token in Tokens::new(source, Dialect::Xml) {
            if reader.take(token)? == Progress::EndOfCell {
                cells += 1;
                unpacker.value([Step::Item(cells)], &std::mem::take(&mut reader.text))?;
            }
        }
        unpacker.text(reader.text.as_bytes())
    })
}

#[derive(PartialEq, Eq)]
enum Progress {
    Within,
    EndOfCell,
}

#[derive(Default)]
struct Reader<'a> {
    text: String,
    /// The open elements, by their names without a prefix.
    open: Vec<&'a str>,
    /// The depth of the element whose content is being left out.
    hidden_at: Option<usize>,
    /// The depth of the outermost element whose characters are the document's text.
    shown_at: Option<usize>,
    is_spreadsheet: bool,
}

impl<'a> Reader<'a> {
    fn take(&mut self, token: Token<'a>) -> Result<Progress, DocumentFault> {
        match token {
            Token::Text(text) if self.hidden_at.is_none() && self.shown_at.is_some() => {
                self.text.push_str(&text)
            }
            Token::Text(_) => {}
            Token::Open(tag) => {
                check_depth(self.open.len() + 1, DEEPEST_ELEMENT)?;
                self.enter(tag.name);
                if tag.is_empty {
                    return Ok(self.leave());
                }
            }
            Token::Close(_) => return Ok(self.leave()),
        }
        Ok(Progress::Within)
    }

    fn enter(&mut self, name: &'a str) {
        let local = name.rsplit(':').next().unwrap_or(name);
        self.open.push(local);
        if self.hidden_at.is_some() {
            return;
        }
        match local {
            // Deleted text, a second copy for older programs, tab stops, and remarks in mid-line.
            "del" | "moveFrom" | "tracked-changes" | "Fallback" | "tabs" | "rPh" | "annotation"
            | "note" | "master-styles" | "binary-data" | "desc" => {
                self.hidden_at = Some(self.open.len())
            }
            "br" | "cr" | "line-break" => self.text.push('\n'),
            "tab" | "s" => self.text.push(' '),
            "noBreakHyphen" => self.text.push('-'),
            "spreadsheet" => self.is_spreadsheet = true,
            _ if local == "t" || matches!(name, "text:p" | "text:h") => {
                self.shown_at.get_or_insert(self.open.len());
            }
            _ => {}
        }
    }

    fn leave(&mut self) -> Progress {
        let depth = self.open.len();
        let name = self.open.pop();
        let was_hidden = self.hidden_at.is_some();
        self.hidden_at.take_if(|at| *at == depth);
        self.shown_at.take_if(|at| *at == depth);
        match name {
            _ if was_hidden => {}
            Some("p" | "h") => self.text.push('\n'),
            Some("si" | "is") => return Progress::EndOfCell,
            Some("table-cell") if self.is_spreadsheet => return Progress::EndOfCell,
            _ => {}
        }
        Progress::Within
    }
}
