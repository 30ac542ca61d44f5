//! Outputs in the making, under hidden names. Each is removed when it is dropped, and on an interrupt.
//!
//! A run holds a lock on each hidden file, which the system lets go of however the run ends. So a file
//! that can be locked was left by a kill. A hidden folder has such a file beside it, its guard, which is
//! made before the folder and removed after it.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;
use walkdir::WalkDir;

use super::private;
use crate::os::interrupt::{Undo, uninterrupted};

const START: &str = ".regrow-";
const FILE_END: &str = ".partial";
const FOLDER_END: &str = ".d.partial";

/// Whether `path` has the name of an output in the making.
pub(super) fn is_partial(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(START) && name.ends_with(FILE_END)
}

/// The file whose lock shows that the hidden `folder` is in use. Version 0.2 made folders with none.
pub(super) fn guard_of(folder: &Path) -> Option<PathBuf> {
    let stem = folder.file_name()?.to_str()?.strip_suffix(FOLDER_END)?;
    Some(folder.with_file_name(format!("{stem}{FILE_END}")))
}

/// Locks `file`, unless another run has it. A file system without locks is no obstacle, as nothing is
/// swept there.
pub(super) fn take(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::AlreadyExists.into()),
        Ok(()) | Err(TryLockError::Error(_)) => Ok(()),
    }
}

/// The hidden name of a locked file.
pub(super) struct HiddenName {
    pub(super) path: TempPath,
    _removal: Undo,
}

impl HiddenName {
    /// A new, empty file in `folder`.
    pub(super) fn create(folder: &Path) -> io::Result<(File, Self)> {
        Self::make(folder, |path| {
            let file = private::create_file(path)?;
            take(&file)?;
            // Another run may have swept the file before it was locked. This error brings a new name.
            match path.try_exists()? {
                true => Ok(file),
                false => Err(io::ErrorKind::AlreadyExists.into()),
            }
        })
    }

    /// A free name in `folder`, at which `put` puts a locked file.
    pub(super) fn make<T>(
        folder: &Path,
        put: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        uninterrupted(|| {
            let mut builder = tempfile::Builder::new();
            let made = builder.prefix(START).suffix(FILE_END).make_in(folder, put);
            let (file, path) = made?.into_parts();
            let doomed = path.to_path_buf();
            let _removal = Undo::new(move || _ = fs::remove_file(doomed));
            Ok((file, Self { path, _removal }))
        })
    }
}

/// A hidden private folder. Whatever is added to it must be made [`uninterrupted`].
pub(super) struct HiddenFolder {
    path: PathBuf,
    // The fields are dropped in this order, so the guard outlasts the folder.
    _removal: Undo,
    _guard: (File, HiddenName),
}

impl HiddenFolder {
    pub(super) fn create(parent: &Path) -> io::Result<Self> {
        uninterrupted(|| {
            let guard = HiddenName::create(parent)?;
            let path = guard.1.path.with_extension(&FOLDER_END[1..]);
            private::create_folder(&path)?;
            let doomed = path.clone();
            Ok(Self {
                path,
                _removal: Undo::new(move || remove_while_open(&doomed)),
                _guard: guard,
            })
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }
}

/// Removes `folder`, though files in it may still be open. Under FUSE and on Windows, such a file keeps
/// a name until it is closed, so it is moved out of the folder first.
fn remove_while_open(folder: &Path) {
    if fs::remove_dir_all(folder).is_ok() {
        return;
    }
    let entries = WalkDir::new(folder).into_iter().flatten();
    let files = Vec::from_iter(entries.filter(|entry| !entry.file_type().is_dir()));
    for (number, file) in files.iter().enumerate() {
        let outside = folder.with_extension(format!("{number}{FILE_END}"));
        let _ = fs::rename(file.path(), &outside).and_then(|()| fs::remove_file(&outside));
    }
    let _ = fs::remove_dir_all(folder);
}
