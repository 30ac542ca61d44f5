//! Makes paths safe: each stays below the output folder, and collides with no other on any system.
//!
//! Packing and unpacking use the same rule, so a box needs no renaming on the system that made it.

use std::collections::{HashMap, HashSet};

use regrow_core::format::wire::is_plain;
use regrow_core::outcome::{Error, Reason, Warning};
use unicode_normalization::UnicodeNormalization;

const MOST_ENTRIES: usize = 100_000;
const LONGEST_PATH: usize = 3072;
const LONGEST_PATHS: usize = 8 << 20;
/// Removing a folder takes an open file for each level, and some systems allow only 256 open files.
const DEEPEST: usize = 128;
const LONGEST_NAME: usize = 255;
/// Further warnings are only counted.
const MOST_WARNINGS: usize = 100;

/// Whether Windows' rules for names apply. A browser may be running on Windows.
const IS_STRICT: bool = cfg!(any(windows, target_family = "wasm"));

/// A folder's number and a name in that folder. Folders are numbered from 1, and the root is 0.
type NameInFolder = (usize, Box<str>);

/// Gives out safe paths for one box's entries, and enforces the limits on their number and length.
#[derive(Default)]
pub(super) struct Namer {
    /// The number and the safe name of each folder, by the name that was asked for.
    folders: HashMap<NameInFolder, (usize, Box<str>)>,
    /// The names already given out, folded as the least discerning file system would fold them.
    taken: HashSet<NameInFolder>,
    /// The last suffix above 9 that was tried in each folder. No such suffix is tried twice, so
    /// colliding names cannot cause quadratic time.
    numbers: HashMap<usize, usize>,
    entries: usize,
    bytes: usize,
    warnings: Vec<Warning>,
    unlisted: usize,
}

impl Namer {
    /// The safe path for `path`. The result is empty only for the root folder.
    pub(super) fn name(&mut self, path: &str, is_folder: bool) -> Result<String, Error> {
        // Drop a folder's final slash, so that packing and opening count the same bytes.
        self.count(path.strip_suffix('/').unwrap_or(path))?;
        let mut parts = Vec::from_iter(path.split('/').filter(|part| !["", "."].contains(part)));
        let depth = parts.len();
        let file = (!is_folder).then(|| parts.pop().unwrap_or_default());
        let mut safe = Vec::new();
        let mut parent = 0;
        // The contents of a renamed folder are not reported one by one.
        let mut is_renamed = path.starts_with('/');
        for part in parts {
            let place = (parent, part.into());
            if !self.folders.contains_key(&place) {
                let name = self.fresh(parent, part);
                is_renamed |= name != part;
                let number = self.folders.len() + 1;
                self.folders.insert(place.clone(), (number, name.into()));
            }
            let (number, name) = &self.folders[&place];
            parent = *number;
            safe.push(name.to_string());
        }
        if let Some(file) = file {
            let name = self.fresh(parent, file);
            is_renamed |= name != file;
            safe.push(name);
        }
        let safe = safe.join("/");
        self.bytes += safe.len().saturating_sub(path.len());
        let is_too_long = safe.len() > LONGEST_PATH || self.bytes > LONGEST_PATHS;
        if self.taken.len() > MOST_ENTRIES || is_too_long || depth > DEEPEST {
            return Err(too_full());
        } else if is_renamed {
            self.warn(Warning::Renamed {
                from: shown(path),
                to: safe.clone(),
            });
        }
        Ok(safe)
    }

    /// Records that a link or a device was left out.
    pub(super) fn leave_out(&mut self, path: &str) -> Result<(), Error> {
        self.count(path)?;
        self.warn(Warning::NotAFile(shown(path)));
        Ok(())
    }

    pub(super) fn into_warnings(mut self) -> Vec<Warning> {
        (self.warnings).extend((self.unlisted > 0).then_some(Warning::MoreRenamed(self.unlisted)));
        self.warnings
    }

    fn count(&mut self, path: &str) -> Result<(), Error> {
        self.entries += 1;
        self.bytes += path.len();
        if self.entries > MOST_ENTRIES || path.len() > LONGEST_PATH || self.bytes > LONGEST_PATHS {
            return Err(too_full());
        }
        Ok(())
    }

    fn warn(&mut self, warning: Warning) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        } else {
            self.unlisted += 1;
        }
    }

    /// A harmless name like `wanted` that is still free in the folder `parent`.
    fn fresh(&mut self, parent: usize, wanted: &str) -> String {
        let harmless = harmless(wanted);
        let place = |name: &str| (parent, fold_case(name).into());
        let mut name = harmless.clone();
        let mut small = 2..10;
        while !self.taken.insert(place(&name)) {
            let count = small.next().unwrap_or_else(|| {
                let last = self.numbers.entry(parent).or_insert(9);
                *last += 1;
                *last
            });
            name = with_suffix(&harmless, &format!(" ({count})"));
        }
        name
    }
}

/// A file name as UTF-8, with each invalid byte escaped as in `M%FCller`.
pub fn escaped(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

/// Whether a box takes a file under `path` as it is, unless something else there has that name.
pub fn is_safe_path(path: &str) -> bool {
    (Namer::default().name(path, false)).is_ok_and(|safe| safe == path)
}

fn too_full() -> Error {
    Error::refused(Reason::BoxTooFull {
        entries: MOST_ENTRIES,
        depth: DEEPEST,
        path: LONGEST_PATH,
        paths: LONGEST_PATHS,
    })
}

fn is_plain_char(c: char) -> bool {
    is_plain(c.encode_utf8(&mut [0; 4]))
}

/// `path` with its control characters replaced, for display.
fn shown(path: &str) -> String {
    path.replace(|c| !is_plain_char(c), "\u{fffd}")
}

/// `name` without its case and with its accents composed, for comparison.
fn fold_case(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    let upper = name.nfd().flat_map(char::to_uppercase);
    upper.flat_map(char::to_lowercase).nfc().collect()
}

/// `name` with whatever a file system would refuse or misread replaced.
fn harmless(name: &str) -> String {
    let is_bad = |c: char| {
        !is_plain_char(c) || ['\\', '\u{fffd}'].contains(&c) || IS_STRICT && "<>:\"|?*".contains(c)
    };
    // Truncate first, since truncation can leave a device's name or a final space.
    let mut name = with_suffix(&name.replace(is_bad, "_"), "");
    if name.is_empty() || name == ".." {
        return "_".into();
    } else if is_device(&name) {
        name = with_suffix(&format!("_{name}"), "");
    }
    if IS_STRICT && name.ends_with(['.', ' ']) {
        name.truncate(LONGEST_NAME - 1);
        name.push('_');
    }
    name
}

/// Whether Windows takes `name` for a device, whatever its extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    // No device has a longer name, and decomposing shortens none.
    if stem.chars().nth(7).is_some() {
        return false;
    }
    let stem = String::from_iter(stem.nfkd()).to_ascii_uppercase();
    let is_numbered = |lead: &str| {
        let number = stem.strip_prefix(lead).map(str::as_bytes);
        matches!(number, Some([b'0'..=b'9']))
    };
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem)
        || is_numbered("COM")
        || is_numbered("LPT")
}

/// `name` with `suffix` before its extension, truncated to the length that file systems allow.
fn with_suffix(name: &str, suffix: &str) -> String {
    const LONGEST_ENDING: usize = 16;
    let dot = name.rfind('.');
    let dot = dot.filter(|&dot| dot > 0 && name.len() - dot <= LONGEST_ENDING);
    let (stem, ending) = name.split_at(dot.unwrap_or(name.len()));
    let room = LONGEST_NAME - suffix.len() - ending.len();
    let end = (0..=room.min(stem.len())).rfind(|&end| stem.is_char_boundary(end));
    [&stem[..end.unwrap_or(0)], suffix, ending].concat()
}
