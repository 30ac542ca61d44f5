//! Erasing the partial outputs that killed runs have left.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use walkdir::WalkDir;

use super::identity::is_input;
use super::partial::{guard_of, is_partial};
use crate::failure::{Failure, Result};
use crate::{os, ui};

/// Erases what killed runs left in `folder`, and says so. What a live run is writing stays, and so do
/// another user's files and the inputs of this run. It fails if anything else has to stay.
pub(crate) fn sweep(folder: &Path) -> Result {
    // A folder that cannot be listed is missing, or a drop box.
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let paths = entries.map(|entry| entry.path());
    let mut erased = Vec::new();
    let mut result = Ok(());
    for path in BTreeSet::from_iter(paths.filter(|path| is_partial(path))) {
        match erase_if_left(&path) {
            Ok(true) => erased.push(ui::path(&path)),
            Ok(false) => {}
            // Its own run has finished, or another has swept it.
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => {
                let problem = format!("is a partial output, and cannot be erased: {error}");
                result = Err(Failure::at(ui::path(&path), problem)
                    .hint("it may hold secrets. Delete it once no other regrow is running"));
            }
        }
    }
    if !erased.is_empty() {
        let names = erased.join("\n  ");
        ui::say(format!("Erased what a killed run had left:\n  {names}"));
    }
    result
}

/// Sweeps a folder in which an output is begun, once in a run. What has to stay does not stop the
/// output, or anyone who can write to a shared folder could block it.
pub(super) fn sweep_once(folder: &Path) {
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    let swept = || SWEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let is_first = swept().insert(folder.to_owned());
    if is_first && let Err(failure) = sweep(folder) {
        failure.warn();
    }
}

/// The result says whether `path` was erased.
fn erase_if_left(path: &Path) -> io::Result<bool> {
    let found = path.symlink_metadata()?;
    let mut entries = WalkDir::new(path).into_iter().flatten();
    if !found.is_dir() && !found.is_file() || entries.any(|entry| is_input(entry.path())) {
        return Ok(false);
    }
    if found.is_dir() {
        return match guard_of(path).map(|guard| lock_if_left(&guard)) {
            Some(Ok(None)) => Ok(false),
            Some(Err(error)) if error.kind() != ErrorKind::NotFound => Err(error),
            _ if fs::read_dir(path)
                .is_err_and(|error| error.kind() == ErrorKind::PermissionDenied) =>
            {
                Ok(false)
            }
            _ => fs::remove_dir_all(path).map(|()| true),
        };
    }
    let Some(mut file) = lock_if_left(path)? else {
        return Ok(false);
    };
    // A kill can come when the file has its final name as well. Those bytes are then the output.
    let has_one_name = count_names(&file)? == 1;
    // The name goes first: that fails if its run renamed the file before it let go of the lock.
    fs::remove_file(path)?;
    if has_one_name {
        // Writing over it is all that a program can do, and is not enough on every disk.
        let mut zeros = io::repeat(0).take(file.metadata()?.len());
        let _ = io::copy(&mut zeros, &mut file).and_then(|_| os::sync(&file));
    }
    Ok(true)
}

/// The file at `path`, locked, unless it is a live run's or another user's.
fn lock_if_left(path: &Path) -> io::Result<Option<File>> {
    let file = match os::open_unfollowed(path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(None),
        file => file?,
    };
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

#[cfg(unix)]
fn count_names(file: &File) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?))
}

#[cfg(windows)]
fn count_names(file: &File) -> io::Result<u64> {
    Ok(winapi_util::file::information(file)?.number_of_links())
}
