//! What the user has given, and whether their own share is sound.

use regrow::desk::{Described, vouches_for};
use regrow::inputs::{Description, Origin};
use regrow::{Fault, GroupTally, Kind, Purpose, Reason, Seat, Set, stream};
use serde::Serialize;

use super::Nothing;
use crate::desk::{Desk, origins};
use crate::key_words::{self, NotedWords};
use crate::notice::{Failure, Notice, Result};
use crate::view;

/// Nothing in it has been verified.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Survey {
    items: Vec<Item>,
    own: Option<OwnShare>,
    /// Why the user's own files must be sorted out before a secret is recovered.
    own_doubt: Option<Notice>,
    /// The names of the user's files that have keys.
    keys: Vec<String>,
    #[cfg_attr(feature = "types", ts(type = "Purpose | null"))]
    key_purpose: Option<Purpose>,
    key_words: Option<NotedWords>,
    shares: Option<Tally>,
    /// Shares that go by the label of the user's own, which does not vouch for them.
    rivals: Option<Tally>,
    pieces: Option<Tally>,
    /// Where each group stands, if the shares are of a policy and too few.
    groups: Option<Groups>,
    /// The names of the files that have boxes.
    boxes: Vec<String>,
    has_box_key: bool,
    problems: Vec<Notice>,
    warnings: Vec<Notice>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
struct OwnShare {
    set: view::ShareSet,
    seat: u8,
}

/// One regrow file.
#[derive(Default, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Item {
    #[cfg_attr(feature = "types", ts(type = "Kind | null"))]
    kind: Option<Kind>,
    source: String,
    seat: Option<u8>,
    sender: Option<u8>,
    name: Option<String>,
    set: Option<view::ShareSet>,
    terms: Option<view::Terms>,
    #[cfg_attr(feature = "types", ts(type = "Purpose | null"))]
    purpose: Option<Purpose>,
    /// Whether an earlier share or piece is from the same seat of the same set.
    is_repeat: bool,
}

/// Which seats of a set have answered.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
struct Tally {
    set: view::ShareSet,
    present: Vec<u8>,
    needed: usize,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
struct Groups {
    needed: usize,
    complete: usize,
    #[cfg_attr(feature = "types", ts(type = "GroupTally[]"))]
    groups: Vec<GroupTally>,
}

/// Only the library can tell whether a group is complete, so it is asked for the secret, which goes nowhere.
/// Shares from before or after their group's reshare go to `problems`.
fn groups(desk: &Desk<'_>, problems: &mut Vec<Notice>) -> Option<Groups> {
    let mut shares = desk.files.answers(Kind::Share).ok()?;
    let error = shares.combine(|| Ok(std::io::sink())).err()?;
    let Reason::TooFewGroups {
        needed,
        complete,
        groups,
        ..
    } = error.reason()?.clone()
    else {
        return None;
    };
    let mut findings = error.findings().to_vec();
    findings.retain(|found| {
        matches!(
            found.fault,
            Fault::OlderEpoch { .. } | Fault::NewerEpoch { .. }
        )
    });
    problems.extend(Notice::of_findings(&findings, &origins(&shares.inputs)));
    Some(Groups {
        needed,
        complete,
        groups,
    })
}

/// A share or a piece, and the seat that it comes from.
struct Answer {
    kind: Kind,
    set: Set,
    from: Seat,
    origin: Origin,
}

pub(super) fn survey(_: Nothing, desk: &Desk<'_>) -> Result<Survey> {
    let survey = desk.files.survey();
    let keys = desk.files.keys();
    let mut problems = Vec::from_iter(survey.problems.iter().map(Notice::from));
    let mut warnings = Vec::new();
    for (origin, warning) in survey.warnings {
        let notices = Notice::of_warnings([warning]).into_iter();
        warnings.extend(notices.map(|notice| notice.at(&origin)));
    }
    let mut answers = Vec::new();
    let files = survey.files.into_iter();
    let items = Vec::from_iter(files.map(|file| item(file, &mut answers)));

    let own = survey.own.as_ref().ok().and_then(Option::as_ref);
    let own_set = own.map(|(set, _)| set);
    let is_own = |set: &Set| own_set.is_none_or(|own| vouches_for(own, set));
    let is_rival = |set: &Set| {
        !is_own(set) && own_set.is_some_and(|own| own.terms().label() == set.terms().label())
    };
    let shares = fullest(&answers, Kind::Share, is_own);
    let rivals = fullest(&answers, Kind::Share, is_rival);
    let pieces = own_set.or(fullest(&answers, Kind::Piece, |_| true));
    for answer in &answers {
        let used = if answer.kind == Kind::Share {
            shares
        } else {
            pieces
        };
        // The screen explains the rivals, and an own share of another set, and blames neither.
        let is_mine = own.is_some_and(|(set, seat)| (set, *seat) == (&answer.set, answer.from));
        let is_of_policy = used
            .is_some_and(|used| used.terms().policy().is_some() && vouches_for(used, &answer.set));
        let is_shown =
            answer.kind == Kind::Share && (is_mine || is_of_policy || rivals == Some(&answer.set));
        if let Some(used) = used.filter(|&used| *used != answer.set && !is_shown) {
            let fault = answer.set.fault_among(used);
            problems.push(Notice::of_fault(&fault, Some(answer.from)).at(&answer.origin));
        }
    }
    let has_pieces = answers.iter().any(|answer| answer.kind == Kind::Piece);
    let tally = |kind, set: Option<&Set>| set.map(|set| tally(&answers, kind, set));
    Ok(Survey {
        items,
        own: own.map(|(set, seat)| OwnShare {
            set: view::set(set),
            seat: seat.get(),
        }),
        own_doubt: survey.own.as_ref().err().map(Notice::from),
        keys: keys.names().map(String::from).collect(),
        key_purpose: keys.identity().purpose(),
        key_words: key_words::noted(desk),
        shares: tally(Kind::Share, shares),
        rivals: tally(Kind::Share, rivals),
        pieces: tally(Kind::Piece, pieces.filter(|_| has_pieces)),
        groups: shares
            .and_then(|set| set.terms().policy())
            .and_then(|_| groups(desk, &mut problems)),
        boxes: survey.boxes.into_iter().map(|origin| origin.name).collect(),
        has_box_key: keys.has_box_key(),
        problems,
        warnings,
    })
}

fn item(file: Described, answers: &mut Vec<Answer>) -> Item {
    let mut item = Item {
        kind: file.kind,
        source: file.origin.name.clone(),
        ..Item::default()
    };
    match file.description {
        Description::Basics(info) => {
            item.seat = info.seat.map(Seat::get);
            item.sender = info.sender.map(Seat::get);
            let seated = info.terms.as_ref().zip(info.seat);
            item.name = seated.and_then(|(terms, seat)| terms.holder(seat).map(String::from));
            item.set = info.set.as_ref().map(view::set);
            item.terms = info.terms.as_ref().map(view::terms);
            if let (Some(set), Some(from)) = (info.set, info.sender.or(info.seat)) {
                let (kind, origin) = (info.kind, file.origin);
                item.is_repeat = present(answers, kind, &set).contains(&from);
                answers.push(Answer {
                    kind,
                    set,
                    from,
                    origin,
                });
            }
        }
        Description::Request(request) => {
            item.seat = Some(request.seat().get());
            item.name = request.name().map(String::from);
            item.purpose = Some(request.purpose());
        }
        Description::Receipt(receipt) => item.seat = Some(receipt.seat().get()),
        Description::Proof(proof) => item.seat = Some(proof.seat().get()),
        _ => {}
    }
    item
}

fn present(answers: &[Answer], kind: Kind, set: &Set) -> Vec<Seat> {
    let answers = answers
        .iter()
        .filter(|one| one.kind == kind && one.set == *set);
    let mut seats = Vec::from_iter(answers.map(|answer| answer.from));
    seats.sort_unstable();
    seats.dedup();
    seats
}

fn needed(kind: Kind, set: &Set) -> usize {
    match kind {
        Kind::Share => set.params().k(),
        _ => set.params().d(),
    }
}

fn tally(answers: &[Answer], kind: Kind, set: &Set) -> Tally {
    Tally {
        set: view::set(set),
        present: view::seats(present(answers, kind, set)),
        needed: needed(kind, set),
    }
}

/// A set that has enough answers, or else the one that has most, or else the latest. This only draws the
/// picture: the library decides again what may be used.
fn fullest(answers: &[Answer], kind: Kind, admits: impl Fn(&Set) -> bool) -> Option<&Set> {
    let answered = answers.iter().filter(|answer| answer.kind == kind);
    let sets = answered.map(|answer| &answer.set).filter(|set| admits(set));
    sets.rev().max_by_key(|set| {
        let count = present(answers, kind, set).len();
        (count >= needed(kind, set), count, set.epoch())
    })
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Checked {
    set: view::ShareSet,
    seat: u8,
    warnings: Vec<Notice>,
}

/// Checks every byte of the user's own share.
pub(super) fn check(_: Nothing, desk: &Desk<'_>) -> Result<Checked> {
    let mut share = desk.files.own()?;
    let blame = Failure::at(share.file().origin());
    let verified = stream::verify(share.file()).map_err(blame)?;
    Ok(Checked {
        set: view::set(&verified.set),
        seat: verified.seat.get(),
        warnings: Notice::of_warnings(verified.warnings()),
    })
}
