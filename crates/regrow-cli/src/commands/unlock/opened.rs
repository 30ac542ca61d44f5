//! What `regrow unlock` does with the box that it has chosen.

use std::io;
use std::path::Path;

use regrow::inputs::FoundBox;
use regrow::{Error, ErrorKind, Fault, SecretBytes, Warning};
use regrow_boxes::Entry;
use serde_json::json;

use crate::commands::combine::is_readable;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Tree};
use crate::ui;

const LONGEST_SHOWN: u64 = 1 << 20;

pub(super) enum Job<'a> {
    List,
    Check,
    Write(&'a Path),
    Salvage(&'a Path),
    /// The file that has this path in the box.
    File(&'a str, Destination),
}

pub(super) fn when(found: &FoundBox<'_>) -> String {
    (found.opened.time()).map_or("at an unknown time".into(), |time| time.to_string())
}

fn failure(found: &FoundBox<'_>, error: &Error, output: &str) -> Failure {
    let failure = Failure::of(error, &[found.origin.to_string()], &[output]);
    match error.kind() {
        ErrorKind::Input(Fault::DamagedBox) => failure.hint(
            "nothing was written. Add other holders' copies of this box: two damaged ones often make a whole one.\n\
             Failing that, --salvage writes what is left of it, and --box names an older one",
        ),
        _ => failure,
    }
}

impl Job<'_> {
    fn name(&self) -> &'static str {
        match self {
            Self::List => "list",
            Self::Check => "check",
            Self::Write(_) | Self::File(..) => "write",
            Self::Salvage(_) => "salvage",
        }
    }

    pub(super) fn run(self, found: &mut FoundBox<'_>, is_json: bool) -> Result {
        let time = found.opened.time().map(ui::rfc3339);
        ui::json::record(json!({ "box": found.origin.to_string(), "time": time }));
        let contents = match self {
            Self::Salvage(_) => found.opened.salvage_contents(),
            _ => found.opened.contents(),
        };
        let contents = contents.map_err(|error| failure(found, &error, ""))?;
        let is_list_lost = contents.warnings.contains(&Warning::ListLost);
        ui::warn_of(contents.warnings);
        let entries = &contents.entries;
        let files = || entries.iter().filter(|entry| !entry.is_folder);
        let (count, size) = (files().count(), files().map(|file| file.len).sum());
        let (count, size) = (ui::count(count, "file"), ui::size(size));
        ui::say(format!(
            "{} was locked {}, and holds {count} ({size}).",
            found.origin,
            when(found)
        ));
        if is_json {
            let is_meant =
                |file: &&Entry| !matches!(self, Self::File(path, _) if path != file.path);
            let files = Vec::from_iter(files().filter(is_meant).map(fields));
            ui::json::record(json!({ "files": files, "job": self.name() }));
        }
        match self {
            Self::List => {
                ui::say("The files were not read; --check does that.");
                entries.iter().try_for_each(|entry| ui::print(line(entry)))
            }
            Self::Check => {
                for file in files() {
                    let read = found.opened.extract_in_parallel(file, io::sink());
                    read.map_err(|error| failure(found, &error, ""))?;
                }
                ui::say("Every file is sound. Nothing was written.");
                Ok(())
            }
            Self::File(path, output) => {
                let missing =
                    || Failure::at(path, "is no file of this box").hint("--list shows them");
                write_one(
                    found,
                    files().find(|file| file.path == path).ok_or_else(missing)?,
                    &output,
                )
            }
            Self::Write(folder) => write_all(found, entries, folder, None),
            Self::Salvage(folder) => {
                let mut lost = Vec::new();
                write_all(found, entries, folder, Some(&mut lost))?;
                ui::json::record(json!({ "lost": lost }));
                let problem = match (lost.len(), is_list_lost) {
                    (0, false) => return Ok(()),
                    (count, false) => format!("{} NOT written", ui::count(count, "damaged file")),
                    (count, true) => format!(
                        "{} NOT written, and any whose names are lost",
                        ui::count(count, "damaged file")
                    ),
                };
                let failure = Failure::at(&found.origin, problem);
                let failure = failure.hint(
                    "those that were written are sound. Another holder's copy may have the rest",
                );
                Err(Failure {
                    culprits: lost,
                    ..failure
                })
            }
        }
    }
}

/// Only standard output or `output` itself ever has the file's bytes.
fn write_one(found: &mut FoundBox<'_>, entry: &Entry, output: &Destination) -> Result {
    if output.is_terminal() {
        let mut text = SecretBytes::new();
        let read = (entry.len <= LONGEST_SHOWN).then(|| found.opened.extract(entry, &mut text));
        let read = read
            .transpose()
            .map_err(|error| failure(found, &error, ""))?;
        if read.is_none() || !is_readable(&text) {
            let problem = "is binary or very long, so it is not shown on a terminal";
            return Err(Failure::at(&entry.path, problem).hint("name a file with -o"));
        }
    }
    if let Some(stream) = output.stream() {
        let released = found.opened.release(entry, stream);
        return released.map_err(|error| failure(found, &error, &output.name));
    }
    let mut sink = output.start()?;
    let written = found.opened.extract_in_parallel(entry, &mut sink);
    written.map_err(|error| failure(found, &error, &output.name))?;
    output.commit(sink)
}

/// With `lost`, a damaged file is named there, and stops nothing.
fn write_all(
    found: &mut FoundBox<'_>,
    entries: &[Entry],
    folder: &Path,
    mut lost: Option<&mut Vec<String>>,
) -> Result {
    let unwritten =
        |path: &Path, error| Failure::at(ui::path(path), format!("cannot write: {error}"));
    let mut tree = Tree::create(folder).map_err(|error| unwritten(folder, error))?;
    for entry in entries {
        let path = || folder.join(&entry.path);
        let unwritten = |error| unwritten(&path(), error);
        if entry.is_folder {
            (tree.add_folder(&entry.path, entry.attributes)).map_err(unwritten)?;
            continue;
        }
        let file = tree.add_file(&entry.path).map_err(unwritten)?;
        match (found.opened.extract_in_parallel(entry, &file), &mut lost) {
            (Ok(()), _) => tree.close(file, entry.attributes).map_err(unwritten)?,
            (Err(error), Some(lost)) if matches!(error.kind(), ErrorKind::Input(_)) => {
                tree.discard(file, &entry.path).map_err(unwritten)?;
                lost.push(entry.path.clone());
            }
            (Err(error), _) => return Err(failure(found, &error, &ui::path(&path()))),
        }
    }
    tree.publish().map_err(|error| unwritten(folder, error))?;
    ui::say(format!(
        "Wrote the files to {}. If the owner may have made a later box, ask the other holders.",
        ui::path(folder)
    ));
    Ok(())
}

fn fields(file: &Entry) -> serde_json::Value {
    let modified = file.attributes.modified.map(ui::rfc3339);
    json!({ "path": file.path, "bytes": file.len, "modified": modified })
}

fn line(entry: &Entry) -> String {
    let time = (entry.attributes.modified).map_or(String::new(), |time| time.to_string());
    match entry.is_folder {
        true => format!("{:>12}  {time:23}  {}/", "", entry.path),
        false => format!("{:>12}  {time:23}  {}", entry.len, entry.path),
    }
}
