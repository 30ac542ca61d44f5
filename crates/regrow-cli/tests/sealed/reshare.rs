//! Boxes travel with the shares.

use super::*;

const PEOPLE: [&str; 3] = ["ana", "ben", "cy"];

/// Each holder has their share and the first box in a folder, as in `old-ana`.
fn handed_out() -> Desk {
    let desk = family("");
    for (seat, name) in (1..).zip(PEOPLE) {
        desk.copy(
            format!("s/share-{seat}-{name}.regrow"),
            format!("old-{name}/share"),
        );
        desk.copy("s/box.age", format!("old-{name}/box.age"));
        fs::create_dir(desk.path(&format!("new-{name}"))).unwrap();
    }
    desk
}

fn join(desk: &Desk, name: &str, flags: &str) -> Run {
    desk.run(&format!(
        "reshare join old-{name}/share --board b -o {name} {flags}"
    ))
}

fn propose(desk: &Desk) {
    desk.ok("reshare propose --from old-ana/share --board b");
}

fn finish(desk: &Desk) -> Vec<Run> {
    desk.finish_reshare("b", &PEOPLE, "-o new-{}/share")
}

fn may_go(runs: &[Run]) -> serde_json::Value {
    (runs.iter())
        .map(|run| run.json()["old_share_may_go"].clone())
        .collect()
}

#[test]
fn everyone_gets_every_box_whatever_its_name_and_no_rotten_copy() {
    let desk = handed_out();
    desk.update("old-ben/from Mum.bin");
    desk.copy("old-ben/from Mum.bin", "old-ana/box-2.age");
    desk.shorten("old-ana/box-2.age");
    desk.remove("old-cy/box.age");
    join(&desk, "ana", "").exits(0).says(DAMAGED);
    join(&desk, "ben", "")
        .exits(0)
        .says("You bring the box old-ben/from Mum.bin");
    join(&desk, "cy", "").exits(1).says("--no-box");
    join(&desk, "cy", "--no-box").exits(0);
    propose(&desk);
    // The board's own copies count for no more than a holder's.
    desk.copy("old-ana/box-2.age", "b/box.age");
    assert_eq!(may_go(&finish(&desk)), json!([true, true, true]));
    let both = desk.contents(["s/box.age", "old-ben/from Mum.bin"]);
    for name in PEOPLE {
        assert!(desk.boxes(&format!("new-{name}")) == both, "{name}");
    }
    assert_eq!(desk.will("new-ana new-cy"), "new");

    // The lock outlasts the reshare.
    desk.update("later");
    desk.ok("verify later --mine new-cy/share");
}

#[test]
fn an_old_share_is_kept_while_a_box_beside_it_has_not_travelled() {
    let desk = handed_out();
    desk.update("old-cy/box-2.age");
    desk.shorten("old-cy/box-2.age");
    for name in PEOPLE {
        join(&desk, name, "").exits(0);
    }
    propose(&desk);
    desk.update("old-ben/box-3.age");
    let mut ends = finish(&desk);
    assert_eq!(may_go(&ends), json!([true, false, false]));
    ends.remove(2)
        .says("KEEP your old kit")
        .says("old-cy/box-2.age");
    ends.remove(1)
        .says("KEEP your old kit")
        .says("old-ben/box-3.age");
    assert!(desk.boxes("new-ana") == desk.contents(["s/box.age"]));
}

#[test]
fn nobody_confirms_until_every_listed_box_is_stored() {
    let desk = handed_out();
    desk.update("old-cy/box-2.age");
    for name in PEOPLE {
        join(&desk, name, "").exits(0);
    }
    propose(&desk);
    fs::rename(desk.path("old-cy/box-2.age"), desk.path("p/away")).unwrap();
    let flags = "-o new-{}/share";
    let approving = format!("{flags} --words '{}'", desk.words("b"));
    for flags in [flags, &approving, flags] {
        for name in PEOPLE {
            desk.next("b", name, flags).exits(0);
        }
    }
    let waiting = desk.next("b", "ana", flags).exits(0);
    let waiting = waiting.says("Waiting for a box from cy").json();
    assert_eq!(waiting["waiting_for"], json!(["cy"]));
    assert!(
        !desk
            .list("b")
            .iter()
            .any(|post| post.contains("confirmation"))
    );

    desk.copy("p/away", "old-cy/box-2.age");
    assert_eq!(may_go(&finish(&desk)), json!([true, true, true]));
    assert_eq!(desk.will("new-ana new-ben"), "new");
}
