//! What earlier releases wrote must open for ever, and what they refused must stay refused or be
//! read rightly.

mod common;

use std::collections::HashSet;
use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;

use common::*;
use regrow::{Kind, text};
use serde_json::Value;

#[test]
fn every_case_of_version_1() {
    run_cases("vectors/v1", 121);
}

#[test]
fn every_case_of_version_2() {
    run_cases("vectors/v2", 12);
}

#[test]
fn every_case_of_share_format_2() {
    run_cases("vectors/format-2", 52);
}

#[test]
fn a_frozen_box_opens_and_its_lock_still_locks() {
    let (desk, folder) = (Desk::new(), repository().join("vectors/format-2"));
    let from = folder.join("box").display().to_string();
    desk.ok(&format!("unlock '{from}' -o out"));
    assert_eq!(
        desk.read("out/papers/secret"),
        fs::read(folder.join("../v1/secret")).unwrap()
    );
    desk.write("new", "new");
    desk.ok(&format!("lock new --lock '{from}/lock.txt' -o new.age"));
    desk.ok(&format!("unlock new.age -i '{from}/key.txt' -o again"));
}

#[test]
fn a_frozen_board_is_finished_from_each_step_of_a_state() {
    let folder = repository().join("vectors/format-2/board");
    for step in ["1-joined.regrow", "2-approved.regrow", "3-confirmed.regrow"] {
        let desk = Desk::new();
        for (from, to) in [("posts", "b"), ("fay", "fay")] {
            fs::create_dir(desk.path(to)).unwrap();
            let names = files(&folder.join(from))
                .into_iter()
                .map(|path| path.file_name().unwrap().to_str().unwrap().to_owned());
            for name in names.filter(|name| from == "posts" || name == step) {
                fs::copy(folder.join(from).join(&name), desk.path(to).join(&name)).unwrap();
            }
        }
        let words = desk.ok("reshare status --board b --json").json()["words"].clone();
        let end = desk.ok(&format!(
            "reshare next fay --board b --words {words} -o new --json"
        ));
        assert_eq!(end.json()["stage"], "done");
        assert!(
            step.starts_with('3')
                || desk.read("new") == fs::read(folder.join("new-3.regrow")).unwrap()
        );
    }
}

fn run_cases(folder: &str, least: usize) {
    let folder = repository().join(folder);
    let cases: Vec<Value> =
        serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
    assert!(cases.len() >= least);
    for case in cases {
        let field = |name: &str| case[name].as_str();
        let arguments = shlex::split(field("run").unwrap()).unwrap();
        let run = Run::of(
            Command::new(REGROW).args(&arguments).current_dir(&folder),
            b"",
        );
        let is_right = match (
            field("says"),
            field("gives"),
            field("blake3"),
            field("prints"),
        ) {
            (Some(cause), ..) => {
                run.stderr.contains(cause) && (run.stdout.is_empty() || arguments[0] == "rollcall")
            }
            (_, Some(file), ..) => run.stdout == fs::read(folder.join(file)).unwrap(),
            (_, _, Some(hash), _) => blake3::hash(&run.stdout).to_hex().as_str() == hash,
            (.., text) => run.text().contains(text.unwrap()),
        };
        assert!(
            is_right && run.status == Some(i32::from(case["class"] != "success")),
            "{case}\n{}",
            run.stderr
        );
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn whatever_parses_is_written_again_as_the_same_bytes() {
    let mut kinds = HashSet::new();
    for path in files(&repository().join("vectors")) {
        let bytes = fs::read(&path).unwrap();
        let blocks = text::decode(&bytes)
            .unwrap()
            .into_iter()
            .flatten()
            .map(|block| block.bytes.to_vec());
        for file in blocks.chain([bytes]) {
            if let Ok(again) = regrow::hazmat::reencode(&file) {
                assert!(again == file, "{}", path.display());
                kinds.insert(Kind::of(Cursor::new(file)).unwrap());
            }
        }
    }
    // Parcels and foreign pieces are stored encrypted, and codes are read as the share that they make up.
    assert_eq!(kinds.len(), 12, "{kinds:?}");
}
