//! What a holder can do without opening a box: `verify`, `kit` and the roll call.

use super::*;

/// Zips Ana's kit as `kit.zip`, without the page.
fn zip_kit(desk: &Desk) {
    let mut names = desk.list(ANA);
    names.retain(|name| name != "regrow.html");
    let read = |name| (format!("kit/{name}"), desk.read(&format!("{ANA}/{name}")));
    let files = Vec::from_iter(names.iter().map(read));
    let files = (files.iter()).map(|(name, data)| (name.as_bytes(), &[][..], &data[..]));
    desk.write("kit.zip", zip(&Vec::from_iter(files)));
}

#[test]
fn a_kit_fails_as_a_folder_and_as_a_zip_if_its_box_or_sheet_is_damaged_or_missing() {
    let desk = family("--kits");
    let both = || {
        zip_kit(&desk);
        [ANA, "kit.zip"].map(|kit| desk.run(&format!("verify {kit}")))
    };
    for run in both() {
        let lines = run.exits(0).never_says("No box was checked").text();
        for file in ["share-1-ana.txt: ok", "sheet.pdf: ok", "box.age: ok"] {
            assert!(lines.contains(file), "{lines}");
        }
    }
    let fails = |cause: &str| {
        for run in both() {
            run.exits(1).says(cause).says("regrow kit KIT");
        }
    };
    let (name, sound) = ("s/kit-1-ana/box.age", desk.read("s/box.age"));
    desk.flip(name, sound.len() - 1);
    fails(DAMAGED);
    desk.write(name, vec![0; sound.len()]);
    fails(DAMAGED);
    desk.remove(name);
    fails("a kit without its box");
    desk.write(name, sound);
    desk.remove("s/kit-1-ana/sheet.pdf");
    fails("a kit whose sheet is missing");
}

#[test]
fn a_box_alone_is_checked_and_dated_by_a_share_or_the_lock() {
    let desk = family("");
    desk.lock_at(FUTURE, "later");
    desk.ok("split --box p -k 2 -n 2 -o other");
    desk.fails("verify later").says("--mine").says("--lock");
    for by in ["--mine s/share-1-ana.regrow", "--lock s/lock.txt"] {
        let said = desk.ok(&format!("verify later {by}")).text();
        assert!(said.contains("later: ok, the owner's box, locked 3000-01-01"));
        desk.fails(&format!("verify other/box.age {by}"))
            .says("a box of another secret");
    }
}

#[test]
fn json_has_each_file_with_its_cause_or_its_time() {
    let desk = family("");
    desk.update("bad.age");
    desk.lock_at(FUTURE + 1, "good.age");
    desk.shorten("bad.age");
    desk.copy("s/share-1-ana.regrow", "share");
    let report = desk.fails("verify share good.age bad.age --json").json();
    assert_eq!(report["sound"], false);
    let files = report["files"].as_array().unwrap().iter();
    let keys = ["file", "kind", "sound", "cause", "time"];
    let mut files = Vec::from_iter(files.map(|file| json!(keys.map(|key| &file[key]))));
    files.sort_by_key(ToString::to_string);
    assert_eq!(
        files,
        [
            json!(["bad.age", "box", false, DAMAGED, null]),
            json!(["good.age", "box", true, null, "3000-01-01T00:00:00.001Z"]),
            json!(["share", "share", true, null, null]),
        ]
    );
    assert_eq!(
        desk.ok("verify share good.age --json").json()["sound"],
        true
    );

    let report = desk.fails("verify good.age --lock p/will --json").json();
    assert_eq!(report["sound"], false);
    assert!(report["cause"].as_str().unwrap().contains("no lock"));
}

#[test]
fn a_fresh_kit_has_a_whole_box_from_copies_that_are_damaged_in_different_places() {
    let desk = family("--kits --language es");
    desk.update_with_more("good.age");
    let own = "s/kit-1-ana/box-2.age";
    for (copy, at) in [(own, 100_000), ("alike", 100_001), ("other", 200_000)] {
        desk.copy("good.age", copy);
        desk.flip(copy, at);
    }
    desk.remove("s/kit-1-ana/sheet.pdf");
    for copies in ["", "alike"] {
        desk.fails(&format!("kit {ANA} {copies} -o fresh"))
            .says("a box cannot be made whole");
        assert!(!desk.path("fresh").exists());
    }
    desk.ok(&format!("kit {ANA} other -o fresh"))
        .says("mended from its damaged copies");
    assert!(desk.read("fresh/box.age") == desk.read("good.age"));
    assert!(desk.boxes("fresh") == desk.contents(["good.age", "s/box.age"]));
    assert!(desk.text("fresh/README.txt").contains("CARPETA"));
    desk.ok("verify fresh");
    assert_eq!(desk.will(&format!("fresh {BEN}")), "new");
}

#[test]
fn a_repaired_share_gets_a_kit_with_a_box_of_its_own_set_only() {
    let desk = family("");
    desk.ok("split --box p -k 2 -n 2 -o other");
    for helper in ["1-ana", "2-ben"] {
        desk.ok(&format!(
            "assist s/share-{helper}.regrow --seat 3 --plain -o {helper}"
        ));
    }
    desk.ok("repair 1-ana 2-ben -o share").says("regrow kit");
    desk.fails("kit share -o fresh").says("no sound box");
    desk.fails("kit share s/box.age other/box.age -o fresh")
        .says("other/box.age: is no box of this share's secret");
    desk.ok("kit share s/box.age -o fresh");
    assert_eq!(
        desk.list("fresh"),
        [
            "README.txt",
            "box.age",
            "regrow.html",
            "share-3-cy.txt",
            "sheet.pdf"
        ]
    );
    desk.fails("kit share s/box.age -o fresh")
        .says("exists already");
}

#[test]
fn the_roll_call_says_who_lacks_the_newest_box() {
    let desk = family("");
    for (seat, name) in (1..).zip(["ana", "ben", "cy"]) {
        desk.copy(
            format!("s/share-{seat}-{name}.regrow"),
            format!("{name}/share"),
        );
        desk.copy("s/box.age", format!("{name}/box.age"));
    }
    let call = || {
        for name in ["ben", "cy"] {
            desk.ok(&format!(
                "prove {name}/share --challenge may -o {name}.proof --force"
            ));
        }
        desk.run("rollcall ana/share --challenge may ben.proof cy.proof")
    };
    let lacking = |seats: &str| {
        let run = call().exits(1);
        let line = format!("without the newest box: {seats}\n");
        assert!(run.stderr.contains(&line), "{}", run.stderr);
        run.text()
    };
    call().exits(0);

    // The caller learns that she is behind, too.
    desk.update("ben/box-2.age");
    let table = lacking("seat 1 (ana), seat 3 (cy)");
    assert_eq!(table.matches("NOT THE NEWEST").count(), 2);
    desk.copy("ben/box-2.age", "ana/box-2.age");
    desk.copy("ben/box-2.age", "cy/box-2.age");
    call().exits(0);

    desk.shorten("cy/box-2.age");
    assert!(lacking("seat 3 (cy)").contains("3  NONE"));
    desk.remove("cy/box.age");
    desk.remove("cy/box-2.age");
    assert!(lacking("seat 3 (cy)").contains("3  NONE"));
}

#[test]
fn a_member_of_any_group_checks_the_box() {
    let desk = Desk::new();
    desk.write("will", "old");
    desk.ok(
        "split --box will --group family:2:ana,ben,cy --group lawyer:1:lu --groups-needed 2 -o s",
    );
    desk.ok("lock will --lock s -o good.age");
    desk.copy("good.age", "bad.age");
    desk.shorten("bad.age");
    for share in ["family-2-ben", "lawyer-1-lu"] {
        let verify = format!("verify --mine s/share-{share}.regrow");
        let said = desk.ok(&format!("{verify} good.age")).text();
        assert!(said.contains("the owner's box"), "{said}");
        desk.fails(&format!("{verify} bad.age")).says(DAMAGED);
    }
}
