//! A folder for several outputs.

use std::fs;
use std::path::{Path, PathBuf};

use super::atomic::{parent, rename_folder, sync_folder};
use super::open::is_dash;
use super::output::{Destination, Form};
use super::private;
use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::os::interrupt::{Undo, uninterrupted};
use crate::ui;

/// What had to be created is removed again if it is still empty at the end, or on an interrupt.
pub(crate) struct Folder {
    path: PathBuf,
    /// What messages call it. A hidden folder goes by the name that it will have.
    shown: PathBuf,
    _removal: Undo,
}

impl Folder {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        Self::create_as(path, path)
    }

    pub(super) fn create_as(path: &Path, shown: &Path) -> Result<Self> {
        if is_dash(shown) {
            return Err(Failure::usage(
                "this command writes several files, so -o must name a folder",
            ));
        }
        let missing = path
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        let missing = Vec::from_iter(missing.map(Path::to_owned));
        let doomed = missing.clone();
        let folder = Self {
            path: path.to_owned(),
            shown: shown.to_owned(),
            _removal: Undo::new(move || _ = doomed.iter().try_for_each(fs::remove_dir)),
        };
        let made = uninterrupted(|| private::create_folders(path));
        let synced =
            made.and_then(|()| missing.iter().try_for_each(|new| sync_folder(parent(new))));
        synced.map_err(|error| {
            Failure::at(ui::path(shown), format!("cannot make this folder: {error}"))
        })?;
        Ok(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The path of an output in this folder. The user did not name it, so it must not lead elsewhere.
    pub(crate) fn join(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
        let path = self.path.join(name);
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return Err(
                Failure::at(ui::path(&path), "exists, and is not a plain file")
                    .hint("choose another folder"),
            );
        }
        Ok(path)
    }

    /// A [repeatable](Destination::repeatable) output in this folder.
    pub(crate) fn output(&self, name: &str, form: Form, force: Force) -> Result<Destination> {
        let output = Destination::repeatable(&self.join(name)?, form, force)?;
        Ok(output.shown_as(self.shown.join(name)))
    }

    /// A folder in this one. As with [`Folder::join`], it must not lead elsewhere.
    pub(crate) fn subfolder(&self, name: &str) -> Result<Self> {
        let path = self.path.join(name);
        if path.symlink_metadata().is_ok_and(|found| !found.is_dir()) {
            return Err(
                Failure::at(ui::path(&path), "exists, and is not a plain folder")
                    .hint("choose another folder"),
            );
        }
        Self::create_as(&path, &self.shown.join(name))
    }

    /// Gives it the name `path`, which must be free or an empty folder's.
    pub(crate) fn rename(&self, path: &Path) -> Result {
        uninterrupted(|| {
            // Windows would not replace an empty folder, and would replace a file.
            let _ = fs::remove_dir(path);
            if path.symlink_metadata().is_ok() {
                return Err(Failure::at(ui::path(path), "exists already").hint("name a new folder"));
            }
            let renamed = rename_folder(&self.path, path).and_then(|()| sync_folder(parent(path)));
            renamed.map_err(|error| Failure::at(ui::path(path), format!("cannot write: {error}")))
        })
    }
}
