//! The folder of a new set, which never holds shares of two sets, not even after a kill.
//!
//! No file of an old set is ever replaced or removed where it lies. The new set is made in a hidden
//! folder, and one call to the system exchanges the two folders. Every other file has a hard link in
//! both by then. Where that cannot be done, the old set stays and the split is refused.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::atomic::{is_empty_file, parent, rename_folder, sync_folder};
use super::folder::Folder;
use super::old_set::{NEW_FOLDER, OldSet, has_name_of_member};
use super::open::is_dash;
use super::private;
use super::staged::Staged;
use super::sweep::sweep_once;
use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::os::interrupt::uninterrupted;
use crate::{os, ui};

pub(crate) struct SetFolder {
    path: PathBuf,
    /// Those of the new set's files and kits.
    names: Vec<String>,
    way: Way,
}

enum Way {
    /// The folder is new, and appears with the whole set.
    New(Staged),
    /// The folder holds no set. It may be a drive or the current folder, so the files are added to it.
    Add(Folder),
    /// The folder, which has this path without links, is exchanged for another.
    Exchange(Staged, PathBuf),
}

impl SetFolder {
    /// Checks, before any work is done, that a set with these `names` may go to `path`.
    pub(crate) fn open(path: &Path, names: Vec<String>, force: Force) -> Result<Self> {
        let way = match path.canonicalize() {
            Ok(real) if real.is_dir() && !is_dash(path) => {
                // An exchange that was killed has left one of the sets beside the folder.
                sweep_once(parent(&real));
                let old = OldSet::find(path, &names)?;
                if old.members.is_empty() {
                    Way::Add(Folder::create(path)?)
                } else if force.force {
                    Way::Exchange(prepare_exchange(path, &real, &old, &names)?, real)
                } else {
                    let hint = "choose a new folder, or pass --force to delete all of these";
                    return Err(old.listed_in(occupied(path).hint(hint)));
                }
            }
            _ if path.symlink_metadata().is_ok() || is_dash(path) => {
                Way::Add(Folder::create(path)?)
            }
            _ => match Some(Staged::create(path)?).filter(can_rename) {
                Some(staged) => Way::New(staged),
                None => Way::Add(Folder::create(path)?),
            },
        };
        Ok(Self {
            path: path.to_owned(),
            names,
            way,
        })
    }

    /// Where the set's outputs are begun.
    pub(crate) fn folder(&self) -> &Folder {
        match &self.way {
            Way::New(staged) | Way::Exchange(staged, _) => staged.folder(),
            Way::Add(folder) => folder,
        }
    }

    /// Puts the set in its place. `commit` commits its outputs. The result lists what was replaced.
    pub(crate) fn publish(self, commit: impl FnOnce() -> Result) -> Result<Vec<PathBuf>> {
        // The work may have taken hours, and opened more inputs, so the folder is looked through again.
        let look = || OldSet::find(&self.path, &self.names);
        match self.way {
            Way::New(staged) => commit().and_then(|()| staged.publish())?,
            Way::Add(_) => {
                let old = look()?;
                if !old.members.is_empty() {
                    return Err(old.listed_in(occupied(&self.path).hint(NEW_FOLDER)));
                }
                commit()?;
            }
            Way::Exchange(staged, real) => {
                commit()?;
                let old = look()?;
                let kept = to_keep(&old, &self.names)?;
                uninterrupted(|| exchange(staged.folder().path(), &real, &kept, &self.names))
                    .map_err(|error| cannot_exchange(&self.path, error))?;
                sync_folder(parent(&real)).map_err(|error| {
                    Failure::at(ui::path(&self.path), format!("cannot write: {error}"))
                })?;
                return Ok(old.members);
            }
        }
        Ok(Vec::new())
    }
}

/// Whether a folder can be renamed where `staged` is. It is tried on one that holds nothing of value.
fn can_rename(staged: &Staged) -> bool {
    let [from, to] = ["a", "b"].map(|name| staged.folder().path().join(name));
    let tried = uninterrupted(|| {
        private::create_folder(&from)?;
        drop(private::create_file(&from.join("c"))?);
        rename_folder(&from, &to)?;
        fs::remove_dir_all(&to)
    });
    tried.is_ok()
}

fn occupied(path: &Path) -> Failure {
    Failure::at(ui::path(path), "a set exists already in this folder:")
}

fn cannot_exchange(path: &Path, cause: impl std::fmt::Display) -> Failure {
    let problem = format!("its set cannot be replaced in one step, so it stays: {cause}");
    Failure::at(ui::path(path), problem).hint(NEW_FOLDER)
}

/// The hidden folder for the new set, if it can be exchanged with `path`, which leads to `real`.
fn prepare_exchange(path: &Path, real: &Path, old: &OldSet, names: &[String]) -> Result<Staged> {
    to_keep(old, names)?;
    if env::current_dir().is_ok_and(|current| current.starts_with(real)) {
        // The user's shell would be left in the old folder, which is deleted.
        return Err(cannot_exchange(path, "it is the current folder")
            .hint("run this from the folder above, or choose a new folder"));
    }
    // No share may be written to another drive than the one that was named.
    if !os::is_on_same_drive(real, parent(real)) {
        return Err(cannot_exchange(path, "it is the top of a drive"));
    }
    let staged = Staged::create(real).map_err(|failure| failure.hint(NEW_FOLDER))?;
    let pair = ["a", "b"].map(|name| staged.folder().path().join(name));
    let tried = uninterrupted(|| {
        (pair.iter()).try_for_each(|folder| private::create_folder(folder))?;
        os::exchange(&pair[0], &pair[1])?;
        pair.iter().try_for_each(fs::remove_dir)
    });
    tried.map_err(|_| cannot_exchange(path, "this file system cannot exchange two folders"))?;
    Ok(staged)
}

/// The files that need a link beside the new set. It fails for what can have none.
fn to_keep<'a>(old: &'a OldSet, names: &[String]) -> Result<Vec<&'a Path>> {
    let mut kept = Vec::new();
    for path in &old.others {
        let is_folder = path.is_dir() && !path.is_symlink();
        let is_empty = match is_folder {
            true => path.read_dir().is_ok_and(|mut all| all.next().is_none()),
            false => is_empty_file(path),
        };
        if is_empty && has_name_of_member(path, names) {
            continue;
        }
        if is_folder || names.iter().any(|name| path.ends_with(name)) {
            let problem =
                "is not a plain file, so the set beside it cannot be replaced in one step";
            return Err(Failure::at(ui::path(path), problem).hint(NEW_FOLDER));
        }
        kept.push(path.as_path());
    }
    Ok(kept)
}

/// Puts the folder `hidden`, with links to the `kept` files, in the place of `real`.
fn exchange(hidden: &Path, real: &Path, kept: &[&Path], names: &[String]) -> io::Result<()> {
    for path in kept {
        fs::hard_link(path, hidden.join(path.file_name().unwrap_or_default()))?;
    }
    os::copy_access(real, hidden)?;
    sync_folder(hidden)?;
    os::exchange(hidden, real)?;
    // Another program may have saved a file since the links were made. Renaming a file onto its own
    // link does nothing.
    for entry in fs::read_dir(hidden).into_iter().flatten().flatten() {
        if !has_name_of_member(&entry.path(), names) {
            let _ = fs::rename(entry.path(), real.join(entry.file_name()));
        }
    }
    Ok(())
}
