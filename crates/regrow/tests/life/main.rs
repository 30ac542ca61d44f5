//! The life of a set: seeded histories of split, loss, repair, filling a spare seat, roll call and
//! reshare, with a board and without, in every mode and both formats.
//!
//! An adversary holds up to k-1 seats of each set, may know the payload, and deviates at any step with
//! whole, well-formed files. Honest holders do what the library's warnings tell them to. A history's
//! seed fixes every choice. But keys and noise are fresh in each run, and on a board they decide which of
//! two deals counts, so one seed can give several histories there.

#[path = "../common/mod.rs"]
mod common;

mod board;
mod dice;
mod groups;
mod product;
mod recovery;
mod repairs;
mod reshare;
mod secrecy;
mod shadow;
mod world;

use std::collections::BTreeMap;

use world::{Aim, World};

/// An event that is still missing after this many is out of the adversary's reach, and not merely rare.
const MOST_HISTORIES: u64 = 1000;

/// Lives out these histories, and more until each of `events` has happened. Nothing may break.
fn live(aim: Aim, reshare: fn(&mut World), histories: u64, steps: usize, events: &[&str]) {
    let mut breaches = BTreeMap::<_, Vec<_>>::new();
    let mut missing = events.to_vec();
    for seed in 0..MOST_HISTORIES {
        if seed >= histories && (missing.is_empty() || !breaches.is_empty()) {
            break;
        }
        let mut world = World::split(aim, seed);
        for _ in 0..steps {
            match world.dice.below(8) {
                0 => world.lose_and_repair(),
                1 | 2 => world.fill_a_spare_seat(),
                3 => world.call_the_roll(),
                _ => reshare(&mut world),
            }
            if aim == Aim::Integrity {
                world.recover();
            }
        }
        if aim == Aim::Secrecy {
            world.measure_what_the_liars_learnt();
        }
        for (claim, circumstances) in world.breaches {
            breaches
                .entry(claim)
                .or_default()
                .push((seed, circumstances));
        }
        missing.retain(|event| !world.events.contains(event));
    }
    let told = breaches
        .iter()
        .map(|(claim, all)| format!("{claim}: {} times, first {:?}", all.len(), all[0]));
    assert!(
        breaches.is_empty(),
        "{}",
        told.collect::<Vec<_>>().join("\n")
    );
    assert!(missing.is_empty(), "in no history: {missing:?}");
}

#[test]
fn no_history_gives_a_wrong_result_a_false_assurance_or_a_false_charge() {
    live(
        Aim::Integrity,
        World::reshare,
        160,
        6,
        &[
            "a repair got past a liar",
            "a pinned spare seat was filled",
            "a pinned spare seat was blocked",
            "an unpinned spare seat was falsified, with a warning",
            "a false share failed a roll call",
            "a spare seat was refused as a dealer",
            "a checked reshare stopped a cheat",
            "a checked reshare finished",
            "cheats spoilt a set, with a warning",
            "a set of format 1 was reshared into format 2",
            "a liar changed the ciphertext, and kept its tags",
            "a check passed",
            "a check failed",
            "the secret came out past a liar",
            "a share of an earlier set named the secret",
            "a planted secret was refused",
            "a secret was swapped, with a warning",
        ],
    );
}

#[test]
fn whoever_never_knew_the_payload_learns_nothing_of_it_in_any_history() {
    live(
        Aim::Secrecy,
        World::reshare,
        16,
        4,
        &[
            "a spare seat was refused as a dealer",
            "a checked reshare stopped a cheat",
            "a checked reshare finished",
            "cheats spoilt a set, with a warning",
            "a liar's share was repaired",
        ],
    );
}

#[test]
fn whoever_owns_the_board_can_only_delay() {
    live(
        Aim::Integrity,
        World::reshare_on_board,
        12,
        5,
        &[
            "a reshare on a board finished",
            "a reshare on a board was starved",
            "an old share was let go",
            "an earlier reshare was replayed",
            "a dealer dealt twice",
            "a rival proposal went unapproved",
            "a dealer for a seat that nobody holds was refused",
            "a roll call's proof was refused",
            "a share of an earlier set named the secret",
        ],
    );
}
