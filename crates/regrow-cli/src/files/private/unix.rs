//! Privacy by mode bits.

use std::fs::{DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

const FILE: u32 = 0o600;
const FOLDER: u32 = 0o700;

/// A new file, open for reading and writing. It fails if the name is taken.
pub(crate) fn create_file(path: &Path) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(FILE)
        .open(path)
}

/// Opens a file for appending, and makes it if it is missing.
pub(crate) fn open_log(path: &Path) -> io::Result<File> {
    File::options()
        .append(true)
        .create(true)
        .mode(FILE)
        .open(path)
}

/// A new folder. It fails if the name is taken.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(FOLDER).create(path)
}

/// Makes whichever of `path` and its ancestors are missing.
pub(crate) fn create_folders(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(FOLDER).create(path)
}

/// Any bit that was not asked for shows a file system that makes modes up, as FAT's drivers do.
pub(super) fn is_exposed(file: &File) -> bool {
    file.metadata()
        .is_ok_and(|found| found.mode() & 0o777 & !FILE != 0)
}
