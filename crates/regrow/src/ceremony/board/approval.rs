//! The one decision that a person makes, and all that a program can check of it.

use std::io::{Read, Seek};

use super::conditions::Condition;
use super::contents::Board;
use super::proposal::Proposal;
use super::state::State;
use crate::format::record::Message;
use crate::outcome::{Error, Reason};
use crate::support::SecretBytes;

impl State {
    /// Whether `proposal` has this person's keys in it. If several have, the person picks by the words.
    pub fn is_in(&self, proposal: &Proposal) -> bool {
        (proposal.motion.requests.iter()).any(|request| request.verifier == self.request.verifier)
    }

    /// Fails unless this person may approve `proposal`. An old holder gives the `share` that they joined
    /// with, dealer or not. The result is their place among [`Proposal::people`].
    pub fn review(
        &self,
        proposal: &Proposal,
        share: Option<impl Read + Seek + Send>,
    ) -> Result<usize, Error> {
        let requests = &proposal.motion.requests;
        let own = requests.iter().position(|request| {
            request.verifier == self.request.verifier
                && Condition::OwnRequestUnchanged.holds(*request == self.request)
        });
        let own = own.ok_or_else(|| Error::refused(Reason::NotInProposal))?;
        let Some(mut share) = self.old_share(share)? else {
            return Ok(own);
        };
        if !Condition::FitsOwnShare.holds(*proposal.old() == share.set) {
            return Err(Error::refused(Reason::NotForOwnShare));
        }
        let dealers = Vec::from_iter(proposal.dealers().map(|person| &requests[person]));
        for (dealer, is_proved) in dealers.iter().zip(share.check(&dealers)?) {
            if !Condition::DealersProved.holds(is_proved) {
                return Err(Error::refused(Reason::DealerUnproved(dealer.name().into())));
            }
        }
        Ok(own)
    }

    /// Approves the proposal on `board` that has these 16 `words`, and gives the bytes of the new state.
    ///
    /// **Call it only after the call**: everyone has said that their words are the same, each dealing seat
    /// and each new seat has been claimed aloud, at most one of each by one person, and each dealer is known
    /// to hold their seat.
    pub fn approve<R: Read + Seek + Send>(
        &self,
        board: &Board<'_, R>,
        words: &str,
        share: Option<impl Read + Seek + Send>,
    ) -> Result<SecretBytes, Error> {
        let proposal = board
            .proposals()
            .iter()
            .find(|proposal| proposal.has_words(words));
        let proposal = proposal.ok_or_else(|| Error::refused(Reason::WordsDiffer))?;

        // The board may remember what an older copy of the state does not.
        let posts = board
            .entries
            .iter()
            .filter(|post| post.key == self.request.verifier);
        let mut served = posts
            .map(|post| post.author.proposal)
            .chain(self.proposal().map(|own| own.hash));
        if !Condition::OneProposalForKey.holds(served.all(|hash| hash == proposal.hash)) {
            return Err(Error::refused(Reason::KeyUsed));
        }
        self.review(proposal, share)?;
        let approved = Some(proposal.clone());
        Ok(Self {
            approved,
            ..self.clone()
        }
        .to_record())
    }
}
