//! What the page can ask for. Each step is one or two calls into the library.

mod paper;
mod repair;
mod reshare;
mod rollcall;
mod secret;
mod survey;

use serde::Deserialize;

use crate::desk::Desk;
use crate::notice::{Refusal, Result};

/// The largest secret that the page works on, in MiB. A browser keeps every output until it is saved.
const LARGEST_SECRET: u64 = 256;
/// The most that one step writes, in MiB.
const LARGEST_OUTPUT: u64 = 1024;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Step {
    Survey {},
    Check {},
    Plan(secret::Plan),
    Split(secret::Split),
    Combine {},
    Request(repair::Ask),
    ReviewRequest {},
    Assist(repair::Assist),
    Repair {},
    Prove(rollcall::Challenge),
    RollCall(rollcall::Challenge),
    Propose(reshare::Propose),
    ReviewProposal {},
    Deal(reshare::Deal),
    ReviewParcels {},
    Accept(reshare::Accept),
    Finish {},
    Scan(paper::Scan),
    CheckLines(paper::Lines),
    Print(paper::Keepsake),
    Kit(paper::Keepsake),
}

impl Step {
    pub(crate) fn take(self, desk: &Desk<'_>) -> Result {
        match self {
            Self::Survey {} => Ok(survey::survey(desk)),
            Self::Check {} => survey::check(desk),
            Self::Plan(step) => step.take(),
            Self::Split(step) => step.take(desk),
            Self::Combine {} => secret::combine(desk),
            Self::Request(step) => step.take(desk),
            Self::ReviewRequest {} => repair::review(desk),
            Self::Assist(step) => step.take(desk),
            Self::Repair {} => repair::repair(desk),
            Self::Prove(step) => step.prove(desk),
            Self::RollCall(step) => step.call(desk),
            Self::Propose(step) => step.take(desk),
            Self::ReviewProposal {} => reshare::review_proposal(desk),
            Self::Deal(step) => step.take(desk),
            Self::ReviewParcels {} => reshare::review_parcels(desk),
            Self::Accept(step) => step.take(desk),
            Self::Finish {} => reshare::finish(desk),
            Self::Scan(step) => step.take(desk),
            Self::CheckLines(step) => Ok(step.take()),
            Self::Print(step) => step.print(desk),
            Self::Kit(step) => step.kit(desk),
        }
    }
}

fn require_small_secret(len: u64) -> Result<()> {
    let mebibytes = LARGEST_SECRET;
    if len > mebibytes << 20 {
        return Err(Refusal::SecretTooLarge { mebibytes }.into());
    }
    Ok(())
}

fn require_small_output(len: u64) -> Result<()> {
    let mebibytes = LARGEST_OUTPUT;
    if len > mebibytes << 20 {
        return Err(Refusal::OutputTooLarge { mebibytes }.into());
    }
    Ok(())
}

/// Refuses to write `count` files of the size of a share under `terms`, if that is too much.
fn require_room(terms: &regrow::Terms, secret_len: u64, count: usize) -> Result<u64> {
    require_small_secret(secret_len)?;
    let each = regrow::Plan::new(terms, secret_len)?.share_bytes;
    require_small_output(each.saturating_mul(count as u64))?;
    Ok(each)
}
