//! `regrow unlock`: finding the key, and choosing the box.

mod opened;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use regrow::inputs::{Choice, FoundBox, Inputs, Reject, SeemsToBe};
use regrow::{Error, ErrorKind, Fault, Reason};
use regrow_boxes::Time;
use regrow_ceremonies::stream::Wanted;

use self::opened::{Job, when};
use super::paste::ask_for_shares;
use super::{afar, fields};
use crate::args::ids::Ids;
use crate::args::{Force, Keys, Mine, details};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Form, Loaded, Loader, Tree};
use crate::ui;

#[derive(Args)]
#[command(mut_arg("identity", |identity| identity.help("With no share: the box's own key.txt. Beside shares: a private key that opens encrypted ones")))]
#[command(mut_arg("force", |force| force.requires("file")))]
pub(crate) struct Unlock {
    /// Boxes, shares, kits, answers and folders, in any order. Of several boxes, the newest is opened
    #[arg(value_name = "BOX|SHARE", required_unless_present = "named")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// A new folder for the files. With --file, a file, or - for standard output
    #[arg(short, long, value_name = "DIR", required_unless_present_any = ["list", "check"])]
    output: Option<PathBuf>,
    /// Open this box, whatever others there are
    #[arg(long = "box", value_name = "BOX")]
    named: Option<PathBuf>,
    /// List the files, and write nothing
    #[arg(long, group = "job")]
    list: bool,
    /// Check every file, and write nothing
    #[arg(long, group = "job")]
    check: bool,
    /// Take out only this file, named as --list shows it
    #[arg(long, value_name = "PATH", group = "job")]
    file: Option<String>,
    /// Write the files that a damaged box still holds, and name the others
    #[arg(long, group = "job")]
    salvage: bool,
    #[command(flatten)]
    ids: Ids,
    #[command(flatten)]
    mine: Mine,
    #[command(flatten)]
    force: Force,
    /// Print one JSON object, on failure too
    #[arg(long)]
    json: bool,
}

impl Unlock {
    pub(crate) fn run(self) -> Result {
        let folder = self.output.as_deref();
        let folder = folder.filter(|_| !self.list && !self.check && self.file.is_none());
        folder.map_or(Ok(()), Tree::check)?;
        let loader = Loader::new(&self.keys)?;
        let wanted = self.ids.wanted();
        let mut given = self.gather(&loader)?;
        given.read_for(&wanted, self.check);
        let file = self.file.as_deref().zip(self.output.as_deref());
        let job = match (file, folder) {
            (Some((path, output)), _) => {
                Job::File(path, Destination::new(output, Form::Verbatim, self.force)?)
            }
            (_, Some(folder)) if self.salvage => Job::Salvage(folder),
            (_, Some(folder)) => Job::Write(folder),
            _ if self.check => Job::Check,
            _ => Job::List,
        };
        let has_no_key =
            given.inputs.files().len() <= self.mine.mine.iter().len() && loader.identity.is_none();
        if has_no_key && io::stdin().is_terminal() && given.inputs.boxes().next().is_some() {
            given = ask_for_shares(given, &wanted)?;
        }
        self.ids.refuse_swapped(&mut given.inputs)?;
        let wanted = afar::confirmed(&mut given, wanted)?;

        let mut choice = Choice::default();
        choice.now = Some(Time::from_millis(details::now()));
        choice.named = self.named.as_deref().map(files::input_name);
        let candidates = given.inputs.candidates(&wanted, choice);
        given.report_with(|reject| describe(reject, candidates.is_ok()));
        let candidates = candidates.map_err(|error| explain(error, &mut given, &wanted))?;
        if candidates.boxes().len() > 1 {
            ui::say(format!("There are {} boxes:", candidates.boxes().len()));
            let line = |found: &FoundBox<'_>| format!("  {:23}  {}", when(found), found.origin);
            candidates.boxes().iter().map(line).for_each(ui::say);
        }
        let mut unlocked = candidates
            .choose()
            .map_err(|error| explain(error, &mut given, &wanted))?;
        if let Some(combined) = &unlocked.combined {
            fields::record_recovery(&mut given, combined);
            given.warn(&combined.findings);
            ui::warn_of(combined.warnings.clone());
            let (set, id) = (ui::set(&combined.set), ui::secret_id(&combined.set));
            ui::say(format!("Verified the key of {set}.{id}"));
        } else {
            ui::note("NO SHARE was used: the key after -i is taken for the box's own.");
        }
        job.run(&mut unlocked.boxes[0], self.json)?;
        if self.output.is_some() {
            ui::say(ui::OPENS_LATER_BOXES);
        }
        if let Some(combined) = &unlocked.combined {
            afar::conclude(&mut given, &combined.findings);
        }
        Ok(())
    }

    fn gather<'a>(&self, loader: &'a Loader) -> Result<Loaded<'a>> {
        let others = (self.inputs.iter()).filter(|path| Some(*path) != self.named.as_ref());
        // A box in a zipped kit is named as the list shows it, as in "kit.zip, box.age".
        let is_inner = |path: &Path| !path.exists() && path.to_string_lossy().contains(", ");
        let paths = Vec::from_iter(
            self.named
                .iter()
                .filter(|path| !is_inner(path))
                .chain(others),
        );
        // A misspelt name must not leave an older box to be taken for the newest.
        for path in paths.iter().filter(|path| !files::is_dash(path)) {
            (path.metadata()).map_err(|error| Failure::at(ui::path(path), error))?;
        }
        if let Some(folder) = self.named.as_deref().filter(|path| path.is_dir()) {
            return Err(Failure::at(ui::path(folder), "is a folder").hint("--box names one file"));
        }
        let mut inputs = loader.gather(Inputs::for_boxes(), &paths);
        if let Some(path) = &self.mine.mine {
            let added = inputs.add_own_kit(loader.kit(path)?);
            added.map_err(Failure::about(&files::input_name(path)))?;
        }
        Ok(Loaded::unreported(inputs))
    }
}

fn describe(reject: Reject, has_key: bool) -> Failure {
    let (problem, hint) = match (&reject.seems_to_be, &reject.fault) {
        (_, Fault::Locked | Fault::OtherKey) if has_key => (
            "this secret's key does not open it",
            "if it is a share, pass its key with -i",
        ),
        (Some(SeemsToBe::Identity), _) => ("is a private key", "pass it with -i"),
        (None, Fault::NotRegrow) => {
            return Failure::at(reject.origin, "is neither a share nor a box");
        }
        _ => return reject.into(),
    };
    Failure::at(reject.origin, problem).hint(hint)
}

fn explain(error: Error, given: &mut Loaded<'_>, wanted: &Wanted) -> Failure {
    fields::record_findings(error.findings(), &given.names());
    let hint = match (error.reason(), error.kind()) {
        (Some(Reason::NoBox), _) => {
            "name the box too, or another holder's copy. A kit has one, as box.age"
        }
        (Some(Reason::BoxUnusable(_)), _) => "see the warning above, or name another holder's copy",
        (Some(Reason::NotABoxKey), _) => "`regrow combine` gives it",
        (Some(Reason::KeyMayBeHolders), _) => {
            "name the shares too. If this key is the box's own, name the box with --box"
        }
        (_, ErrorKind::NoneUsable(_)) => "name the shares too, or the box's own key after -i",
        _ => return afar::failure(given, wanted, &error, ""),
    };
    given.failure(&error, "").hint(hint)
}
