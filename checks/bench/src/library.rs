//! The scheme beside three crates for Shamir's, at 3-of-5 on one thread: noise included, hashing not.

use std::hint::black_box;

use regrow::hazmat::Striper;
use regrow::{Params, Seat};
use regrow_gf256::Kernel;
use vsss_rs::Gf256;

use crate::{Result, Runner, race, random, seconds, verdict};

/// Deals or recovers `secret` stripe by stripe, as `split` and `combine` do.
fn regrow(secret: &[u8], recover: bool) -> Result<Runner<'_>> {
    let params = Params::new(3, 5)?;
    let mut striper = Striper::new(&params, Kernel::best());
    let (stripe, seats) = (striper.capacity(), params.seats().skip(2).collect::<Vec<Seat>>());
    let mut parts = vec![vec![0; 3 * stripe]; 5];
    Ok(Box::new(move || {
        let mut total = 0.0;
        for payload in secret.chunks_exact(stripe) {
            let mut outputs: Vec<_> = parts.iter_mut().map(Vec::as_mut_slice).collect();
            let (mut dealt, mut recovered) = (Ok(()), &[][..]);
            let dealing = seconds(|| dealt = striper.deal_fresh(payload, &mut outputs));
            dealt?;
            let held: Vec<_> = parts[2..].iter().map(Vec::as_slice).collect();
            let striper = &mut striper;
            let recovering = seconds(|| recovered = { striper }.recover(&seats, &held));
            assert!(recovered == payload);
            total += if recover { recovering } else { dealing };
        }
        Ok(total)
    }))
}

/// The two runners of a peer.
fn peer<'a, S: 'a>(
    secret: &'a [u8],
    deal: fn(&[u8]) -> Vec<S>,
    recover: fn(&[S]) -> Vec<u8>,
) -> [Runner<'a>; 2] {
    let shares = deal(secret);
    assert!(recover(&shares[2..]) == secret);
    [
        Box::new(move || Ok(seconds(|| drop(black_box(deal(secret)))))),
        Box::new(move || Ok(seconds(|| drop(black_box(recover(&shares[2..])))))),
    ]
}

pub fn run() -> Result {
    let secret = random(14 * Striper::new(&Params::new(3, 5)?, Kernel::best()).capacity());
    let runners = [
        [regrow(&secret, false)?, regrow(&secret, true)?],
        peer(
            &secret,
            |s| sharks::Sharks(3).dealer(s).take(5).collect(),
            |s| sharks::Sharks(3).recover(s).unwrap_or_default(),
        ),
        peer(
            &secret,
            |s| blahaj::Sharks(3).dealer(s).take(5).collect(),
            |s| blahaj::Sharks(3).recover(s).unwrap_or_default(),
        ),
        peer(
            &secret,
            |s| Gf256::split_bytes(3, 5, s, rand::rng()).unwrap_or_default(),
            |s| Gf256::combine_bytes(s).unwrap_or_default(),
        ),
    ];
    let times = race(9, &mut runners.into_iter().flatten().collect::<Vec<_>>())?;

    println!("\nLibraries, in MB/s of secret, on {} bytes\n", secret.len());
    println!(
        "| | regrow | sharks | blahaj | vsss-rs | regrow ÷ fastest | target |\n|---|---|---|---|---|---|---|"
    );
    for (row, (name, target)) in [("deal", 50.0), ("recover", 25.0)].into_iter().enumerate() {
        let speeds: Vec<_> =
            times.iter().skip(row).step_by(2).map(|time| secret.len() as f64 / time / 1e6).collect();
        let ratio = speeds[0] / speeds[1..].iter().copied().fold(0.0, f64::max);
        let cells: Vec<_> = speeds.iter().map(|speed| format!("{speed:.1}")).collect();
        println!(
            "| {name} | {} | {ratio:.0} | ≥ {target}: {} |",
            cells.join(" | "),
            verdict(ratio >= target)
        );
    }
    Ok(())
}
