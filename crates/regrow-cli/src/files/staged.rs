//! A folder that is filled under a hidden name, and appears whole or not at all.

use std::path::{Path, PathBuf};

use super::atomic::parent;
use super::folder::Folder;
use super::partial::HiddenFolder;
use super::sweep::sweep_once;
use crate::failure::{Failure, Result};
use crate::ui;

/// A hidden private folder beside its final place. Unless it is published, it is removed with all in it:
/// when it is dropped, on an interrupt, or after a kill by the next sweep.
pub(crate) struct Staged {
    final_path: PathBuf,
    folder: Folder,
    _hidden: HiddenFolder,
    // Last, as it can only be removed once it is empty.
    _parent: Folder,
}

impl Staged {
    /// Makes the folders above `final_path` too, if they are missing.
    pub(crate) fn create(final_path: &Path) -> Result<Self> {
        // Nothing can be renamed to a path that ends in `/.`.
        let final_path = final_path.components().as_path();
        let above = Folder::create(parent(final_path))?;
        sweep_once(above.path());
        let hidden = HiddenFolder::create(above.path()).map_err(|error| {
            let problem = format!("cannot make this folder: {error}");
            Failure::at(ui::path(final_path), problem)
        })?;
        Ok(Self {
            final_path: final_path.to_owned(),
            folder: Folder::create_as(hidden.path(), final_path)?,
            _hidden: hidden,
            _parent: above,
        })
    }

    pub(crate) fn folder(&self) -> &Folder {
        &self.folder
    }

    /// Gives it its final name, which must be free or an empty folder's.
    pub(crate) fn publish(self) -> Result {
        self.folder.rename(&self.final_path)
    }
}
