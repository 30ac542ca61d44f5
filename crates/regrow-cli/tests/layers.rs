//! ARCHITECTURE.md's rules: a file uses only its own layer and those below it, and the modules of a
//! folder use each other in no cycle.

mod common;
mod imports;

use common::*;
use imports::{Crate, Name};

/// Each use in `code` that leads upwards in `layers`, or past them.
fn breaches(code: &Crate, layers: &[&str]) -> Vec<String> {
    let rank = |name: &Name| {
        let path = name.join("::") + "::";
        (layers.iter()).rposition(|layer| path.starts_with(&format!("{layer}::")))
    };
    let leads_upwards = |&(user, used): &(&Name, &Name)| {
        !user.is_empty()
            && rank(user)
                .zip(rank(used))
                .is_none_or(|(own, other)| other > own)
    };
    let found = code.uses().filter(leads_upwards);
    found
        .map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::")))
        .collect()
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
    "ceremony::groups",
    "ceremony::stream",
    "ceremony::request",
    "ceremony::reshare",
    "ceremony::rollcall",
    "ceremony::heal",
    "ceremony::board",
    "boxes",
    "foreign",
    "handout",
    "handout::paper",
    "handout::kit",
    "front",
    "hazmat",
];
const COMMAND: &[&str] = &["failure", "os", "ui", "args", "files", "commands", "cli"];

#[test]
fn no_file_uses_a_layer_above_its_own() {
    for (name, layers) in [("regrow", LIBRARY), ("regrow-cli", COMMAND)] {
        let source = repository().join("crates").join(name).join("src");
        assert_eq!(breaches(&Crate::read(&source), layers), [""; 0]);
    }
}

#[test]
fn a_breach_is_found() {
    let desk = Desk::new();
    desk.write(
        "os.rs",
        "use crate::{failure, ui};\nfn f() { crate::files::open() }\n// crate::cli",
    );
    assert_eq!(
        breaches(&Crate::read(&desk.path("")), COMMAND),
        ["os uses ui", "os uses files::open"]
    );
}

/// Cycles that are still to be ended. Nothing is added here.
const KNOWN_CYCLES: &[&str] = &[
    "regrow/src/format/layout uses header",
    "regrow/src/format/header uses layout",
    "regrow/src/front/inputs/file uses reject",
    "regrow/src/front/inputs/reject uses file",
    "regrow-reference/src/code uses repair",
    "regrow-reference/src/repair uses code",
];

#[test]
fn no_folder_has_an_import_cycle() {
    let mut found = Vec::new();
    for package in std::fs::read_dir(repository().join("crates")).unwrap() {
        let package = package.unwrap();
        let code = Crate::read(&package.path().join("src"));
        assert!(code.uses().count() > 0 || package.file_name() == "regrow-web-reader");
        let name = package.file_name().into_string().unwrap();
        found.extend(
            code.cycles()
                .iter()
                .map(|cycle| format!("{name}/src/{cycle}")),
        );
    }
    found.retain(|cycle| !KNOWN_CYCLES.iter().any(|known| cycle.starts_with(known)));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let cycles = |a: &str, b: &str| {
        let desk = Desk::new();
        std::fs::create_dir_all(desk.path("room/b")).unwrap();
        desk.write(
            "room/mod.rs",
            "mod a; mod b; pub use a::A; pub(crate) use self::b::B; fn help(_: A) {}",
        );
        desk.write("room/a.rs", a);
        desk.write("room/b/mod.rs", "mod deep; pub use deep::B;");
        desk.write("room/b/deep.rs", b);
        Crate::read(&desk.path("")).cycles()
    };
    for b in [
        "use super::super::a::A;",
        "use crate::room::{a::{self, A as Z}};",
        "fn f(_: char) { f('\"'); crate::room::A::new(\"\\\"\") }",
    ] {
        assert_eq!(
            cycles("use super::B;", b),
            ["room/a uses b", "room/b uses a"]
        );
    }
    let no_use =
        "// crate::room::A\nconst S: &str = \"crate::room::A\";\nmod tests { use crate::room::A; }";
    assert_eq!(cycles("use super::{B, help};", no_use), [""; 0]);
}
