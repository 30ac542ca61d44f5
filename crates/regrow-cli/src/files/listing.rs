//! All the files below a folder, and reading any number of them with few descriptors.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use regrow::inputs::{DEEPEST_IN_FOLDER, MOST_IN_FOLDER, is_no_input};
use walkdir::{DirEntry, WalkDir};

use crate::os;

/// Enough for the shares of the largest set with their boxes, if the system allows it.
static MOST_OPEN: LazyLock<usize> = LazyLock::new(|| (os::most_open_files() / 4).min(512));
static OPEN: AtomicUsize = AtomicUsize::new(0);

/// What is below a folder that is within the library's limits.
pub(crate) struct Listing {
    /// Each file, and each thing that cannot be looked at, with the cause.
    pub(super) files: Vec<(PathBuf, Option<io::Error>)>,
    /// With the folders.
    count: usize,
}

impl Listing {
    /// `None` if `folder` is past the limits.
    pub(crate) fn of(folder: &Path) -> Option<Self> {
        Self::down_to(folder, usize::MAX)
    }

    /// As [`Listing::of`], to this `depth` only.
    pub(super) fn down_to(folder: &Path, depth: usize) -> Option<Self> {
        let is_input = |entry: &DirEntry| !is_no_input(&entry.file_name().to_string_lossy());
        let walk = WalkDir::new(folder)
            .min_depth(1)
            .max_depth(depth)
            .follow_links(true);
        let (mut files, mut count) = (Vec::new(), 0);
        for entry in walk.into_iter().filter_entry(is_input) {
            count += 1;
            match entry {
                _ if count > MOST_IN_FOLDER => return None,
                Ok(entry) if entry.depth() > DEEPEST_IN_FOLDER => return None,
                Ok(entry) if entry.file_type().is_file() => files.push((entry.into_path(), None)),
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    // A link back to a folder above has no such cause, and leads to nothing new.
                    files.extend(error.into_io_error().map(|cause| (path, Some(cause))));
                }
            }
        }
        // Shorter names first, so that share-2 comes before share-10.
        files.sort_by_cached_key(|(path, _)| (path.as_os_str().len(), path.clone()));
        Some(Self { files, count })
    }

    /// Whether the folder stays within the limits with one more file.
    pub(crate) fn has_room(&self) -> bool {
        self.count < MOST_IN_FOLDER
    }
}

/// A plain file that stays open while few others are, and is otherwise opened for each read.
pub(crate) enum Sparing {
    Open(File),
    Closed { path: PathBuf, position: u64 },
}

impl Sparing {
    /// `file` was opened as `path`, and is at its start.
    pub(super) fn new(file: File, path: &Path) -> Self {
        let take = |open| (open < *MOST_OPEN).then_some(open + 1);
        match OPEN.fetch_update(Relaxed, Relaxed, take) {
            Ok(_) => Self::Open(file),
            Err(_) => Self::Closed {
                path: path.to_owned(),
                position: 0,
            },
        }
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        match self {
            Self::Open(file) => act(file),
            Self::Closed { path, position } => {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(*position))?;
                let result = act(&mut file)?;
                *position = file.stream_position()?;
                Ok(result)
            }
        }
    }
}

impl Read for Sparing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with(|file| file.read(buffer))
    }
}

impl Seek for Sparing {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with(|file| file.seek(to))
    }
}

impl Drop for Sparing {
    fn drop(&mut self) {
        if let Self::Open(_) = self {
            OPEN.fetch_sub(1, Relaxed);
        }
    }
}
