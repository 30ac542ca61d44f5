//! Whose file is whose, for a front end that takes the user's own files and other people's in one place.
//!
//! The command knows its user's key by `-i` and their set by `--set`. The offline page has neither, and a
//! key or a share that someone has sent could pass for the user's own. docs/page.md has the rules.
//!
//! This serves the page, and is no part of the API.

mod answers;
mod finish;
mod keys;
mod own;
mod survey;

use std::io::{Read, Seek};
use std::ops::Range;

pub use answers::Answers;
pub use finish::Receipts;
pub use keys::Keys;
pub use own::{Claim, OwnShare};
pub use survey::{Described, Problem, Survey};

use super::inputs::{Inputs, Origin, Reject};
use crate::value::Kind;

/// The bytes of one file. Each clone reads them by itself, from their start.
pub trait Source: Read + Seek + Send + Clone {}
impl<T: Read + Seek + Send + Clone> Source for T {}

/// What the user gave in one go: a file, a paste or the codes in a picture; or a folder of those.
#[derive(Debug)]
pub struct Entry<S> {
    /// What the user calls it.
    pub name: String,
    /// Its files, with their names.
    pub files: Vec<(String, S)>,
    /// In a folder, what is nothing of regrow's is passed over.
    pub is_folder: bool,
}

/// All that the user has given so far, in the order in which it came.
#[derive(Debug)]
pub struct Desk<S> {
    entries: Vec<Entry<S>>,
    claim: Claim,
    keys: Keys,
}

/// Every file on a desk, and the sources that each entry has become.
struct Spread<'a> {
    inputs: Inputs<'a>,
    sources: Vec<Range<usize>>,
}

impl Spread<'_> {
    fn has(&self, kind: Kind) -> bool {
        let mut files = self.inputs.files().iter();
        files.any(|file| file.kind() == Some(kind))
    }

    fn has_locked_file(&self) -> bool {
        self.inputs.rejects().iter().any(keys::is_locked)
    }

    fn entry_of(&self, origin: &Origin) -> Option<usize> {
        let mut sources = self.sources.iter();
        sources.position(|sources| sources.contains(&origin.source))
    }
}

impl<S: Source> Desk<S> {
    /// `claim` is what the last [`Desk::survey`] gave, or the user's own choice. `passphrase` is for a key.
    pub fn new(entries: Vec<Entry<S>>, claim: Claim, passphrase: Option<&[u8]>) -> Self {
        let keys = Keys::find(&entries, passphrase);
        Self {
            entries,
            claim,
            keys,
        }
    }

    /// The private keys among the files.
    pub fn keys(&self) -> &Keys {
        &self.keys
    }

    /// The files of `kind`. An entry is left out only if all of it is plainly something else.
    pub fn of(&self, kind: Kind) -> Inputs<'_> {
        self.sort_out(&self.spread(), kind)
    }

    fn spread(&self) -> Spread<'_> {
        let mut inputs = Inputs::any();
        inputs.minds_keys = true;
        self.fill(inputs, |_| true)
    }

    fn sort_out(&self, all: &Spread<'_>, kind: Kind) -> Inputs<'_> {
        let rejects = all.inputs.rejects();
        let is_other = |entry: usize| {
            let is_in = |origin: &Origin| all.entry_of(origin) == Some(entry);
            let files = all.inputs.files().iter();
            let mut files = files.filter(|file| is_in(file.origin())).peekable();
            let is_known = files.peek().is_some() || self.keys.in_entry(entry).next().is_some();
            let is_fault = |reject: &Reject| is_in(&reject.origin) && !self.is_key(entry, reject);
            is_known
                && files.all(|file| file.kind().is_some_and(|found| found != kind))
                && !rejects.iter().any(is_fault)
        };
        self.fill(Inputs::of(kind), |entry| !is_other(entry)).inputs
    }

    fn fill<'a>(&'a self, mut inputs: Inputs<'a>, takes: impl Fn(usize) -> bool) -> Spread<'a> {
        if !self.keys.is_empty() {
            inputs = inputs.with_identity(self.keys.identity());
        }
        let mut sources = Vec::new();
        for (place, entry) in self.entries.iter().enumerate() {
            let first = inputs.source_count();
            let files = entry.files.iter().cloned();
            match takes(place) {
                true if entry.is_folder => {
                    inputs.add_folder(&entry.name, files.map(|(name, file)| (name, Ok(file))));
                }
                true => files.for_each(|(name, file)| inputs.add(&name, file)),
                false => {}
            }
            sources.push(first..inputs.source_count());
        }
        Spread { inputs, sources }
    }

    /// Whether `reject`, from `entry`, only says that a key is no regrow file.
    fn is_key(&self, entry: usize, reject: &Reject) -> bool {
        let mut names = self.keys.in_entry(entry);
        (keys::is_lookalike(reject) || keys::is_locked(reject))
            && names.any(|name| name == reject.origin.name)
    }
}
