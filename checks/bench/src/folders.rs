//! Commands on folders that hold much else: kits, photos and notes.

use std::fs;

use image::{Rgb, RgbImage};

use crate::bench::Bench;
use crate::{Result, random};

/// The photos are copies of so many, unless PHOTOS names a folder of real ones.
const DRAWN: u32 = 6;

pub fn run() -> Result {
    let bench = Bench::new()?;
    println!("\n| work | seconds | beside | seconds |\n|---|---|---|---|");
    bench.write("key", random(32))?;
    bench.time("regrow split key -k 3 -n 5 -o s")?;
    kits(&bench)?;
    add_photos(&bench)?;
    photos(&bench)?;
    board(&bench)
}

fn row(work: &str, beside: &str, times: &[f64]) {
    println!("| {work} | {:.3} | {beside} | {:.3} |", times[0], times[1]);
}

fn kits(bench: &Bench) -> Result {
    let split = "regrow split --box key -k 25 -n 50";
    let lines = [" --kits -o out", " -o out"].map(|flags| (format!("{split}{flags}"), None));
    row(
        "`split --kits`, 25-of-50",
        "without kits",
        &bench.race(5, &lines)?,
    );

    bench.time(&format!("{split} --kits -o kits"))?;
    let alone = "mkdir alone zips; cd kits; for kit in kit-*; do zip -qr ../zips/$kit.zip $kit; \
                 mkdir ../alone/$kit; cp $kit/share* $kit/box.age ../alone/$kit; done";
    bench.write("alone.sh", alone)?;
    bench.time("sh -e alone.sh")?;
    let unlock = |folder| {
        (
            format!("regrow unlock {folder} --file key -o out/x"),
            Some("key"),
        )
    };
    let times = bench.race(7, &["kits", "alone", "zips"].map(unlock))?;
    let beside = "their shares and boxes alone";
    row("`unlock` of those 50 kits", beside, &times);
    row("the same, each zipped", beside, &[times[2], times[1]]);
    Ok(())
}

/// 12 megapixels, with broad shapes, fine texture and a sensor's noise.
fn photo(seed: u32) -> RgbImage {
    let (width, height) = (4000, 3000);
    let noise = random((width * height) as usize);
    RgbImage::from_fn(width, height, |x, y| {
        let patch = |size: u32| noise[((y / size + seed) % height * width + x / size) as usize];
        let layers = [(400, 2), (50, 4), (7, 8), (1, 32)];
        let shade: u8 = layers
            .iter()
            .map(|&(size, weakness)| patch(size) / weakness)
            .sum();
        Rgb([shade, shade / 2 + patch(300) / 4, shade / 3])
    })
}

fn add_photos(bench: &Bench) -> Result {
    fs::create_dir(bench.path("photos"))?;
    let originals = match std::env::var("PHOTOS") {
        Ok(folder) => Vec::from_iter(fs::read_dir(folder)?.flatten().map(|entry| entry.path())),
        Err(_) => {
            let path = |seed| bench.path(&format!("{seed}.jpg"));
            (0..DRAWN).try_for_each(|seed| photo(seed).save(path(seed)))?;
            (0..DRAWN).map(path).collect()
        }
    };
    for (number, original) in (0..300).zip(originals.iter().cycle()) {
        fs::copy(original, bench.path(&format!("photos/{number}.jpg")))?;
    }
    Ok(())
}

fn photos(bench: &Bench) -> Result {
    let combine = |more: &str| (format!("regrow combine s{more} -o out/x"), Some("key"));
    let lines = [" photos --mine s/share-1.regrow", ""].map(combine);
    let times = bench.race(7, &lines)?;
    let slow = bench.time("regrow combine s photos -o x")?;
    bench.time("cmp x key")?;
    row(
        "`combine` beside 300 photos of 12 megapixels",
        "no photos",
        &[slow, times[1]],
    );
    row("the same, with `--mine`", "no photos", &times);
    Ok(())
}

/// The slowest `reshare next` of a whole reshare, on a board to which `clutter` has added.
fn slowest_step(bench: &Bench, clutter: impl Fn() -> Result) -> Result<f64> {
    let approval = bench.propose("s")?;
    clutter()?;
    let mut slowest = 0.0f64;
    for flags in ["", &approval, "", ""] {
        for seat in 1..=5 {
            let next = format!("regrow reshare next r/{seat} --board r/board -o r/{seat}.regrow");
            slowest = slowest.max(bench.time(&(next + flags))?);
        }
    }
    bench.time("regrow combine r/1.regrow r/4.regrow r/5.regrow -o r/x")?;
    bench.time("cmp r/x key")?;
    bench.time("rm -r r")?;
    Ok(slowest)
}

fn board(bench: &Bench) -> Result {
    let clean = slowest_step(bench, || Ok(()))?;
    let photo = |number| {
        bench
            .time(&format!("cp photos/{number}.jpg r/board"))
            .map(drop)
    };
    let with_photos = slowest_step(bench, || (0..5).try_for_each(photo))?;
    row(
        "the slowest `reshare next`, with five photos",
        "a clean board",
        &[with_photos, clean],
    );
    let note = |number| {
        let text = format!("Note {number}: water the plants, and ask about the keys.\n");
        bench.write(&format!("r/board/note-{number}.txt"), text.repeat(20))
    };
    let with_notes = slowest_step(bench, || (0..10_000).try_for_each(note))?;
    row(
        "the same, with 10,000 notes of 1 kB",
        "a clean board",
        &[with_notes, clean],
    );
    Ok(())
}
