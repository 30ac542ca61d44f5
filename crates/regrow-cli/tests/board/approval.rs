//! Words approve only the one plan that a person has been shown.

use super::*;

/// Neither a deal nor an approval came of what `name` has run.
#[track_caller]
fn assert_unapproved(desk: &Desk, name: &str) {
    assert_eq!(posts(desk, "deal"), [""; 0]);
    assert!(!desk.path(&format!("{name}/2-approved.regrow")).exists());
}

#[test]
fn words_approve_no_plan_that_was_not_shown() {
    let desk = two_of_three();
    join_three(&desk);
    // A run from before the proposal has shown nothing.
    assert_eq!(next(&desk, "ben", "")["stage"], "propose");
    desk.ok(PROPOSE);
    let words = format!("--words '{}'", desk.words("b"));
    for flags in ["", "--yes", ""] {
        desk.next("b", "ben", &format!("{words} {flags}"))
            .exits(1)
            .says("has not been shown to you")
            .says("run this without --words");
        assert_unapproved(&desk, "ben");
    }
    desk.next("b", "ben", "--yes")
        .exits(0)
        .says("You, ben, are number 2")
        .says("--yes never approves");
    assert_unapproved(&desk, "ben");
    desk.next("b", "ben", &words)
        .exits(0)
        .says("Approved. The new holders are ana, ben, cai.");
    assert_eq!(posts(&desk, "deal").len(), 1);
}

#[test]
fn words_approve_no_plan_that_was_swapped_after_it_was_read() {
    let desk = two_of_three();
    join_three(&desk);
    desk.ok(PROPOSE);
    let honest = desk.words("b");
    next(&desk, "ben", "");

    let proposal = format!("b/{}", posts(&desk, "proposal")[0]);
    fs::rename(desk.path(&proposal), desk.path("withheld")).unwrap();
    desk.ok("reshare join --name puppet --board b -o puppet");
    desk.ok("reshare propose --from s/kit-3-cai --board b");
    let swapped = desk.words("b");
    let refuses = |words: &str| {
        desk.next("b", "ben", &format!("--words '{words}'"))
            .exits(1)
            .says("you have been shown another plan")
            .says("on a terminal");
        assert_unapproved(&desk, "ben");
    };
    refuses(&swapped);

    // Once both have been shown, words approve neither.
    desk.next("b", "ben", "")
        .exits(0)
        .says("puppet is NEW")
        .says("NOT THE ONLY PLAN");
    refuses(&swapped);
    fs::rename(desk.path("withheld"), desk.path(&proposal)).unwrap();
    refuses(&honest);
}

#[test]
fn words_approve_neither_of_two_plans_that_were_shown_together() {
    let desk = two_of_three();
    join_three(&desk);
    desk.ok(PROPOSE);
    desk.ok(&format!("{PROPOSE} --label other"));
    desk.next("b", "ben", "")
        .exits(0)
        .says("there are 2 proposals");
    let status = desk.ok("reshare status --board b --json").json();
    for place in 0..2 {
        let words = &status["proposals"][place]["words"];
        desk.next("b", "ben", &format!("--words {words}"))
            .exits(1)
            .says("you have been shown another plan");
        assert_unapproved(&desk, "ben");
    }
}
