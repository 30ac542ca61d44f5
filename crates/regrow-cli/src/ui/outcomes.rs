//! The library's errors, remedies and warnings, in the words of the command line.

use std::fmt::Display;
use std::process::ExitCode;

use regrow::inputs::{Lookalike, Reject};
use regrow::{Error, ErrorKind, Fault, Finding, Reason, Remedy, Warning};

use super::{say, warn};
use crate::failure::Failure;

/// The library's own words, unless there is a command or a flag to name.
pub(crate) fn hint(remedy: Remedy) -> String {
    match remedy {
        Remedy::UseAnotherCopy => "use another copy; if there is none and it is a share, `regrow request` starts its repair",
        Remedy::JoinForeignRepair => "answer it with `regrow foreign join`",
        Remedy::RepairWithPieces => "pieces go to `regrow repair`",
        Remedy::GiveRightKind(_) => "see the command's --help for the order of its arguments",
        Remedy::GiveIdentity => "pass the identity that it was encrypted to with -i; if that is not yours, ask the sender for a new file",
        Remedy::UseAsIdentity => "it is a private key, which goes after -i. If it came with a request, its sender must make a new one",
        Remedy::AddUndamagedShare => "add an undamaged share. If there is none, --salvage writes the result out, UNVERIFIED",
        Remedy::CheckNewShares(set) => {
            return format!("KEEP THE OLD SHARES until this has passed with ALL the new ones,\non a machine that you would trust with the secret:\n  regrow combine --check --set {set} NEW_SHARE...");
        }
        Remedy::CompareSecrets(set) => {
            return format!("KEEP THE OLD SHARES until ALL the new ones have given the same secret as the old ones,\nand this has passed with them, on a machine that you would trust with the secret:\n  regrow combine --check --set {set} NEW_SHARE...");
        }
        Remedy::StartReshareAgain => "the old shares are untouched, so keep every share that you have, and start again: everyone runs\n`regrow reshare join` with an empty board and a new private folder. `regrow reshare abandon` erases the old one's keys",
        Remedy::ReadPlanFirst => "run this without --words, read the plan, and compare its words on the call. Then pass them",
        Remedy::ApproveInView => "ask on the call why the plan has changed. To approve one, run this on a terminal, without --words.\nOr start again: `regrow reshare abandon`, and join on an empty board",
        Remedy::UnpackOrLeaveOut => "unpack that or leave it out; or name your own share with --mine, or an id with --secret-id or --set",
        Remedy::NameKeyToKeep => "name your own public key with --recipient, or pass --plain for a share that is not encrypted",
        Remedy::AddByReshare => "give the holder a seat of their own, with `regrow reshare`. --unchecked writes this share all the same",
        Remedy::JoinAgain => "keep the old shares, and any new one that you have confirmed. Everyone runs `regrow reshare abandon`,\nand joins again on an empty board",
        Remedy::UseBox => "pass --box, which puts it into a box and splits the box's key",
        Remedy::GetCopyOfBox => "get a copy of the box from the owner or another holder, and run `regrow kit KIT COPY -o NEW_KIT`.\nTwo damaged copies often make a whole one; take them out of any zip file first",
        Remedy::MakeFreshKit => "`regrow kit KIT -o NEW_KIT` makes a fresh one from what is left. If no share is left, run `regrow request`",
        Remedy::GiveOwnShare => "name your share with --mine, or the lock with --lock",
        Remedy::OpenWithAge => "`regrow combine SHARE... -o key.txt` gives the key, and `age -d -i key.txt BOX` what was locked",
        Remedy::NameBox => "add other holders' copies. If that does not settle it, find out which box is the newest, and name it with --box",
        Remedy::SetClock => "set the clock. If it is right, that box was made under a wrong one: have every holder delete it, and delete it here.\nIf it was the first box, its time is in the lock, and it takes a new split",
        Remedy::UnlockBox => "it is a box: `regrow unlock BOX SHARE... -o DIR` opens it",
        Remedy::UseOwnTool(format) => {
            return format!("it is a {format} share. That tool combines it; to help with a repair, see `regrow foreign join`");
        }
        other => return other.to_string(),
    }
    .into()
}

pub(crate) fn warn_of(warnings: impl IntoIterator<Item = Warning>) {
    for warning in warnings {
        match warning {
            // These are said every time, or nearly, so they must not wear the word out.
            Warning::Stakes { .. }
            | Warning::LossUnproven { .. }
            | Warning::UncomparedName(_)
            | Warning::HoldersLeave(_)
            | Warning::DoesNotDeal(_)
            | Warning::ProofCoversKeyOnly => say(warning),
            Warning::OwnShareIsEarlier | Warning::OwnShareIsOfOtherSet => {
                say(format!("note: {warning}"))
            }
            Warning::TooFewHoldersToProve { .. }
            | Warning::TooFewDealersToProve { .. }
            | Warning::NoSecretIdToProve
            | Warning::NoProofsUnderMsr => say(format!("  because {warning}")),
            Warning::TooLongForPaper => warn(format!(
                "{warning}. After `split --box`, they have one at any size."
            )),
            Warning::RepairsLeak { .. } => warn(format!("{warning}; `regrow plan` shows how")),
            Warning::XIsNotKeyNumber(_) => warn(format!(
                "{warning}\nIf you do not know the lost key's x, leave out --seat and list the others with --taken."
            )),
            Warning::FreshXMayBeTaken => warn(
                "a fresh x avoids only the helpers' own. If other holders remain, list their x with --taken,\n\
                 or you may get a copy of one of their shares. `regrow inspect` shows each holder theirs.",
            ),
            _ => warn(warning),
        }
    }
}

/// A finding, with the name of its input.
pub(crate) fn describe(finding: &Finding, inputs: &[impl AsRef<str>]) -> String {
    let name = inputs[finding.input].as_ref();
    match finding.seat {
        Some(seat) => format!("{name} (from seat {seat}): {}", finding.fault),
        None => format!("{name}: {}", finding.fault),
    }
}

/// The names of the inputs under each fault, in the order in which they were given.
fn by_fault(findings: &[Finding], inputs: &[impl AsRef<str>]) -> Vec<String> {
    let mut lines = Vec::new();
    for (place, Finding { fault, .. }) in findings.iter().enumerate() {
        if findings[..place]
            .iter()
            .all(|earlier| earlier.fault != *fault)
        {
            let alike = findings[place..]
                .iter()
                .filter(|found| found.fault == *fault);
            lines.push(format!("{fault}:"));
            lines.extend(alike.map(|found| format!("  {}", inputs[found.input].as_ref())));
        }
    }
    lines
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(&error).remedy(error.remedy())
    }
}

impl From<Reject> for Failure {
    fn from(reject: Reject) -> Self {
        let failure = Self::new(&reject).remedy(reject.remedy());
        match reject.lookalike {
            Some(Lookalike::BadForeignShare(fault)) => {
                failure.hint(format!("if it is another tool's share: {fault}"))
            }
            _ => failure,
        }
    }
}

impl From<Box<Reject>> for Failure {
    fn from(reject: Box<Reject>) -> Self {
        Self::from(*reject)
    }
}

impl Failure {
    fn remedy(self, remedy: Option<Remedy>) -> Self {
        Self {
            hint: remedy.map(hint),
            ..self
        }
    }

    pub(crate) fn of_fault(name: impl Display, fault: &Fault) -> Self {
        Self::at(name, fault).remedy(fault.remedy())
    }

    /// The library's `error`, with the names of the operation's inputs and outputs put in.
    pub(crate) fn of(
        error: &Error,
        inputs: &[impl AsRef<str>],
        outputs: &[impl AsRef<str>],
    ) -> Self {
        let failure = match error.kind() {
            kind @ (ErrorKind::Input(_) | ErrorKind::Read(_)) => {
                Self::at(inputs.first().map_or("the input", AsRef::as_ref), kind)
            }
            kind @ ErrorKind::Write { output, .. } => Self::at(
                outputs.get(*output).map_or("the output", AsRef::as_ref),
                kind,
            ),
            kind => Self::new(kind),
        };
        let findings = error.findings().iter();
        let mut culprits = match error.kind() {
            ErrorKind::Ambiguous => by_fault(error.findings(), inputs),
            _ => findings.map(|finding| describe(finding, inputs)).collect(),
        };
        if let Some(Reason::TooFewGroups { groups, .. }) = error.reason() {
            culprits.extend(groups.iter().map(ToString::to_string));
        }
        Self {
            culprits,
            ..failure
        }
        .remedy(error.remedy())
    }

    /// As [`Failure::of`], for an operation with one input and no output.
    pub(crate) fn about(name: &str) -> impl Fn(Error) -> Self {
        move |error| Self::at(name, error.kind()).remedy(error.remedy())
    }

    /// Tells of a failure that the command can go on from.
    pub(crate) fn warn(&self) {
        warn(&self.message);
        self.hint
            .iter()
            .for_each(|hint| say(format!("  hint: {hint}")));
    }

    pub(crate) fn report(&self) -> ExitCode {
        say(format!("error: {}", self.message));
        self.culprits
            .iter()
            .for_each(|culprit| say(format!("  {culprit}")));
        self.hint
            .iter()
            .for_each(|hint| say(format!("  hint: {hint}")));
        ExitCode::from(self.status)
    }
}
