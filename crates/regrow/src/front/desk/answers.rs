//! The steps that take what others have sent, held to the set of the user's own share.

use std::io::{self, Write};

use super::{Claim, Desk, Keys, Problem, Source, Spread, keys};
use crate::ceremony::reshare::{self, Review};
use crate::engine::{Combined, Repaired, Wanted};
use crate::front::inputs::{Inputs, Reject};
use crate::outcome::{DocumentFault, Error, Fault, Reason};
use crate::value::{Kind, SetId};

/// The shares, the pieces, the parcels or the drafts on a desk.
#[derive(Debug)]
pub struct Answers<'a> {
    /// The files, in the order by which findings name them.
    pub inputs: Inputs<'a>,
    claim: Claim,
    keys: &'a Keys,
    /// The sets of all shares on the desk.
    sets: Vec<SetId>,
}

impl<S: Source> Desk<S> {
    /// The files of `kind`, unless the user must first say which share or which key is theirs.
    pub fn answers(&self, kind: Kind) -> Result<Answers<'_>, Error> {
        let mut all = self.spread();
        let shares = all.shares();
        self.claim.require_undisputed(&shares)?;
        if kind != Kind::Share && self.lacks_a_key(&all, kind) {
            return Err(Error::refused(Reason::KeyNotInUse));
        }
        Ok(Answers {
            inputs: self.sort_out(&all, kind),
            claim: self.claim,
            keys: &self.keys,
            sets: shares.iter().map(|share| share.set.id()).collect(),
        })
    }

    /// A key that is not in use may be the one that names the set, and a forger's files need no key.
    fn lacks_a_key(&self, all: &Spread<'_>, kind: Kind) -> bool {
        let problems = self.unusable(all);
        let has_reject = |is: fn(&Reject) -> bool| {
            let mut problems = problems.iter();
            problems.any(|problem| matches!(problem, Problem::Reject(reject) if is(reject)))
        };
        // A key in a PDF or in a large archive is never read, and may show only by what it is for.
        let is_missed = kind != Kind::Draft
            && !self.keys.identity().has_ticket()
            && (all.has(Kind::Request) || has_reject(keys::is_locked) || has_reject(has_password));
        is_missed || self.keys.may_miss_a_request() || has_reject(keys::is_lookalike)
    }
}

fn has_password(reject: &Reject) -> bool {
    matches!(reject.fault, Fault::Document(DocumentFault::Encrypted(_)))
}

impl Answers<'_> {
    /// As [`Inputs::combine`].
    pub fn combine<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        let combined = self.inputs.combine(&self.narrow(Wanted::any()), open)?;
        let set = combined.set.id();
        match self.claim {
            // The majority has decided, and the shares that lost may not be the user's.
            Claim::Open => {}
            _ => self.require_own_set(set, None)?,
        }
        // A set's parent is only its own word, so the child of a named set is another set too. An old
        // key would shut out the true set for ever, so the user's choice overrules it.
        let named = self
            .keys
            .identity()
            .only_ticket()
            .and_then(|ticket| ticket.set);
        let is_doubted = self.keys.are_in_doubt() || named.is_some_and(|named| named != set);
        if is_doubted && !matches!(self.claim, Claim::Chosen(..)) {
            return Err(Error::refused(Reason::KeyMayNameOtherSet));
        }
        Ok(combined)
    }

    /// As [`Inputs::repair`], for the request whose key is on the desk.
    pub fn repair<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Repaired<W>, Error> {
        let wanted = self.narrow(self.keys.identity().wanted()?);
        let repaired = self.inputs.repair(&wanted, open)?;
        self.require_own_set(repaired.set.id(), None)?;
        Ok(repaired)
    }

    /// As [`reshare::review`]. The user's own share, if they have one, then names the dealers truly.
    pub fn review(&mut self) -> Result<Review, Error> {
        let review = reshare::review(self.inputs.files_mut(), self.keys.identity())?;
        let parent = review.parent;
        parent.map_or(Ok(()), |old| self.require_own_set(old, None))?;
        Ok(review)
    }

    /// Naming a set silences the doubts about mixed sets, so only a chosen share may do that.
    fn narrow(&self, wanted: Wanted) -> Wanted {
        match self.claim {
            Claim::Chosen(set, _) if !wanted.names_set() => wanted.set(set),
            _ => wanted,
        }
    }

    /// The user's own share must be of `set`, or of its `parent`. Until they have said which share
    /// that is, every share must be.
    pub(super) fn require_own_set(&self, set: SetId, parent: Option<SetId>) -> Result<(), Error> {
        let fits = |own: SetId| own == set || Some(own) == parent;
        match self.claim.share() {
            Some((own, _)) if !fits(own) => Err(Fault::OtherSet(set).into()),
            None if !self.sets.iter().copied().all(fits) => {
                Err(Error::refused(Reason::OwnShareInDoubt))
            }
            _ => Ok(()),
        }
    }
}
