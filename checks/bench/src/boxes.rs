//! `lock` and `unlock` beside `tar` piped through `age`, and `verify` beside `sha256sum`.

use crate::bench::{Bench, Clock};
use crate::{Result, random};

pub fn run() -> Result {
    println!("\n| files | work | seconds | beside | seconds | ratio |\n|---|---|---|---|---|---|");
    race("64 of 16 MiB", 64, |_| 16 << 20, Bench::time)?;
    race("one of 1 GiB", 1, |_| 1 << 30, Bench::time)?;
    let small = "99,000 of up to 2 kB, processor time";
    race(small, 99_000, |file| file * 7 % 2000, Bench::processor_time)
}

fn race(what: &str, count: usize, len: fn(usize) -> usize, clock: Clock) -> Result {
    let bench = Bench::new()?;
    for file in 0..count {
        bench.write(
            &format!("files/{}/file-{file}", file / 1000),
            random(len(file)),
        )?;
    }
    bench.write("lock.sh", "tar -c files | age -e -i key -o out/x")?;
    bench.write("unlock.sh", "age -d -i key sealed | tar -x -C out")?;
    bench.time("regrow split --box lock.sh -k 2 -n 2 -o s")?;
    bench.time("age-keygen -o key")?;
    // `lock` reads a file twice that was written in the last three seconds.
    bench.time("sleep 3")?;
    let row = |work: &str, own: &str, peer: &str, other: &str| -> Result {
        let times = bench.race_by(clock, 7, &[(own.into(), None), (other.into(), None)])?;
        let [own, other] = [times[0], times[1]];
        println!(
            "| {what} | {work} | {own:.2} | {peer} | {other:.2} | {:.2} |",
            own / other
        );
        Ok(())
    };

    let lock = "regrow lock files --lock s/lock.txt -o out/x";
    row("lock", lock, "tar and age", "sh lock.sh")?;
    bench.time("mkdir out")?;
    for (line, name) in [(lock, "box"), ("sh lock.sh", "sealed")] {
        bench.time(line)?;
        bench.time(&format!("mv out/x {name}"))?;
    }
    let unlock = "regrow unlock box s/share-1.regrow s/share-2.regrow -o out/x";
    for line in [unlock, "diff -r files out/x/files", "rm -r out files"] {
        bench.time(line)?;
    }
    row("unlock", unlock, "tar and age", "sh unlock.sh")?;
    match count {
        1 => row(
            "verify",
            "regrow verify box --lock s/lock.txt",
            "sha256sum",
            "sha256sum box",
        ),
        _ => Ok(()),
    }
}
