//! What came under a holder's key goes back under it.

use super::*;

/// Ana and Ben help Cai, by the list of keys.
fn help_cai(desk: &Desk) {
    for (seat, name) in [(1, "ana"), (2, "ben")] {
        desk.ok(&format!(
            "assist s/share-{seat}-{name}.age -i {name} --seat 3 --recipients keys.txt --yes -o p{seat}"
        ));
    }
}

/// `file` is a share that opens with the key `name`, and neither without a key nor with `other`.
#[track_caller]
fn assert_under(desk: &Desk, file: &str, name: &str, other: &str) {
    desk.ok(&format!("verify {file} -i {name}"));
    desk.fails(&format!("verify {file}")).says("is encrypted");
    desk.fails(&format!("verify {file} -i {other}"))
        .says("encrypted to another key");
}

#[track_caller]
fn assert_steps_encrypted(desk: &Desk, state: &str, count: usize) {
    let mut steps = desk.list(state);
    steps.retain(|name| name.ends_with(".regrow"));
    assert_eq!(steps.len(), count, "{steps:?}");
    for step in steps {
        let file = desk.read(&format!("{state}/{step}"));
        assert!(file.starts_with(b"age-encryption.org/v1\n"), "{step}");
    }
}

#[test]
fn a_repaired_share_goes_back_under_its_holders_key() {
    let desk = with_keys("");
    help_cai(&desk);
    for output in ["new", "new.age", "new.regrow", "new.txt"] {
        desk.ok(&format!("repair p1 p2 -i ana -i cai -o {output}"))
            .says("It is encrypted to age1");
        assert_under(&desk, output, "cai", "ana");
    }
    assert!(desk.text("new.txt").contains("-----BEGIN"));
    let piped = desk.ok("repair p1 p2 -i cai -o -").stdout;
    desk.write("piped", piped);
    assert_under(&desk, "piped", "cai", "ana");

    let fresh = new_key(&desk, "fresh");
    desk.ok(&format!("repair p1 p2 -i cai --recipient {fresh} -o moved"))
        .says("make sure that your key opens it");
    assert_under(&desk, "moved", "fresh", "cai");
    desk.ok("repair p1 p2 -i cai --plain -o plain");
    desk.ok("verify plain");
}

#[test]
fn no_plain_share_gets_a_name_that_ends_in_age() {
    let desk = with_keys("");
    help_cai(&desk);
    desk.ok("request --seat 3 -o ask");
    for (seat, name) in [(1, "ana"), (2, "ben")] {
        desk.ok(&format!(
            "assist s/share-{seat}-{name}.age -i {name} --request ask --yes -o r{seat}"
        ));
    }
    desk.ok("reshare join --name dee --board b -o dee");
    let before = desk.list("");
    for command in [
        "repair p1 p2 -i cai --plain -o new.age",
        "repair r1 r2 -i ask -o new.age",
        "repair r1 r2 -i ask -i cai -o NEW.AGE",
        "reshare next dee --board b -o new.age",
    ] {
        desk.fails(command)
            .says("would NOT be encrypted")
            .says("--recipient");
        assert_eq!(desk.list(""), before);
    }
    let key = new_key(&desk, "fresh");
    desk.ok(&format!("repair r1 r2 -i ask --recipient {key} -o new.age"));
    assert_under(&desk, "new.age", "fresh", "ask");

    // A request's key is deleted afterwards, so nothing is kept under it.
    desk.ok("repair r1 r2 -i ask -o plain");
    desk.ok("verify plain");
    desk.ok("repair r1 r2 -i ask -i cai --mine s/share-3-cai.age -o mine");
    assert_under(&desk, "mine", "cai", "ask");
}

#[test]
fn a_reshare_keeps_the_state_and_the_new_share_under_the_holders_key() {
    let desk = with_keys("");
    let states = ["ana.d", "ben.d", "cai.d"];
    for (seat, name) in (1..).zip(["ana", "ben", "cai"]) {
        desk.ok(&format!(
            "reshare join s/share-{seat}-{name}.age -i {name} --board b -o {name}.d"
        ))
        .says("are encrypted to age1")
        .says("--recipient NEW_KEY");
    }
    desk.ok("reshare propose --from s/share-1-ana.age -i ana --board b");
    desk.next("b", "ana.d", "").exits(1).says("-i");
    let approve = format!("--words '{}'", desk.words("b"));
    let all_go_on = |flags: &str| {
        for (state, own) in states
            .iter()
            .zip(["ana", "ben -o ben.txt", "cai --kit stick"])
        {
            desk.next("b", state, &format!("-i {own} {flags}")).exits(0);
        }
    };
    all_go_on("");
    all_go_on(&approve);
    states
        .iter()
        .for_each(|state| assert_steps_encrypted(&desk, state, 3));
    all_go_on("");
    all_go_on("");
    states
        .iter()
        .for_each(|state| assert_steps_encrypted(&desk, state, 1));
    let end = desk.next("b", "ana.d", "-i ana -o copy.regrow").exits(0);
    assert_eq!(end.json()["old_share_may_go"], true);

    let kits = ["ana.d/kit-1-ana-reshare-1", "stick/kit-3-cai-reshare-1"];
    for (kit, share) in kits.iter().zip(["1-ana", "3-cai"]) {
        let share = format!("share-{share}-reshare-1.txt");
        assert_eq!(desk.list(kit), ["README.txt", "regrow.html", &share]);
    }
    assert_under(&desk, kits[0], "ana", "ben");
    assert_under(&desk, "copy.regrow", "ana", "ben");
    assert_under(&desk, "ben.txt", "ben", "cai");
    assert_under(&desk, kits[1], "cai", "ana");
    assert!(desk.text("ben.txt").contains("-----BEGIN"));
    desk.fails("combine .").says("no usable share");
    assert_eq!(
        desk.ok("combine ben.txt stick -i ben -i cai").stdout,
        b"seed"
    );
}

#[test]
fn a_holder_joins_with_another_key_or_with_none() {
    let desk = with_keys("");
    let [fresh, dee] = ["fresh", "dee"].map(|name| new_key(&desk, name));
    for join in [
        format!("s/share-1-ana.age -i ana --recipient {fresh} -o 1"),
        "s/share-2-ben.age -i ben --plain -o 2".into(),
        format!("--name dee --recipient {dee} -o 3"),
    ] {
        desk.ok(&format!("reshare join {join} --board b"));
    }
    desk.ok("reshare propose --from s/share-1-ana.age -i ana --board b");
    desk.next("b", "1", "-i ana")
        .exits(1)
        .says("encrypted to another key");
    desk.finish_reshare("b", &["1", "2", "3"], "-i ana -i fresh -i ben -i dee");
    assert_under(&desk, "1/kit-1-ana-reshare-1", "fresh", "ana");
    desk.ok("verify 2/kit-2-ben-reshare-1/sheet.pdf");
    assert_under(&desk, "3/kit-3-dee-reshare-1", "dee", "ana");
}
