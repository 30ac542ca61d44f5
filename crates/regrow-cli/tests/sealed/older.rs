//! Sets of regrow 0.2 keep their locks and boxes, and the rules hold for them too.

use super::*;

/// The frozen kits of 0.2.0 in `s`, and a folder `p` for a later box.
fn of_0_2() -> Desk {
    let desk = Desk::new();
    desk.copy(repository().join("vectors/format-2/kits"), "s");
    fs::create_dir(desk.path("p")).unwrap();
    desk
}

fn backup_job(desk: &Desk, contents: &[u8], name: &str) {
    let lock = desk.text("s/lock.txt");
    desk.encrypt(lock.lines().last().unwrap(), contents, name);
}

#[test]
fn its_lock_makes_unsealed_boxes_and_the_newest_is_taken_or_none() {
    let desk = of_0_2();
    desk.ok(&format!("verify {ANA}"))
        .says("this set has no seal");
    desk.write("p/will", "new");
    desk.ok("lock p --lock s -o s/box-2.age")
        .says("That set has no seal");
    assert!(!String::from_utf8_lossy(&desk.read("s/box-2.age")).contains("regrow-seal"));
    assert_eq!(desk.will("s"), "new");
    desk.shorten("s/box-2.age");
    desk.stays_shut("s")
        .says("box-2.age cannot be read, and may be a newer box");
    desk.remove("s/kit-1-ana/box.age");
    desk.fails(&format!("verify {ANA}"))
        .says("a kit without its box");
}

#[test]
fn a_backup_jobs_box_has_no_time_and_its_names_are_read_as_unzip_reads_them() {
    let desk = of_0_2();
    let unicode = "税.txt".as_bytes();
    let crc = rawzip::crc32(b"_.txt").to_le_bytes();
    let field = [&b"up"[..], &[5 + unicode.len() as u8, 0, 1], &crc, unicode].concat();
    let archive = zip(&[
        (b"p\\will", b"", b"from Windows"),
        (b"M\x81ller", b"", b"CP437"),
        (b"_.txt", &field, b"Unicode Path"),
    ]);
    backup_job(&desk, &archive, "job.age");
    desk.stays_shut("s job.age")
        .says("job.age does not say when it was locked")
        .says("--box");
    desk.ok("unlock s --box job.age -o out");
    assert_eq!(desk.list("out"), ["Müller", "p", "税.txt"]);
    assert_eq!(desk.text("out/p/will"), "from Windows");
}

#[test]
fn what_the_key_opens_and_is_no_zip_is_refused_with_the_way_out() {
    let desk = of_0_2();
    backup_job(&desk, &bytes(1, 2000), "tar.age");
    for inputs in ["s tar.age", "s --box tar.age"] {
        desk.stays_shut(inputs)
            .says("regrow combine")
            .says("age -d");
    }
}

#[test]
fn its_boxes_travel_in_a_reshare_which_adds_no_seal() {
    let desk = of_0_2();
    desk.update("s/kit-2-ben/box-2.age");
    for (kit, name) in [(ANA, "ana"), (BEN, "ben")] {
        desk.ok(&format!("reshare join {kit} --board b -o {name}"));
        fs::create_dir(desk.path(&format!("new-{name}"))).unwrap();
    }
    desk.ok(&format!("reshare propose --from {ANA} --board b"));
    desk.finish_reshare("b", &["ana", "ben"], "-o new-{}/share");
    assert!(desk.boxes("new-ana") == desk.boxes(BEN));
    assert_eq!(desk.will("new-ana new-ben"), "new");
    desk.ok("verify new-ana").says("this set has no seal");
}
