#![allow(
    dead_code,
    unreachable_pub,
    reason = "each test file uses its own part"
)]

use crate::common::{Desk, Run, repository};

/// Makes a request in the folder "me", and lets the holder of `shares[i]` join in "h<i>".
pub fn join(desk: &Desk, request: &str, k: &str, shares: &[impl AsRef<str>]) -> String {
    desk.ok(&format!("request {request} -o me --force"))
        .says("Next:");
    for (i, share) in shares.iter().enumerate() {
        let share = share.as_ref();
        desk.ok(&format!(
            "foreign join {share} --request me/request.txt {k} -o h{i} --force"
        ))
        .says("Next:");
    }
    (0..shares.len()).map(|i| format!("h{i} ")).collect()
}

/// All of a repair but its last step. Returns the names of the pieces.
pub fn pieces(desk: &Desk, request: &str, k: &str, shares: &[impl AsRef<str>]) -> String {
    let cards = join(desk, request, k, shares);
    let mut pieces = String::new();
    for (i, share) in shares.iter().enumerate() {
        let share = share.as_ref();
        let piece = format!("p{i}.age ");
        desk.ok(&format!(
            "foreign assist {share} --state h{i} {cards} --yes --force -o {piece}"
        ))
        .says("Next:");
        pieces += &piece;
    }
    pieces
}

/// A whole repair, to the file "new", with or without a helper to spare.
pub fn repair(desk: &Desk, request: &str, k: &str, shares: &[impl AsRef<str>]) -> Run {
    let pieces = pieces(desk, request, k, shares);
    desk.run(&format!(
        "repair {pieces} -i me/identity.txt -o new --force --unchecked"
    ))
}

/// Runs the commands under this heading of the manual, with every question answered by yes.
pub fn recipe(desk: &Desk, heading: &str, replacements: &[(&str, &str)]) -> Run {
    let page = std::fs::read_to_string(repository().join("docs/foreign.md")).unwrap();
    let section = page.split_once(&format!("\n## {heading}\n")).unwrap().1;
    let block = section
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("sh")
        .unwrap();
    let script = block.replace("foreign assist", "foreign assist --yes");
    desk.shell(
        &replacements
            .iter()
            .fold(script, |script, (old, new)| script.replace(old, new)),
    )
    .exits(0)
}

pub fn x_of(desk: &Desk, share: &str) -> u64 {
    desk.ok(&format!("inspect {share} --json")).json()["x"]
        .as_u64()
        .unwrap()
}
