//! What can go wrong.

use std::fmt;

/// Why an operation was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks the rule that the text states.
    Invalid(&'static str),
    /// The shares and pieces fit more than one answer.
    Undetermined,
    /// No dealing produces these shares and pieces together.
    Inconsistent,
    /// The pieces that were supplied, or all that exist, fail to give the lost share.
    NoRepair,
    /// Finding the pieces would take more than [`SEARCH_LIMIT`](crate::SEARCH_LIMIT) trials.
    SearchTooLarge,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid(rule) => rule,
            Self::Undetermined => "the shares and pieces do not determine the answer",
            Self::Inconsistent => "the shares and pieces contradict each other",
            Self::NoRepair => "the helpers' pieces do not give the lost share",
            Self::SearchTooLarge => {
                "too many candidate pieces to search; supply them with Code::with_pieces"
            }
        })
    }
}

impl std::error::Error for Error {}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::Invalid(rule))
    }
}
