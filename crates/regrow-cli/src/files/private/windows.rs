//! Privacy by an access control list, which inherits nothing from the folder.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::os::win32;
pub(crate) use crate::os::win32::{
    create_private_file as create_file, create_private_folder as create_folder,
};

/// Opens a file for appending, and makes it if it is missing.
pub(crate) fn open_log(path: &Path) -> io::Result<File> {
    match create_file(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ => File::options().append(true).open(path),
    }
}

/// Makes whichever of `path` and its ancestors are missing.
pub(crate) fn create_folders(path: &Path) -> io::Result<()> {
    if path.as_os_str().is_empty() || path.is_dir() {
        return Ok(());
    }
    path.parent().map_or(Ok(()), create_folders)?;
    match create_folder(path) {
        Err(_) if path.is_dir() => Ok(()),
        made => made,
    }
}

/// FAT and exFAT accept a list, and forget it.
pub(super) fn is_exposed(file: &File) -> bool {
    matches!(win32::keeps_lists(file), Ok(false))
}
