//! The checked reshare, as its commands show it.

mod common;

use common::*;

/// A 3-of-5 set, and a proposal to move it to three new holders.
fn proposed(dealers: &str) -> Desk {
    let desk = Desk::with_shares(b"seed", "--holders ana,ben,cai,dee,eli");
    for seat in 1..=3 {
        desk.ok(&format!("request --reshare --seat {seat} -o {seat}"));
    }
    desk.ok(&format!(
        "reshare propose --from s/share-1-ana.regrow --dealers {dealers} -k 2 1 2 3 -o proposal"
    ));
    desk
}

fn deal(desk: &Desk, share: &str) -> Run {
    desk.ok(&format!(
        "reshare deal s/share-{share}.regrow proposal --yes -o from-{share}"
    ))
}

fn accept(desk: &Desk, seat: usize, flags: &str) -> Run {
    let folders = desk
        .list(".")
        .into_iter()
        .filter(|name| name.starts_with("from-"));
    let parcels: Vec<_> = folders
        .map(|folder| format!("{folder}/for-{seat}.parcel"))
        .collect();
    desk.run(&format!(
        "reshare accept {} -i {seat} -o draft-{seat} --receipt r{seat} {flags}",
        parcels.join(" ")
    ))
}

#[test]
fn four_dealers_by_name_or_seat_make_a_checked_set() {
    let desk = proposed("ANA,2,cai,dee");
    assert_eq!(desk.ok("inspect proposal --json").json()["cheats"], 1);
    for share in ["1-ana", "2-ben", "3-cai", "4-dee"] {
        assert!(
            !deal(&desk, share)
                .says("checked  against 1 cheating dealer")
                .stderr
                .contains("UNCHECKED")
        );
    }
    accept(&desk, 1, "")
        .exits(1)
        .says("old seat 4")
        .says("--yes");
    assert!(!desk.path("r1").exists() && !desk.path("draft-1").exists());
    (1..=3).for_each(|seat| drop(accept(&desk, seat, "--yes").exits(0)));
    desk.fails("combine draft-1 draft-2")
        .says("`regrow reshare finish`");
    for seat in 1..=2 {
        desk.ok(&format!(
            "reshare finish draft-{seat} r1 r2 r3 -o new-{seat}"
        ))
        .says("the same secret even against 1 cheating dealer");
    }
    assert_eq!(desk.ok("combine new-1 new-2").stdout, b"seed");
    desk.run("reshare propose --from s/share-1-ana.regrow --dealers ana,bob,3 -k 2 1 2 3 -o p")
        .exits(2)
        .says("\"bob\"");
}

#[test]
fn a_failed_check_writes_no_share_and_says_to_keep_the_old_ones() {
    let desk = proposed("1,2,3,4");
    ["1-ana", "2-ben", "3-cai", "4-dee"]
        .into_iter()
        .for_each(|share| drop(deal(&desk, share)));
    let identity = regrow::keys::Identity::parse(&desk.read("3/identity.txt"), || None).unwrap();
    desk.edit("from-2-ben/for-3.parcel", |parcel| {
        let mut plain = Vec::new();
        std::io::Read::read_to_end(
            &mut identity.decrypt(std::io::Cursor::new(parcel)).unwrap(),
            &mut plain,
        )
        .unwrap();
        lie(plain)
    });
    (1..=3).for_each(|seat| drop(accept(&desk, seat, "--yes").exits(0)));
    desk.fails("reshare finish draft-1 r1 r2 r3 -o new")
        .says("fails its check")
        .says("KEEP THE OLD SHARES");
    assert!(!desk.path("new").exists());
}

#[test]
fn exactly_k_dealers_ask_nothing_new_and_are_told_how_to_do_better() {
    let desk = proposed("1,2,3");
    ["1-ana", "2-ben", "3-cai"]
        .into_iter()
        .for_each(|share| drop(deal(&desk, share).says("With 4 dealers")));
    (1..=3).for_each(|seat| drop(accept(&desk, seat, "").exits(0).says("UNCHECKED")));
    desk.ok("reshare finish draft-1 r1 r2 r3 -o new")
        .says("UNCHECKED")
        .says("combine --check");
}
