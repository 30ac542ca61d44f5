//! Holds the page's files in two places, "Mine" and "Sent", before the operation is known.
//!
//! "Mine" corresponds to the command's `-i` and `--mine`. Only a key in "Mine" decrypts anything,
//! and only a share there selects the set. Nothing is inferred from the order or grouping of files.
//! Each operation gets [`Inputs`] that are checked against "Mine", as the command's are.

mod keys;
mod kits;
mod mine;
mod survey;

use std::io::{Read, Seek};
use std::ops::Range;

pub use keys::OwnKeys;
use regrow_core::value::Kind;
pub use survey::{Described, Problem, Survey};

use super::{Inputs, Origin, Reject};

/// The bytes of one file. Each clone must read independently, from the start.
pub trait Source: Read + Seek + Send + Clone {}
impl<T: Read + Seek + Send + Clone> Source for T {}

/// What the user added at once: a file, a paste, the QR codes in a picture, or a folder.
#[derive(Debug)]
pub struct Entry<S> {
    /// The name shown to the user.
    pub name: String,
    /// Its files, with their names.
    pub files: Vec<(String, S)>,
    /// Whether this is a folder, in which unrelated files are skipped.
    pub is_folder: bool,
    /// Whether it is a folder past the [limits](crate::inputs::MOST_IN_FOLDER), whose files were not fetched.
    pub is_too_large: bool,
    /// Whether the user put this entry in "Mine".
    pub is_mine: bool,
}

/// All that the user has given so far.
#[derive(Debug)]
pub struct Places<S> {
    entries: Vec<Entry<S>>,
    keys: OwnKeys,
}

/// The files extracted from some entries, with the range of source numbers of each entry.
struct Unpacked<'a> {
    inputs: Inputs<'a>,
    sources: Vec<Range<usize>>,
}

impl Unpacked<'_> {
    fn entry_of(&self, origin: &Origin) -> Option<usize> {
        let mut sources = self.sources.iter();
        sources.position(|sources| sources.contains(&origin.source))
    }
}

impl<S: Source> Places<S> {
    /// `passphrase` unlocks any encrypted key file in "Mine".
    pub fn new(entries: Vec<Entry<S>>, passphrase: Option<&[u8]>) -> Self {
        let keys = OwnKeys::find(&entries, passphrase);
        Self { entries, keys }
    }

    /// The private keys among the user's own files.
    pub fn keys(&self) -> &OwnKeys {
        &self.keys
    }

    /// The files of `kind`. An entry is left out if it holds only keys or readable files of other
    /// kinds.
    pub fn of(&self, kind: Kind) -> Inputs<'_> {
        self.sift(kind, Inputs::of(kind), |_| true).inputs
    }

    /// The posts of a reshare. "Sent" counts as the public board, so a share or key there is an
    /// error.
    pub fn board(&self) -> Result<Inputs<'_>, Box<Reject>> {
        let sent = self.fill(Inputs::of(Kind::Post), |entry| !self.is_mine(entry));
        sent.inputs.require_safe_board()?;
        Ok(self.of(Kind::Post))
    }

    fn sift<'a>(
        &'a self,
        kind: Kind,
        inputs: Inputs<'a>,
        takes: impl Fn(usize) -> bool,
    ) -> Unpacked<'a> {
        let all = self.unpack(&takes);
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
        self.fill(inputs, |entry| takes(entry) && !is_other(entry))
    }

    fn is_mine(&self, entry: usize) -> bool {
        self.entries[entry].is_mine
    }

    /// The files of every kind in the entries that `takes` selects.
    fn unpack(&self, takes: impl Fn(usize) -> bool) -> Unpacked<'_> {
        let mut inputs = Inputs::any();
        inputs.unwrapper.minds_keys = true;
        self.fill(inputs, takes)
    }

    /// The user's own files, unpacked separately so that no received QR code can complete a share.
    fn mine(&self) -> Unpacked<'_> {
        self.unpack(|entry| self.is_mine(entry))
    }

    fn fill<'a>(&'a self, mut inputs: Inputs<'a>, takes: impl Fn(usize) -> bool) -> Unpacked<'a> {
        if !self.keys.is_empty() {
            inputs = inputs.with_identity(self.keys.identity());
        }
        if self.keys.has_box_key() {
            inputs.keep_boxes();
        }
        let mut sources = Vec::new();
        for (place, entry) in self.entries.iter().enumerate() {
            let first = inputs.sources;
            let files = entry.files.iter().cloned();
            match takes(place) {
                true if entry.is_too_large => inputs.add_too_large(&entry.name),
                true if entry.is_folder => {
                    inputs.add_folder(&entry.name, files.map(|(name, file)| (name, Ok(file))));
                }
                true => files.for_each(|(name, file)| inputs.add(&name, file)),
                false => {}
            }
            sources.push(first..inputs.sources);
        }
        Unpacked { inputs, sources }
    }

    /// Whether `reject` is merely a key file of `entry`, which is not a regrow file but no fault
    /// either.
    fn is_key(&self, entry: usize, reject: &Reject) -> bool {
        let mut names = self.keys.in_entry(entry);
        (keys::looks_like_key(reject) || keys::is_locked(reject))
            && names.any(|name| name == reject.origin.name)
    }
}
