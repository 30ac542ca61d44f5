//! Regrow files that have been found and opened.

use std::collections::HashSet;

use regrow::stream::Sourced;
use regrow::{Error, ErrorKind, Finding, Kind, Seat, Set};

use super::Seekable;
use crate::failure::{Failure, Result, describe};
use crate::talk;

/// One regrow file.
pub(crate) struct Source {
    pub(crate) name: String,
    /// The line on which it begins, if it shares a text with others.
    pub(super) line: Option<usize>,
    pub(crate) reader: Box<dyn Seekable>,
    pub(crate) was_text: bool,
    pub(crate) was_encrypted: bool,
}

impl Source {
    /// The reader, at its start.
    pub(crate) fn rewound(&mut self) -> Result<&mut dyn Seekable> {
        self.reader
            .rewind()
            .map_err(|error| Failure::at(&self.name, error))?;
        Ok(&mut *self.reader)
    }

    /// Reads a message with `read`, such as `Request::read`.
    pub(crate) fn parse<T>(
        &mut self,
        read: impl FnOnce(&mut dyn Seekable) -> std::result::Result<T, Error>,
    ) -> Result<T> {
        let parsed = read(self.rewound()?);
        parsed.map_err(Failure::about(&self.name))
    }

    /// The set and the seat of a share, from its header and trailer.
    pub(crate) fn share(&mut self) -> Result<(Set, Seat)> {
        let info = self.parse(|file| regrow::inspect(file))?;
        let share = info.set.zip(info.seat).filter(|_| info.kind == Kind::Share);
        let hint = "see the command's --help for the order of its arguments";
        share.ok_or_else(|| {
            Failure::at(&self.name, format!("a {}, not a share", info.kind)).hint(hint)
        })
    }
}

/// The inputs of an operation that takes several.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) names: Vec<String>,
    pub(crate) readers: Vec<Box<dyn Seekable>>,
    /// The name of the file that each came in.
    pub(super) files: Vec<String>,
    /// Whether a path that was named is not there.
    pub(crate) has_absentee: bool,
    /// Whether some could not even be opened.
    pub(crate) has_unopened: bool,
}

impl Inputs {
    pub(crate) fn push(&mut self, source: Source) {
        let suffix = source
            .line
            .map(|line| format!(", line {line}"))
            .unwrap_or_default();
        self.files.push(
            source
                .name
                .strip_suffix(&suffix)
                .unwrap_or(&source.name)
                .into(),
        );
        self.names.push(source.name);
        self.readers.push(source.reader);
    }

    /// The readers, with the files that they came in.
    pub(crate) fn sourced(&mut self) -> Sourced<'_, Box<dyn Seekable>> {
        let files = &self.files;
        Sourced::new(&mut self.readers, |i| {
            files.iter().position(|file| *file == files[i]).unwrap_or(i)
        })
    }

    /// After a result of `set`, which was not asked for by its id: refuses it unless most of the files
    /// spoke for it. One holder can put a whole made-up set into one text.
    pub(crate) fn weigh(&self, findings: &[Finding], set: &Set) -> Result {
        let is_other = |i: &usize| {
            findings
                .iter()
                .any(|finding| finding.input == *i && finding.fault.is_other_set())
        };
        let (others, ours): (Vec<_>, Vec<_>) = (0..self.files.len()).partition(is_other);
        let count = |inputs: &[usize]| {
            inputs
                .iter()
                .map(|&i| &self.files[i])
                .collect::<HashSet<_>>()
                .len()
        };
        if others.is_empty() {
            Ok(())
        } else if count(&others) >= count(&ours) {
            Err(Failure::new(format!(
                "no more files speak for set {} than against it",
                set.id()
            ))
            .hint("leave out the files that do not belong, or choose with --set"))
        } else {
            talk::warn(format!(
                "more than one set was given. Anyone can make one up, so make sure that\n{} is yours.",
                set.id()
            ));
            Ok(())
        }
    }

    /// The library's `error` about these inputs.
    pub(crate) fn failure(&self, error: &Error, output: &str) -> Failure {
        let failure = Failure::of(error, &self.names, &[output]);
        match error.kind() {
            ErrorKind::Ambiguous => {
                failure.hint("leave out the files that do not belong, or choose with --set")
            }
            ErrorKind::TooFew {
                kind, needed, good, ..
            } if self.has_unopened => failure.hint(format!(
                "see to the warnings above, or add {} from other holders",
                talk::count(needed - good, &format!("more {kind}"))
            )),
            _ => failure,
        }
    }

    pub(crate) fn warn(&self, findings: &[Finding]) {
        findings
            .iter()
            .for_each(|finding| talk::warn(describe(finding, &self.names)));
    }
}
