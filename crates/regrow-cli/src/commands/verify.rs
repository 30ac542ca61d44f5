//! `regrow verify`.

use std::path::PathBuf;

use clap::Args;
use regrow::stream::{Verified, Wanted};
use regrow::{Error, ErrorKind, Fault, Kind, SetId};

use crate::args::Keys;
use crate::failure::{Failure, Result};
use crate::files::{self, Loader};
use crate::ui;

#[derive(Args)]
pub(crate) struct Verify {
    /// Files or folders
    #[arg(value_name = "SHARE", required = true)]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// The set that they must belong to [default: any, but all to the same]
    #[arg(long, value_name = "ID")]
    set: Option<SetId>,
}

impl Verify {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let mut inputs = loader.find(&self.shares, Some(Kind::Share));
        let wanted = self.set.map_or(Wanted::any(), |set| Wanted::any().set(set));
        let mut failures: Vec<_> = inputs.rejects().into_iter().map(Failure::from).collect();
        let total = failures.len() + inputs.files().len();

        let mut has_box = false;
        for (result, file) in inputs.verify(&wanted).into_iter().zip(inputs.files()) {
            files::report_corrections(file);
            let name = file.origin().to_string();
            match result {
                Ok(verified) => {
                    has_box |= verified.set.terms().is_box();
                    show(&name, &verified)?;
                }
                Err(error) => failures.push(self.explain(&name, error)),
            }
        }
        if has_box {
            ui::say(ui::BOX_UNCHECKED);
        }
        match (total, failures.pop()) {
            (_, None) => Ok(()),
            (1, Some(only)) => Err(only),
            (_, Some(last)) => {
                failures
                    .iter()
                    .chain([&last])
                    .for_each(|failure| _ = failure.report());
                Err(Failure::new(format!(
                    "{} of {total} failed",
                    failures.len() + 1
                )))
            }
        }
    }

    fn explain(&self, name: &str, error: Error) -> Failure {
        match (error.kind(), self.set) {
            (ErrorKind::Input(Fault::OtherSet(set)), Some(wanted)) => {
                Failure::at(name, format!("intact, but from set {set}, not {wanted}"))
            }
            (ErrorKind::Input(fault), _) if fault.is_other_set() => {
                Failure::at(name, format!("intact, but {fault}"))
                    .hint("the shares are of several sets. Verify each set's on their own, or name one with --set")
            }
            _ => Failure::about(name)(error),
        }
    }
}

fn show(name: &str, verified: &Verified) -> Result {
    let limits: String = verified
        .warnings()
        .iter()
        .map(|warning| format!(" ({warning})"))
        .collect();
    let seat = ui::seat(verified.set.terms(), verified.seat);
    let secret = verified.set.secret_id();
    let secret = secret.map_or(String::new(), |id| format!(", secret id {id}"));
    ui::print(format!(
        "{name}: ok, {seat} of {}{secret}{limits}",
        ui::set(&verified.set)
    ))
}
