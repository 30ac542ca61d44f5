//! What the user has given, on its way from the page to the library's desk.

use regrow::desk::{self, Claim};
use regrow::inputs::{File, Inputs, Origin};
use regrow::{Kind, Seat, SetId};
use serde::{Deserialize, Serialize};

use crate::host::{Host, Input, Reader};
use crate::notice::{Refusal, Result};

/// A file, a paste or the codes in a picture; or a folder of those. The page keeps names unique.
#[derive(Deserialize)]
struct Entry {
    name: String,
    files: Vec<Input>,
    folder: bool,
}

/// The library's [`Claim`], as the page keeps it.
#[derive(Deserialize, Serialize)]
pub(crate) enum Kept {
    NoShare(usize),
    Open,
    First(String, u8),
    Chosen(String, u8),
}

impl From<Claim> for Kept {
    fn from(claim: Claim) -> Self {
        match claim {
            Claim::NoShare(entries) => Self::NoShare(entries),
            Claim::Open => Self::Open,
            Claim::First(set, seat) => Self::First(set.to_string(), seat.get()),
            Claim::Chosen(set, seat) => Self::Chosen(set.to_string(), seat.get()),
        }
    }
}

impl Kept {
    fn claim(&self) -> Result<Claim> {
        Ok(match self {
            Self::NoShare(entries) => Claim::NoShare(*entries),
            Self::Open => Claim::Open,
            Self::First(set, number) => Claim::First(set.parse::<SetId>()?, seat(*number)?),
            Self::Chosen(set, number) => Claim::Chosen(set.parse::<SetId>()?, seat(*number)?),
        })
    }
}

#[derive(Deserialize)]
pub(crate) struct Given {
    entries: Vec<Entry>,
    claim: Option<Kept>,
    /// For a locked key.
    passphrase: Option<String>,
}

pub(crate) struct Desk<'a> {
    pub(crate) host: &'a dyn Host,
    pub(crate) files: desk::Desk<Reader<'a>>,
    entries: Vec<Entry>,
}

impl<'a> Desk<'a> {
    pub(crate) fn new(given: Given, host: &'a dyn Host) -> Result<Self> {
        let open = |file: &Input| (file.name.clone(), file.open(host));
        let entries = given.entries.iter().map(|entry| desk::Entry {
            name: entry.name.clone(),
            files: entry.files.iter().map(open).collect(),
            is_folder: entry.folder,
        });
        let claim = given.claim.as_ref().map(Kept::claim).transpose()?;
        let passphrase = given.passphrase.as_deref().map(str::as_bytes);
        Ok(Self {
            host,
            files: desk::Desk::new(entries.collect(), claim.unwrap_or_default(), passphrase),
            entries: given.entries,
        })
    }

    pub(crate) fn input(&self, name: &str) -> Option<&Input> {
        let mut inputs = self.entries.iter().flat_map(|entry| &entry.files);
        inputs.find(|input| input.name == name)
    }

    /// The one file of `kind`.
    pub(crate) fn one(&self, kind: Kind) -> Result<File<'_>> {
        Ok(self.files.of(kind).into_one()?)
    }
}

pub(crate) fn seat(number: u8) -> Result<Seat> {
    Ok(Seat::new(number).ok_or_else(|| Refusal::BadCall("there is no seat 0".into()))?)
}

pub(crate) fn origins(inputs: &Inputs<'_>) -> Vec<Origin> {
    let files = inputs.files().iter();
    files.map(|file| file.origin().clone()).collect()
}
