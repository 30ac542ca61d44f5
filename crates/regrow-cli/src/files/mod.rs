//! Everything that touches the file system.

mod atomic;
mod input;
mod output;
mod release;
mod source;
mod spool;
mod stranger;

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

pub(crate) use atomic::Folder;
pub(crate) use input::{Loader, read_small};
pub(crate) use output::{Destination, Form, Sink, commit_all};
pub(crate) use release::Digests;
pub(crate) use source::{Inputs, Source};
pub(crate) use stranger::advice;

use crate::failure::{Failure, Result};
use crate::talk;

pub(crate) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A standard stream as a plain file, which keeps no unwiped copy in a buffer.
#[cfg(unix)]
pub(crate) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub(crate) fn input_name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".into()
    } else {
        talk::path(path)
    }
}

/// Opens an input, which no output of this command may then replace.
pub(crate) fn open(path: &Path) -> Result<File> {
    let file = open_unprotected(path)?;
    protect(&file);
    Ok(file)
}

fn open_unprotected(path: &Path) -> Result<File> {
    let file = if is_dash(path) {
        unbuffered(io::stdin())
    } else {
        File::open(path)
    };
    file.map_err(|error| Failure::at(input_name(path), error))
}

static INPUTS: Mutex<Vec<Metadata>> = Mutex::new(Vec::new());

fn protect(file: &File) {
    INPUTS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .extend(file.metadata());
}

fn is_input(file: &Metadata) -> bool {
    #[cfg(unix)]
    let identity = |file: &Metadata| {
        use std::os::unix::fs::MetadataExt;
        (file.dev(), file.ino())
    };
    #[cfg(not(unix))]
    let identity = |file: &Metadata| (file.len(), file.created().ok(), file.modified().ok());
    INPUTS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .iter()
        .any(|input| identity(input) == identity(file))
}
