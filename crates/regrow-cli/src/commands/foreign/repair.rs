//! `regrow repair`, for another tool's share.

use std::path::{Path, PathBuf};

use regrow::foreign::{Format, Pieces, Transcript};
use regrow::keys::Identity;
use regrow::{Error, ErrorKind, Kind, Purpose};

use super::{roster, warn_of_fresh_x};
use crate::cli::Force;
use crate::failure::{Failure, Result, describe};
use crate::files::{self, Destination, Form, Inputs, Loader};
use crate::talk;

/// The identity, if it or the pieces are for another tool's share.
pub(crate) fn identity<'a>(loader: &'a Loader, pieces: &[PathBuf]) -> Option<&'a Identity> {
    let is_foreign = |path: &PathBuf| {
        let mut found = loader
            .find(path, Some(Kind::ForeignPiece))
            .into_iter()
            .flatten();
        found.any(|source| Kind::of(source.reader).is_ok_and(|kind| kind == Kind::ForeignPiece))
    };
    loader
        .identity
        .as_ref()
        .filter(|identity| match identity.purpose() {
            Some(purpose) => purpose == Purpose::Foreign,
            // A bare key does not say. A pipe cannot be asked, as it can be read only once.
            None => pieces
                .iter()
                .filter(|path| path.is_file() || path.is_dir())
                .any(is_foreign),
        })
}

pub(crate) fn run(inputs: Inputs, identity: &Identity, output: &Path, force: Force) -> Result {
    let Inputs { names, readers, .. } = inputs;
    let pieces =
        Pieces::open(readers, identity).map_err(|error| explain(&error, &names, "the output"))?;
    pieces
        .findings()
        .iter()
        .for_each(|finding| talk::warn(describe(finding, &names)));
    let transcript = pieces.transcript().clone();
    let (format, x) = (transcript.wanted().format(), transcript.wanted().x);

    let mut path = output.to_owned();
    if format == Format::Gfshare && !files::is_dash(output) {
        if output.is_dir() {
            return Err(Failure::at(talk::path(output), "is a folder").hint("name a file in it"));
        }
        if output
            .extension()
            .is_none_or(|ending| *ending != *format!("{x:03}"))
        {
            path.as_mut_os_string().push(format!(".{x:03}"));
        }
    }
    let form = if format == Format::Gfshare {
        Form::Binary
    } else {
        Form::Verbatim
    };
    let output = Destination::new(&path, form, force)?;
    let mut sink = output.start()?;
    pieces
        .repair(&mut sink)
        .map_err(|error| explain(&error, &names, &output.name))?;
    output.commit(sink)?;

    talk::say(format!(
        "Wrote {}: the {format} share at x = {x}, from these helpers:\n\n{}\n\nTheir check words were:\n\n{}\n",
        output.name,
        roster(&transcript),
        talk::words(&transcript.words())
    ));
    if format == Format::Gfshare {
        talk::say(format!(
            "The file's name must end in .{x:03}: gfcombine takes x from there."
        ));
    }
    warn_of_fresh_x(&transcript);
    report_check(&transcript);
    talk::say(
        "Next: check with a helper that they saw these words. Then put the share somewhere safe,\n\
         and delete the pieces and the identity, which together are a copy of it.",
    );
    Ok(())
}

fn report_check(transcript: &Transcript) {
    let (k, count) = (transcript.k(), transcript.cards().len());
    if transcript.is_checked() {
        return talk::say(format!(
            "Checked: the {count} helpers' shares fit together at a threshold of {k}."
        ));
    }
    let trial = match transcript.wanted().format() {
        Format::Vault => "use it at the next unseal or rekey",
        Format::Slip39 => "use it in your wallet's backup check",
        Format::Ssss => "see that ssss-combine gives the right secret with it",
        _ => "see that gfcombine gives the right file with it",
    };
    talk::warn(format!(
        "the result could not be checked: with exactly {k} helpers, a mistyped share or a wrong\n\
         threshold gives a wrong share and no error. To check it, repair x = {} again with {} helpers, or\n\
         {trial}, which puts the secret together.",
        transcript.wanted().x,
        k + 1
    ));
}

fn explain(error: &Error, names: &[String], output: &str) -> Failure {
    let failure = Failure::of(error, names, &[output]);
    match error.kind() {
        ErrorKind::Inconsistent => failure.hint(
            "nothing was written. Have each helper compare their share with its original, and make sure of the\n  \
             threshold. Then all run `regrow foreign join` again; the request stays good. Delete these pieces",
        ),
        ErrorKind::Refused(_) if error.findings().iter().any(|found| matches!(found.fault, regrow::Fault::Conflict(_))) => {
            failure.hint("the helpers used different cards, so all run `regrow foreign join` again; the request stays good")
        }
        ErrorKind::Refused(_) => failure.hint(
            "ask that helper for their piece. If it cannot be had, every helper runs `regrow foreign join` again;\n  \
             the request stays good",
        ),
        _ => failure,
    }
}
