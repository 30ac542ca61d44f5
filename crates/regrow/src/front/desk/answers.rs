//! The steps that take what others have sent, held to the set of the user's own share.

use std::io::{self, Write};

use super::{Claim, Desk, Problem, Source, Spread, keys};
use crate::ceremony::reshare::{self, Review};
use crate::engine::{Combined, Repaired, Wanted};
use crate::envelope::keys::Identity;
use crate::format::Set;
use crate::front::inputs::{Inputs, Reject};
use crate::outcome::{Error, Fault, Reason};
use crate::value::{Kind, Purpose, SetId};

/// The shares, the pieces, the parcels or the drafts on a desk.
#[derive(Debug)]
pub struct Answers<'a> {
    /// The files, in the order by which findings name them.
    pub inputs: Inputs<'a>,
    pub(super) claim: Claim,
    pub(super) identity: &'a Identity,
}

impl<S: Source> Desk<S> {
    /// The files of `kind`, unless the user must first say which share or which key is theirs.
    pub fn answers(&self, kind: Kind) -> Result<Answers<'_>, Error> {
        let mut all = self.spread();
        self.claim.require_undisputed(&all.shares())?;
        if self.lacks_a_key(&all, kind) {
            return Err(Error::refused(Reason::KeyNotInUse));
        }
        Ok(Answers {
            inputs: self.sort_out(&all, kind),
            claim: self.claim,
            identity: self.keys.identity(),
        })
    }

    /// A key that is not in use may be the one that names the set, and a forger's files need no key.
    fn lacks_a_key(&self, all: &Spread<'_>, kind: Kind) -> bool {
        if kind == Kind::Share {
            return self.keys.are_in_doubt();
        }
        let problems = self.unusable(all);
        let has_reject = |is: fn(&Reject) -> bool| {
            let mut problems = problems.iter();
            problems.any(|problem| matches!(problem, Problem::Reject(reject) if is(reject)))
        };
        // A key in a PDF or in a large archive is never read, and may show only by what it is for.
        let is_missed = kind != Kind::Draft
            && !self.keys.identity().has_ticket()
            && (all.has(Kind::Request) || has_reject(keys::is_locked));
        is_missed || !self.keys.unusable.is_empty() || has_reject(keys::is_lookalike)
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
        self.require_requests_set(&combined.set)?;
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

    /// A request's key may name a set. A reshare's request leads on to that set's child.
    pub(super) fn require_requests_set(&self, set: &Set) -> Result<(), Error> {
        let Some(ticket) = self.identity.only_ticket() else {
            return Ok(());
        };
        let parent = set.parent().filter(|_| ticket.purpose == Purpose::Reshare);
        match ticket.set {
            Some(named) if named != set.id() && Some(named) != parent => {
                Err(Fault::OtherSet(set.id()).into())
            }
            _ => Ok(()),
        }
    }

    fn require_own_set(&self, set: SetId) -> Result<(), Error> {
        match self.claim.share() {
            Some((own, _)) if own != set => Err(Fault::OtherSet(set).into()),
            _ => Ok(()),
        }
    }
}
