//! Dropping out, rejecting a plan and starting over. All three are one post: a withdrawal, signed
//! by the key of a request.
//!
//! A request is *spent* once its key has signed anything, and is then not proposed again. A proposal
//! is *void* if it waits for a post from someone who has withdrawn. Only a request's own key can
//! bring about either, and neither erases anything or lets an old share go.

use std::io::{Read, Seek};

use ed25519_dalek::{Signature, Signer};
use regrow_core::format::hash;
use regrow_core::format::wire::{Field, Reader, Writer};
use regrow_core::outcome::{Error, Fault, Reason, Warning};

use super::contents::Board;
use super::post::{Hash, Post, PostKind, PostVerifyingKey, Signed};
use super::proposal::Proposal;
use super::request::JoinRequest;
use super::state::{Confirmed, State};

/// A key's statement that it takes no further step.
pub(super) struct Withdrawal {
    key: PostVerifyingKey,
    signature: [u8; 64],
}

fn message(key: PostVerifyingKey) -> Hash {
    hash("board withdrawal", &[key.0.as_bytes()])
}

impl Withdrawal {
    /// The key that has withdrawn, if the signature is its own.
    pub(super) fn verify(&self) -> Result<PostVerifyingKey, Fault> {
        let signature = Signature::from_bytes(&self.signature);
        let verdict = self.key.0.verify_strict(&message(self.key), &signature);
        verdict.map(|()| self.key).map_err(|_| Fault::BadSignature)
    }
}

impl Field for Withdrawal {
    fn put(&self, out: &mut Writer) {
        out.put(&self.key).put(&self.signature);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            key: from.get()?,
            signature: from.get()?,
        })
    }
}

impl State {
    /// The post that takes back this person's request: to drop out, to reject a plan, or to join
    /// again. Post it, and then erase this state. **A confirmed share must still be kept.**
    ///
    /// A confirmation is never taken back, as others may have acted on it. So it goes into the same
    /// text, and no board gets the withdrawal without it by accident.
    #[doc(hidden)]
    pub fn withdraw(&self) -> Result<Post, Error> {
        let key = self.request.verifying_key;
        let signature = self.signer.sign(&message(key)).to_bytes();
        let withdrawal = Withdrawal { key, signature };
        let mut post = Post::new(PostKind::Withdrawal, self.request.name(), &withdrawal)?;
        if let Some(Confirmed { deals, digest, .. }) = &self.confirmed {
            let kind = PostKind::Confirmation;
            let signed = Signed::new(&self.signer, kind, self.author()?.1, deals, digest);
            post.bytes.extend(Post::new(kind, "", &signed)?.bytes);
        }
        Ok(post)
    }

    /// The proposals that [include](Self::is_in) this person, and are not void.
    #[doc(hidden)]
    pub fn offers<'b, R: Read + Seek + Send>(&self, board: &'b Board<'_, R>) -> Vec<&'b Proposal> {
        let standing = board.standing();
        standing.filter(|proposal| self.is_in(proposal)).collect()
    }

    /// Why someone who has no [offers](Self::offers) has none. Fails if their request is spent.
    pub(super) fn why_no_offer<R: Read + Seek + Send>(
        &self,
        board: &Board<'_, R>,
    ) -> Result<Vec<Warning>, Error> {
        if board.has_withdrawn(&self.request) {
            let name = self.request.name().into();
            return Err(Error::refused(Reason::Withdrawn(name)));
        } else if board.is_spent(&self.request) {
            return Err(Error::refused(Reason::KeyUsed));
        }
        let own = board.proposals().iter().filter(|it| self.is_in(it));
        let quitters = own.filter_map(|void| board.quitter(void));
        let mut warnings = Vec::from_iter(quitters.map(|name| Warning::ProposalVoid(name.into())));
        warnings.dedup();
        let is_under_way = |proposal: &Proposal| {
            let mut requests = proposal.body.requests.iter();
            let mut people = 0..proposal.people().len();
            could_join(&self.request, proposal)
                && !requests.any(|request| board.has_withdrawn(request))
                && people.any(|person| board.owes(proposal, person))
        };
        if board.latest().into_iter().any(is_under_way) {
            warnings.push(Warning::OwnRequestLeftOut);
        }
        Ok(warnings)
    }
}

/// Whether `request` is a newcomer's, or is for the set that `proposal` replaces.
fn could_join(request: &JoinRequest, proposal: &Proposal) -> bool {
    (request.claim).is_none_or(|(set, _)| set == proposal.old().id())
}

impl<R: Read + Seek + Send> Board<'_, R> {
    /// Whether the author of `request` has taken it back.
    #[doc(hidden)]
    pub fn has_withdrawn(&self, request: &JoinRequest) -> bool {
        self.withdrawn.contains(&request.verifying_key)
    }

    fn is_spent(&self, request: &JoinRequest) -> bool {
        let mut signed = self.entries.iter();
        self.has_withdrawn(request) || signed.any(|post| post.key == request.verifying_key)
    }

    /// The requests that are not spent.
    pub(super) fn open_requests(&self) -> Vec<&JoinRequest> {
        let requests = self.requests().iter();
        requests.filter(|request| !self.is_spent(request)).collect()
    }

    /// Whether the board lacks a deal or a confirmation that `proposal` needs from `person`. Once
    /// all have confirmed, it needs no deal.
    fn owes(&self, proposal: &Proposal, person: usize) -> bool {
        let part = &proposal.people()[person];
        let lacks = |kind, person| self.posts(proposal, kind, person).next().is_none();
        let is_unconfirmed = |holder| lacks(PostKind::Confirmation, holder);
        part.deals && lacks(PostKind::Deal, person) && proposal.holders().any(is_unconfirmed)
            || part.new_seat.is_some() && is_unconfirmed(person)
    }

    /// The name of someone whose withdrawal makes `proposal` void.
    fn quitter<'p>(&self, proposal: &'p Proposal) -> Option<&'p str> {
        let mut requests = proposal.body.requests.iter().enumerate();
        let found = requests
            .find(|(person, request)| self.has_withdrawn(request) && self.owes(proposal, *person));
        found.map(|(_, request)| request.name())
    }

    /// The proposals that are not void.
    pub(super) fn standing(&self) -> impl Iterator<Item = &Proposal> {
        let proposals = self.proposals().iter();
        proposals.filter(|proposal| self.quitter(proposal).is_none())
    }

    /// Fails if `proposal` is void.
    pub(super) fn require_standing(&self, proposal: &Proposal) -> Result<(), Error> {
        match self.quitter(proposal) {
            Some(name) => Err(Error::refused(Reason::Withdrawn(name.into()))),
            None => Ok(()),
        }
    }

    /// Who is left out of `proposal`, and who in it has withdrawn or joined again. Anyone can post
    /// a request in any name, so a new request is only ever a warning.
    #[doc(hidden)]
    pub fn warnings(&self, proposal: &Proposal) -> Vec<Warning> {
        let included = &proposal.body.requests;
        let gone = included.iter().filter(|it| self.has_withdrawn(it));
        let mut warnings = Vec::from_iter(gone.map(|it| Warning::HasWithdrawn(it.name().into())));
        let others = self.open_requests().into_iter();
        for request in others.filter(|request| could_join(request, proposal)) {
            let name = request.name().into();
            let warning = match included.iter().find(|it| it.is_named(request.name())) {
                None => Warning::LeftOut(name),
                Some(it) if it.person.time < request.person.time => Warning::JoinedAgain(name),
                Some(_) => continue,
            };
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}
