//! Why a command failed, and what to do next.

use std::fmt::Display;
use std::process::ExitCode;

use regrow::{Error, ErrorKind, Fault, Finding, Kind};

use crate::talk;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) message: String,
    /// One line for each input at fault.
    pub(crate) culprits: Vec<String>,
    hint: Option<String>,
    status: u8,
}

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            culprits: Vec::new(),
            hint: None,
            status: 1,
        }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self {
            status: 2,
            ..Self::new(message)
        }
    }

    /// A failure that one file is the cause of.
    pub(crate) fn at(name: impl Display, cause: impl Display) -> Self {
        Self::new(format!("{name}: {cause}"))
    }

    pub(crate) fn hint(self, hint: impl Display) -> Self {
        Self {
            hint: Some(hint.to_string()),
            ..self
        }
    }

    pub(crate) fn of_fault(name: impl Display, fault: &Fault) -> Self {
        Self {
            hint: remedy(fault).map(String::from),
            ..Self::at(name, fault)
        }
    }

    /// The library's `error`, with the names of the operation's inputs and outputs put in.
    pub(crate) fn of(
        error: &Error,
        inputs: &[impl AsRef<str>],
        outputs: &[impl AsRef<str>],
    ) -> Self {
        let first = inputs.first().map_or("the input", AsRef::as_ref);
        let kind = error.kind();
        let failure = match kind {
            ErrorKind::Input(fault) => Self::of_fault(first, fault),
            ErrorKind::Read(_) => Self::at(first, kind),
            ErrorKind::Write { output, .. } => Self::at(outputs.get(*output).map_or("the output", AsRef::as_ref), kind),
            ErrorKind::TooFew { kind: what, needed, good, .. } => {
                Self::new(kind).hint(format!("add {} from other holders", talk::count(needed - good, &format!("more {what}"))))
            }
            ErrorKind::Unverified(Kind::Share) => Self::new(kind).hint(
                "add one more share, to find the false one; if this set came from a reshare, a dealer may have spoilt it",
            ),
            ErrorKind::Unverified(_) => Self::new(kind).hint("ask one more holder for a piece, to find out who lied"),
            ErrorKind::Untied => Self::new(kind).hint(
                "add an undamaged share. If there is none, --salvage writes the result out, UNVERIFIED",
            ),
            ErrorKind::Disputed(what) => Self::new(kind).hint(format!(
                "get each {what} from its holder's own hand, in a file of its own, and add more if you can"
            )),
            ErrorKind::NotAllSound if error.findings().iter().any(|found| matches!(found.fault, Fault::Misdealt | Fault::AtOdds)) => {
                Self::new(kind).hint("if this set came from a reshare, keep the old shares, and reshare again")
            }
            ErrorKind::NoneUsable(_) => Self {
                hint: error.findings().first().and_then(|finding| remedy(&finding.fault)).map(String::from),
                ..Self::new(kind)
            },
            ErrorKind::Ambiguous => Self::new(kind).hint("leave out the files that do not belong"),
            _ => Self::new(kind),
        };
        Self {
            culprits: error
                .findings()
                .iter()
                .map(|finding| describe(finding, inputs))
                .collect(),
            ..failure
        }
    }

    /// As [`Failure::of`], for an operation with one input and no output.
    pub(crate) fn about(name: &str) -> impl Fn(Error) -> Self {
        move |error| match error.kind() {
            ErrorKind::Input(fault) => Self::of_fault(name, fault),
            kind => Self::at(name, kind),
        }
    }

    /// Tells of a failure that the command can go on from.
    pub(crate) fn warn(&self) {
        talk::warn(&self.message);
        self.hint
            .iter()
            .for_each(|hint| talk::say(format!("  hint: {hint}")));
    }

    pub(crate) fn report(&self) -> ExitCode {
        talk::say(format!("error: {}", self.message));
        self.culprits
            .iter()
            .for_each(|culprit| talk::say(format!("  {culprit}")));
        self.hint
            .iter()
            .for_each(|hint| talk::say(format!("  hint: {hint}")));
        ExitCode::from(self.status)
    }
}

fn remedy(fault: &Fault) -> Option<&'static str> {
    Some(match fault {
        Fault::DamagedHeader
        | Fault::DamagedChunk { .. }
        | Fault::DamagedTrailer
        | Fault::CutOff
        | Fault::Forged => {
            "use another copy; if there is none and it is a share, `regrow request` starts its repair"
        }
        Fault::OtherPurpose => "answer it with `regrow foreign join`",
        Fault::Text { .. } | Fault::Word { .. } | Fault::Unfinished { .. } => {
            "compare that place with the original"
        }
        Fault::MissingCodes { .. } => {
            "scan those codes again, or type in the text that is printed with them"
        }
        Fault::WrongKind {
            found: Kind::Piece,
            wanted: Kind::Share,
            ..
        } => "pieces go to `regrow repair`",
        Fault::WrongKind { .. } => "see the command's --help for the order of its arguments",
        Fault::OtherKey => "pass the identity that it was encrypted to with -i",
        _ => return None,
    })
}

pub(crate) fn describe(finding: &Finding, inputs: &[impl AsRef<str>]) -> String {
    let name = inputs[finding.input].as_ref();
    match finding.seat {
        Some(seat) => format!("{name} (from seat {seat}): {}", finding.fault),
        None => format!("{name}: {}", finding.fault),
    }
}
