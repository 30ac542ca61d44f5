//! `regrow combine`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use regrow::inputs::Inputs;
use regrow::{Error, Finding, Kind, Mode, Set, Warning};
use regrow_ceremonies::stream::{Combined, Salvaged, Wanted};

use super::paste::ask_for_shares;
use super::{afar, fields};
use crate::args::ids::Ids;
use crate::args::{Force, Keys, Mine};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Form, Loaded, Loader};
use crate::os::Stream;
use crate::ui;

#[derive(Args)]
pub(crate) struct Combine {
    /// Files or folders. Without any: standard input, or pasted one by one on a terminal
    #[arg(value_name = "SHARE")]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// Where the secret goes [default: standard output]
    #[arg(short, long, value_name = "FILE", group = "fate")]
    output: Option<PathBuf>,
    /// Verify the secret and every share, and write nothing
    #[arg(long, group = "fate")]
    check: bool,
    /// As a last resort, write what passes the tag even if it cannot be verified; the status is then 1
    #[arg(long, requires = "output")]
    salvage: bool,
    #[command(flatten)]
    ids: Ids,
    #[command(flatten)]
    mine: Mine,
    #[command(flatten)]
    force: Force,
    /// Print one JSON object, on failure too. It needs --check or -o
    #[arg(long, requires = "fate")]
    json: bool,
}

impl Combine {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let wanted = self.ids.wanted();
        let are_pasted = self.shares.is_empty() && io::stdin().is_terminal();
        let mine = loader.mine(&self.mine)?;
        let given = match self.shares[..] {
            [] if !are_pasted => loader.gather(Inputs::of(Kind::Share), &["-"]),
            _ => loader.gather(Inputs::of(Kind::Share), &self.shares),
        };
        let mut shares = Loaded::unreported(given).with_mine(mine)?;
        shares.read_for(&wanted, self.check);
        shares.report_with(Failure::from);
        let output = Destination::new(
            self.output.as_deref().unwrap_or(Path::new("-")),
            Form::Verbatim,
            self.force,
        )?;
        if are_pasted {
            shares = ask_for_shares(shares, &wanted)?;
        }
        self.ids.refuse_swapped(&mut shares.inputs)?;
        let has_absentee = self
            .shares
            .iter()
            .any(|path| !files::is_dash(path) && !path.exists());
        if has_absentee && output.is_terminal() && !self.check {
            let hint = "if that file is where the secret should go, put -o before it";
            return Err(Failure::new(
                "a file that you named is not there, so the secret is not shown",
            )
            .hint(hint));
        }
        if self.output.as_deref().is_some_and(holds_share) {
            return Err(
                Failure::at(&output.name, "is a share, which the secret never replaces")
                    .hint("name another file after -o"),
            );
        }
        let wanted = afar::confirmed(&mut shares, wanted)?;
        let mut job = Job {
            findings: Vec::new(),
            shares,
            wanted,
            output: &output,
        };

        let set = match output.stream() {
            _ if self.check => match job.check()? {
                Some(set) => set,
                None => {
                    ui::say("The check has passed for those groups. Nothing was written.");
                    return Ok(());
                }
            },
            Some(_) if self.salvage => {
                return Err(Failure::usage("--salvage writes only to a file"));
            }
            None if self.salvage => job.salvage()?,
            Some(stream) => job.send_down(stream)?,
            None => job.write()?,
        };
        let fate = if self.check {
            "Nothing was written".into()
        } else {
            format!("Wrote them to {}", output.name)
        };
        if self.json {
            let written = self.output.as_deref().map(ui::json::path);
            ui::json::record(
                serde_json::json!({ "secret_bytes": set.secret_len(), "written": written }),
            );
        }
        let size = ui::size(set.secret_len());
        if set.params().mode() == Mode::Unconditional {
            ui::say(format!(
                "Recovered the {size} of {}; their tag holds.\n{fate}.",
                ui::set(&set)
            ));
        } else {
            ui::say(format!(
                "Verified the {size} of {}.{}\n{fate}.",
                ui::set(&set),
                ui::secret_id(&set)
            ));
        }
        if set.terms().is_box() && self.check {
            ui::note(ui::BOX_UNCHECKED);
        } else if set.terms().is_box() {
            ui::say(
                "That is the key of a box. `regrow unlock` opens one from the shares, with no key on any disk.",
            );
            ui::say(ui::OPENS_LATER_BOXES);
        }
        afar::conclude(&mut job.shares, &job.findings);
        Ok(())
    }
}

struct Job<'a> {
    shares: Loaded<'a>,
    wanted: Wanted,
    /// What was wrong with the shares that gave the secret.
    findings: Vec<Finding>,
    output: &'a Destination,
}

impl Job<'_> {
    fn failure(&mut self, error: &Error) -> Failure {
        fields::record_findings(error.findings(), &self.shares.names());
        afar::failure(&mut self.shares, &self.wanted, error, &self.output.name)
    }

    fn report<W>(
        &mut self,
        result: std::result::Result<Combined<W>, Error>,
    ) -> Result<Combined<W>> {
        let combined = result.map_err(|error| self.failure(&error))?;
        fields::record_recovery(&mut self.shares, &combined);
        self.shares.warn(&combined.findings);
        self.findings.clone_from(&combined.findings);
        ui::warn_of(combined.warnings.clone());
        Ok(combined)
    }

    fn commit(&mut self, result: std::result::Result<Combined<files::Sink>, Error>) -> Result<Set> {
        let Combined { output, set, .. } = self.report(result)?;
        self.output.commit(output).map(|()| set)
    }

    fn write(&mut self) -> Result<Set> {
        let combined = self
            .shares
            .inputs
            .combine(&self.wanted, || self.output.open());
        self.commit(combined)
    }

    /// The set, unless the shares were too few groups' to give its secret.
    fn check(&mut self) -> Result<Option<Set>> {
        let checked = self.shares.inputs.check(&self.wanted);
        let Combined { set, warnings, .. } = self.report(checked)?;
        let is_partial = |warning: &Warning| matches!(warning, Warning::OnlyGroupsChecked(_));
        Ok((!warnings.iter().any(is_partial)).then_some(set))
    }

    fn salvage(&mut self) -> Result<Set> {
        let salvaged = self
            .shares
            .inputs
            .salvage(&self.wanted, || self.output.open());
        match salvaged.map_err(|error| self.failure(&error))? {
            Salvaged::Verified(combined) => self.commit(Ok(combined)),
            Salvaged::Unverified { output, cause, .. } => {
                self.output.commit(output)?;
                Err(self.failure(&cause).hint(format!(
                    "{} holds that result, UNVERIFIED. A forger may have chosen it: test it before you trust it",
                    self.output.name
                )))
            }
            _ => Err(Failure::unknown_answer()),
        }
    }

    fn send_down(&mut self, stream: &Stream) -> Result<Set> {
        let held = self.shares.inputs.hold(&self.wanted);
        let held = self.report(held)?;
        let secret = held.output.whole();
        let is_terminal = self.output.is_terminal();
        if is_terminal && !secret.is_some_and(is_readable) {
            return Err(Failure::new(
                "the secret is binary or very long, so it is not shown on a terminal",
            )
            .hint("name a file with -o"));
        }
        let released = self.shares.inputs.release(&held, stream);
        released.map_err(|error| self.failure(&error))?;
        if is_terminal && secret.is_some_and(|secret| !secret.ends_with(b"\n")) {
            ui::say("");
        }
        Ok(held.set)
    }
}

/// Whether `path` holds a share, as it does after `-o share-*` with the output's name forgotten.
fn holds_share(path: &Path) -> bool {
    let is_share = |file: &regrow::inputs::File<'_>| file.kind() == Some(Kind::Share);
    // Not through `Loader`, which would take the file for an input.
    let mut found = Inputs::of(Kind::Share);
    if let Some(Ok(file)) = path.is_file().then(|| std::fs::File::open(path)) {
        ui::quietly(|| found.add("", file));
    }
    found.files().iter().any(is_share)
}

/// Whether a terminal would show `secret`, and not obey it. This looks at the secret's bytes, but
/// only when they are about to be put on a screen.
pub(super) fn is_readable(secret: &[u8]) -> bool {
    let harmless = |line: &str| !line.chars().any(|c| ui::is_unsafe(c) && c != '\t');
    std::str::from_utf8(secret).is_ok_and(|text| text.lines().all(harmless))
}
