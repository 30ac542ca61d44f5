//! People who take part in a reshare on a board, through the public API.

use std::io::Cursor;

use regrow::board::{Board, Next, Person, Post, Proposal, State, Wishes};
use regrow::{Error, text};

use super::cursors;

pub fn binary(post: Post) -> Vec<u8> {
    match text::is_binary(&post.bytes[..16]) {
        true => post.bytes,
        false => text::decode(&post.bytes)
            .unwrap()
            .remove(0)
            .unwrap()
            .bytes
            .to_vec(),
    }
}

#[derive(Clone)]
pub struct Party {
    pub state: State,
    pub old: Option<Vec<u8>>,
    pub new: Vec<u8>,
}

impl Party {
    pub fn join(person: &Person, old: Option<&[u8]>) -> Result<Self, Error> {
        Ok(Self {
            state: State::read(&*State::join(person, old.map(Cursor::new))?)?,
            old: old.map(<[u8]>::to_vec),
            new: Vec::new(),
        })
    }

    /// Is shown the plan of `proposal`.
    pub fn see(&mut self, proposal: &Proposal) {
        if let Some(state) = self.state.after_showing(proposal).unwrap() {
            self.state = State::read(&*state).unwrap();
        }
    }

    /// Is shown the plan that has these `words`, and then approves by them.
    pub fn approve(&mut self, files: &[Vec<u8>], words: &str) -> Result<(), Error> {
        let proposals = Board::read(&mut cursors(files)).proposals().to_vec();
        let meant = proposals.iter().filter(|plan| plan.has_words(words));
        meant.for_each(|plan| self.see(plan));
        self.approve_by_words(files, words)
    }

    pub fn approve_by_words(&mut self, files: &[Vec<u8>], words: &str) -> Result<(), Error> {
        let share = self.old.as_ref().map(Cursor::new);
        self.state = State::read(&*self.state.approve(
            &Board::read(&mut cursors(files)),
            words,
            share,
        )?)?;
        Ok(())
    }

    /// Takes every step that `files` allow, and adds to them. It gives what has stopped it.
    pub fn advance(&mut self, files: &mut Vec<Vec<u8>>) -> Result<Next, Error> {
        loop {
            let mut cursors = cursors(files);
            let mut board = Board::read(&mut cursors);
            let mut post = Vec::new();
            match self.state.next(&mut board)? {
                Next::Post(ready) => post = binary(ready),
                Next::Deal { .. } => self
                    .state
                    .deal(Cursor::new(self.old.as_ref().unwrap()), &mut post)?,
                Next::Finish { .. } => {
                    self.state.finish(&mut board, &mut self.new)?;
                    self.state =
                        State::read(&*self.state.confirm(&mut board, Cursor::new(&self.new))?)?;
                }
                rest => return Ok(rest),
            }
            files.extend((!post.is_empty()).then_some(post));
        }
    }
}

/// Has everyone post their request, and the first propose.
pub fn propose(
    parties: &mut [Party],
    files: &mut Vec<Vec<u8>>,
    wishes: &Wishes,
) -> Result<Proposal, Error> {
    for party in &mut *parties {
        party.advance(files)?;
    }
    let share = Cursor::new(parties[0].old.as_ref().unwrap());
    let proposal = Board::read(&mut cursors(files)).propose(share, wishes)?;
    files.push(binary(proposal.post()?));
    Ok(proposal)
}

/// The call, and all that follows it. It gives where the first party ends.
pub fn complete(
    parties: &mut [Party],
    files: &mut Vec<Vec<u8>>,
    proposal: &Proposal,
) -> Result<Next, Error> {
    for party in &mut *parties {
        party.approve(files, &proposal.words().to_string())?;
    }
    for _ in 0..3 {
        for party in &mut *parties {
            party.advance(files)?;
        }
    }
    parties[0].advance(files)
}

pub fn person(name: &str) -> Person {
    Person::new(name, 0).unwrap()
}

/// The holders of `shares`, who all stay, under names that look unlike one another.
pub fn staying(shares: &[Vec<u8>]) -> Vec<Party> {
    let join =
        |(i, share): (usize, &Vec<u8>)| Party::join(&person(&format!("{i}{i}{i}")), Some(share));
    shares
        .iter()
        .enumerate()
        .map(join)
        .collect::<Result<_, _>>()
        .unwrap()
}

pub fn new_shares(parties: &[Party]) -> Vec<Vec<u8>> {
    let shares = parties.iter().map(|party| party.new.clone());
    shares.filter(|share| !share.is_empty()).collect()
}
