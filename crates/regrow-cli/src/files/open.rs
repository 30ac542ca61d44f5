//! Opening inputs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use regrow::SecretBytes;

use super::identity::{FileId, protect};
use super::spool::copy;
use crate::failure::{Failure, Result};
use crate::os::{plain_len, unbuffered};
use crate::ui;

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn input_name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".into()
    } else {
        ui::path(path)
    }
}

/// Opens an input, which no output of this command may then replace.
pub(crate) fn open(path: &Path) -> Result<File> {
    let file = open_unprotected(path).map_err(|error| Failure::at(input_name(path), error))?;
    protect(FileId::of(&file, path));
    Ok(file)
}

pub(super) fn open_unprotected(path: &Path) -> io::Result<File> {
    if is_dash(path) {
        unbuffered(io::stdin())
    } else {
        File::open(path)
    }
}

/// The whole of a file that may be up to `limit` bytes long.
pub(crate) fn read_small(path: &Path, limit: usize) -> Result<SecretBytes> {
    let file = open(path)?;
    let failure = |error| Failure::at(input_name(path), error);
    let size = plain_len(&file).unwrap_or(0);
    let mut bytes = SecretBytes::new();
    if size <= limit as u64 {
        // Growing step by step would need up to three times the memory.
        bytes = Vec::with_capacity(size as usize).into();
        copy(file.take(limit as u64 + 1), &mut bytes).map_err(failure)?;
    }
    if size > limit as u64 || bytes.len() > limit {
        let problem = format!(
            "too long: a file of this sort may have {}",
            ui::size(limit as u64)
        );
        return Err(Failure::at(input_name(path), problem));
    }
    Ok(bytes)
}
