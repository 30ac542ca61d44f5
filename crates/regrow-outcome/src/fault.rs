//! What can be wrong with one input.

use std::{fmt, io};

use super::{DocumentFault, DocumentFormat, Mistake, Phrase, Worded};
use crate::phrase::worded;
use crate::value::{Kind, Seat, SecretId, SetId};

/// Something wrong with one of several inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The input's position among those given, from 0.
    pub input: usize,
    /// The seat that it comes from, if that could be read.
    pub seat: Option<Seat>,
    /// What is wrong.
    pub fault: Fault,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phrase = match self.seat {
            Some(seat) => Phrase::new("line.finding.seat").with("seat", seat),
            None => Phrase::new("line.finding"),
        };
        let phrase = phrase.with("input", self.input);
        phrase.with("fault", self.fault.to_string()).fmt(f)
    }
}

/// What is wrong with an input. No variant holds secret bytes.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "its entry in en.json describes each variant")]
pub enum Fault {
    NotRegrow,
    Newer,
    WrongKind {
        found: Kind,
        wanted: Kind,
    },
    Locked,
    Several(Kind),
    NoneInFolder(Option<Kind>),
    FolderTooLarge {
        files: usize,
        depth: usize,
    },
    Document(DocumentFault),
    Malformed(&'static str),
    Unreadable(String),
    DamagedHeader,
    DamagedChunk {
        chunk: u64,
    },
    DamagedTrailer,
    CutOff,
    Forged,
    Disagrees,
    OtherFingerprints,
    AtOdds,
    Misdealt,
    FalsePart,
    BadSignature,
    BoardFull(usize),
    OldReshare(Kind),
    ShareExposed,
    KeyExposed,
    OtherReshare,
    NotABox,
    BoxBomb,
    BadArchive,
    DamagedBox,
    OtherBox,
    Unsealed,
    BoxPlaceholder,
    BoxNeedsShare,
    CopiesDiffer,
    KitLacksShare,
    KitLacksSheet,
    KitLacksBox,
    Repeated,
    OfSecret(SecretId),
    OfSet(SetId),
    OfUnknownSet,
    OtherSet(SetId),
    OtherSecret(SecretId),
    NoSecretId(SetId),
    OlderEpoch {
        epoch: u32,
        others: u32,
    },
    NewerEpoch {
        epoch: u32,
        others: u32,
    },
    OtherSeat(Seat),
    OtherRequest,
    OtherPurpose,
    AsksForShare,
    AsksForPiece,
    NotOwnShare,
    OtherChallenge,
    Reflected,
    OtherKey,
    Text {
        line: usize,
        mistake: Mistake,
    },
    Word {
        line: usize,
        word: usize,
        problem: &'static str,
    },
    Conflict(&'static str),
    Unfinished {
        line: usize,
    },
    MissingCodes {
        missing: Vec<usize>,
        count: usize,
    },
}

impl Worded for Fault {
    fn phrase(&self) -> Phrase {
        let phrase = Phrase::of("Fault", self);
        match self {
            Self::Document(fault) => fault.phrase(),
            Self::NoneInFolder(None) => phrase.case("any"),
            Self::Text { mistake, .. } if mistake.is_in_block() => phrase.case("damaged"),
            _ => phrase,
        }
    }
}
worded!(Display for Fault);

impl Fault {
    /// Whether the input speaks for another set than the one that was used, or than other inputs.
    #[doc(hidden)]
    pub fn is_other_set(&self) -> bool {
        matches!(
            self,
            Self::OfSecret(_)
                | Self::OfSet(_)
                | Self::OfUnknownSet
                | Self::OtherSet(_)
                | Self::OtherSecret(_)
                | Self::NoSecretId(_)
                | Self::OtherFingerprints
                | Self::OlderEpoch { .. }
                | Self::NewerEpoch { .. }
        )
    }

    /// Whether the input has come to harm by accident, for all that can be told.
    #[doc(hidden)]
    pub fn is_damage(&self) -> bool {
        matches!(
            self,
            Self::DamagedHeader
                | Self::DamagedChunk { .. }
                | Self::DamagedTrailer
                | Self::CutOff
                | Self::Unreadable(_)
        )
    }

    /// Whether the input is a regrow file, binary or text, that is damaged past reading.
    #[doc(hidden)]
    pub fn is_damaged_file(&self) -> bool {
        match self {
            Self::Text { mistake, .. } => mistake.is_in_block(),
            Self::Unfinished { .. } => true,
            Self::Unreadable(_) => false,
            _ => self.is_damage(),
        }
    }

    /// Whether a limit kept regrow from seeing all that the input holds.
    #[doc(hidden)]
    pub fn is_past_limit(&self) -> bool {
        use DocumentFault::*;
        matches!(
            self,
            Self::FolderTooLarge { .. }
                | Self::Document(
                    PictureTooLarge { .. }
                        | TooLarge { .. }
                        | TooDeep { .. }
                        | TooManyPages { .. }
                        | TooManyPictures { .. }
                        | TooManyPixels { .. }
                        | TooManyParts { .. }
                        | ReaderFailed
                )
        )
    }

    /// Whether the input may hide files: it is past a limit, or an archive that cannot be read.
    #[doc(hidden)]
    pub fn may_hide_files(&self) -> bool {
        use {DocumentFault::*, DocumentFormat::Archive};
        self.is_past_limit()
            || matches!(
                self,
                Self::Document(OtherArchive | Encrypted(Archive) | Damaged(Archive))
            )
    }

    /// A [`Fault::Text`].
    #[doc(hidden)]
    pub fn text(line: usize, mistake: Mistake) -> Self {
        Self::Text { line, mistake }
    }

    /// The fault of an input whose reading gave `error`.
    #[doc(hidden)]
    pub fn io(error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::CutOff,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}
