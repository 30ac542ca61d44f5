//! `regrow lock` and `regrow unlock`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;

use clap::Args;
use regrow::boxes::{self, Entry, Time};
use regrow::inputs::{self, FoundBox, Inputs, Lookalike};
use regrow::{ErrorKind, Fault, Reason, keys};

use super::paste::ask_for_shares;
use crate::args::ids::Ids;
use crate::args::{Force, Keys, Mine, details};
use crate::failure::{Failure, Result};
use crate::files::{self, Behind, Destination, Form, Loaded, Loader, Sink, Tree};
use crate::ui;

const WORTH_A_THREAD: u64 = 4 << 20;
/// In milliseconds. A zip's time may be that of any zone.
const DAY: u64 = 86_400_000;

/// A box of `roots` for `output`, which is at or in `place`; and a phrase for what it holds.
pub(super) fn make(
    lock: &boxes::Lock,
    roots: &[PathBuf],
    output: &Destination,
    place: &Path,
) -> Result<(Sink, String)> {
    let now = Time::from_millis(details::now());
    let mut sink = output.start()?;
    let (files, bytes, warnings) = thread::scope(|scope| -> Result<_> {
        let behind = Behind::new(scope, &mut sink).map_err(|error| output.failure(error))?;
        let packer = lock.pack(now, behind);
        let packer = packer.map_err(Failure::about(&output.name))?;
        let mut packed = files::pack(packer, roots, place)?;
        packed
            .output
            .flush()
            .map_err(|error| output.failure(error))?;
        Ok((packed.files, packed.bytes, packed.warnings))
    })?;
    ui::warn_of(warnings);
    Ok((
        sink,
        format!(
            "{} ({}), locked {now}",
            ui::count(files, "file"),
            ui::size(bytes)
        ),
    ))
}

#[derive(Args)]
pub(crate) struct Lock {
    /// All that the new box is to hold; it replaces the old one, and does not add to it
    #[arg(value_name = "FILE|FOLDER", required = true)]
    files: Vec<PathBuf>,
    /// The lock.txt from `split --box`, or its key.txt
    #[arg(long, value_name = "FILE")]
    lock: PathBuf,
    /// Where the box goes. Give it a name like box-2031.age, so that it is found in a kit
    #[arg(short, long, value_name = "BOX")]
    output: PathBuf,
    #[command(flatten)]
    force: Force,
}

impl Lock {
    pub(crate) fn run(self) -> Result {
        let path = match self.lock.is_dir() {
            true => self.lock.join("lock.txt"),
            false => self.lock.clone(),
        };
        let text = files::read_small(&path, keys::LONGEST_FILE)?;
        let lock = inputs::lock(&text).map_err(Failure::about(&files::input_name(&path)))?;
        // So that none of them is replaced.
        for path in self.files.iter().filter(|path| path.is_file()) {
            files::open(path)?;
        }
        let output = Destination::new(&self.output, Form::Binary, self.force)?;
        let (sink, contents) = make(&lock, &self.files, &output, &self.output)?;
        output.commit(sink)?;
        ui::say(format!("Wrote {}: {contents}.", output.name));
        let label = lock
            .label()
            .map_or(String::new(), |label| format!(" \"{label}\""));
        let owner = lock
            .owner()
            .map_or(String::new(), |owner| format!(" of {owner}"));
        ui::say(match lock.secret_id() {
            Some(id) => format!("It is for the set{label}{owner} with the secret id {id}."),
            None => {
                "The lock has lost its comments, so it does not say which set it is for.".into()
            }
        });
        ui::say(
            "Next: give each holder a copy, to keep in their kit. Their shares stay as they are.\n\
             Its name there must be box*.age, as in box-2031.age, or a reshare leaves it behind.",
        );
        Ok(())
    }
}

#[derive(Args)]
#[command(mut_arg("identity", |identity| identity.help("With no share: the box's own key.txt. Beside shares: a private key that opens encrypted ones")))]
pub(crate) struct Unlock {
    /// Boxes, shares, kits and folders, in any order. Of several boxes, the newest is opened
    #[arg(value_name = "BOX|SHARE", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// A new folder for the files
    #[arg(short, long, value_name = "DIR", required_unless_present = "list")]
    output: Option<PathBuf>,
    /// List the files, and write nothing
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    ids: Ids,
    #[command(flatten)]
    mine: Mine,
}

impl Unlock {
    pub(crate) fn run(self) -> Result {
        let output = self.output.as_deref().filter(|_| !self.list);
        output.map_or(Ok(()), Tree::check)?;
        // A misspelt name must not leave an older box to be taken for the newest.
        for path in self.inputs.iter().filter(|path| !files::is_dash(path)) {
            path.metadata()
                .map_err(|error| Failure::at(ui::path(path), error))?;
        }
        let loader = Loader::new(&self.keys)?;
        let wanted = self.ids.wanted();
        let given = Loaded::unreported(loader.fill(Inputs::for_boxes(), &self.inputs));
        let has_no_key = given.inputs.files().is_empty() && loader.identity.is_none();
        let mut given = given.with_mine(loader.mine(&self.mine)?)?;
        if has_no_key && io::stdin().is_terminal() && !given.inputs.sealed().is_empty() {
            given = ask_for_shares(given, &wanted)?;
        }
        self.ids.refuse_swapped(&mut given.inputs)?;

        let unlocked = given.inputs.unlock(&wanted);
        given.report_with(|reject| {
            let is_shut = matches!(reject.fault, Fault::Locked | Fault::OtherKey);
            let has_key = match &unlocked {
                Ok(_) => true,
                Err(error) => error.reason() == Some(&Reason::NoBox),
            };
            match reject.lookalike {
                _ if is_shut && has_key => Failure::at(reject.origin, "this secret's key does not open it")
                    .hint("if it is a box, it is damaged or of another secret. If it is a share, pass its key with -i"),
                Some(Lookalike::Identity) => Failure::at(reject.origin, "is a private key").hint("pass it with -i"),
                None if reject.fault == Fault::NotRegrow => Failure::at(reject.origin, "is neither a share nor a box")
                    .hint("a box is a zip archive that is encrypted to the lock. `age -d` opens whatever else was encrypted to it"),
                _ => reject.into(),
            }
        });
        let unlocked = unlocked.map_err(|error| match (error.reason(), error.kind()) {
            (Some(Reason::NoBox), _) => Failure::from(error)
                .hint("name the box too, or another holder's copy. A kit has one, as box.age"),
            (Some(Reason::NotABoxKey), _) => Failure::from(error).hint("`regrow combine` gives it"),
            (_, ErrorKind::NoneUsable(_)) => given
                .failure(&error, "")
                .hint("name the shares too, or the box's own key after -i"),
            _ => given.failure(&error, ""),
        })?;
        if let Some(combined) = unlocked.combined {
            given.warn(&combined.findings);
            ui::warn_of(combined.warnings);
            ui::say(format!(
                "Verified the key of {}.{}",
                ui::set(&combined.set),
                ui::secret_id(&combined.set)
            ));
        } else {
            ui::say("NO SHARE was used: the key after -i is taken for the box's own.");
        }
        let mut boxes = unlocked.boxes;
        let different = Vec::from_iter(boxes.iter().filter(|found| !found.is_copy));
        if different.len() > 1 {
            ui::say(format!(
                "There are {} boxes, and the newest is taken:",
                different.len()
            ));
            for found in different {
                ui::say(format!("  {}  {}", found.opened.time(), found.origin));
            }
            if boxes[0].opened.time().millis() > details::now() + DAY {
                ui::warn(
                    "the first is dated in the future, so another MAY BE NEWER. Leave it out to open the next.",
                );
            }
        }
        ui::warn_of(unlocked.warnings);

        // A copy may be whole where the first is damaged. An older box is never taken in its place.
        let copies = boxes[1..].iter().take_while(|found| found.is_copy).count();
        for found in &mut boxes[..copies] {
            match open(found, output) {
                Ok(()) => return Ok(()),
                Err(failure) => failure.warn(),
            }
        }
        open(&mut boxes[copies], output)
    }
}

fn open(found: &mut FoundBox<'_>, output: Option<&Path>) -> Result {
    let (name, time) = (found.origin.to_string(), found.opened.time());
    let contents = found.opened.contents().map_err(Failure::about(&name))?;
    ui::warn_of(contents.warnings);
    let files = || contents.entries.iter().filter(|entry| !entry.is_folder);
    let size = ui::size(files().map(|file| file.len).sum());
    let summary = format!(
        "{name} was locked {time}, and holds {} ({size}).",
        ui::count(files().count(), "file")
    );
    let Some(output) = output else {
        ui::say(format!("{summary} Only opening it checks them."));
        return contents
            .entries
            .iter()
            .try_for_each(|entry| ui::print(line(entry)));
    };

    let unwritten =
        |path: &Path, error| Failure::at(ui::path(path), format!("cannot write: {error}"));
    let mut tree = Tree::create(output).map_err(|error| unwritten(output, error))?;
    for entry in &contents.entries {
        let path = output.join(&entry.path);
        let unwritten = |error| unwritten(&path, error);
        if entry.is_folder {
            tree.add_folder(&entry.path, entry.attributes)
                .map_err(unwritten)?;
            continue;
        }
        let file = tree.add_file(&entry.path).map_err(unwritten)?;
        let extracted = match entry.len < WORTH_A_THREAD {
            true => found.opened.extract(entry, &file),
            false => thread::scope(|scope| match Behind::new(scope, &file) {
                Ok(behind) => found.opened.extract(entry, behind),
                Err(_) => found.opened.extract(entry, &file),
            }),
        };
        extracted.map_err(|error| {
            let failure = Failure::of(&error, &[&name], &[ui::path(&path)]);
            match error.kind() {
                ErrorKind::Input(_) => failure.hint("nothing was written. Use another copy of this box, or leave it out to open an older one"),
                _ => failure,
            }
        })?;
        tree.close(file, entry.attributes).map_err(unwritten)?;
    }
    tree.publish().map_err(|error| unwritten(output, error))?;
    ui::say(format!(
        "{summary}\nWrote them to {}. If the owner may have made a later box, ask the other holders.",
        ui::path(output)
    ));
    Ok(())
}

fn line(entry: &Entry) -> String {
    let time = entry
        .attributes
        .modified
        .map_or(String::new(), |time| time.to_string());
    match entry.is_folder {
        true => format!("{:>12}  {time:23}  {}/", "", entry.path),
        false => format!("{:>12}  {time:23}  {}", entry.len, entry.path),
    }
}
