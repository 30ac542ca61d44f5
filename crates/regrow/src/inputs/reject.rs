//! A source, or a part of one, that gave no regrow file.

use std::fmt;

use regrow_core::outcome::{DocumentFault, Fault, Remedy};
use regrow_envelope::documents::{self, Content, DocumentPart};
use regrow_envelope::keys::Identity;
use regrow_foreign as foreign;

use super::{Origin, texts};

/// How many bytes of an unrecognised file are examined to guess what it is.
const LOOKED_AT: usize = 1 << 14;

/// An input that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reject {
    /// Where it is.
    pub origin: Origin,
    /// What is wrong with it.
    pub fault: Fault,
    /// What it seems to be, if it is no regrow file.
    pub seems_to_be: Option<SeemsToBe>,
}

/// A guess at what a source is, when it holds no regrow file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SeemsToBe {
    /// A private key.
    Identity,
    /// A box, by its name or its seal.
    Box,
    /// regrow's offline page.
    Page,
    /// Lines of the text form, without their markers.
    TextWithoutMarkers,
    /// Another tool's share, with its public fields.
    ForeignShare(Box<foreign::ShareHeader>),
    /// Another tool's share that cannot be read, and why.
    BadForeignShare(Box<Fault>),
}

impl Reject {
    pub(super) fn new(origin: Origin, fault: Fault) -> Self {
        Self {
            origin,
            fault,
            seems_to_be: None,
        }
    }

    /// The reject for an age file that was not decrypted.
    pub(super) fn sealed(origin: Origin, fault: Fault, has_seal: bool) -> Self {
        Self {
            seems_to_be: (has_seal || origin.is_named_as_box()).then_some(SeemsToBe::Box),
            ..Self::new(origin, fault)
        }
    }

    /// The reject for a plain text that will be passed over, unless it `is_key`.
    pub(super) fn in_folder(origin: Origin, is_key: bool) -> Self {
        Self {
            seems_to_be: is_key.then_some(SeemsToBe::Identity),
            ..Self::new(origin, Fault::NotRegrow)
        }
    }

    /// The reject for a source with no regrow file in it. `parts` is given if it is a document.
    pub(super) fn without_files(
        origin: Origin,
        source: &[u8],
        parts: Option<&[DocumentPart]>,
    ) -> Self {
        let contents = || parts.into_iter().flatten().map(|part| &part.content);
        let unreadable = contents().find_map(|content| match content {
            Content::Unreadable(fault) => Some(*fault),
            _ => None,
        });
        let doubt = parts.into_iter().flatten().find_map(|part| part.doubt);
        let has_pictures = contents().any(|content| matches!(content, Content::Codes(_)));
        let no_codes = has_pictures.then_some(DocumentFault::NoCodes);
        let illegible = doubt.filter(|&doubt| doubt == DocumentFault::IllegibleText);
        match (
            seems_to_be(source, parts),
            unreadable.or(illegible).or(no_codes),
            doubt,
        ) {
            (None, Some(fault), _)
            | (
                Some(SeemsToBe::TextWithoutMarkers | SeemsToBe::BadForeignShare(_)),
                _,
                Some(fault),
            ) => Self::new(origin, Fault::Document(fault)),
            (seems_to_be, ..) => Self {
                seems_to_be,
                ..Self::new(origin, Fault::NotRegrow)
            },
        }
    }

    /// Whether it is a regrow file's text form that could not be read.
    pub(super) fn is_of_text(&self) -> bool {
        matches!(self.fault, Fault::Text { .. } | Fault::Unfinished { .. })
    }

    /// Whether this input shows no sign of being regrow's, and so is skipped in a folder.
    pub(super) fn is_unrelated(&self) -> bool {
        match self.fault {
            // A HEIC file may be a photo of a sheet, and the other two may be damaged shares.
            Fault::Document(
                DocumentFault::Heic
                | DocumentFault::SpoiltByRedirection
                | DocumentFault::RecognisedText,
            ) => false,
            _ if self.fault.may_hide_files() => false,
            Fault::NotRegrow | Fault::Document(_) => true,
            _ => self.seems_to_be == Some(SeemsToBe::Box),
        }
    }

    /// What to do about it.
    #[doc(hidden)]
    pub fn remedy(&self) -> Option<Remedy> {
        match &self.seems_to_be {
            Some(SeemsToBe::Identity) => Some(Remedy::UseAsIdentity),
            Some(SeemsToBe::Box) => Some(Remedy::UnlockBox),
            Some(SeemsToBe::TextWithoutMarkers) => Some(Remedy::AddMarkers),
            Some(SeemsToBe::ForeignShare(header)) => Some(Remedy::UseOwnTool(header.format())),
            Some(SeemsToBe::Page | SeemsToBe::BadForeignShare(_)) | None => self.fault.remedy(),
        }
    }
}

impl fmt::Display for Reject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.origin, self.fault)
    }
}

impl std::error::Error for Reject {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.fault)
    }
}

pub(super) fn is_private_key(text: &[u8]) -> bool {
    Identity::is_one(&text[..text.len().min(LOOKED_AT)])
}

/// Guesses what a source without regrow files is, for the error's hint. Not constant-time.
fn seems_to_be(source: &[u8], parts: Option<&[DocumentPart]>) -> Option<SeemsToBe> {
    if documents::is_own_page(source) {
        return Some(SeemsToBe::Page);
    }
    let text = parts.map(|parts| texts::joined(parts.iter()));
    let text = text.as_deref().unwrap_or(source);
    let start = &text[..text.len().min(LOOKED_AT)];
    if is_private_key(start) {
        return Some(SeemsToBe::Identity);
    }
    let is_group = |word: &&[u8]| word.len() == 5 && word.iter().all(u8::is_ascii_alphanumeric);
    let is_data = |line: &[u8]| line.split(u8::is_ascii_whitespace).filter(is_group).count() == 12;
    let has_data = start.split(|&byte| byte == b'\n').any(is_data);
    if text.len() <= foreign::LONGEST_TEXT {
        match texts::find_foreign_share(source, parts, foreign::Share::recognise) {
            Ok(Some(share)) => {
                return Some(SeemsToBe::ForeignShare(Box::new(share.header().clone())));
            }
            Err(error) if !has_data => {
                return Some(SeemsToBe::BadForeignShare(Box::new(error.into_fault())));
            }
            _ => {}
        }
    }
    has_data.then_some(SeemsToBe::TextWithoutMarkers)
}
