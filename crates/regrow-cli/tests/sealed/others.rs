//! What other programs make of our boxes.

#![cfg(unix)]

use super::*;

#[test]
#[ignore = "needs Python with blake3 and cryptography"]
fn a_reader_written_from_the_docs_alone_agrees_on_good_and_damaged_boxes() {
    let desk = family("");
    let reader = repository().join("checks/seal_reader.py");
    let read = |files: &str| desk.shell(&format!("python3 '{}' {files}", reader.display()));
    let share = "s/share-1-ana.regrow";
    let agree = |name: &str, status| {
        let ours = desk.run(&format!("verify {name} --lock s --json"));
        let theirs = read(&format!("{share} {name}")).exits(status);
        let time = ours.exits(status).json()["files"][0]["time"].take();
        let time = (time.as_str()).map(|time| humantime::parse_rfc3339(time).unwrap());
        let time = time.map(|time| time.duration_since(std::time::UNIX_EPOCH).unwrap());
        assert_eq!(
            theirs.text().trim().parse().ok(),
            time.map(|time| time.as_millis())
        );
        theirs.never_says("Traceback");
    };
    // One chunk, 16, 17, and more than there may be runs.
    for chunks in [0, 15, 16, 1024] {
        let name = format!("{chunks}.age");
        desk.write("p/big", vec![7; chunks << 16]);
        desk.update(&name);
        agree(&name, 0);
        if chunks == 0 || chunks == 16 {
            let len = desk.read(&name).len();
            // In the recipient's stanza, the seal's key, its time and the payload.
            for at in [100, 1620, 1655, len - 1] {
                desk.copy(&name, "bad.age");
                desk.flip("bad.age", at);
                agree("bad.age", 1);
            }
        }
        desk.shorten(&name);
        agree(&name, 1);
    }

    desk.copy(repository().join("vectors/sealed"), "v");
    agree("v/set/box.age", 1);
    read("v/set/share-2-ben.regrow v/set/box-2.age").exits(0);
    read("v/groups/share-lawyer-1-lu.regrow v/groups/box.age").exits(0);
}

#[test]
#[ignore = "needs age 1.3, unzip and Python"]
fn unzip_and_python_find_the_right_names_and_times() {
    let desk = family("--keep-key");
    let name = "p/Müller 税/Straße.txt";
    desk.copy("p/will", name);
    let script = format!(
        r#"export LC_ALL=C.UTF-8 TZ=EST5
        touch -t 201907040809.10 '{name}'
        regrow lock p --lock s -o new.age
        age-1.3 -d -i s/key.txt -o box.zip new.age
        TZ=JST-9 unzip -q box.zip -d opened
        diff -r p opened/p
        python3 -c 'if True:
            import sys, zipfile
            box = zipfile.ZipFile("box.zip")
            print(box.testzip(), sorted(box.namelist()), box.getinfo(sys.argv[1]).date_time)' '{name}'"#
    );
    assert_eq!(
        desk.shell(&script).exits(0).text(),
        format!("None ['p/', 'p/Müller 税/', '{name}', 'p/will'] (2019, 7, 4, 13, 9, 10)\n")
    );
    let time = |name: &str| desk.path(name).metadata().unwrap().modified().unwrap();
    assert_eq!(time(&format!("opened/{name}")), time(name));
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs GNU time"]
fn a_box_takes_less_memory_than_it_has_bytes() {
    let desk = family("");
    let film = fs::File::create(desk.path("p/film")).unwrap();
    film.set_len(80 << 20).unwrap();
    for command in [
        "lock p --lock s -o long.age",
        "verify long.age --lock s",
        "kit s/share-1-ana.regrow long.age -o fresh",
        "unlock s long.age -o out",
        "unlock s long.age --file p/film -o - >/dev/null",
    ] {
        desk.shell(&format!("/usr/bin/time -f %M -o peak regrow {command}"))
            .exits(0);
        let kibibytes: u64 = desk.text("peak").trim().parse().unwrap();
        assert!(kibibytes < 64 << 10, "{command}: {kibibytes} KiB");
    }
}
