//! Starting over on the same board.

use super::{PROPOSE, join_three, next, posts, two_of_three};

#[test]
fn one_withdrawal_tells_the_others_and_the_same_board_serves_again() {
    let desk = two_of_three();
    join_three(&desk);
    desk.ok(PROPOSE);
    desk.ok("reshare join --name fay --board b -o fay");
    desk.ok("reshare next fay --board b").says("LEAVES YOU OUT");
    desk.ok("reshare next ana --board b")
        .says("\"fay\" has joined, but is left out");
    next(&desk, "ana", &format!("--words '{}'", desk.words("b")));

    desk.ok("reshare abandon ben --board b");
    desk.ok("reshare next cai --board b").says("is void");
    desk.fails("reshare next ana --board b")
        .says("\"ben\" has withdrawn")
        .says("reshare abandon STATE --board DIR");
    desk.ok("reshare abandon ana --board b");
    join_three(&desk);
    desk.ok(PROPOSE);
    desk.finish_reshare("b", &["ana", "ben", "cai", "fay"], "-o {}.new");
    desk.ok("combine ben.new fay.new -o out");
    assert_eq!(desk.text("out"), "root key");
}

#[test]
fn joining_again_with_a_forgotten_share_withdraws_the_first_request() {
    let desk = two_of_three();
    desk.ok("reshare join --name ben --board b -o ben");
    join_three(&desk);
    assert_eq!(posts(&desk, "withdrawal").len(), 1);
    desk.ok(PROPOSE).says("ben deals");
    let runs = desk.finish_reshare("b", &["ana", "ben", "cai"], "");
    assert_eq!(runs[1].json()["old_share_may_go"], true);
}

#[test]
fn a_withdrawal_brings_along_a_confirmation_that_the_board_lacks() {
    let desk = two_of_three();
    join_three(&desk);
    desk.ok(PROPOSE);
    desk.finish_reshare("b", &["ana", "ben", "cai"], "");
    let mut names = desk.list("b").into_iter();
    let own = names.find(|name| name.starts_with("5-confirmation-ben"));
    std::fs::remove_file(desk.path(&format!("b/{}", own.unwrap()))).unwrap();
    assert_eq!(next(&desk, "ana", "")["stage"], "finish");
    desk.ok("reshare abandon ben --board b").says("KEEP IT");
    assert_eq!(next(&desk, "ana", "")["old_share_may_go"], true);
}
