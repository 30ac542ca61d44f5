//! Why an operation failed, and which inputs are to blame.

use std::{fmt, io};

use crate::{Kind, ParamsError, Seat, SetId};

/// A failed operation: its cause, and what was found wrong with each input.
///
/// ```
/// use regrow::{ErrorKind, Fault, Params};
///
/// let shares = regrow::split(b"seed", &Params::new(2, 3)?)?;
/// let error = regrow::combine(&[&shares[0], &shares[0]]).unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::TooFew { needed: 2, good: 1, .. }));
/// assert_eq!(error.findings()[0].input, 1);
/// assert_eq!(error.findings()[0].fault, Fault::Repeated);
/// # Ok::<(), regrow::Error>(())
/// ```
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    findings: Vec<Finding>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, mut findings: Vec<Finding>) -> Self {
        findings.sort_by_key(|finding| finding.input);
        Self { kind, findings }
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// Blames a failed write on the output at this position, for a caller that has several.
    #[must_use]
    pub fn at_output(mut self, position: usize) -> Self {
        if let ErrorKind::Write { output, .. } = &mut self.kind {
            *output = position;
        }
        self
    }

    /// The culprits, for an operation that takes several inputs.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub(crate) fn read(error: io::Error) -> Self {
        ErrorKind::Read(error).into()
    }

    pub(crate) fn write(output: usize) -> impl Fn(io::Error) -> Self {
        move |error| ErrorKind::Write { output, error }.into()
    }

    pub(crate) fn refused(reason: impl Into<String>) -> Self {
        ErrorKind::Refused(reason.into()).into()
    }

    pub(crate) fn invalid(problem: impl Into<String>) -> Self {
        ErrorKind::Invalid(problem.into()).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)?;
        self.findings
            .iter()
            .try_for_each(|finding| write!(f, "; {finding}"))
    }
}

impl std::error::Error for Error {}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self::new(kind, Vec::new())
    }
}

impl From<ParamsError> for Error {
    fn from(error: ParamsError) -> Self {
        ErrorKind::Params(error).into()
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        ErrorKind::Input(fault).into()
    }
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The parameters cannot work.
    #[error("{0}")]
    Params(ParamsError),
    /// The caller asked for something that makes no sense; the text says what.
    #[error("{0}")]
    Invalid(String),
    /// The secret could not be read.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// An output could not be written.
    #[error("cannot write: {error}")]
    #[non_exhaustive]
    Write {
        /// The output's position among those given.
        output: usize,
        /// The cause.
        error: io::Error,
    },
    /// The operating system gave no random bytes.
    #[error("the operating system gave no random bytes: {0}")]
    Random(io::Error),
    /// The operation's one input is at fault.
    #[error("{0}")]
    Input(Fault),
    /// No input was usable, so it is not known how many are needed.
    #[error("no usable {0} was given")]
    NoneUsable(Kind),
    /// More inputs are needed.
    #[error("{needed} good {kind}s are needed, but there {} only {good}", if *good == 1 { "is" } else { "are" })]
    #[non_exhaustive]
    TooFew {
        /// What is missing.
        kind: Kind,
        /// How many are needed.
        needed: usize,
        /// How many were usable.
        good: usize,
    },
    /// The inputs point to more than one result, and regrow will not guess.
    #[error("the inputs point to more than one result")]
    Ambiguous,
    /// No choice among the inputs gave a result that passes its check. One more input may help.
    #[error("at least one {0} is false: no choice among them gives a result that passes its check")]
    Unverified(Kind),
    /// The shares give bytes that pass their tag, but too few fingerprints match. Either they are
    /// damaged where the secret is not, or a forger made them.
    #[error(
        "the shares give a result, but the set's fingerprints do not vouch for it: they are damaged, or forged"
    )]
    Untied,
    /// Inputs of an unconditional set disagree, and the files that agree do not settle it.
    #[error("the {0}s disagree, and this set has no fingerprints to tell which are true")]
    Disputed(Kind),
    /// A check verified the secret, but found something wrong with an input.
    #[error("the secret can be recovered, but not every input is sound")]
    NotAllSound,
    /// The shares behind the pieces of another tool's share fail their parity check.
    #[error(
        "the shares do not fit together: one is mistyped or from another set, or the threshold is wrong"
    )]
    Inconsistent,
    /// A request or a proposal must not be followed, or messages do not fit; the text says why.
    #[error("{0}")]
    Refused(String),
}

/// Something wrong with one of several inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
        match self.seat {
            Some(seat) => write!(f, "input {} (seat {seat}): {}", self.input, self.fault),
            None => write!(f, "input {}: {}", self.input, self.fault),
        }
    }
}

/// What is wrong with an input. No variant holds secret bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum Fault {
    #[error("not a regrow file")]
    NotRegrow,
    #[error("made by a newer regrow; upgrade to read it")]
    Newer,
    #[error("a {found}, not a {wanted}")]
    #[non_exhaustive]
    WrongKind { found: Kind, wanted: Kind },
    #[error("malformed: {0}")]
    Malformed(&'static str),
    #[error("cannot be read: {0}")]
    Unreadable(String),
    #[error("damaged in its header")]
    DamagedHeader,
    #[error("damaged in chunk {chunk}")]
    #[non_exhaustive]
    DamagedChunk { chunk: u64 },
    #[error("damaged in its trailer")]
    DamagedTrailer,
    #[error("cut off, or damaged at its end")]
    CutOff,
    #[error("forged: it does not match the set's fingerprints")]
    Forged,
    #[error("false: it is intact as a file, but disagrees with the others")]
    Disagrees,
    #[error("forged, unless the others are: it has their header, but other fingerprints")]
    OtherFingerprints,
    #[error("at odds with the shares that were used: it is false, or one of those is")]
    AtOdds,
    #[error(
        "as its holder was dealt it, but the shares do not fit together: a dealer spoilt this set"
    )]
    Misdealt,
    #[error("given twice: its seat counts once")]
    Repeated,
    #[error("from another set, {0}")]
    OtherSet(SetId),
    #[error("older than the others: it is from epoch {epoch}, and a reshare made epoch {others}")]
    #[non_exhaustive]
    OlderEpoch { epoch: u32, others: u32 },
    #[error(
        "newer than the others: a reshare made it in epoch {epoch}, and they are older, from epoch {others}"
    )]
    #[non_exhaustive]
    NewerEpoch { epoch: u32, others: u32 },
    #[error("made for another seat, {0}")]
    OtherSeat(Seat),
    #[error("made for another request")]
    OtherRequest,
    #[error("made for a share of another tool, and no good for regrow's own")]
    OtherPurpose,
    #[error("made for another proposal")]
    OtherProposal,
    #[error("built on another run of dealer {0}, who dealt more than once")]
    OtherRun(Seat),
    #[error("made for another challenge")]
    OtherChallenge,
    #[error("your own, sent back")]
    Reflected,
    #[error("encrypted to another key: it was made for another request or holder")]
    OtherKey,
    #[error("line {line}: {problem}")]
    #[non_exhaustive]
    Text { line: usize, problem: &'static str },
    #[error("line {line}, word {word} of the share: {problem}")]
    #[non_exhaustive]
    Word {
        line: usize,
        word: usize,
        problem: &'static str,
    },
    #[error("in conflict with another over {0}")]
    Conflict(&'static str),
    #[error("line {line}: the text that begins here has no END line")]
    #[non_exhaustive]
    Unfinished { line: usize },
    #[error(
        "only part of a printed share: of its {count} codes, these are missing: {}, and only one may be",
        list(missing)
    )]
    #[non_exhaustive]
    MissingCodes { missing: Vec<usize>, count: usize },
}

impl Fault {
    /// Whether the input is intact, but speaks for another set than the one that was used. Unless the
    /// set was chosen by its id, that input may be the true one and the others made up.
    pub fn is_other_set(&self) -> bool {
        matches!(
            self,
            Self::OtherSet(_)
                | Self::OtherFingerprints
                | Self::OlderEpoch { .. }
                | Self::NewerEpoch { .. }
        )
    }

    /// Whether the input has come to harm by accident, for all that can be told.
    pub(crate) fn is_damage(&self) -> bool {
        matches!(
            self,
            Self::DamagedHeader
                | Self::DamagedChunk { .. }
                | Self::DamagedTrailer
                | Self::CutOff
                | Self::Unreadable(_)
        )
    }

    pub(crate) fn io(error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::CutOff,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// Joins `items` with commas.
pub(crate) fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}
