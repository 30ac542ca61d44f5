//! Which file a name leads to, so that no output replaces an input under another name.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

pub(super) struct FileId {
    volume: u64,
    number: u64,
    path: PathBuf,
    len: u64,
    modified: Option<SystemTime>,
}

impl FileId {
    /// Of `file`, which was opened as `path`. A Windows pipe or console has none.
    pub(super) fn of(file: &File, path: &Path) -> Option<Self> {
        Self::with(&file.metadata().ok()?, file, path)
    }

    /// As [`FileId::of`], where the file's metadata has been `found`.
    pub(super) fn with(found: &Metadata, file: &File, path: &Path) -> Option<Self> {
        Self::new(found, path, || file.try_clone())
    }

    pub(super) fn at(path: &Path) -> Option<Self> {
        Self::new(&path.metadata().ok()?, path, || File::open(path))
    }

    fn new(found: &Metadata, path: &Path, open: impl Fn() -> io::Result<File>) -> Option<Self> {
        let (volume, number) = numbers(found, open).ok()?;
        Some(Self {
            volume,
            number,
            path: path.to_owned(),
            len: found.len(),
            modified: found.modified().ok(),
        })
    }

    fn is(&self, other: &Self) -> bool {
        self.volume == other.volume && (self.number == other.number || self.is_like(other))
    }

    /// FAT's drivers for FUSE give each spelling of a name its own number. There, a file is known
    /// by its path in lower case, with its length and its date.
    fn is_like(&self, other: &Self) -> bool {
        let folded = |path: &Path| Some(path.canonicalize().ok()?.to_string_lossy().to_lowercase());
        (self.len, self.modified) == (other.len, other.modified)
            && folded(&self.path).is_some_and(|path| Some(path) == folded(&other.path))
    }
}

#[cfg(unix)]
fn numbers(found: &Metadata, _: impl Fn() -> io::Result<File>) -> io::Result<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Ok((found.dev(), found.ino()))
}

/// Windows tells them only of an open file.
#[cfg(windows)]
fn numbers(_: &Metadata, open: impl Fn() -> io::Result<File>) -> io::Result<(u64, u64)> {
    let found = winapi_util::file::information(open()?)?;
    Ok((found.volume_serial_number(), found.file_index()))
}

static INPUTS: Mutex<Vec<FileId>> = Mutex::new(Vec::new());

/// Remembers an input, which no output of this command may then replace.
pub(super) fn protect(input: Option<FileId>) {
    INPUTS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .extend(input);
}

pub(super) fn is_input(path: &Path) -> bool {
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    FileId::at(path).is_some_and(|file| inputs.iter().any(|input| input.is(&file)))
}
