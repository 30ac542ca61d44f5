//! Files and folders that only their owner can open, from the instant at which they are made.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

pub(crate) use system::open_log;
pub(super) use system::{create_file, create_folder, create_folders};

use crate::ui;

/// Warns, once for each folder, if the new `file` in `folder` did not get the permissions asked for.
pub(super) fn warn_if_exposed(file: &File, folder: &Path) {
    static WARNED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    if !system::is_exposed(file) {
        return;
    }
    let mut warned = WARNED.lock().unwrap_or_else(PoisonError::into_inner);
    if !warned.iter().any(|known| known == folder) {
        warned.push(folder.to_owned());
        ui::warn(format!(
            "{}: this file system cannot keep files private. Whoever can open the drive can read them",
            ui::path(folder)
        ));
    }
}
