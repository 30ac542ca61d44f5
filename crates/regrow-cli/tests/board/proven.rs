//! Which reshares prove their new set, and what is said of the old shares.

use super::*;

const ENDS_PROOF: &str = "the old set is proven, and the new one will NOT be";

/// The holders of these `shares` join `board`, and the first proposes. The result has their states.
fn propose(desk: &Desk, board: &str, shares: &[String], flags: &str) -> (Run, Vec<String>) {
    let states = Vec::from_iter(
        PEOPLE[..shares.len()]
            .iter()
            .map(|name| format!("{board}-{name}")),
    );
    for ((share, name), state) in shares.iter().zip(PEOPLE).zip(&states) {
        desk.ok(&format!(
            "reshare join {share} --name {name} --board {board} -o {state}"
        ));
    }
    let run = desk.ok(&format!(
        "reshare propose --from {} --board {board} {flags}",
        shares[0]
    ));
    (run, states)
}

/// Ends the reshare, checks what all are told, and gives the new shares.
#[track_caller]
fn finish(desk: &Desk, board: &str, states: &[String], doubt: Option<&str>) -> Vec<String> {
    let names = Vec::from_iter(states.iter().map(String::as_str));
    let ends = desk.finish_reshare(board, &names, "-o {}.new");
    let shares = Vec::from_iter(states.iter().map(|state| format!("{state}.new")));
    let fields = desk.ok(&format!("inspect --json {}", shares[0])).json();
    assert_eq!(fields["proven"], doubt.is_none());
    let check = format!("combine --check --set {}", fields["set"].as_str().unwrap());
    for end in ends {
        assert_eq!(end.json()["old_share_may_go"], doubt.is_none());
        match doubt {
            None => end.says("may go"),
            Some(doubt) => end.never_says("may go").says(doubt).says(&check),
        };
    }
    desk.ok(&format!("{check} {}", shares.join(" ")));
    let opened = desk.ok(&format!("combine {}", shares.join(" ")));
    assert_eq!(opened.stdout, desk.read("secret"));
    shares
}

fn all_five() -> [String; 5] {
    [1, 2, 3, 4, 5].map(|seat| format!("s/share-{seat}.regrow"))
}

#[test]
fn a_set_stays_proven_through_reshares_in_which_enough_take_part() {
    let desk = Desk::with_shares(b"seed", "");
    let mut shares = all_five().to_vec();
    for board in ["b", "c"] {
        let (run, states) = propose(&desk, board, &shares, "");
        run.says("against 2 cheating dealers")
            .never_says(ENDS_PROOF);
        shares = finish(&desk, board, &states, None);
    }
}

#[test]
fn a_plan_says_that_it_ends_being_proven_and_no_old_share_may_then_go() {
    for (flags, checked, doubt) in [
        ("--dealers ANA,ben,cai", "UNCHECKED", "it takes 5 dealers"),
        (
            "--dealers ana,ben,cai,dee",
            "against 1 cheating dealer",
            "it takes 5 dealers",
        ),
        (
            "-k 3 -d 4",
            "against 2 cheating dealers",
            "it takes 6 new holders",
        ),
    ] {
        let desk = Desk::with_shares(b"seed", "");
        let (run, states) = propose(&desk, "b", &all_five(), flags);
        run.says(checked).says(ENDS_PROOF).says(doubt);
        desk.next("b", &states[4], "").exits(0).says(ENDS_PROOF);
        finish(&desk, "b", &states, Some(doubt));
    }
}

#[test]
fn no_later_reshare_makes_a_set_proven_again() {
    let desk = Desk::with_shares(b"seed", "");
    let (_, states) = propose(&desk, "b", &all_five(), "--dealers ana,ben,cai");
    let mut shares = finish(&desk, "b", &states, Some("it takes 5 dealers"));
    for board in ["c", "d"] {
        let (run, states) = propose(&desk, board, &shares, "");
        run.says("against 2 cheating dealers")
            .never_says(ENDS_PROOF);
        shares = finish(&desk, board, &states, Some("the old set is not proven"));
    }
}

#[test]
fn a_set_with_no_secret_id_is_not_proven_by_a_reshare() {
    let desk = Desk::with_shares(b"seed", "--unconditional");
    let (run, states) = propose(&desk, "b", &all_five(), "");
    run.says(ENDS_PROOF);
    finish(&desk, "b", &states, Some("the same secret as the old ones"));
}

#[test]
fn an_msr_set_is_dealt_by_exactly_k_holders_and_becomes_mbr() {
    let desk = Desk::with_shares(&bytes(1, 5000), "-d 4 --code msr --accept-repair-leak");
    let (run, states) = propose(&desk, "b", &all_five(), "");
    run.says("UNCHECKED").says(ENDS_PROOF);
    for (dealers, cause) in [
        ("ana,ben,cai,dee", "exactly 3 dealers"),
        ("ana,ben,bob", "\"bob\""),
    ] {
        desk.fails(&format!(
            "reshare propose --from s/share-1.regrow --board b --dealers {dealers}"
        ))
        .says(cause);
    }
    let shares = finish(&desk, "b", &states, Some("an MSR set has no proofs"));
    assert_eq!(posts(&desk, "deal").len(), 3);
    assert_eq!(desk.field(&shares[4], "code"), "mbr");
}
