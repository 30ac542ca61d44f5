//! A reshare on a board that the adversary owns. Honest people approve only the words of the call.

use std::io::Cursor;

use regrow::board::{Board, Next, Proposal, Retirement, Wishes};
use regrow::{Code, Reason, rollcall};

use crate::common::board::*;
use crate::common::forger::sealed;
use crate::common::*;
use crate::world::{Holders, World, any_liars};

impl World {
    pub(crate) fn reshare_on_board(&mut self) {
        if self.now.params().code() == Code::Msr || self.is_spoilt || !self.now.misled.is_empty() {
            return self.reshare();
        }
        let old = self.now.set.clone();
        let seats = Vec::from_iter(0..old.params().n());
        let shares = Vec::from_iter(seats.iter().map(|&seat| self.now.share(seat).clone()));
        if shares
            .iter()
            .any(|share| regrow::stream::verify(Cursor::new(share)).is_err())
        {
            return;
        }
        let mut parties = staying(&shares);
        parties.push(Party::join(&person(&format!("new in {}", old.epoch())), None).unwrap());
        // A request that nobody made for this reshare would not be answered for on the call.
        let mut files = Vec::new();
        let mut wishes = Wishes::default();
        wishes.k = Some(2 + self.dice.below(2));
        wishes.without = Vec::from_iter(
            self.dice
                .one_in(2)
                .then(|| parties.last().unwrap().state.request().name().into()),
        );
        let Ok(proposal) = propose(&mut parties, &mut files, &wishes) else {
            return self.require(false, "no proposal was made");
        };
        parties.truncate(proposal.people().len());
        self.offer_false_proposals(&parties, &files, &proposal);

        self.note(!self.posts.is_empty(), "an earlier reshare was replayed");
        files.extend(self.posts.clone());
        wishes.label = Some("rival".into());
        let rival = propose(&mut parties, &mut files.clone(), &wishes)
            .map(|rival| binary(rival.post().unwrap()));
        files.extend(rival.ok());
        for party in &mut parties {
            party
                .approve(&files, &proposal.words().to_string())
                .unwrap();
        }
        let is_true = |party: &Party| party.state.proposal().unwrap().words() == proposal.words();
        self.require(parties.iter().all(is_true), "a rival proposal was approved");
        self.note(
            Board::read(&mut cursors(&files)).latest().len() > 1,
            "a rival proposal went unapproved",
        );

        let retired = self.pass_files_round(&mut parties, &mut files, &proposal);
        let new = new_shares(&parties);
        let is_whole = new.len() == parties.len()
            && combine(&new)
                .is_ok_and(|found| found.output == self.secret && found.findings.is_empty());
        self.require(
            retired.is_empty() || is_whole,
            "a reshare was called done, and its shares do not give the secret",
        );
        self.note(
            retired.contains(&Retirement::MayGo),
            "an old share was let go",
        );
        self.note(!retired.is_empty(), "a reshare on a board finished");
        self.note(retired.is_empty(), "a reshare on a board was starved");
        self.posts = files.split_off(files.len().saturating_sub(25));
        if !retired.is_empty() && is_whole {
            let set = set_of(&new[0]);
            let liars = any_liars(&mut self.dice, set.params());
            let shadow = self.shadow(set.params(), &new, &liars);
            self.now = Holders::new(set, new, liars, shadow);
        }
    }

    /// The last dealer's request, moved to a seat that nobody holds, or with a roll call's proofs for its own.
    fn offer_false_proposals(&mut self, parties: &[Party], files: &[Vec<u8>], proposal: &Proposal) {
        let dealers = Vec::from_iter(
            proposal
                .people()
                .iter()
                .filter(|part| part.deals)
                .map(|part| part.old_seat.unwrap().get()),
        );
        let last = *dealers.last().unwrap();
        let victim = &parties[usize::from(last) - 1];
        let (post, request) = (files.last().unwrap(), &files[usize::from(last) - 1]);
        let others = self.now.params().seats().count() - 1;
        let request = &request[14..request.len() - 8];
        let end = post
            .windows(request.len())
            .position(|bytes| bytes == request)
            .unwrap()
            + request.len();

        let mut answered = post.clone();
        let proof = rollcall::prove(
            Cursor::new(victim.old.as_ref().unwrap()),
            &proposal.words().to_string(),
        );
        let proof = proof.unwrap().to_bytes();
        answered[end - 16 * others..end]
            .copy_from_slice(&proof[proof.len() - 8 - 16 * others..proof.len() - 8]);
        let mut lies = vec![(answered, "a roll call's proof was refused")];
        if let Some(unheld) =
            (0..self.now.shares.len()).find(|&seat| self.now.shares[seat].is_none())
        {
            let listed = [&[dealers.len() as u8], &dealers[..]].concat();
            let at = post
                .windows(listed.len())
                .rposition(|bytes| bytes == listed)
                .unwrap();
            let mut moved = post.clone();
            moved[end - 16 * others - 2] = unheld as u8 + 1;
            moved[at + dealers.len()] = unheld as u8 + 1;
            lies.push((moved, "a dealer for a seat that nobody holds was refused"));
        }
        for (lie, event) in lies {
            let shown = [sealed(lie)];
            let Some(words) = Board::read(&mut cursors(&shown))
                .proposals()
                .first()
                .map(Proposal::words)
            else {
                continue;
            };
            let verdict = parties[0].clone().approve(&shown, &words.to_string());
            self.require(verdict.is_err(), "a dealer with no proof was approved");
            self.note(
                verdict
                    .is_err_and(|error| matches!(error.reason(), Some(Reason::DealerUnproved(_)))),
                event,
            );
        }
    }

    /// Each person sees what the adversary shows them. The result is what those who came to the end were told.
    fn pass_files_round(
        &mut self,
        parties: &mut [Party],
        files: &mut Vec<Vec<u8>>,
        proposal: &Proposal,
    ) -> Vec<Retirement> {
        let mut retired = Vec::new();
        let starves = self.dice.one_in(4);
        let mut dice = self.dice.aside();
        for round in 0..7 {
            for (place, party) in parties.iter_mut().enumerate() {
                let hides = round < 3 || starves;
                let mut shown = files.clone();
                shown.retain(|_| !hides || !dice.one_in(8));
                if self.now.liars.contains(&place) && proposal.people()[place].deals && round < 3 {
                    files.push(Vec::new());
                    party
                        .state
                        .deal(
                            Cursor::new(party.old.as_ref().unwrap()),
                            files.last_mut().unwrap(),
                        )
                        .unwrap();
                    self.note(true, "a dealer dealt twice");
                }
                let known = shown.len();
                let rest = party.advance(&mut shown);
                files.extend(shown.split_off(known));
                if let Ok(Next::Done(outcome)) = rest {
                    let verdict = |set| outcome.retirement(set, Some(Cursor::new(&party.new)));
                    retired.push(verdict(&self.now.set));
                    let spares_new = verdict(&outcome.set) == Retirement::OtherSet;
                    self.require(spares_new, "a new share was let go");
                }
            }
        }
        retired
    }
}
