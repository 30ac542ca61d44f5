//! Regrow files that have been found, with the names by which messages speak of them.

use regrow::inputs::{File, Inputs, Reject};
use regrow::{Error, ErrorKind, Fault, Finding, Kind, Remedy, Seat, Set};
use regrow_ceremonies::stream::Wanted;

use crate::failure::{Failure, Result};
use crate::ui;

/// One regrow file.
pub(crate) struct Source<'a> {
    pub(crate) name: String,
    pub(crate) file: File<'a>,
}

impl<'a> Source<'a> {
    /// The one file among `inputs`. What could not be used beside it is told of.
    pub(super) fn only(inputs: Inputs<'a>) -> Result<Self> {
        let rejects = inputs.rejects();
        let file = inputs.into_one()?;
        rejects
            .into_iter()
            .for_each(|reject| Failure::from(reject).warn());
        report_corrections(&file);
        Ok(Self {
            name: file.origin().to_string(),
            file,
        })
    }

    /// Reads a message with `read`, such as `Request::read`.
    pub(crate) fn parse<T>(
        &mut self,
        read: impl FnOnce(&mut File<'a>) -> std::result::Result<T, Error>,
    ) -> Result<T> {
        self.file.parse(read).map_err(Failure::about(&self.name))
    }

    /// The set and the seat of a share, from its header and trailer.
    pub(crate) fn share(&mut self) -> Result<(Set, Seat)> {
        self.parse(File::share)
    }
}

pub(crate) fn report_corrections(file: &File<'_>) {
    for warning in file.warnings() {
        ui::warn(format!("{}: {warning}", file.origin()));
    }
}

/// The inputs of an operation that takes several.
pub(crate) struct Loaded<'a> {
    pub(crate) inputs: Inputs<'a>,
}

impl<'a> Loaded<'a> {
    /// Tells of what could not be used, and of what had to be mended.
    pub(crate) fn reported(inputs: Inputs<'a>) -> Self {
        let loaded = Self::unreported(inputs);
        loaded.report_with(Failure::from);
        loaded
    }

    pub(crate) fn unreported(inputs: Inputs<'a>) -> Self {
        Self { inputs }
    }

    /// Reads the documents that wait: all in a check, and otherwise as many as `wanted` needs.
    pub(crate) fn read_for(&mut self, wanted: &Wanted, is_check: bool) {
        ui::quietly(|| match is_check {
            true => self.inputs.read_for_check(),
            false => self.inputs.read_enough_for(wanted),
        });
    }

    pub(crate) fn report_with(&self, describe: impl Fn(Reject) -> Failure) {
        let rejects = self.inputs.rejects().into_iter();
        rejects.for_each(|reject| describe(reject).warn());
        self.inputs.files().iter().for_each(report_corrections);
    }

    /// Holds the operation to the user's own share, if there is one.
    pub(crate) fn with_mine(mut self, mine: Option<Source<'a>>) -> Result<Self> {
        if let Some(Source { name, file }) = mine {
            self.inputs.add_mine(file).map_err(Failure::about(&name))?;
        }
        Ok(self)
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.inputs
            .files()
            .iter()
            .map(|file| file.origin().to_string())
            .collect()
    }

    /// The library's `error` about these inputs.
    pub(crate) fn failure(&self, error: &Error, output: &str) -> Failure {
        let failure = Failure::of(error, &self.names(), &[output]);
        let has_rejects = !self.inputs.rejects().is_empty();
        let has_strangers = error
            .findings()
            .iter()
            .any(|finding| finding.fault.is_other_set());
        let fixes_only_its_set = self
            .inputs
            .own_set()
            .is_some_and(|own| own.secret_id().is_none());
        match (error.remedy(), error.kind()) {
            (Some(Remedy::AddMore { kind: Kind::Share, .. }), _) if has_strangers && fixes_only_its_set => failure.hint(
                "your share has no secret id, so it vouches only for its own set. If the others come from a reshare, leave out --mine, and confirm their set's id with a holder",
            ),
            (Some(Remedy::LeaveOutStrangers), _) => {
                let is_of_secret = |found: &Finding| matches!(found.fault, Fault::OfSecret(_));
                let flag = match error.findings().iter().any(is_of_secret) {
                    true => "--secret-id",
                    false => "--set",
                };
                failure.hint(format!(
                    "anyone can make up any number of files, so regrow does not choose. Name your own share with --mine,\n\
                     or an id that you know to be true with {flag}; or leave out the files that do not belong"
                ))
            }
            (Some(Remedy::UnpackOrLeaveOut), _) => {
                let unseen = self.inputs.unseen().map(ToString::to_string).collect();
                Failure { culprits: unseen, ..failure }
            }
            (Some(remedy @ Remedy::AddMore { .. }), _) if has_rejects => {
                failure.hint(format!("see to the warnings above, or {remedy}"))
            }
            (None, ErrorKind::NotAllSound) if has_rejects => {
                failure.hint("see to the warnings above")
            }
            _ => failure,
        }
    }

    pub(crate) fn warn(&self, findings: &[Finding]) {
        let names = self.names();
        findings
            .iter()
            .for_each(|finding| ui::warn(ui::describe(finding, &names)));
    }
}
