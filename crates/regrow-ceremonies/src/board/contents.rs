//! Reading a board. Its files are untrusted: only well-formed requests and proposals, and posts
//! with valid signatures, are kept.

use std::collections::HashSet;
use std::fmt;
use std::io::{Read, Seek};
use std::sync::Mutex;

use regrow_core::format::hash;
use regrow_core::format::record::{self, Message};
use regrow_core::format::wire::{Field, Reader, Version, Writer};
use regrow_core::outcome::{Error, Fault, Finding, Reason};
use regrow_core::support::pipeline::{self, lock};
use regrow_core::value::Kind;

use super::deal::DealIndex;
use super::post::{Author, Hash, PostKind, PostVerifyingKey, Signed};
use super::proposal::{Proposal, ProposalBody};
use super::request::JoinRequest;
use super::withdrawal::Withdrawal;

const MOST_REQUESTS: usize = 1024;
const MOST_PROPOSALS: usize = 32;

/// What one reading of a board can tell the next.
#[derive(Debug, Default)]
pub struct WholeDeals(Vec<Hash>);

/// The record that a post starts with.
pub(super) enum PostRecord {
    Request(Box<JoinRequest>),
    Proposal(Box<ProposalBody>),
    Deal(Author),
    Signed(PostKind, Signed),
    Withdrawal(Box<Withdrawal>),
}

impl Message for PostRecord {
    const KIND: Kind = Kind::Post;

    fn version(&self) -> Version {
        Version::Format2
    }
}

impl Field for PostRecord {
    fn put(&self, out: &mut Writer) {
        match self {
            Self::Request(request) => out.put(&PostKind::Request).put(&**request),
            Self::Proposal(body) => out.put(&PostKind::Proposal).put(&**body),
            Self::Deal(author) => out.put(&PostKind::Deal).put(author),
            Self::Signed(kind, post) => out.put(kind).put(post),
            Self::Withdrawal(post) => out.put(&PostKind::Withdrawal).put(&**post),
        };
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(match from.get()? {
            PostKind::Request => Self::Request(Box::new(from.get()?)),
            PostKind::Proposal => Self::Proposal(Box::new(from.get()?)),
            PostKind::Deal => Self::Deal(from.get()?),
            PostKind::Withdrawal => Self::Withdrawal(Box::new(from.get()?)),
            kind => Self::Signed(kind, from.get()?),
        })
    }
}

impl PostRecord {
    fn of(file: &mut (impl Read + Seek)) -> Result<Self, Fault> {
        file.rewind().map_err(|error| Fault::io(&error))?;
        record::read_kind(file, Kind::Post)?.parse(Reader::get)
    }
}

/// A deal, receipt or confirmation with a valid signature. Its content is not kept in memory.
pub(super) struct VerifiedPost {
    /// The file's index in [`Board::files`].
    pub(super) input: usize,
    pub(super) kind: PostKind,
    pub(super) author: Author,
    pub(super) key: PostVerifyingKey,
    /// The hash of a deal, or [`hash_of_content`] of a receipt or confirmation.
    pub(super) hash: Hash,
    /// The deals that a receipt or confirmation is based on.
    pub(super) deals: Vec<Hash>,
    pub(super) deal_index: Option<DealIndex>,
    /// Whether a deal's rounds have been checked against its index.
    is_checked: bool,
}

pub(super) fn hash_of_content(content: &[u8]) -> Hash {
    hash("post content", &[content])
}

/// The posts found in a board's files. Junk and duplicates are skipped.
pub struct Board<'a, R> {
    pub(super) files: &'a mut [R],
    requests: Vec<JoinRequest>,
    proposals: Vec<Proposal>,
    /// Sorted by hash.
    pub(super) entries: Vec<VerifiedPost>,
    pub(super) withdrawn: HashSet<PostVerifyingKey>,
    findings: Vec<Finding>,
}

impl<'a, R: Read + Seek + Send> Board<'a, R> {
    /// Reads the posts in `files`, which must be in binary form.
    pub fn read(files: &'a mut [R]) -> Self {
        let mut board = Self {
            files,
            requests: Vec::new(),
            proposals: Vec::new(),
            entries: Vec::new(),
            withdrawn: HashSet::new(),
            findings: Vec::new(),
        };
        // Signatures can be checked only once the proposals are known.
        let mut signed = Vec::new();
        for input in 0..board.files.len() {
            let taken = PostRecord::of(&mut board.files[input]).and_then(|post| {
                match post {
                    PostRecord::Request(request) => board.take_request(*request)?,
                    PostRecord::Proposal(body) => board.take_proposal(*body)?,
                    PostRecord::Withdrawal(post) => _ = board.withdrawn.insert(post.verify()?),
                    _ => signed.push(input),
                }
                Ok(())
            });
            board.note(input, taken);
        }
        for input in signed {
            let taken = board.entry(input).map(|entry| board.entries.push(entry));
            board.note(input, taken);
        }
        board.entries.sort_by_key(|entry| entry.hash);
        board.proposals.sort_by_key(|proposal| proposal.hash);
        board
    }

    fn note(&mut self, input: usize, result: Result<(), Fault>) {
        self.findings.extend(result.err().map(|fault| Finding {
            input,
            seat: None,
            fault,
        }));
    }

    fn take_request(&mut self, request: JoinRequest) -> Result<(), Fault> {
        if self.requests.contains(&request) {
            return Ok(());
        } else if self.requests.len() == MOST_REQUESTS {
            return Err(Fault::BoardFull(MOST_REQUESTS));
        }
        self.requests.push(request);
        Ok(())
    }

    fn take_proposal(&mut self, body: ProposalBody) -> Result<(), Fault> {
        let proposal = Proposal::new(body).map_err(Error::into_fault)?;
        if self
            .proposals
            .iter()
            .any(|known| known.hash == proposal.hash)
        {
            return Ok(());
        } else if self.proposals.len() == MOST_PROPOSALS {
            return Err(Fault::BoardFull(MOST_PROPOSALS));
        }
        self.proposals.push(proposal);
        Ok(())
    }

    /// Fails if the board is full, so that one more post of this `kind` would be ignored or would
    /// displace another.
    pub(super) fn require_room(&self, kind: PostKind) -> Result<(), Error> {
        let (count, most) = match kind {
            PostKind::Proposal => (self.proposals.len(), MOST_PROPOSALS),
            _ => (self.requests.len(), MOST_REQUESTS),
        };
        match count < most {
            true => Ok(()),
            false => Err(Error::refused(Reason::BoardFull(most))),
        }
    }

    /// Restores a `proposal` that was deleted from the board, and verifies the posts that refer to
    /// it.
    pub(super) fn recall(&mut self, proposal: &Proposal) {
        if self
            .proposals
            .iter()
            .all(|known| known.hash != proposal.hash)
        {
            self.proposals.push(proposal.clone());
            let is_orphan = |finding: &mut Finding| finding.fault == Fault::OtherReshare;
            for Finding { input, .. } in Vec::from_iter(self.findings.extract_if(.., is_orphan)) {
                let taken = self.entry(input).map(|entry| self.entries.push(entry));
                self.note(input, taken);
            }
            self.entries.sort_by_key(|entry| entry.hash);
        }
    }

    /// Verifies a post's signature, and that its author has the role to make such a post.
    fn entry(&mut self, input: usize) -> Result<VerifiedPost, Fault> {
        let file = &mut self.files[input];
        let (kind, author, post) = match PostRecord::of(file)? {
            PostRecord::Deal(author) => (PostKind::Deal, author, None),
            PostRecord::Signed(kind, post) => (kind, post.author, Some(post)),
            _ => return Err(Fault::BadSignature),
        };
        let proposal = self
            .proposals
            .iter()
            .find(|known| known.hash == author.proposal);
        let proposal = proposal.ok_or(Fault::OtherReshare)?;
        let part = proposal.people().get(author.person);
        let has_role = part.is_some_and(|part| match kind {
            PostKind::Deal => part.deals,
            _ => part.new_seat.is_some(),
        });
        if !has_role {
            return Err(Fault::BadSignature);
        }
        let key = proposal.body.requests[author.person].verifying_key;
        let (hash, deals, deal_index) = match post {
            Some(post) => {
                post.verify(key, kind)?;
                (hash_of_content(&post.content), post.deals, None)
            }
            None => {
                let deal_index = DealIndex::open(file, author, key, proposal.terms().params().n())?;
                (deal_index.hash, Vec::new(), Some(deal_index))
            }
        };
        Ok(VerifiedPost {
            input,
            kind,
            author,
            key,
            hash,
            deals,
            deal_index,
            is_checked: false,
        })
    }

    /// Drops the deals for `proposal` that are incomplete or do not match their signed hash.
    pub(super) fn check_deals(&mut self, proposal: &Proposal) {
        let mut entries = std::mem::take(&mut self.entries);
        let files = Vec::from_iter(self.files.iter_mut().map(Mutex::new));
        let is_due = |post: &&mut VerifiedPost| {
            post.author.proposal == proposal.hash && post.deal_index.is_some() && !post.is_checked
        };
        let due = Vec::from_iter(entries.iter_mut().filter(is_due));
        let results = pipeline::map(&due, 0, |post| {
            let mut file = lock(&files[post.input]);
            (post.deal_index.iter()).try_for_each(|index| index.check(&mut *file))
        });
        let mut bad = Vec::new();
        for (post, result) in due.into_iter().zip(results) {
            post.is_checked = true;
            bad.extend(result.is_err().then_some(post.input));
            self.note(post.input, result);
        }
        entries.retain(|post| !bad.contains(&post.input));
        self.entries = entries;
    }

    /// The deals that have been found whole, unless anything here is faulty.
    #[doc(hidden)]
    pub fn whole_deals(&self) -> WholeDeals {
        let whole = self.entries.iter().filter(|post| post.is_checked);
        WholeDeals(Vec::from_iter(
            (whole.map(|post| post.hash)).filter(|_| self.findings().is_empty()),
        ))
    }

    /// Does not read again the deals that were `whole` a moment ago. Whoever uses a parcel still
    /// checks all of its deal.
    #[doc(hidden)]
    pub fn follow(&mut self, whole: &WholeDeals) {
        (self.entries.iter_mut()).for_each(|post| post.is_checked |= whole.0.contains(&post.hash));
    }

    /// The posts of this `kind` that `person` made for `proposal`, lowest hash first.
    pub(super) fn posts(
        &self,
        proposal: &Proposal,
        kind: PostKind,
        person: usize,
    ) -> impl Iterator<Item = &VerifiedPost> + use<'_, 'a, R> {
        let author = Author {
            proposal: proposal.hash,
            person,
        };
        (self.entries.iter()).filter(move |entry| entry.kind == kind && entry.author == author)
    }

    /// Reads a receipt or confirmation again. Fails unless the content still has the `hash` that it
    /// had when its signature was verified.
    pub(super) fn content(&mut self, input: usize, hash: Hash) -> Result<Vec<u8>, Error> {
        match PostRecord::of(&mut self.files[input]) {
            Ok(PostRecord::Signed(_, post)) if hash_of_content(&post.content) == hash => {
                Ok(post.content)
            }
            _ => Err(Error::refused(Reason::BoardChanged)),
        }
    }

    /// The requests that are neither spent nor in a proposal that may still be carried out.
    #[doc(hidden)]
    pub fn unproposed(&self) -> Vec<JoinRequest> {
        let standing = Vec::from_iter(self.standing());
        let mut requests = self.open_requests();
        requests.retain(|request| !standing.iter().any(|it| it.body.requests.contains(request)));
        requests.into_iter().cloned().collect()
    }

    pub(super) fn requests(&self) -> &[JoinRequest] {
        &self.requests
    }

    /// Every proposal, of any reshare.
    pub fn proposals(&self) -> &[Proposal] {
        &self.proposals
    }

    /// The files that have been skipped so far, and why. Skipping a file is not an error.
    #[doc(hidden)]
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl<R> fmt::Debug for Board<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Board")
            .field("findings", &self.findings)
            .finish_non_exhaustive()
    }
}
