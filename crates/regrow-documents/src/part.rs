//! What comes out of a document.

use crate::fault::Fault;

/// Bytes that are wiped on drop.
pub type Bytes = zeroize::Zeroizing<Vec<u8>>;

/// The parts of a file, or `None` if it is a plain text after all.
pub type Reading = Result<Option<Vec<Part>>, Fault>;

/// One thing in a document. It has no `Debug`, since it may be a secret.
#[derive(Clone, PartialEq, Eq)]
pub struct Part {
    /// The way to it, from the outside in. It is empty for the document's own text.
    pub place: Vec<Step>,
    /// What it is.
    pub content: Content,
    /// The contents of which it is one form, as a mail's text and its HTML are.
    pub renderings: Vec<Rendering>,
    /// Why a text may not be what a person sees in the document.
    pub doubt: Option<Fault>,
    /// Whether it comes out of a PDF, which can show one text and hold another.
    pub is_in_pdf: bool,
}

/// What a [`Part`] is.
#[derive(Clone, PartialEq, Eq)]
pub enum Content {
    /// Text with its lines: UTF-8, except that a plain text file keeps the encoding that it had.
    Text(Bytes),
    /// A file that is [`Claim::Wanted`](crate::Claim::Wanted).
    File(Bytes),
    /// The texts of a picture's QR codes, whoever made them. None, if the picture has no legible code.
    Codes(Vec<Bytes>),
    /// Something that cannot be read. It may well be a logo.
    Unreadable(Fault),
}

/// One step of the way to a part of a document. Numbers count from 1, and names are the sender's own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// An attachment, or a file in an archive.
    File(String),
    /// An attachment that has no name.
    Attachment(usize),
    /// A mail in a mailbox.
    Message(usize),
    /// A page of a PDF or TIFF file.
    Page(usize),
    /// A picture on a page or in a text.
    Picture(usize),
    /// A JSON key or an XML element.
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rendering {
    /// Which content.
    pub content: usize,
    /// Which of its forms.
    pub form: usize,
}

impl Step {
    /// The step to a file that a document calls `name`, made short and safe to show.
    pub fn file(name: &str) -> Self {
        const LONGEST_NAME: usize = 100;
        let reorders = |c| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let shown = name.chars().filter(|&c| !c.is_control() && !reorders(c));
        Self::File(shown.take(LONGEST_NAME).collect())
    }

    /// The step to a field, if `name` looks like a programmer's word and not like a secret.
    pub fn field(name: &str) -> Option<Self> {
        const LONGEST_NAME: usize = 24;
        let is_word = name
            .bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        (is_word && (1..=LONGEST_NAME).contains(&name.len())).then(|| Self::Field(name.to_owned()))
    }
}
