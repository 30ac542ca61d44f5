//! All that the user has given so far, and the library's view of it.

use regrow::inputs::{File, Inputs, Lookalike, Origin, Reject};
use regrow::stream::{self, Wanted};
use regrow::{Error, Fault, Kind, Seat, Set, SetId};
use serde::Deserialize;

use crate::host::{Host, Input};
use crate::keys::Keys;
use crate::notice::{Refusal, Result};

/// A file, a paste or the codes in a picture; or a folder of those. The page keeps names unique.
#[derive(Deserialize)]
pub(crate) struct Entry {
    pub(crate) name: String,
    files: Vec<Input>,
    folder: bool,
}

impl Entry {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.name == name || self.files.iter().any(|file| file.name == name)
    }
}

/// The share that counts as the user's own.
#[derive(Deserialize)]
struct Own {
    set: String,
    seat: u8,
    /// Whether they have said so. Otherwise it only came first, as one that was sent to them might.
    #[serde(default)]
    chosen: bool,
}

#[derive(Deserialize)]
pub(crate) struct Given {
    entries: Vec<Entry>,
    own: Option<Own>,
    /// For an SSH key.
    passphrase: Option<String>,
}

pub(crate) struct Desk<'a> {
    pub(crate) host: &'a dyn Host,
    given: Given,
    pub(crate) keys: Keys,
}

/// A share, ready to be read.
pub(crate) struct Share<'a> {
    inputs: Inputs<'a>,
    place: usize,
    pub(crate) set: Set,
    pub(crate) seat: Seat,
}

impl<'a> Share<'a> {
    pub(crate) fn file(&mut self) -> &mut File<'a> {
        &mut self.inputs.files_mut()[self.place]
    }
}

impl<'a> Desk<'a> {
    pub(crate) fn new(given: Given, host: &'a dyn Host) -> Self {
        let files = given.entries.iter().flat_map(|entry| &entry.files);
        let keys = Keys::find(files, given.passphrase.as_deref(), host);
        Self { host, given, keys }
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.given.entries
    }

    fn fill<'s>(
        &'s self,
        mut inputs: Inputs<'s>,
        entries: impl Iterator<Item = &'s Entry>,
    ) -> Inputs<'s> {
        if !self.keys.sources.is_empty() {
            inputs = inputs.with_identity(&self.keys.identity);
        }
        for entry in entries {
            let files = entry.files.iter();
            if entry.folder {
                let open = |file: &Input| (file.name.clone(), Ok(file.open(self.host)));
                inputs.add_folder(&entry.name, files.map(open));
            } else {
                files.for_each(|file| inputs.add(&file.name, file.open(self.host)));
            }
        }
        inputs
    }

    /// Every file, of whatever kind.
    pub(crate) fn all(&self) -> Inputs<'_> {
        self.fill(Inputs::any(), self.entries().iter())
    }

    /// Whether `reject` only says that a key, or a folder with a key, is no regrow file.
    pub(crate) fn is_key(&self, reject: &Reject) -> bool {
        let has_key = |entry: &Entry| self.keys.sources.iter().any(|key| entry.has(key));
        let is_folder = |entry: &Entry| entry.folder && entry.name == reject.origin.name;
        reject.lookalike == Some(Lookalike::Identity)
            && self.keys.sources.contains(&reject.origin.name)
            || self
                .entries()
                .iter()
                .any(|entry| is_folder(entry) && has_key(entry))
    }

    /// Why the key in `reject` cannot be used, if it is one.
    pub(crate) fn key_error(&self, reject: &Reject) -> Option<&Error> {
        let found = self
            .keys
            .unreadable
            .iter()
            .find(|(name, _)| *name == reject.origin.name);
        let found = found.filter(|_| reject.lookalike == Some(Lookalike::Identity));
        found.map(|(_, error)| error)
    }

    /// The files of `kind`. An entry is left out only if all of it is plainly something else.
    pub(crate) fn of(&self, kind: Kind) -> Inputs<'_> {
        let all = self.all();
        let rejects = all.rejects();
        let is_other = |entry: &Entry| {
            let files = all.files().iter();
            let mut files = files
                .filter(|file| entry.has(&file.origin().name))
                .peekable();
            let is_known =
                files.peek().is_some() || self.keys.sources.iter().any(|key| entry.has(key));
            let is_fault = |reject: &Reject| entry.has(&reject.origin.name) && !self.is_key(reject);
            is_known
                && files.all(|file| file.kind().is_some_and(|found| found != kind))
                && !rejects.iter().any(is_fault)
        };
        let entries = self.entries().iter().filter(|entry| !is_other(entry));
        self.fill(Inputs::of(kind), entries)
    }

    /// The one file of `kind`.
    pub(crate) fn one(&self, kind: Kind) -> Result<File<'_>> {
        Ok(self.of(kind).into_one()?)
    }

    /// The id of the set that the user's own share is of.
    pub(crate) fn own_set(&self) -> Option<SetId> {
        self.given.own.as_ref()?.set.parse().ok()
    }

    /// `wanted`, narrowed to the set of the share that the user has chosen. That silences the library's
    /// doubts about mixed sets, so a share that only came first has no such power. It has a veto:
    /// see [`Desk::require_own_set`].
    pub(crate) fn narrow(&self, wanted: Wanted) -> Wanted {
        let is_chosen = self.given.own.as_ref().is_some_and(|own| own.chosen);
        match self.own_set() {
            Some(set) if is_chosen && !wanted.names_set() => wanted.set(set),
            _ => wanted,
        }
    }

    /// Refuses what comes from another set than that of the user's own share.
    pub(crate) fn require_own_set(&self, set: SetId) -> Result<()> {
        match self.own_set() {
            Some(own) if own != set => Err(Error::from(Fault::OtherSet(set)).into()),
            _ => Ok(()),
        }
    }

    /// The user's own share. Of several copies, it is the first that is sound.
    pub(crate) fn own(&self) -> Result<Share<'_>> {
        let own = self.given.own.as_ref().ok_or(Refusal::NoOwnShare)?;
        let mut inputs = self.all();
        let mut copies = Vec::new();
        for (place, file) in inputs.files_mut().iter_mut().enumerate() {
            if let Ok((set, seat)) = file.share()
                && Some(set.id()) == self.own_set()
                && seat.get() == own.seat
            {
                copies.push((place, set, seat));
            }
        }
        let are_several = copies.len() > 1;
        let sound = copies.iter().find(|(place, ..)| {
            are_several && stream::verify(&mut inputs.files_mut()[*place]).is_ok()
        });
        let (place, set, seat) = sound.or(copies.first()).ok_or(Refusal::NoOwnShare)?.clone();
        Ok(Share {
            inputs,
            place,
            set,
            seat,
        })
    }
}

pub(crate) fn origins(inputs: &Inputs<'_>) -> Vec<Origin> {
    let files = inputs.files().iter();
    files.map(|file| file.origin().clone()).collect()
}
