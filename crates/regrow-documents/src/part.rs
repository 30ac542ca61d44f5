//! What comes out of a document.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::answer::{bytes, list};
use crate::limits::{DEEPEST_ELEMENT, DEEPEST_FILE, LONGEST_FILE, LONGEST_TEXT};
use crate::{DocumentFault, Result, SecretBytes};

/// Each level of files may add the steps into one record.
const MOST_STEPS: usize = DEEPEST_FILE * (DEEPEST_ELEMENT + 1);
/// Callers compare the alternatives of two parts pair by pair, so they must be few.
const MOST_ALTERNATIVES: usize = 4 * DEEPEST_FILE;

/// The parts of a file, or `None` if it is a plain text after all.
pub type Reading = Result<Option<Vec<DocumentPart>>>;

/// One thing in a document that may hold a share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DocumentPart {
    /// The path to the part, from the outside in. It is empty for the document's own text.
    #[serde(deserialize_with = "list::<_, _, MOST_STEPS>")]
    pub place: Vec<Step>,
    /// What the part holds.
    pub content: Content,
    /// Why a text may not be what a person sees in the document. Only a checksum can then vouch for it.
    pub doubt: Option<DocumentFault>,
    /// Whether the part comes out of a PDF, which can show one text and hold another.
    pub is_in_pdf: bool,
    #[serde(deserialize_with = "list::<_, _, MOST_ALTERNATIVES>")]
    pub(crate) alternatives: Vec<Alternative>,
}

/// What a [`DocumentPart`] holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    /// Text with its lines: UTF-8, except that a plain text file keeps the encoding that it had.
    Text(
        #[serde(
            serialize_with = "bytes::put",
            deserialize_with = "bytes::get::<_, LONGEST_TEXT>"
        )]
        SecretBytes,
    ),
    /// A binary regrow or age file.
    File(
        #[serde(
            serialize_with = "bytes::put",
            deserialize_with = "bytes::get::<_, LONGEST_FILE>"
        )]
        SecretBytes,
    ),
    /// One of regrow's own sheets, within another file. It is not read, as its share may stand beside it.
    Sheet(
        #[serde(
            serialize_with = "bytes::put",
            deserialize_with = "bytes::get::<_, LONGEST_FILE>"
        )]
        SecretBytes,
    ),
    /// The texts of a picture's QR codes, whoever made them. Empty if the picture has no legible code.
    Codes(#[serde(with = "crate::answer::codes")] Vec<SecretBytes>),
    /// Something that cannot be read. It may well be a logo that has nothing to do with a share.
    Unreadable(DocumentFault),
}

/// One step of the path to a part of a document. Numbers count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Step {
    /// An attachment, or a file in an archive. The name is short and has no control characters, but
    /// the sender chose it.
    File(#[serde(deserialize_with = "crate::answer::name")] String),
    /// An attachment that has no name.
    Attachment(usize),
    /// A mail in a mailbox.
    Message(usize),
    /// A page of a PDF or TIFF file.
    Page(usize),
    /// A picture on a page or in a text.
    Picture(usize),
    /// A JSON key or an XML element. Names that could be secrets are left out of the path.
    Field(#[serde(deserialize_with = "crate::answer::name")] String),
    /// An element of a JSON list, a spreadsheet's text, or a note on a PDF's page.
    Item(usize),
    /// The line of an XML file on which a value begins.
    Line(usize),
    /// A cell of a CSV file.
    Cell {
        /// The cell's row. The headings are the first.
        row: usize,
        /// The cell's column.
        column: usize,
    },
}

/// Puts a part in a group whose members are forms of the same content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Alternative {
    pub(crate) group: usize,
    pub(crate) form: usize,
}

/// The content of a document as a whole.
impl From<Content> for DocumentPart {
    fn from(content: Content) -> Self {
        Self {
            place: Vec::new(),
            content,
            doubt: None,
            is_in_pdf: false,
            alternatives: Vec::new(),
        }
    }
}

impl DocumentPart {
    /// Whether this and `other`, of the same document, are different forms of the same content: a
    /// mail's text and its HTML, a PDF's text and its codes, a reply with and without what it quotes.
    /// If one gives a share, what is wrong with the other need not be reported.
    pub fn is_alternative_to(&self, other: &Self) -> bool {
        self.alternatives.iter().any(|ours| {
            let differs =
                |theirs: &Alternative| ours.group == theirs.group && ours.form != theirs.form;
            other.alternatives.iter().any(differs)
        })
    }

    /// The bytes of memory that the part takes besides its content.
    pub(crate) fn overhead(&self) -> usize {
        let name_len = |step: &Step| match step {
            Step::File(name) | Step::Field(name) => name.len(),
            _ => 0,
        };
        let names: usize = self.place.iter().map(name_len).sum();
        size_of::<Self>()
            + size_of_val(&self.place[..])
            + names
            + size_of_val(&self.alternatives[..])
    }
}

/// `name`, cut short and without the characters that could move a cursor or reorder a line.
/// Its folders are cut apart from the rest, which may be all that tells of a damaged box.
pub(crate) fn safe_name(name: &str) -> String {
    const LONGEST_NAME: usize = 100;
    let reorders = |c| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let cut = |name: &str| {
        let shown = name.chars().filter(|&c| !c.is_control() && !reorders(c));
        String::from_iter(shown.take(LONGEST_NAME))
    };
    match name.rsplit_once('/') {
        Some((folders, file)) => format!("{}/{}", cut(folders), cut(file)),
        None => cut(name),
    }
}

impl Step {
    /// The step to a file that a document calls `name`.
    #[doc(hidden)]
    pub fn file(name: &str) -> Self {
        Self::File(safe_name(name))
    }

    /// The step to a field, if `name` looks like a programmer's word and not like a secret.
    #[cfg(feature = "readers")]
    pub(crate) fn field(name: &str) -> Option<Self> {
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
