//! Who holds what, and what the adversary has seen.

use std::collections::BTreeSet;
use std::io::Cursor;

use regrow::inputs::Inputs;
use regrow::{Code, Fault, Finding, Kind, Mode, Params, Set, Warning};

use crate::common::forger::{Chunks, chunks_of};
use crate::common::*;
use crate::dice::Dice;
use crate::{product, secrecy};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Integrity,
    /// A long secret, and sets whose lanes line up, so that a rank can be measured.
    Secrecy,
}

/// One set. Seats are counted from 0.
pub(crate) struct Holders {
    pub(crate) set: Set,
    /// What each seat really holds. A spare seat has nothing until it is filled.
    pub(crate) shares: Vec<Option<Vec<u8>>>,
    pub(crate) liars: BTreeSet<usize>,
    /// Other data for every issued seat, which is the true data at k-1 honest ones.
    pub(crate) shadow: Vec<Chunks>,
    /// The liars who reported the shadow's share in their receipt.
    pub(crate) misreported: BTreeSet<usize>,
    /// Whether some reported the shadow's pieces for the spare seats.
    pub(crate) has_false_sponsor: bool,
    /// Honest holders to whom a repair gave a false share, with a warning.
    pub(crate) misled: BTreeSet<usize>,
}

pub(crate) struct World {
    pub(crate) aim: Aim,
    pub(crate) dice: Dice,
    pub(crate) secret: Vec<u8>,
    pub(crate) planted: Vec<u8>,
    pub(crate) knows_payload: bool,
    pub(crate) now: Holders,
    /// An honest holder's share of the first set, which an heir has kept.
    pub(crate) heirloom: Vec<u8>,
    /// The data of k shares of the first set.
    pub(crate) first_data: Vec<Vec<u8>>,
    /// Whether a reshare had more cheats than it said it covered.
    pub(crate) is_spoilt: bool,
    /// All data that the adversary has held, made or been sent.
    pub(crate) view: Vec<u8>,
    /// All that has ever been posted on the board.
    pub(crate) posts: Vec<Vec<u8>>,
    pub(crate) events: BTreeSet<&'static str>,
    pub(crate) breaches: Vec<(&'static str, String)>,
}

/// A file, or a paste of several, from one seat's holder.
pub(crate) type Sent = (usize, Vec<Vec<u8>>);

impl Holders {
    pub(crate) fn new(
        set: Set,
        shares: Vec<Vec<u8>>,
        liars: BTreeSet<usize>,
        shadow: Vec<Chunks>,
    ) -> Self {
        let mut shares: Vec<_> = shares.into_iter().map(Some).collect();
        shares.resize(set.params().seats().count(), None);
        Self {
            set,
            shares,
            liars,
            shadow,
            misreported: BTreeSet::new(),
            has_false_sponsor: false,
            misled: BTreeSet::new(),
        }
    }

    pub(crate) fn params(&self) -> Params {
        *self.set.params()
    }

    pub(crate) fn share(&self, seat: usize) -> &Vec<u8> {
        self.shares[seat].as_ref().unwrap()
    }

    pub(crate) fn held(&self) -> Vec<usize> {
        (0..self.shares.len())
            .filter(|&seat| self.shares[seat].is_some())
            .collect()
    }

    /// The honest holders of true shares.
    pub(crate) fn sound(&self) -> Vec<usize> {
        let mut seats = self.held();
        seats.retain(|seat| !self.liars.contains(seat) && !self.misled.contains(seat));
        seats
    }
}

pub(crate) fn any_params(dice: &mut Dice, aim: Aim, mode: Mode) -> Params {
    loop {
        let k = 2 + dice.below(2);
        let d = k + dice.choose(&[0, 0, 1]);
        let code = dice.choose(&[Code::Mbr, Code::Mbr, Code::Msr]);
        let builder = Params::builder(k, d + 1 + dice.below(3))
            .d(d)
            .spare(dice.choose(&[0, 1, 1, 2]));
        let builder = if aim == Aim::Secrecy {
            builder.pack(1)
        } else {
            builder
        };
        match builder.code(code).mode(mode).build() {
            Ok(params) if aim == Aim::Integrity || secrecy::lanes_line_up(&params) => {
                return params;
            }
            _ => {}
        }
    }
}

/// Mostly k-1 of the issued seats.
pub(crate) fn any_liars(dice: &mut Dice, params: &Params) -> BTreeSet<usize> {
    let count = params.k() - 1 - usize::from(dice.one_in(4));
    dice.some(count, (0..params.n()).collect())
        .into_iter()
        .collect()
}

/// Each source by itself, as the command would be given them.
pub(crate) fn gather(kind: Kind, sent: &[Sent]) -> Inputs<'static> {
    let mut inputs = Inputs::of(kind);
    for (_, files) in sent {
        let paste = |file: &Vec<u8>| regrow::text::encode(kind, file).unwrap().to_vec();
        let bytes = match &files[..] {
            [only] => only.clone(),
            _ => files.iter().flat_map(paste).collect(),
        };
        inputs.add("", Cursor::new(bytes));
    }
    inputs
}

pub(crate) fn says(warnings: &[Warning], name: &str) -> bool {
    warnings
        .iter()
        .any(|warning| format!("{warning:?}").starts_with(name))
}

impl World {
    pub(crate) fn split(aim: Aim, seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let modes = [
            Mode::Perfect,
            Mode::Unconditional,
            Mode::Perfect,
            Mode::Compact,
        ];
        let (mode, len) = match aim {
            Aim::Integrity => (dice.choose(&modes), 300 + dice.below(40)),
            // Compact mode shares its key as perfect mode shares a secret, in too few lanes to measure.
            Aim::Secrecy => (dice.choose(&modes[..3]), secrecy::SECRET_LEN),
        };
        let params = any_params(&mut dice, aim, mode);
        let secret = dice.bytes(len);
        let shares = product::split(&secret, &params, dice.one_in(2));
        let liars = any_liars(&mut dice, &params);
        let honest = (0..params.n()).find(|seat| !liars.contains(seat)).unwrap();
        let data = |share: &Vec<u8>| chunks_of(share).concat();
        let mut world = Self {
            aim,
            planted: dice.bytes(len),
            knows_payload: aim == Aim::Integrity && !dice.one_in(3),
            dice,
            secret,
            heirloom: shares[honest].clone(),
            first_data: shares[..params.k()].iter().map(data).collect(),
            is_spoilt: false,
            view: liars.iter().flat_map(|&liar| data(&shares[liar])).collect(),
            now: Holders::new(
                set_of(&shares[0]),
                shares.clone(),
                liars.clone(),
                Vec::new(),
            ),
            posts: Vec::new(),
            events: BTreeSet::new(),
            breaches: Vec::new(),
        };
        world.now.shadow = world.shadow(&params, &shares, &liars);
        world
    }

    pub(crate) fn mode(&self) -> Mode {
        self.now.params().mode()
    }

    /// The adversary now has this file.
    pub(crate) fn see(&mut self, file: &[u8]) {
        if self.aim == Aim::Secrecy {
            self.view.extend(chunks_of(file).concat());
        }
    }

    pub(crate) fn note(&mut self, has_happened: bool, event: &'static str) {
        self.events.extend(has_happened.then_some(event));
    }

    pub(crate) fn require(&mut self, holds: bool, claim: &'static str) {
        if !holds {
            let Holders { set, liars, .. } = &self.now;
            let circumstances =
                format!("{:?}, epoch {}, liars {liars:?}", set.params(), set.epoch());
            self.breaches.push((claim, circumstances));
        }
    }

    /// No finding may call a file false that a sound holder sent. `senders` has each input's seat.
    pub(crate) fn require_no_false_charge(&mut self, findings: &[Finding], senders: &[usize]) {
        let is_charge = |fault: &Fault| {
            matches!(
                fault,
                Fault::Forged | Fault::Disagrees | Fault::OtherFingerprints
            )
        };
        // A false share of a fresh unconditional set is called false. Its holder was warned at the repair.
        let is_excluded = |seat: &usize| {
            self.now.liars.contains(seat)
                || self.now.set.epoch() == 0 && !self.now.misled.is_empty()
        };
        let is_fair = findings.iter().all(|finding| {
            !is_charge(&finding.fault) || senders.get(finding.input).is_some_and(is_excluded)
        });
        self.require(is_fair, "an honest holder was called a liar");
    }
}

/// The seat that really sent each of the files that `inputs` found in `sent`. The user's own is left out.
pub(crate) fn senders(inputs: &Inputs<'_>, sent: &[Sent]) -> Vec<usize> {
    let files = inputs.files().iter();
    files
        .filter_map(|file| Some(sent.get(file.origin().source)?.0))
        .collect()
}
