//! A source, or a part of one, that gave no regrow file.

use std::fmt;

use super::Origin;
#[cfg(feature = "foreign")]
use crate::ceremony::foreign;
#[cfg(feature = "age")]
use crate::envelope::keys::Identity;
use crate::outcome::{Fault, Remedy};

/// How much of a stranger is looked at, to say what it seems to be.
const LOOKED_AT: usize = 1 << 14;

/// Something that was given and cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reject {
    /// Where it is.
    pub origin: Origin,
    /// What is wrong with it.
    pub fault: Fault,
    /// What it seems to be, if it is no regrow file.
    pub lookalike: Option<Lookalike>,
}

/// What a source seems to be that holds no regrow file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookalike {
    /// A private key.
    Identity,
    /// Lines of the text form, without their markers.
    TextWithoutMarkers,
    /// Another tool's share, with its public fields.
    #[cfg(feature = "foreign")]
    ForeignShare(Box<foreign::Header>),
    /// Another tool's share that cannot be read, and why.
    BadForeignShare(Box<Fault>),
}

impl Reject {
    pub(super) fn new(origin: Origin, fault: Fault) -> Self {
        Self {
            origin,
            fault,
            lookalike: None,
        }
    }

    /// For a source that has no regrow file in its `text`.
    pub(super) fn stranger(origin: Origin, text: &[u8]) -> Self {
        Self {
            lookalike: lookalike(text),
            ..Self::new(origin, Fault::NotRegrow)
        }
    }

    pub(super) fn is_stranger(&self) -> bool {
        self.fault == Fault::NotRegrow
    }

    /// What to do about it.
    pub fn remedy(&self) -> Option<Remedy> {
        match &self.lookalike {
            Some(Lookalike::Identity) => Some(Remedy::UseAsIdentity),
            Some(Lookalike::TextWithoutMarkers) => Some(Remedy::AddMarkers),
            #[cfg(feature = "foreign")]
            Some(Lookalike::ForeignShare(header)) => Some(Remedy::UseOwnTool(header.format())),
            Some(Lookalike::BadForeignShare(_)) | None => self.fault.remedy(),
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

/// This is not constant-time.
fn lookalike(text: &[u8]) -> Option<Lookalike> {
    let start = &text[..text.len().min(LOOKED_AT)];
    #[cfg(feature = "age")]
    if Identity::is_one(start) {
        return Some(Lookalike::Identity);
    }
    let is_group = |word: &&[u8]| word.len() == 5 && word.iter().all(u8::is_ascii_alphanumeric);
    let is_data = |line: &[u8]| line.split(u8::is_ascii_whitespace).filter(is_group).count() == 12;
    #[cfg(feature = "foreign")]
    if text.len() <= foreign::LONGEST_TEXT {
        match foreign::Share::recognise(text) {
            Ok(Some(share)) => {
                return Some(Lookalike::ForeignShare(Box::new(share.header().clone())));
            }
            Err(error) if !start.split(|&byte| byte == b'\n').any(is_data) => {
                return Some(Lookalike::BadForeignShare(Box::new(error.into_fault())));
            }
            _ => {}
        }
    }
    start
        .split(|&byte| byte == b'\n')
        .any(is_data)
        .then_some(Lookalike::TextWithoutMarkers)
}
