//! `unlock` gives the newest box that it was handed, or fails.

use super::*;

const MAY_BE_NEWER: &str = "cannot be read, and may be a newer box";

#[test]
fn the_newest_box_is_found_in_a_subfolder_and_under_any_name() {
    let desk = family("");
    fs::create_dir_all(desk.path("s/later/still")).unwrap();
    desk.update("s/later/still/attachment.bin");
    assert_eq!(desk.will("s"), "new");
    assert_eq!(desk.will("s --box s/box.age"), "old");
    desk.stays_shut("s --box s/later").says("names one file");
    desk.stays_shut("s --box box-3.age").says("box-3.age");
}

#[test]
fn no_older_box_stands_in_for_one_that_is_a_byte_short_emptied_or_a_placeholder() {
    let desk = family("");
    desk.update("newest");
    let newest = desk.read("newest");
    for (name, contents, cause) in [
        ("s/box-2.age", &newest[..newest.len() - 1], DAMAGED),
        ("s/renamed", &newest[..newest.len() - 1], DAMAGED),
        ("s/box-2.age", b"", MAY_BE_NEWER),
        ("s/will.age", &[0; 3000], MAY_BE_NEWER),
        ("s/.box-2.age.icloud", b"bplist00", "placeholder"),
        ("s/box-2.age.nextcloud", b" ", "placeholder"),
    ] {
        desk.write(name, contents);
        desk.stays_shut("s").says(name).says(cause).says("--box");
        assert_eq!(desk.will("s --box s/box.age"), "old");
        desk.remove(name);
    }
}

#[test]
fn a_box_from_the_future_or_two_of_one_time_must_be_named() {
    let desk = family("--keep-key");
    for (time, name) in [(FUTURE, "one"), (FUTURE, "twin"), (FUTURE + 1, "next")] {
        desk.lock_at(time, name);
    }
    desk.stays_shut("s one")
        .says("one is dated in the future")
        .says("--box");
    assert_eq!(desk.will("s --box one"), "one");
    desk.stays_shut("one twin -i s/key.txt")
        .says("different boxes of the same time");
    assert_eq!(desk.will("one --box twin -i s/key.txt"), "twin");
    // A clock that is behind every box says nothing.
    assert_eq!(desk.will("one twin next -i s/key.txt"), "next");
}

#[test]
fn whoever_has_the_key_and_not_the_lock_can_make_no_box() {
    let desk = family("");
    desk.ok("combine s -o key.txt");
    desk.fails("lock p --lock key.txt -o made.age")
        .says("cannot seal one");
    let key = desk.text("key.txt");
    let key: age::pq::Identity = key.lines().last().unwrap().parse().unwrap();
    let archive = zip(&[(b"p/will", b"", b"all to me")]);
    desk.encrypt(&key.to_public().to_string(), &archive, "made.age");
    for inputs in ["s made.age", "s --box made.age", "made.age -i key.txt"] {
        desk.stays_shut(inputs).says("without its owner's seal");
    }
    desk.copy("made.age", "box-2.age");
    desk.fails("verify box-2.age --mine s/share-1-ana.regrow")
        .says("without its owner's seal");
}

#[test]
fn check_reads_every_file_and_two_damaged_copies_pass_it() {
    let desk = family("");
    desk.update_with_more("one");
    desk.copy("one", "two");
    desk.ok("unlock s one --check").says("Every file is sound");
    desk.flip("one", 100_000);
    desk.flip("two", 200_000);
    desk.ok("unlock s one --list").says("were not read");
    desk.fails("unlock s one --check").says(DAMAGED);
    desk.ok("unlock s one two --check");
    assert_eq!(desk.list(""), ["one", "p", "s", "two"]);
    desk.ok("unlock s one two -o out");
    assert!(desk.read("out/p/big") == desk.read("p/big"));
}

#[test]
fn damage_in_the_first_chunk_is_told_to_whoever_has_the_key() {
    let desk = family("--keep-key");
    desk.copy(repository().join("vectors/format-2/box"), "old");
    for set in ["s", "old"] {
        let name = format!("{set}/box.age");
        desk.flip(&name, desk.read(&name).len() - 1);
        desk.stays_shut(&format!("{name} -i {set}/key.txt"))
            .says("damaged");
    }
    desk.fails("verify s -i s/key.txt").says(DAMAGED);
}

#[test]
fn salvage_writes_the_sound_files_and_names_the_others() {
    let desk = family("");
    desk.update_with_more("good");
    desk.ok("unlock s good --salvage -o all");
    assert_eq!(desk.list("all/p"), ["a", "big", "will"]);

    desk.copy("good", "bad");
    desk.flip("bad", 200_000);
    desk.stays_shut("s bad").says("--salvage");
    desk.fails("unlock s bad --salvage -o most")
        .says("1 damaged file NOT written")
        .says("p/big");
    assert_eq!(desk.list("most/p"), ["a", "will"]);
    assert_eq!(desk.text("most/p/will"), "new");

    desk.write("cut", &desk.read("good")[..200_000]);
    desk.fails("unlock s cut --salvage -o some")
        .says("any whose names are lost");
    assert_eq!(desk.list("some/p"), ["a"]);
    assert_eq!(desk.text("some/p/a"), "first");
}

#[test]
fn one_file_comes_out_only_once_it_is_verified_and_needs_no_disk() {
    let desk = family("");
    desk.update_with_more("later");
    let piped = |path: &str| {
        let mut command = desk.command(&format!("unlock s later --file {path} -o -"));
        Run::of(command.env("TMPDIR", desk.path("nowhere")), b"")
    };
    assert!(piped("p/big").exits(0).stdout == desk.read("p/big"));
    piped("p").exits(1).says("is no file of this box");

    desk.flip("later", 200_000);
    assert_eq!(piped("p/big").exits(1).says(DAMAGED).stdout, b"");
    desk.fails("unlock s later --file p/big -o big");
    assert_eq!(desk.list(""), ["later", "p", "s"]);

    desk.ok("unlock s later --file p/a -o one");
    let again = "unlock s later --file p/will -o one";
    desk.fails(again).says("exists already");
    assert_eq!(desk.text("one"), "first");
    desk.ok(&format!("{again} --force"));
    assert_eq!(desk.text("one"), "new");
}
