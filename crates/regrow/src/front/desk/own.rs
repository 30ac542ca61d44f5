//! The user's own share, which fixes the set.

use std::io::Seek;

use super::{Desk, Source, Spread};
use crate::ceremony::stream;
use crate::format::Set;
use crate::front::inputs::{File, Inputs};
use crate::outcome::{Error, Fault, Reason};
use crate::value::{Kind, Mode, Seat, SetId};

/// Which share is the user's own. The front end keeps this from one call to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// There is no share among this many entries. Any further ones have come together.
    NoShare(usize),
    /// There are shares, and only the user can say which is theirs.
    Open,
    /// This one only came first, as one that was sent might. It has a veto, and silences no doubt.
    First(SetId, Seat),
    /// The user has said that this one is theirs.
    Chosen(SetId, Seat),
}

impl Default for Claim {
    fn default() -> Self {
        Self::NoShare(0)
    }
}

impl Claim {
    /// The set and the seat that it names.
    pub fn share(self) -> Option<(SetId, Seat)> {
        match self {
            Self::First(set, seat) | Self::Chosen(set, seat) => Some((set, seat)),
            Self::NoShare(_) | Self::Open => None,
        }
    }

    /// Whether one of `shares` is of another set than a share that only came first.
    pub(super) fn is_disputed(self, shares: &[Found]) -> bool {
        matches!(self, Self::First(own, _) if shares.iter().any(|share| share.set.id() != own))
    }

    pub(super) fn require_undisputed(self, shares: &[Found]) -> Result<(), Error> {
        if self.is_disputed(shares) {
            return Err(Error::refused(Reason::OwnShareInDoubt));
        }
        Ok(())
    }
}

/// A share whose header and trailer can be read, and its place among the files.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) place: usize,
    pub(super) set: Set,
    pub(super) seat: Seat,
}

impl Found {
    pub(super) fn id(&self) -> (SetId, Seat) {
        (self.set.id(), self.seat)
    }
}

impl Spread<'_> {
    pub(super) fn shares(&mut self) -> Vec<Found> {
        let files = self.inputs.files_mut().iter_mut().enumerate();
        let found = |(place, file): (usize, &mut File<'_>)| {
            let (set, seat) = file.share().ok()?;
            Some(Found { place, set, seat })
        };
        files.filter_map(found).collect()
    }
}

/// The user's own share, ready to be read.
#[derive(Debug)]
pub struct OwnShare<'a> {
    inputs: Inputs<'a>,
    place: usize,
    /// Its set.
    pub set: Set,
    /// Its seat.
    pub seat: Seat,
}

impl<'a> OwnShare<'a> {
    /// Its bytes.
    pub fn file(&mut self) -> &mut File<'a> {
        &mut self.inputs.files_mut()[self.place]
    }
}

impl<S: Source> Desk<S> {
    /// The user's own share. Of several copies, it is the first that is sound.
    pub fn own(&self) -> Result<OwnShare<'_>, Error> {
        let mut all = self.spread();
        let mut copies = all.shares();
        self.claim.require_undisputed(&copies)?;
        copies.retain(|share| Some(share.id()) == self.claim.share());
        let mut inputs = all.inputs;
        let is_sound = |share: &&Found| {
            copies.len() > 1 && stream::verify(&mut inputs.files_mut()[share.place]).is_ok()
        };
        let sound: Vec<_> = copies.iter().filter(is_sound).collect();
        require_same_bytes(&sound, inputs.files_mut())?;
        let own = sound.first().copied().or(copies.first()).cloned();
        let Found { place, set, seat } = own.ok_or(Error::refused(Reason::NoOwnShare))?;
        Ok(OwnShare {
            inputs,
            place,
            set,
            seat,
        })
    }
}

/// The id of an unconditional set vouches for no byte, so a forged copy is as sound as the true one.
fn require_same_bytes(copies: &[&Found], files: &mut [File<'_>]) -> Result<(), Error> {
    let mut first = None;
    for copy in copies {
        if copy.set.params().mode() == Mode::Unconditional {
            let file = &mut files[copy.place];
            let mut hasher = zeroize::Zeroizing::new(blake3::Hasher::new());
            let read = file
                .rewind()
                .and_then(|()| std::io::copy(file, &mut *hasher));
            read.map_err(|error| Fault::io(&error))?;
            if *first.get_or_insert(hasher.finalize()) != hasher.finalize() {
                return Err(Fault::Several(Kind::Share).into());
            }
        }
    }
    Ok(())
}
