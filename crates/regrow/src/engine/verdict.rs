//! The one place where a result becomes verified.
//!
//! A pass hands over its output wrapped in [`Unverified`], whose field only this file can reach. So
//! no secret and no share gets to a caller without [`decide`], or [`Unverified::salvage`], which says
//! what it is. docs/security.md has the reasons for each rule.

use std::collections::BTreeSet;

use super::fingerprint::{ComputedFingerprint, is_sponsored};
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
    /// For a secret of a reshared set: of the holders' shares, encoded again from it.
    pub(super) implied: Vec<ComputedFingerprint>,
    pub(super) vote: Vote,
}

impl Evidence {
    /// Whether the set's id vouches for this secret, as far as it vouches for any.
    pub(super) fn ties_secret_to(&self, set: &Set) -> bool {
        set.params().mode() == Mode::Unconditional
            || matching_seats(set, &self.fingerprints) >= set.params().k()
    }
}

/// How the inputs stand to a result. All that came in one file is one voice.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    /// The voices that agree with it, in the stripe where damage leaves the fewest.
    pub(super) support: usize,
    /// The inputs with an intact chunk that does not fit it.
    pub(super) dissent: usize,
    pub(super) seat_claimed_twice: bool,
    /// The highest seat that agrees, and the highest that does not.
    last_backer: Option<Seat>,
    last_dissenter: Option<Seat>,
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
            last_backer: backed_seats.last().copied(),
            last_dissenter: dissenters().map(|claim| claim.seat).max(),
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
    /// Inputs disagree, and too few are for this result. Another may do better.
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

/// What the rules make of some evidence.
type Ruling = Result<Vec<Warning>, Doubt>;

/// Judges a secret. `has_rival` is asked only about a disputed one, and says whether another is valid too.
pub(super) fn decide_secret<W>(
    set: &Set,
    secret: Unverified<W>,
    evidence: &Evidence,
    has_rival: impl FnOnce() -> Result<bool, Error>,
) -> Result<Verdict<W>, Error> {
    let is_disputed = evidence.vote.dissent > 0;
    let ruling = if !evidence.is_complete || !evidence.tag_holds {
        Err(Doubt::Wrong)
    } else if !evidence.ties_secret_to(set) {
        Err(Doubt::Untied)
    } else if set.params().mode() == Mode::Unconditional {
        match by_vote(set, Kind::Share, evidence.vote) {
            Ok(_) if is_disputed && has_rival()? => Err(Doubt::Deadlocked),
            ruling => ruling,
        }
    } else {
        let misfits = contested_seats(set, &evidence.implied);
        if misfits.is_empty() {
            Ok(Vec::new())
        } else if !is_disputed || !has_rival()? {
            Ok(vec![Warning::ReshareMisfits(misfits)])
        } else if set.params().n() >= 2 * set.params().k() {
            Err(Doubt::Outvoted)
        } else {
            Err(Doubt::Deadlocked)
        }
    };
    Ok(Verdict::new(secret, ruling))
}

/// Judges the share for `seat` that some pieces gave.
pub(super) fn decide_share<W>(
    set: &Set,
    seat: Seat,
    share: Unverified<W>,
    evidence: &Evidence,
) -> Verdict<W> {
    let vote = evidence.vote;
    let is_outsider =
        |seat: Option<Seat>| seat.is_some_and(|seat| seat.index() >= set.params().d());
    let ruling = if !evidence.is_complete {
        Err(Doubt::Wrong)
    } else if set.params().mode() == Mode::Unconditional {
        by_vote(set, Kind::Piece, vote)
    } else if matching_seats(set, &evidence.fingerprints) == 0 {
        Err(Doubt::Wrong)
    } else if !is_sponsored(set, seat) || is_outsider(vote.last_backer) {
        Ok(Vec::new())
    } else if is_outsider(vote.last_dissenter) {
        // The fingerprint is only the sponsors' word, so one of them may be the liar.
        Err(Doubt::Deadlocked)
    } else {
        Ok(vec![Warning::OnlySponsors {
            d: set.params().d(),
        }])
    };
    Verdict::new(share, ruling)
}

impl<W> Verdict<W> {
    fn new(result: Unverified<W>, ruling: Ruling) -> Self {
        match ruling {
            Err(doubt) => Self::Doubted(doubt, result),
            Ok(warnings) => Self::Accepted(Accepted {
                output: result.0,
                checked: !warnings.contains(&Warning::UncheckedShare),
                warnings,
            }),
        }
    }
}

/// The rule for the `inputs` of a set that has no fingerprints.
fn by_vote(set: &Set, inputs: Kind, vote: Vote) -> Ruling {
    if vote.dissent > 0 && vote.seat_claimed_twice {
        Err(Doubt::Deadlocked)
    } else if vote.dissent > 0 && vote.support < voices_needed(set, inputs) {
        Err(Doubt::Outvoted)
    } else if inputs == Kind::Piece && vote.support <= set.params().d() {
        Ok(vec![Warning::IdVouchesForNothing, Warning::UncheckedShare])
    } else {
        Ok(vec![Warning::IdVouchesForNothing])
    }
}

/// The holders whose fingerprints do not fit a secret, unless enough fit to put it beyond doubt.
///
/// After a reshare each fingerprint is its holder's own word. k-1 liars who know the payload can fit
/// another secret to themselves and to k-1 honest holders, but to no more.
fn contested_seats(set: &Set, implied: &[ComputedFingerprint]) -> Vec<Seat> {
    let misfits = implied.iter().filter(|found| !found.matches(set));
    let misfits: Vec<_> = misfits.map(ComputedFingerprint::seat).collect();
    if implied.len() - misfits.len() >= 2 * set.params().k() - 1 {
        Vec::new()
    } else {
        misfits
    }
}

fn matching_seats(set: &Set, fingerprints: &[ComputedFingerprint]) -> usize {
    let has_match = |seat: &_| {
        fingerprints
            .iter()
            .any(|found| found.seat() == *seat && found.matches(set))
    };
    set.params().seats().filter(has_match).count()
}
