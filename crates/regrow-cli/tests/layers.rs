//! ARCHITECTURE.md's rule: a file uses only its own layer and those below it.

mod common;

use std::path::Path;

use common::*;

/// Each `crate::` path in the code of `folder` that leads upwards in `layers`, or past them.
fn breaches(source: &Path, folder: &Path, layers: &[&str]) -> Vec<String> {
    let rank = |path: &str| {
        layers
            .iter()
            .rposition(|layer| format!("{path}::").starts_with(&format!("{layer}::")))
    };
    let mut found = Vec::new();
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            found.extend(breaches(source, &path, layers));
        }
        let module = path.strip_prefix(source).unwrap().with_extension("");
        let module = module
            .iter()
            .map(|part| part.to_str().unwrap())
            .collect::<Vec<_>>()
            .join("::");
        if path.extension().is_none_or(|ending| ending != "rs")
            || ["lib", "main"].contains(&&*module)
        {
            continue;
        }
        let own = rank(&module).unwrap_or_else(|| panic!("{module} is in no layer"));
        let text = std::fs::read_to_string(&path).unwrap();
        let code: String = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        for used in code.split("crate::").skip(1) {
            let path = used
                .split(|c: char| !c.is_alphanumeric() && !"_:".contains(c))
                .next()
                .unwrap();
            let listed = used[path.len()..]
                .strip_prefix('{')
                .map_or("", |rest| rest.split('}').next().unwrap());
            for used in listed
                .split(',')
                .map(|item| format!("{path}{}", item.trim()))
            {
                if rank(&used).is_none_or(|rank| rank > own) {
                    found.push(format!("{module} uses {used}"));
                }
            }
        }
    }
    found
}

const LIBRARY: &[&str] = &[
    "value",
    "outcome",
    "support",
    "math",
    "math::code",
    "math::scheme",
    "format",
    "engine",
    "envelope",
    "envelope::text",
    "envelope::qr",
    "envelope::documents",
    "envelope::keys",
    "ceremony",
    "ceremony::plan",
    "ceremony::stream",
    "ceremony::request",
    "ceremony::reshare",
    "ceremony::rollcall",
    "ceremony::heal",
    "ceremony::foreign",
    "ceremony::paper",
    "ceremony::kit",
    "front",
    "hazmat",
];
const COMMAND: &[&str] = &["failure", "os", "ui", "args", "files", "commands", "cli"];

#[test]
fn no_file_uses_a_layer_above_its_own() {
    for (name, layers) in [("regrow", LIBRARY), ("regrow-cli", COMMAND)] {
        let source = repository().join("crates").join(name).join("src");
        assert_eq!(breaches(&source, &source, layers), [""; 0]);
    }
}

#[test]
fn a_breach_is_found() {
    let desk = Desk::new();
    desk.write(
        "os.rs",
        "use crate::{failure, ui};\nfn f() { crate::files::open() }\n// crate::cli",
    );
    let source = desk.path("");
    assert_eq!(
        breaches(&source, &source, COMMAND),
        ["os uses ui", "os uses files::open"]
    );
}
