//! What comes out of a document.

use std::fmt;

use super::DocumentFault;
use crate::support::SecretBytes;

/// One thing in a document that may hold a share.
#[derive(Clone, Debug)]
pub struct Part {
    /// The way to it, from the outside in. It is empty for the document's own text.
    pub place: Vec<Step>,
    /// What it is.
    pub content: Content,
    pub(super) renderings: Vec<Rendering>,
}

/// What a [`Part`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    not(feature = "hazmat"),
    allow(dead_code, reason = "which are found depends on the features")
)]
pub enum Content {
    /// Text with its lines: UTF-8, except that a plain text file keeps the encoding that it had.
    Text(SecretBytes),
    /// A binary regrow or age file.
    File(SecretBytes),
    /// The texts of a picture's QR codes, whoever made them. None, if the picture has no legible code.
    Codes(Vec<SecretBytes>),
    /// Something that cannot be read. It may well be a logo that has nothing to do with a share.
    Unreadable(DocumentFault),
}

/// One step of the way to a part of a document. Numbers count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An attachment, or a file in an archive. The name is short and has no control characters, but
    /// the sender chose it.
    File(String),
    /// An attachment that has no name.
    Attachment(usize),
    /// A mail in a mailbox.
    Message(usize),
    /// A page of a PDF or TIFF file.
    Page(usize),
    /// A picture on a page or in a text.
    Picture(usize),
    /// A JSON key or an XML element. Names that could be secrets are left out of the way.
    Field(String),
    /// An element of a JSON list, a spreadsheet's text, or a note on a PDF's page.
    Item(usize),
    /// The line of an XML file on which a value begins.
    Line(usize),
    /// A cell of a CSV file.
    Cell {
        /// Its row. The headings are the first.
        row: usize,
        /// Its column.
        column: usize,
    },
}

/// Says that a part belongs to one of several forms that the same content takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rendering {
    pub(super) content: usize,
    pub(super) form: usize,
}

impl Part {
    /// Whether this and `other`, of the same document, are different forms of the same content: a
    /// mail's text and its HTML, a PDF's text and its codes, a reply with and without what it quotes.
    /// If one gives a share, what is wrong with the other need not be reported.
    pub fn is_alternative_to(&self, other: &Self) -> bool {
        self.renderings.iter().any(|ours| {
            let differs =
                |theirs: &Rendering| ours.content == theirs.content && ours.form != theirs.form;
            other.renderings.iter().any(differs)
        })
    }
}

#[cfg(feature = "documents")]
impl Step {
    /// The step to a file that a document calls `name`, made safe to show.
    pub(super) fn file(name: &str) -> Self {
        const LONGEST_NAME: usize = 100;
        let reorders = |c| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let shown = name.chars().filter(|&c| !c.is_control() && !reorders(c));
        Self::File(shown.take(LONGEST_NAME).collect())
    }

    /// The step to a field, if `name` looks like a programmer's word and not like a key or a share.
    pub(super) fn field(name: &str) -> Option<Self> {
        const LONGEST_NAME: usize = 24;
        let is_word = name
            .bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        (is_word && (1..=LONGEST_NAME).contains(&name.len())).then(|| Self::Field(name.to_owned()))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(name) | Self::Field(name) => f.write_str(name),
            Self::Attachment(number) => write!(f, "attachment {number}"),
            Self::Message(number) => write!(f, "mail {number}"),
            Self::Page(number) => write!(f, "page {number}"),
            Self::Picture(number) => write!(f, "picture {number}"),
            Self::Item(number) => write!(f, "item {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Cell { row, column } => write!(f, "row {row}, column {column}"),
        }
    }
}
