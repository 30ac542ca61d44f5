//! The one place where a result becomes verified.
//!
//! A pass hands over its output wrapped in [`Unverified`], whose field only this file can reach. So
//! no secret and no share gets to a caller without [`decide`], or [`Unverified::salvage`], which says
//! what it is. docs/security.md has the reasons for each rule.

use std::collections::BTreeSet;

use super::fingerprint::ComputedFingerprint;
use crate::format::Set;
use crate::outcome::{Error, Warning};
use crate::value::{Kind, Mode, Seat};

/// An output that a pass has written, and that may be a forger's.
pub(super) struct Unverified<W>(W);

impl<W> Unverified<W> {
    pub(super) fn new(output: W) -> Self {
        Self(output)
    }

    /// Gives the output up as it is, for a caller who asked for that by name.
    pub(super) fn salvage(self) -> W {
        self.0
    }
}

/// What speaks for a result.
pub(super) struct Evidence {
    /// Whether every stripe was computed.
    pub(super) is_complete: bool,
    /// Whether the payload's tag holds. A share has no tag.
    pub(super) tag_holds: bool,
    /// Of the result itself if it is a share, and otherwise of the shares that it came from or implies.
    pub(super) fingerprints: Vec<ComputedFingerprint>,
    pub(super) vote: Vote,
}

/// How the inputs stand to a result. All that came in one file is one voice.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    /// The voices that agree with it, in the stripe where damage leaves the fewest.
    pub(super) support: usize,
    /// The inputs with an intact chunk that does not fit it.
    pub(super) dissent: usize,
    pub(super) seat_claimed_twice: bool,
}

/// One input's part in a [`Vote`].
pub(super) struct Claim {
    pub(super) voice: usize,
    pub(super) seat: Seat,
    pub(super) disagrees: bool,
}

impl Vote {
    /// `most_damaged` is the most inputs that had nothing to say about any one stripe.
    pub(super) fn count(claims: &[Claim], most_damaged: usize) -> Self {
        let dissenters = || claims.iter().filter(|claim| claim.disagrees);
        let mut spent_voices: BTreeSet<_> = dissenters().map(|claim| claim.voice).collect();
        let mut backed_seats = BTreeSet::new();
        for claim in claims {
            // A copy of another voice's seat confirms nothing.
            if !backed_seats.contains(&claim.seat) && spent_voices.insert(claim.voice) {
                backed_seats.insert(claim.seat);
            }
        }
        let seats: BTreeSet<_> = claims.iter().map(|claim| claim.seat).collect();
        Self {
            support: backed_seats.len().saturating_sub(most_damaged),
            dissent: dissenters().count(),
            seat_claimed_twice: seats.len() < claims.len(),
        }
    }
}

/// A result that may be handed out.
pub(super) struct Accepted<W> {
    pub(super) output: W,
    /// False only for a share of an unconditional set that no spare voice confirmed.
    pub(super) checked: bool,
    /// The limits of what is known about it.
    pub(super) warnings: Vec<Warning>,
}

/// Why a result is held back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// It is wrong, so one of the inputs behind it is.
    Wrong,
    /// Its tag holds, but too few fingerprints match. Whoever supplies k shares chooses the tag's key.
    Untied,
    /// Inputs of an unconditional set disagree, and too few voices are for this result.
    Outvoted,
    /// They disagree in a way that no other choice among them can settle.
    Deadlocked,
}

pub(super) enum Verdict<W> {
    Accepted(Accepted<W>),
    Doubted(Doubt, Unverified<W>),
}

/// How many voices must agree so that k-1 liars cannot be behind a disputed result.
///
/// One honest share is enough for a secret, as liars cannot fit a valid tag to a share that they do
/// not know. A share has no tag, so it takes d honest pieces.
fn voices_needed(set: &Set, inputs: Kind) -> usize {
    let honest = if inputs == Kind::Share {
        1
    } else {
        set.params().d()
    };
    honest + set.params().k() - 1
}

/// Judges the `result` of some `inputs`: a secret from shares, or a share from pieces.
///
/// `has_rival` is asked only about a disputed secret, and says whether another one is valid too.
pub(super) fn decide<W>(
    set: &Set,
    inputs: Kind,
    result: Unverified<W>,
    evidence: &Evidence,
    has_rival: impl FnOnce() -> Result<bool, Error>,
) -> Result<Verdict<W>, Error> {
    let is_secret = inputs == Kind::Share;
    let has_fingerprints = set.params().mode() != Mode::Unconditional;
    let vote = evidence.vote;

    let doubt = if !evidence.is_complete || is_secret && !evidence.tag_holds {
        Some(Doubt::Wrong)
    } else if has_fingerprints {
        let matching = matching_seats(set, &evidence.fingerprints);
        match is_secret {
            true => (matching < set.params().k()).then_some(Doubt::Untied),
            false => (matching == 0).then_some(Doubt::Wrong),
        }
    } else if vote.dissent == 0 {
        None
    } else if vote.seat_claimed_twice {
        Some(Doubt::Deadlocked)
    } else if vote.support < voices_needed(set, inputs) {
        Some(Doubt::Outvoted)
    } else {
        (is_secret && has_rival()?).then_some(Doubt::Deadlocked)
    };

    let checked = is_secret || has_fingerprints || vote.support > set.params().d();
    let mut warnings = Vec::from_iter((!has_fingerprints).then_some(Warning::IdVouchesForNothing));
    warnings.extend((!checked).then_some(Warning::UncheckedShare));
    Ok(match doubt {
        Some(doubt) => Verdict::Doubted(doubt, result),
        None => Verdict::Accepted(Accepted {
            output: result.0,
            checked,
            warnings,
        }),
    })
}

fn matching_seats(set: &Set, fingerprints: &[ComputedFingerprint]) -> usize {
    let has_match = |seat: &_| {
        fingerprints
            .iter()
            .any(|found| found.seat() == *seat && found.matches(set))
    };
    set.params().seats().filter(has_match).count()
}
