//! Every other command, once each, on small, wide and large sets: seconds, and peak memory.

use std::fs;

use crate::bench::Bench;
use crate::{Result, random};

/// The secret's bytes, k, n, and further flags.
const SETS: [(usize, usize, usize, &str); 5] = [
    (100, 3, 5, ""),
    (100, 8, 12, ""),
    (100, 20, 40, ""),
    (23_000_000, 4, 7, "--compact"),
    (230_000_000, 4, 7, "--compact"),
];
const LONGEST_ON_PAPER: usize = 1000;

/// What is timed, what is run before it, and its own line. `$K` and `$N` are the set's.
const STEPS: [(&str, &str, &str); 17] = [
    ("plan", "", "regrow plan -k $K -n $N"),
    ("inspect", "", "regrow inspect s/share-1.regrow"),
    ("verify, all", "", "regrow verify s"),
    ("combine --check", "", "regrow combine --check s"),
    ("kit", "", "regrow kit s/share-1.regrow -o kit"),
    ("verify, a kit", "", "regrow verify kit"),
    ("print", "", "regrow print s/share-1.regrow -o sheet.pdf"),
    ("scan", "", "regrow scan sheet.pdf -o scanned"),
    (
        "prove",
        "mkdir proofs",
        "regrow prove s/share-2.regrow --challenge 'four words in a row' -o proofs/2",
    ),
    (
        "rollcall",
        "for i in $(seq 3 $N); do regrow prove s/share-$i.regrow --challenge 'four words in a row' -o proofs/$i; done",
        "regrow rollcall s/share-1.regrow proofs --challenge 'four words in a row'",
    ),
    (
        "request",
        "mkdir pieces answers",
        "regrow request --seat $N -o ask",
    ),
    (
        "assist, encrypted",
        "",
        "regrow assist s/share-1.regrow --request ask/request.txt -y -o pieces/1",
    ),
    (
        "repair, encrypted",
        "for i in $(seq 2 $K); do regrow assist s/share-$i.regrow --request ask/request.txt -y -o pieces/$i; done",
        "regrow repair pieces -i ask/identity.txt -o repaired",
    ),
    (
        "release",
        "cmp repaired s/share-$N.regrow; regrow request --recover -o afar",
        "regrow release s/share-1.regrow --request afar/request.txt -y -o answers/1",
    ),
    (
        "combine, answers",
        "for i in $(seq 2 $K); do regrow release s/share-$i.regrow --request afar/request.txt -y -o answers/$i; done",
        "regrow combine answers -i afar/identity.txt --mine repaired -o back",
    ),
    (
        "reshare join",
        "cmp back secret; rm -r pieces answers back kit; mkdir r; \
         for i in $(seq 2 $K); do regrow reshare join s/share-$i.regrow --name p$i -o r/$i --board board; done; \
         regrow reshare join --name new -o r/new --board board",
        "regrow reshare join s/share-1.regrow --name p1 -o r/1 --board board",
    ),
    (
        "a whole reshare, k to k+1 holders",
        "regrow reshare propose --from s/share-1.regrow -k $K --board board",
        "words=$(regrow reshare status --board board --json | sed -n 's/^  \"words\": \"\\(.*\\)\".*/\\1/p'); \
         for i in $(ls r); do regrow reshare next r/$i --board board; done; \
         for round in 1 2 3; do for i in $(ls r); do \
         regrow reshare next r/$i --board board --words \"$words\" -o new-$i.regrow; done; done; test -f new-new.regrow",
    ),
];

pub fn run() -> Result {
    let mut rows = STEPS.map(|(name, ..)| format!("| {name} |"));
    let mut heading = String::from("| work |");
    for (len, k, n, flags) in SETS {
        heading += &format!(" {len} bytes, {k}-of-{n} {flags} |");
        let bench = Bench::new()?;
        let shell = |line: &str| -> Result<(f64, f64)> {
            let start = format!("K={k} N={n}; regrow() {{ \"$REGROW\" \"$@\"; }}");
            bench.write("line.sh", format!("{start}\n{line}"))?;
            let time = bench.time("/usr/bin/time -f %M -o peak sh -e line.sh");
            let time = time.map_err(|error| format!("{line}: {error}"))?;
            Ok((
                time,
                fs::read_to_string(bench.path("peak"))?.trim().parse()?,
            ))
        };
        bench.write("secret", random(len))?;
        shell(&format!("regrow split secret -k $K -n $N {flags} -o s"))?;
        for ((name, before, line), row) in STEPS.into_iter().zip(&mut rows) {
            if len > LONGEST_ON_PAPER && ["print", "scan"].contains(&name) {
                *row += " |";
                continue;
            }
            shell(before)?;
            let (time, peak) = shell(line)?;
            *row += &format!(" {time:.3} s, {:.0} MiB |", peak / 1024.0);
        }
    }
    println!(
        "\n{heading}\n|{}\n{}",
        "---|".repeat(SETS.len() + 1),
        rows.join("\n")
    );
    Ok(())
}
