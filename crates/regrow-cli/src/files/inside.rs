//! Whether a path leads into a folder, however either is spelt.

use std::path::{Path, PathBuf};

/// Whether `path`, which need not exist yet, is `folder` or lies below it.
pub(crate) fn is_inside(path: &Path, folder: &Path) -> bool {
    let (Some(path), Ok(folder)) = (resolved(path), folder.canonicalize()) else {
        return false;
    };
    path.ancestors().any(|above| is_same_folder(above, &folder))
}

/// `path` without links and `..`, as it will be once its missing folders are made.
fn resolved(path: &Path) -> Option<PathBuf> {
    let mut whole = PathBuf::new();
    for step in std::path::absolute(path).ok()?.components() {
        match step {
            std::path::Component::ParentDir => _ = whole.pop(),
            step => whole.push(step),
        }
        // A drive's letter alone would stand for its current folder.
        if whole.has_root() {
            whole = whole.canonicalize().unwrap_or(whole);
        }
    }
    Some(whole)
}

fn is_same_folder(one: &Path, other: &Path) -> bool {
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    // FAT's drivers for FUSE give each spelling of a name its own number. Only one spelling is listed.
    let is_other_spelling =
        || folded(one) == folded(other) && !(is_listed(one) && is_listed(other));
    one.is_dir() && (same_file::is_same_file(one, other).unwrap_or(false) || is_other_spelling())
}

/// Whether each step of `path` is spelt as the folder above it lists it, as far as that can be read.
fn is_listed(path: &Path) -> bool {
    path.ancestors().all(|step| {
        let listing = step.parent().and_then(|above| above.read_dir().ok());
        listing.is_none_or(|entries| entries.flatten().any(|entry| entry.path() == step))
    })
}
