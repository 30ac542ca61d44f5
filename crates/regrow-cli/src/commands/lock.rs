//! `regrow lock`, and the making of a box that `split --box` shares with it.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use regrow::inputs::{self, Inputs};
use regrow_boxes::{self as boxes, Packed, Time};
use regrow_envelope::keys;
use serde_json::{Value, json};

use crate::args::{Force, Packing, details};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Form, Measure, Sink, Summary, Walk};
use crate::{os, ui};

/// What to tell of a new box.
pub(super) struct Made {
    /// A phrase for what it holds.
    pub(super) contents: String,
    /// Its time and its files, for `--json`.
    pub(super) fields: Value,
    pub(super) summary: Summary,
}

/// Makes a box of what `walk` finds, for `output`. It has been read back, and has no name yet.
pub(super) fn make(
    lock: &boxes::Lock,
    now: Time,
    mut walk: Walk<'_>,
    output: &Destination,
) -> Result<(Sink, Made)> {
    let unwritten = |error| output.failure(error);
    let sink = output.start()?;
    // The seal is written last, at the start, so a box for a pipe waits in a file.
    let file = sink.file().map_or_else(tempfile::tempfile, File::try_clone);
    let file = file.map_err(unwritten)?;
    let packer = lock.pack(now, file).map_err(|error| match error.reason() {
        Some(_) => Failure::from(error),
        None => Failure::about(&output.name)(error),
    })?;
    let packed = walk.pack(packer)?;
    os::sync_and_forget(&packed.output).map_err(unwritten)?;
    packed.read_back(&packed.output).map_err(|error| {
        Failure::at(&output.name, error).hint("no box was made. Write it to another disk")
    })?;
    let Packed {
        output: file,
        paths,
        bytes,
        warnings,
        ..
    } = packed;
    let (count, size) = (ui::count(paths.len(), "file"), ui::size(bytes));
    let entry = |(path, found): (&String, &Measure)| json!({ "path": path, "bytes": found.bytes, "sha256": found.sha256 });
    let files = Vec::from_iter(paths.iter().zip(&walk.measures).map(entry));
    let made = Made {
        contents: format!("{count} ({size}), locked {now}"),
        fields: json!({ "time": ui::rfc3339(now), "files": files }),
        summary: walk.summary(warnings),
    };
    match sink.file() {
        Some(_) => Ok((sink, made)),
        None => Ok((output.copying(&file)?, made)),
    }
}

#[derive(Args)]
pub(crate) struct Lock {
    /// All that the new box is to hold: files, folders and pipes. It replaces the old box, and does not add to it
    #[arg(value_name = "FILE|FOLDER", required = true)]
    files: Vec<PathBuf>,
    /// The lock.txt from `split --box`, or its key.txt
    #[arg(long, value_name = "FILE")]
    lock: PathBuf,
    #[command(flatten)]
    packing: Packing,
    /// Where the box goes. Under a name like box-2031.age, it is missed even if nothing else is left of it
    #[arg(short, long, value_name = "BOX")]
    output: PathBuf,
    #[command(flatten)]
    force: Force,
    /// Print one JSON object, on failure too
    #[arg(long)]
    json: bool,
}

impl Lock {
    pub(crate) fn run(self) -> Result {
        let walk = Walk::new(&self.files, &self.packing, &self.output)?;
        let (path, mut lock) = read(&self.lock)?;
        // Opening the files keeps the output from replacing one of them.
        for path in self.files.iter().filter(|path| path.is_file()) {
            files::open(path)?;
        }
        let output = Destination::new(&self.output, Form::Binary, self.force)?;
        let mut beside = Inputs::for_boxes();
        for file in [&path, &self.output]
            .into_iter()
            .filter(|path| !files::is_dash(path))
        {
            beside.add_beside(files::beside(file)?);
        }
        let newest = beside.date_lock(&mut lock);
        drop(beside);
        let now = Time::from_millis(details::now());
        if let (Err(error), Some(newest)) = (lock.allow(now), newest) {
            let culprits = vec![format!("the newest box here is {newest}")];
            return Err(Failure {
                culprits,
                ..error.into()
            });
        }
        let (sink, made) = make(&lock, now, walk, &output)?;
        output.commit(sink)?;
        if self.json {
            ui::json::record(json!({
                "box": ui::json::path(&self.output),
                "secret_id": lock.secret_id().map(|id| id.to_string()),
                "label": lock.label(),
                "sealed": lock.seal().is_some(),
            }));
            ui::json::record(made.fields);
        }
        ui::say(format!("Wrote {}: {}.", output.name, made.contents));
        let label = (lock.label()).map_or(String::new(), |label| format!(" \"{label}\""));
        let owner = (lock.owner()).map_or(String::new(), |owner| format!(" of {owner}"));
        ui::say(match lock.secret_id() {
            Some(id) => format!("It is for the set{label}{owner} with the secret id {id}."),
            None => {
                "The lock has lost its comments, so it does not say which set it is for.".into()
            }
        });
        if lock.seal().is_none() {
            ui::note(
                "That set has no seal, so its holders cannot check the box. A new `split --box` has one.",
            );
        }
        ui::say(
            "Next: give each holder a copy, to keep in their kit. Their shares stay as they are.",
        );
        made.summary.tell();
        Ok(())
    }
}

/// The lock at `path`, which may be the folder that `split` made; and its file.
pub(super) fn read(path: &Path) -> Result<(PathBuf, boxes::Lock)> {
    let path = match path.is_dir() {
        true => path.join("lock.txt"),
        false => path.to_owned(),
    };
    let text = files::read_small(&path, keys::LONGEST_FILE)?;
    let lock = inputs::lock(&text).map_err(Failure::about(&files::input_name(&path)))?;
    Ok((path, lock))
}
