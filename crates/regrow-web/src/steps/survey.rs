//! What the user has given, and whether their own share is sound.

use regrow::desk::Described;
use regrow::inputs::{Description, Origin};
use regrow::{Fault, Kind, Reason, Seat, Set, SetId, stream};
use serde_json::{Value, json};

use crate::desk::{Desk, Kept};
use crate::notice::{Failure, Notice, Result};
use crate::{key_words, view};

/// A share or a piece, and the seat that it comes from.
struct Answer {
    kind: Kind,
    set: Set,
    from: Seat,
    origin: Origin,
}

/// Reads only headers and trailers, so nothing in it has been verified.
pub(super) fn survey(desk: &Desk<'_>) -> Value {
    let survey = desk.files.survey();
    let mut problems = Vec::from_iter(survey.problems.iter().map(Notice::from));
    let mut warnings = Vec::new();
    for (origin, warning) in survey.warnings {
        let notices = Notice::of_warnings([warning]).into_iter();
        warnings.extend(notices.map(|notice| notice.at(&origin)));
    }
    let mut answers = Vec::new();
    let files = survey.files.into_iter();
    let items = Vec::from_iter(files.map(|file| item(file, &mut answers)));
    let claimed = survey.claim.share();
    let own_set = claimed.map(|(set, _)| set);
    let mut strangers = Vec::new();
    let [shares, pieces] =
        [Kind::Share, Kind::Piece].map(|kind| tally(own_set, kind, &answers, &mut strangers));
    if survey.is_disputed {
        // The stranger may be the user's own share, and to blame it would steer their choice.
        problems.push(Notice::of_reason(&Reason::OwnShareInDoubt));
        strangers.retain(|(fault, _)| !matches!(fault, Fault::OtherSet(_)));
    }
    for (fault, answer) in strangers {
        problems.push(Notice::of_fault(&fault, Some(answer.from)).at(&answer.origin));
    }
    let keys = desk.files.keys();
    json!({
        "items": items,
        "claim": Kept::from(survey.claim),
        "own": claimed.filter(|_| !survey.is_disputed),
        "isDisputed": survey.is_disputed,
        "keys": Vec::from_iter(keys.names()),
        "hasRequestKey": keys.has_request(),
        "keyPurpose": keys.identity().purpose(),
        "keyWords": key_words::noted(desk),
        "shares": shares,
        "pieces": pieces,
        "problems": problems,
        "warnings": warnings,
    })
}

fn item(file: Described, answers: &mut Vec<Answer>) -> Value {
    let Described {
        origin,
        kind,
        description,
    } = file;
    let mut item = match description {
        Description::Basics(info) => {
            if let (Some(set), Some(from)) = (&info.set, info.sender.or(info.seat)) {
                answers.push(Answer {
                    kind: info.kind,
                    set: set.clone(),
                    from,
                    origin: origin.clone(),
                });
            }
            json!({
                "seat": info.seat,
                "sender": info.sender,
                "name": info.terms.as_ref().zip(info.seat).and_then(|(terms, seat)| terms.holder(seat)),
                "set": info.set.as_ref().map(view::set),
                "terms": info.terms.as_ref().map(view::terms),
            })
        }
        Description::Request(request) => json!({
            "seat": request.seat(),
            "name": request.name(),
            "purpose": request.purpose(),
            "words": request.words().as_slice(),
        }),
        Description::Proposal(proposal) => json!({ "words": proposal.words().as_slice() }),
        Description::Receipt(receipt) => json!({ "seat": receipt.seat() }),
        Description::Proof(proof) => json!({ "seat": proof.seat() }),
        _ => json!({}),
    };
    item["kind"] = json!(kind);
    item["source"] = json!(origin.name);
    item
}

/// Which seats have answered, in the user's own set or else in the commonest. This only draws the
/// picture: the library decides again what may be used.
fn tally<'a>(
    own_set: Option<SetId>,
    kind: Kind,
    all: &'a [Answer],
    strangers: &mut Vec<(Fault, &'a Answer)>,
) -> Option<Value> {
    let answers = || all.iter().filter(|answer| answer.kind == kind);
    let own = all.iter().find(|answer| Some(answer.set.id()) == own_set);
    let support = |one: &&Answer| answers().filter(|other| other.set == one.set).count();
    let commonest = answers().rev().max_by_key(support)?;
    let set = &own.unwrap_or(commonest).set;
    let mut present = Vec::new();
    for answer in answers() {
        if answer.set != *set {
            strangers.push((answer.set.fault_among(set), answer));
        } else if !present.contains(&answer.from) {
            present.push(answer.from);
        }
    }
    let needed = match kind {
        Kind::Share => set.params().k(),
        _ => set.params().d(),
    };
    Some(json!({ "set": view::set(set), "present": present, "needed": needed }))
}

/// Checks every byte of the user's own share.
pub(super) fn check(desk: &Desk<'_>) -> Result {
    let mut share = desk.files.own()?;
    let blame = Failure::at(share.file().origin());
    let verified = stream::verify(share.file()).map_err(blame)?;
    Ok(json!({
        "set": view::set(&verified.set),
        "seat": verified.seat,
        "warnings": Notice::of_warnings(verified.warnings()),
    }))
}
