//! The steps that take what others have sent, held to the set of the user's own share.

use std::io::{self, Write};

use super::{Claim, Desk, Source};
use crate::ceremony::reshare::{self, Review};
use crate::engine::{Combined, Repaired, Wanted};
use crate::envelope::keys::Identity;
use crate::front::inputs::Inputs;
use crate::outcome::{Error, Fault, Reason};
use crate::value::{Kind, SetId};

/// The shares, the pieces or the parcels on a desk.
#[derive(Debug)]
pub struct Answers<'a> {
    /// The files, in the order by which findings name them.
    pub inputs: Inputs<'a>,
    claim: Claim,
    identity: &'a Identity,
}

impl<S: Source> Desk<S> {
    /// The files of `kind`, unless the user must first say which share is theirs.
    ///
    /// Pieces and parcels also wait for as long as a key cannot be used. It may be the one that names
    /// the set, and a forger's files need no key at all.
    pub fn answers(&self, kind: Kind) -> Result<Answers<'_>, Error> {
        let mut all = self.spread();
        self.claim.require_undisputed(&all.shares())?;
        if kind != Kind::Share && self.has_unusable_key(&all) {
            return Err(Error::refused(Reason::KeyNotInUse));
        }
        Ok(Answers {
            inputs: self.sort_out(&all, kind),
            claim: self.claim,
            identity: self.keys.identity(),
        })
    }
}

impl Answers<'_> {
    /// As [`Inputs::combine`].
    pub fn combine<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        let combined = self.inputs.combine(&self.narrow(Wanted::any()), open)?;
        self.require_own_set(combined.set.id())?;
        Ok(combined)
    }

    /// As [`Inputs::repair`], for the request whose key is on the desk.
    pub fn repair<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Repaired<W>, Error> {
        let wanted = self.narrow(self.identity.wanted()?);
        let repaired = self.inputs.repair(&wanted, open)?;
        self.require_own_set(repaired.set.id())?;
        Ok(repaired)
    }

    /// As [`reshare::review`]. The user's own share, if they have one, then names the dealers truly.
    pub fn review(&mut self) -> Result<Review, Error> {
        let review = reshare::review(self.inputs.files_mut(), self.identity)?;
        let parent = review.parent;
        parent.map_or(Ok(()), |old| self.require_own_set(old))?;
        Ok(review)
    }

    /// Naming a set silences the doubts about mixed sets, so only a chosen share may do that.
    fn narrow(&self, wanted: Wanted) -> Wanted {
        match self.claim {
            Claim::Chosen(set, _) if !wanted.names_set() => wanted.set(set),
            _ => wanted,
        }
    }

    fn require_own_set(&self, set: SetId) -> Result<(), Error> {
        match self.claim.share() {
            Some((own, _)) if own != set => Err(Fault::OtherSet(set).into()),
            _ => Ok(()),
        }
    }
}
