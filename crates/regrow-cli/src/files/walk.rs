//! Putting the user's files and folders into a box.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use regrow::boxes::{Attributes, Packed, Packer, Time};
use regrow::{ErrorKind, SecretBytes};
use walkdir::WalkDir;

use super::identity::{FileId, protect};
use super::open::{is_dash, open};
use super::partial::is_partial;
use crate::failure::{Failure, Result};
use crate::ui;
use crate::ui::progress::Watched;

fn attributes(found: &Metadata) -> Attributes {
    let mut attributes = Attributes::default();
    let age = found
        .modified()
        .ok()
        .map(|time| time.duration_since(UNIX_EPOCH).unwrap_or_default());
    attributes.modified = age.map(|age| Time::from_millis(age.as_secs().saturating_mul(1000)));
    #[cfg(unix)]
    {
        attributes.is_executable = std::os::unix::fs::MetadataExt::mode(found) & 0o100 != 0;
    }
    attributes
}

/// Adds each of `roots` under its own name, and ends the box. No output may replace what is added.
/// If `output` is a folder that lies among them, it is left out.
pub(crate) fn pack<W: Write>(
    mut packer: Packer<W>,
    roots: &[PathBuf],
    output: &Path,
) -> Result<Packed<W>> {
    let failure =
        |input: &Path, error| Failure::of(&error, &[ui::path(input)], &[ui::path(output)]);
    let own = output.canonicalize().ok();
    let mut folders = HashMap::new();
    for root in roots {
        if is_dash(root) {
            let mut input = Watched::new(open(root)?, 0);
            let mut first = SecretBytes::from(vec![0]);
            // A pipe whose source failed looks just like that.
            input
                .read_exact(&mut first)
                .map_err(|error| match error.kind() {
                    io::ErrorKind::UnexpectedEof => {
                        Failure::new("standard input was empty, so no box was made")
                            .hint("check the command that feeds it")
                    }
                    _ => Failure::at("standard input", error),
                })?;
            let added = packer.add_file("secret", Attributes::default(), first.chain(input));
            added.map_err(|error| failure(root, error))?;
            continue;
        }
        // A link that the user has named is followed, and no other.
        let unreadable = |error| Failure::at(ui::path(root), error);
        let real = root.canonicalize().map_err(unreadable)?;
        let top = root.file_name().or(real.file_name()).unwrap_or_default();
        if real.is_dir()
            && let Some(twin) = folders.insert(top.to_owned(), root)
        {
            let problem = format!(
                "has the name of {}, so their files would be mixed",
                ui::path(twin)
            );
            return Err(Failure::at(ui::path(root), problem)
                .hint("name the folders above them, or rename one"));
        }
        if let Some(own) = &own
            && own.starts_with(&real)
            && own
                .metadata()
                .is_ok_and(|found| found.is_file() && found.len() > 0)
        {
            let problem = format!(
                "is in {}, so it is also an input, which is never replaced",
                ui::path(root)
            );
            return Err(
                Failure::at(ui::path(output), problem).hint("put the box outside that folder")
            );
        }
        let is_own = |path: &Path| path != real && Some(path) == own.as_deref() || is_partial(path);
        if let Some(own) = &own
            && own.is_dir()
            && own.starts_with(&real)
            && is_own(own)
            && let Some(lost) = WalkDir::new(own)
                .into_iter()
                .flatten()
                .find(|entry| !entry.file_type().is_dir() && !is_partial(entry.path()))
        {
            let problem = format!(
                "is among the contents and holds {}, which would be left out",
                ui::path(lost.path())
            );
            return Err(Failure::at(ui::path(output), problem).hint("name a new folder after -o"));
        }
        let entries = WalkDir::new(&real).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|entry| !is_own(entry.path())) {
            let entry = entry
                .map_err(|error| Failure::at(ui::path(root), ui::plain(&error.to_string())))?;
            let below = entry.path().strip_prefix(&real).unwrap_or(entry.path());
            let shown = PathBuf::from_iter(root.iter().chain(below));
            let unreadable = |error| Failure::at(ui::path(&shown), error);
            let parts = [top]
                .into_iter()
                .chain(below)
                .map(|part| part.to_string_lossy());
            let path = Vec::from_iter(parts).join("/");
            let path = path.trim_start_matches('/');
            let found = fs::symlink_metadata(entry.path()).map_err(unreadable)?;
            let added = if found.is_dir() {
                packer.add_folder(path, attributes(&found))
            } else if found.is_file() {
                let file = File::open(entry.path()).map_err(unreadable)?;
                protect(FileId::of(&file, entry.path()));
                packer.add_file(path, attributes(&found), Watched::new(file, 0))
            } else {
                packer.leave_out(path)
            };
            added.map_err(|error| match error.kind() {
                ErrorKind::Refused(_) => {
                    Failure::from(error).hint("pack the many files into one first, as with tar")
                }
                _ => failure(&shown, error),
            })?;
        }
    }
    packer.finish().map_err(|error| failure(output, error))
}
