//! Splitting, repairing and combining, by wall time.

use std::fs;

use crate::bench::Bench;
use crate::chart::Bar;
use crate::{Result, random};

impl Bench {
    /// Splits `file` into `folder`, and makes the first d holders' pieces for the last seat.
    fn prepare(
        &self,
        file: &str,
        folder: &str,
        flags: &str,
        d: usize,
        n: usize,
    ) -> Result<[String; 2]> {
        self.time(&format!(
            "regrow split {file} -k {d} -n {n} -o {folder}{flags}"
        ))?;
        self.time(&format!("mkdir {folder}-pieces"))?;
        let shares = &self.files(folder)?[..d];
        for (i, share) in shares.iter().enumerate() {
            self.time(&format!(
                "regrow assist {share} --seat {n} --plain -o {folder}-pieces/{i}"
            ))?;
        }
        Ok([shares.join(" "), format!("{folder}-pieces")])
    }

    /// Has three holders of the 3-of-5 set in `folder` and two new ones join r/board, and proposes a
    /// reshare. Returns the flag that approves it.
    pub fn propose(&self, folder: &str) -> Result<String> {
        let step = |line: String| self.time(&format!("regrow reshare {line} --board r/board"));
        self.time("mkdir r")?;
        for seat in 1..=5 {
            let share = (seat <= 3).then(|| format!(" {folder}/share-{seat}.regrow"));
            let share = share.unwrap_or_default();
            step(format!("join{share} --name {seat} -o r/{seat}"))?;
        }
        step(format!("propose --from {folder}/share-1.regrow -k 3"))?;
        let words = self.field("regrow reshare status --board r/board", "words")?;
        Ok(format!(" --words {}", words.replace(' ', ",")))
    }

    /// Reshares the 3-of-5 set in `folder` to three of its holders and two new ones, and names three shares.
    fn reshare(&self, folder: &str) -> Result<String> {
        let step = |line: String| self.time(&format!("regrow reshare {line} --board r/board"));
        let new_share = |seat: usize| format!("{folder}-new-{seat}.regrow");
        let approval = self.propose(folder)?;
        // The first round shows the plan. Then they deal, accept and finish.
        for flags in ["", &approval, "", ""] {
            for seat in 1..=5 {
                step(format!("next r/{seat} -o {}{flags}", new_share(seat)))?;
            }
        }
        self.time(&format!("rm -r r {} {}", new_share(4), new_share(5)))?;
        Ok([1, 2, 3].map(new_share).join(" "))
    }
}

/// `split` and `combine` beside those of the program that `EARLIER` names, each on its own shares.
pub fn beside_earlier() -> Result {
    let earlier =
        std::env::var("EARLIER").map_err(|_| "EARLIER must name an earlier release's program")?;
    let bench = Bench::new()?;
    bench.write("big", random(64 << 20))?;
    println!("\nBeside {earlier}\n\n| work | ms | earlier, ms | ratio |\n|---|---|---|---|");
    for flags in ["", " --compact"] {
        let mut lines = Vec::new();
        for (program, folder) in [("regrow", "now"), (&earlier, "then")] {
            let split = format!("{program} split big -k 3 -n 5{flags} -o");
            bench.time(&format!("{split} {folder}"))?;
            let shares = bench.files(folder)?[..3].join(" ");
            lines.push((format!("{split} out"), None));
            lines.push((format!("{program} combine {shares} -o out/x"), Some("big")));
        }
        let times = bench.race(21, &lines)?;
        for (work, now, then) in [
            ("split", times[0], times[2]),
            ("combine", times[1], times[3]),
        ] {
            println!(
                "| {work}{flags} | {:.0} | {:.0} | {:.3} |",
                now * 1e3,
                then * 1e3,
                now / then
            );
        }
        bench.time("rm -r now then")?;
    }
    Ok(())
}

pub fn run() -> Result<Vec<Bar>> {
    let bench = Bench::new()?;
    bench.write("big", random(64 << 20))?;
    bench.write("small", random(1_000_000))?;
    let [shares, pieces] = bench.prepare("big", "s", "", 3, 5)?;
    let [compact, _] = bench.prepare("big", "c", " --compact", 3, 5)?;
    let (reshared, reshared_compact) = (bench.reshare("s")?, bench.reshare("c")?);
    let [many, many_pieces] = bench.prepare("small", "m", " --compact", 50, 100)?;
    for line in [
        "mkdir g",
        "gfsplit -m 5 -n 3 big g/g",
        "age-keygen -o key",
        "age -e -i key -o big.age big",
    ] {
        bench.time(line)?;
    }

    let jobs = [
        ("split", "regrow split big -k 3 -n 5 -o out".into(), None),
        (
            "split --compact",
            "regrow split big -k 3 -n 5 --compact -o out".into(),
            None,
        ),
        (
            "split --compact -d 4",
            "regrow split big -k 3 -n 5 -d 4 --compact -o out".into(),
            None,
        ),
        ("gfsplit", "gfsplit -m 5 -n 3 big out/g".into(), None),
        ("age, encrypting", "age -e -i key -o out/x big".into(), None),
        ("cp of five shares", "cp -r s out".into(), None),
        ("cp of five compact shares", "cp -r c out".into(), None),
        (
            "combine",
            format!("regrow combine {shares} -o out/x"),
            Some("big"),
        ),
        (
            "combine, all five",
            "regrow combine s -o out/x".into(),
            Some("big"),
        ),
        (
            "combine, compact",
            format!("regrow combine {compact} -o out/x"),
            Some("big"),
        ),
        (
            "combine, reshared",
            format!("regrow combine {reshared} -o out/x"),
            Some("big"),
        ),
        (
            "combine, compact, reshared",
            format!("regrow combine {reshared_compact} -o out/x"),
            Some("big"),
        ),
        (
            "gfcombine",
            format!("gfcombine -o out/x {}", bench.files("g")?[..3].join(" ")),
            Some("big"),
        ),
        (
            "age, decrypting",
            "age -d -i key -o out/x big.age".into(),
            Some("big"),
        ),
        (
            "assist",
            "regrow assist s/share-1.regrow --seat 5 --plain -o out/x".into(),
            Some("s-pieces/0"),
        ),
        (
            "repair",
            format!("regrow repair {pieces} -o out/x"),
            Some("s/share-5.regrow"),
        ),
        ("cp of one share", "cp s/share-1.regrow out/x".into(), None),
        (
            "50-of-100: split --compact",
            "regrow split small -k 50 -n 100 --compact -o out".into(),
            None,
        ),
        (
            "50-of-100: repair",
            format!("regrow repair {many_pieces} -o out/x"),
            Some("m/share-100.regrow"),
        ),
        (
            "50-of-100: combine",
            format!("regrow combine {many} -o out/x"),
            Some("small"),
        ),
        (
            "50-of-100: gfsplit",
            "gfsplit -m 100 -n 50 small out/g".into(),
            None,
        ),
    ];
    let times = bench.race(
        11,
        &jobs.clone().map(|(_, line, expected)| (line, expected)),
    )?;
    let time = |name: &str| {
        jobs.iter()
            .zip(&times)
            .find_map(|(job, &time)| (job.0 == name).then_some(time))
            .ok_or("no such job")
    };

    println!(
        "\nCommands: 64 MiB at 3-of-5, and 1 MB at 50-of-100\n\n| work | ms | beside | ms | ratio |\n|---|---|---|---|---|"
    );
    for (work, peer) in [
        ("split", "gfsplit"),
        ("split", "cp of five shares"),
        ("split", "age, encrypting"),
        ("combine", "gfcombine"),
        ("combine, all five", "gfcombine"),
        ("combine", "age, decrypting"),
        ("split --compact", "gfsplit"),
        ("split --compact", "age, encrypting"),
        ("split --compact", "cp of five compact shares"),
        ("split --compact -d 4", "age, encrypting"),
        ("combine, compact", "age, decrypting"),
        ("combine, reshared", "combine"),
        ("combine, compact, reshared", "combine, compact"),
        ("assist", "cp of one share"),
        ("repair", "cp of one share"),
        ("50-of-100: split --compact", "50-of-100: gfsplit"),
        ("50-of-100: repair", "50-of-100: gfsplit"),
        ("50-of-100: combine", "50-of-100: gfsplit"),
    ] {
        let own = time(work)?;
        let other = time(peer)?;
        println!(
            "| {work} | {:.0} | {peer} | {:.0} | {:.3} |",
            own * 1e3,
            other * 1e3,
            own / other
        );
    }
    let bars = jobs.iter().zip(&times);
    Ok(bars
        .filter(|((name, ..), _)| !name.starts_with("50-of-100") && !name.ends_with("reshared"))
        .map(|((name, line, _), &seconds)| Bar {
            name,
            seconds,
            is_ours: line.starts_with("regrow"),
        })
        .collect())
}

/// Time and peak memory as the input grows tenfold, to past 4 GiB. It needs 21 GiB in BENCH_DIR.
pub fn scale() -> Result {
    println!("\nScale, at 3-of-5 with --compact -d 4: seconds, and peak memory in MiB\n");
    println!("| input | split | assist | repair | combine |\n|---|---|---|---|---|");
    for mib in [44, 440, 4400] {
        let bench = Bench::new()?;
        bench.time(&format!(
            "dd if=/dev/urandom of=file bs=1M count={mib} iflag=fullblock"
        ))?;
        bench.time("regrow split file -k 3 -n 5 -d 4 --compact -o s")?;
        bench.time("mkdir p")?;
        (1..=4).try_for_each(|i| {
            bench
                .time(&format!(
                    "regrow assist s/share-{i}.regrow --seat 5 --plain -o p/{i}"
                ))
                .map(drop)
        })?;
        let cell = |line: &str, expected: Option<&str>| -> Result<String> {
            let time = bench.race(
                3,
                &[(
                    format!("/usr/bin/time -f %M -o peak regrow {line}"),
                    expected,
                )],
            )?[0];
            let peak: f64 = fs::read_to_string(bench.path("peak"))?.trim().parse()?;
            Ok(format!("{time:.3} s, {:.0} MiB", peak / 1024.0))
        };
        let assist = cell(
            "assist s/share-1.regrow --seat 5 --plain -o out/x",
            Some("p/1"),
        )?;
        let repair = cell("repair p -o out/x", Some("s/share-5.regrow"))?;
        bench.time("rm -r p s/share-1.regrow s/share-2.regrow")?;
        let combine = cell("combine s -o out/x", Some("file"))?;
        bench.time("rm -r s")?;
        let split = cell("split file -k 3 -n 5 -d 4 --compact -o out", None)?;
        println!("| {mib} MiB | {split} | {assist} | {repair} | {combine} |");
    }
    Ok(())
}
