//! Dropping out, rejecting a plan, starting over on the same board, and the check of all the new shares.

use std::io::Cursor;

use regrow::{Code, Fault, Mode, Params, Reason, Warning};
use regrow_ceremonies::board::{Board, Next, Outcome, Person, Retirement, Wishes};
use regrow_envelope::text;

use super::SECRET;
use crate::common::board::*;
use crate::common::forger::sealed;
use crate::common::*;

type Files = Vec<Vec<u8>>;

fn withdraw(party: &Party, files: &mut Files) {
    let blocks = text::decode(&party.state.withdraw().unwrap().bytes).unwrap();
    files.extend(blocks.into_iter().map(|it| it.unwrap().bytes.to_vec()));
}

fn rejoin(party: &mut Party, files: &mut Files) {
    withdraw(party, files);
    let person = Person::new(party.state.request().name(), 1).unwrap();
    *party = Party::join(&person, party.old.as_deref()).unwrap();
}

fn warnings(party: &mut Party, files: &mut Files) -> Vec<Warning> {
    match party.advance(files).unwrap() {
        Next::Wait(progress) => progress.warnings,
        other => panic!("{other:?}"),
    }
}

fn joined(share: &[u8], files: &Files) -> Vec<String> {
    let found = Board::read(&mut cursors(files)).joined(Cursor::new(share));
    let names = found.unwrap().0.into_iter().map(|it| it.name().into());
    names.collect()
}

fn finish(parties: &mut [Party], files: &mut Files) {
    let proposal = propose(parties, files, &Wishes::default()).unwrap();
    assert_eq!(proposal.people().len(), parties.len());
    let end = complete(parties, files, &proposal).unwrap();
    assert!(matches!(end, Next::Done(_)));
    assert_eq!(combine(&new_shares(parties)).unwrap().output, SECRET);
}

#[test]
fn after_someone_has_dropped_out_the_rest_start_over_on_the_same_board() {
    let shares = split(SECRET, &Params::new(2, 4).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    let first = propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    let stale = parties[1].clone();
    for party in &mut parties {
        party.approve_in_view(&files, &first).unwrap();
        party.advance(&mut files).unwrap();
    }
    // The last one is never heard of again.
    parties.pop();
    assert_eq!(joined(&shares[0], &files), [""; 0]);

    rejoin(&mut parties[0], &mut files);
    assert_eq!(warnings(&mut parties[0], &mut files), []);
    assert_eq!(joined(&shares[0], &files), ["000"]);
    assert_eq!(reason(stale.clone().advance(&mut files)), Reason::KeyUsed);
    for party in &mut parties[1..] {
        let stopped = reason(party.advance(&mut files));
        assert_eq!(stopped, Reason::Withdrawn("000".into()));
        rejoin(party, &mut files);
    }
    finish(&mut parties, &mut files);
    assert_eq!(Board::read(&mut cursors(&files)).latest().len(), 1);
}

#[test]
fn an_early_plan_is_rejected_and_whoever_it_leaves_out_is_told() {
    let shares = split(SECRET, &Params::new(2, 3).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    let early = propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    let mut late = Party::join(&person("Fay"), None).unwrap();
    assert_eq!(
        warnings(&mut late, &mut files),
        [Warning::OwnRequestLeftOut]
    );
    let told = Board::read(&mut cursors(&files)).warnings(&early);
    assert_eq!(told, [Warning::LeftOut("Fay".into())]);

    rejoin(&mut parties[2], &mut files);
    let void = Warning::ProposalVoid("222".into());
    assert_eq!(warnings(&mut parties[0], &mut files), [void]);
    let refused = reason(parties[0].approve_in_view(&files, &early));
    assert_eq!(refused, Reason::Withdrawn("222".into()));
    // The others have approved nothing, so their requests stand.
    parties.push(late);
    finish(&mut parties, &mut files);
}

#[test]
fn an_old_holder_who_has_joined_without_their_share_joins_again_with_it() {
    let shares = split(SECRET, &Params::new(2, 3).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    parties[1] = Party::join(&person("111"), None).unwrap();
    propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    assert!(parties[1].state.may_bring_share() && !parties[0].state.may_bring_share());
    parties[1].old = Some(shares[1].clone());
    rejoin(&mut parties[1], &mut files);
    finish(&mut parties, &mut files);
    assert_eq!(parties[1].state.proposal().unwrap().cheats(), 1);
}

#[test]
fn no_strangers_post_stops_a_reshare_and_no_withdrawal_undoes_a_confirmation() {
    let shares = split(SECRET, &Params::new(2, 3).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    let proposal = propose(&mut parties, &mut files, &Wishes::default()).unwrap();

    // A stranger voids a proposal that has everyone's request, and forges a withdrawal.
    let mut stranger = Party::join(&Person::new("Eve", 9).unwrap(), None).unwrap();
    stranger.advance(&mut files).unwrap();
    propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    withdraw(&stranger, &mut files);
    let mut forged = binary(parties[0].state.withdraw().unwrap());
    let signature = forged.len() - 72..forged.len() - 8;
    forged[signature.clone()].copy_from_slice(&files.last().unwrap()[signature]);
    files.push(sealed(forged));
    let found = Board::read(&mut cursors(&files)).findings().to_vec();
    assert!(matches!(&found[..], [only] if only.fault == Fault::BadSignature));
    assert_eq!(joined(&shares[0], &files), ["000", "111", "222"]);

    complete(&mut parties, &mut files, &proposal).unwrap();
    withdraw(&parties[1], &mut files);
    assert!(matches!(parties[0].advance(&mut files), Ok(Next::Done(_))));
}

#[test]
fn whoever_has_confirmed_voids_nothing_though_the_board_lacks_their_confirmation() {
    let shares = split(SECRET, &Params::new(2, 3).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    let proposal = propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    complete(&mut parties, &mut files, &proposal).unwrap();
    // The first holder is the last to confirm.
    files.pop();
    assert!(matches!(parties[1].advance(&mut files), Ok(Next::Wait(_))));
    withdraw(&parties[0], &mut files);
    assert!(matches!(parties[1].advance(&mut files), Ok(Next::Done(_))));
}

#[test]
fn a_finished_reshare_stands_when_its_deals_are_deleted_and_a_dealer_withdraws() {
    let shares = split(SECRET, &Params::new(2, 3).unwrap());
    let (mut parties, mut files) = (staying(&shares), Vec::new());
    let proposal = propose(&mut parties, &mut files, &Wishes::default()).unwrap();
    parties[1].approve_in_view(&files, &proposal).unwrap();
    let deal = parties[1].fresh_deal().unwrap();
    parties[1].stock = vec![deal.clone()];
    complete(&mut parties, &mut files, &proposal).unwrap();
    files.retain(|file| *file != deal);
    let mut next = Party::join(&person("Fay"), None).unwrap();
    assert_eq!(warnings(&mut next, &mut files), []);
    withdraw(&parties[1], &mut files);
    assert!(matches!(parties[0].advance(&mut files), Ok(Next::Done(_))));
}

fn checked(outcome: &Outcome, shares: &[Vec<u8>]) -> Result<Outcome, regrow::Error> {
    outcome.clone().checked(&mut cursors(shares))
}

#[test]
fn the_old_shares_may_go_once_all_the_new_ones_have_passed_together() {
    let old = split(SECRET, &Params::new(3, 5).unwrap());
    let (new, outcome) = refresh(&old[..4], &Wishes::default());
    let verdict = |it: &Outcome| it.retirement(&set_of(&old[0]), Some(Cursor::new(&new[0])));
    assert!(matches!(verdict(&outcome), Retirement::After(_)));

    let (other, _) = refresh(&old[..4], &Wishes::default());
    for last in [&new[0], &old[3], &other[3], &lie(&new[3])] {
        let shares = [&new[..3], std::slice::from_ref(last)].concat();
        let refusal = reason(checked(&outcome, &shares));
        assert_eq!(refusal, Reason::NewSharesMissing(vec![seat(4)]));
    }
    let drawer = [&old[..1], &new[..], &new[..1]].concat();
    let passed = checked(&outcome, &drawer).unwrap();
    assert_eq!(verdict(&passed), Retirement::MayGo);
}

#[test]
fn with_no_secret_id_the_check_compares_the_old_secret_too() {
    let old = split(SECRET, &params(2, 2, 3, Code::Mbr, Mode::Unconditional));
    let (new, outcome) = refresh(&old, &Wishes::default());
    let too_few = reason(checked(&outcome, &[&new[..], &old[..1]].concat()));
    assert_eq!(too_few, Reason::OldSharesToCompare { needed: 2 });
    let hiding = [&new[..], &[lie(&new[0])], &old[..2]].concat();
    let error = checked(&outcome, &hiding).unwrap_err();
    assert!(matches!(error.kind(), regrow::ErrorKind::Disputed(_)));
    let passed = checked(&outcome, &[&new[..], &old[..2]].concat()).unwrap();
    let verdict = passed.retirement(&set_of(&old[0]), Some(Cursor::new(&new[0])));
    assert_eq!(verdict, Retirement::MayGo);
}
