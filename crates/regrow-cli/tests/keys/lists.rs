//! Lists of recipients: whose key is for which seat.

use super::*;

#[test]
fn a_named_list_gives_the_holders_and_their_number() {
    let desk = with_keys("");
    desk.pipe("split -k 2 --recipients keys.txt -o t", b"seed")
        .exits(0);
    let files = ["share-1-cai.age", "share-2-ana.age", "share-3-ben.age"];
    assert_eq!(desk.list("t"), files);
    for (file, name) in files.iter().zip(["cai", "ana", "ben"]) {
        let fields = desk
            .ok(&format!("inspect --json t/{file} -i {name}"))
            .json();
        assert_eq!(fields["holders"], serde_json::json!(["cai", "ana", "ben"]));
        assert!(fields["holder"] == name && fields["n"] == 3);
    }
    for (flags, cause) in [
        ("-n 4", "the number of keys in it is 3"),
        (
            "--holders ana,ben,dee",
            "a key for \"cai\", and no holder has that name",
        ),
    ] {
        desk.pipe(
            &format!("split -k 2 {flags} --recipients keys.txt -o u"),
            b"seed",
        )
        .exits(1)
        .says(cause);
        assert!(!desk.path("u").exists());
    }
}

#[test]
fn one_key_for_two_seats_is_refused() {
    let desk = with_keys("");
    let [one, other] = ["one", "other"].map(|name| new_key(&desk, name));
    for list in [
        format!("ana: {one}\nben: {other}\ncai: {one}\n"),
        format!("{one}\n{other}\n{}\n", one.to_uppercase()),
    ] {
        desk.write("twice", list);
        for command in [
            "split keys.txt -k 2",
            "assist s/share-2-ben.age -i ben --seat 3 --yes",
        ] {
            desk.fails(&format!("{command} --recipients twice -o out"))
                .says("seats 1 and 3 the same key");
            assert!(!desk.path("out").exists());
        }
    }
}

#[test]
fn after_a_reshare_a_list_must_name_the_new_set_and_its_holders() {
    let desk = with_keys("");
    let dee = new_key(&desk, "dee");
    desk.ok("reshare join s/share-1-ana.age -i ana --board b -o 1");
    desk.ok("reshare join s/share-2-ben.age -i ben --board b -o 2");
    desk.ok(&format!(
        "reshare join --name dee --recipient {dee} --board b -o 3"
    ));
    desk.ok("reshare propose --from s/share-1-ana.age -i ana --board b");
    desk.finish_reshare("b", &["1", "2", "3"], "-i ana -i ben -i dee -o {}.age");
    let [old, new] = ["s/share-1-ana.age", "1.age"]
        .map(|share| format!("# set {}", desk.field(&format!("{share} -i ana"), "set")));

    // Cai had the seat that is now Dee's.
    let stale = desk.text("keys.txt");
    let (cai, stayers) = stale.split_once('\n').unwrap();
    let right = format!("{stayers}dee: {dee}\n");
    let bare = |list: &str| {
        let keys = list.lines().map(|line| line.split_once(' ').unwrap().1);
        Vec::from_iter(keys).join("\n")
    };
    let assist = |seat: usize, list: &str| {
        desk.write("list", list);
        desk.run(&format!(
            "assist {seat}.age -i ana -i ben --seat 3 --recipients list --yes -o p{seat}"
        ))
    };
    for (list, cause) in [
        (stale.clone(), "no holder has that name"),
        (
            format!("{new}\n{stayers}{cai}\n"),
            "no holder has that name",
        ),
        (bare(&format!("{stayers}{cai}")), &new),
        (right.clone(), &new),
        (format!("{old}\n{right}"), &new),
    ] {
        assist(1, &list).exits(1).says(cause);
        assert!(!desk.path("p1").exists());
    }
    for seat in [1, 2] {
        assist(seat, &format!("{new}\n{right}")).exits(0);
    }
    desk.fails("repair p1 p2 -i cai -o new")
        .says("encrypted to another key");
    desk.ok("repair p1 p2 -i dee -o new");
    assert_eq!(desk.field("new -i dee", "holder"), "dee");
}

#[test]
fn a_name_counts_above_its_key_and_in_a_table() {
    let desk = with_keys("");
    let list = desk.text("keys.txt");
    let rows = |row: &str| {
        let pairs = list.lines().map(|line| line.split_once(": ").unwrap());
        Vec::from_iter(pairs.map(|(name, key)| row.replace("NAME", name).replace("KEY", key)))
    };
    for form in [
        rows("NAME:\nKEY\n").concat(),
        rows("NAME\n\nKEY\n\n").concat(),
        format!("name,key\n{}", rows("NAME,KEY\n").concat()),
        format!("key,name\n{}", rows("KEY,NAME\n").concat()),
        format!("name;key;note\r\n{}", rows("NAME;KEY;laptop\r\n").concat()),
        format!("{{\n{}\n}}", rows(r#"  "NAME": "KEY""#).join(",\n")),
        format!(
            "<html><body><table>{}</table></body></html>",
            rows("<tr><td>NAME</td><td>KEY</td></tr>\n").concat()
        ),
    ] {
        desk.write("list", &form);
        desk.ok("split list -k 2 --holders ana,ben,cai --recipients list -o t --force");
        for (seat, name) in (1..).zip(["ana", "ben", "cai"]) {
            let run = desk.run(&format!("verify t/share-{seat}-{name}.age -i {name}"));
            assert_eq!(run.status, Some(0), "{form}");
        }
    }
}
