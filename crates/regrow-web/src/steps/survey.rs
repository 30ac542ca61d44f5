//! What the user has given, and whether their own share is sound.

use regrow::inputs::{Description, File, Origin};
use regrow::{Error, Kind, Seat, Set, stream};
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::notice::{Failure, Notice, Result};
use crate::view;

/// A share or a piece, and the seat that it comes from.
struct Answer {
    kind: Kind,
    set: Set,
    from: Seat,
    origin: Origin,
}

/// Reads only headers and trailers, so nothing in it has been verified.
pub(super) fn survey(desk: &Desk<'_>) -> Value {
    let mut inputs = desk.all();
    let distrusted = desk.keys.distrusted.iter();
    let mut problems: Vec<_> = distrusted
        .map(|(source, refusal)| Notice::of_refusal(source, refusal.clone()))
        .collect();
    for reject in inputs
        .rejects()
        .iter()
        .filter(|reject| !desk.is_key(reject))
    {
        problems.push(match desk.key_error(reject) {
            Some(error) => Notice::from(error).at(&reject.origin),
            None => Notice::from(reject),
        });
    }
    let mut items = Vec::new();
    let mut answers = Vec::new();
    let mut warnings = Vec::new();
    for file in inputs.files_mut() {
        let origin = file.origin().clone();
        let mended = Notice::of_warnings(file.warnings());
        warnings.extend(mended.into_iter().map(|notice| notice.at(&origin)));
        match describe(file, &mut answers) {
            Ok(item) => items.push(item),
            Err(error) => problems.push(Notice::from(&error).at(&origin)),
        }
    }
    let [shares, pieces] =
        [Kind::Share, Kind::Piece].map(|kind| tally(desk, kind, &answers, &mut problems));
    json!({
        "items": items,
        "keys": desk.keys.sources,
        "keyPurpose": desk.keys.identity.purpose(),
        "keyWords": desk.keys.words,
        "shares": shares,
        "pieces": pieces,
        "problems": problems,
        "warnings": warnings,
    })
}

fn describe(file: &mut File<'_>, answers: &mut Vec<Answer>) -> std::result::Result<Value, Error> {
    let mut item = match file.describe()? {
        Description::Basics(info) => {
            if let (Some(set), Some(from)) = (&info.set, info.sender.or(info.seat)) {
                answers.push(Answer {
                    kind: info.kind,
                    set: set.clone(),
                    from,
                    origin: file.origin().clone(),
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
    item["kind"] = json!(file.kind());
    item["source"] = json!(file.origin().name);
    Ok(item)
}

/// Which seats have answered, in the user's own set or else in the commonest. This only draws the
/// picture: the library decides again what may be used.
fn tally(desk: &Desk<'_>, kind: Kind, all: &[Answer], problems: &mut Vec<Notice>) -> Option<Value> {
    let answers = || all.iter().filter(|answer| answer.kind == kind);
    let own = all
        .iter()
        .find(|answer| Some(answer.set.id()) == desk.own_set());
    let support = |one: &&Answer| answers().filter(|other| other.set == one.set).count();
    let commonest = answers().rev().max_by_key(support)?;
    let set = &own.unwrap_or(commonest).set;
    let mut present = Vec::new();
    for answer in answers() {
        if answer.set != *set {
            let fault = answer.set.fault_among(set);
            problems.push(Notice::of_fault(&fault, Some(answer.from)).at(&answer.origin));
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
    let mut share = desk.own()?;
    let blame = Failure::at(share.file().origin());
    let verified = stream::verify(share.file()).map_err(blame)?;
    Ok(json!({
        "set": view::set(&verified.set),
        "seat": verified.seat,
        "warnings": Notice::of_warnings(verified.warnings()),
    }))
}
