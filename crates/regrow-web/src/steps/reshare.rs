//! The steps that finish a reshare which was proposed with no board.

use regrow::desk::OwnShare;
use regrow::reshare::{self, Proposal};
use regrow::{Kind, Request, Set};
use serde::{Deserialize, Serialize};

use super::{Nothing, require_room_to_deal};
use crate::desk::{Desk, origins};
use crate::host::{Output, Sink};
use crate::notice::{Failure, Notice, Result};
use crate::quiz::{self, Heard, Quiz};
use crate::view;

/// All that a dealer approves.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Overview {
    old: view::ShareSet,
    terms: view::Terms,
    dealers: Vec<u8>,
    cheats: usize,
    words: Vec<&'static str>,
    quizzes: Vec<Quiz>,
    warnings: Vec<Notice>,
}

fn overview(proposal: &Proposal, old: &Set) -> Result<Overview> {
    let quizzes = proposal
        .requests()
        .iter()
        .map(|request| Quiz::new(&request.words()));
    Ok(Overview {
        old: view::set(old),
        terms: view::terms(proposal.terms()),
        dealers: view::seats(proposal.dealers().iter().copied()),
        cheats: proposal.cheats(),
        words: view::words(&proposal.words()),
        quizzes: quizzes.collect::<Result<Vec<_>>>()?,
        warnings: Notice::of_warnings(proposal.warnings(old)),
    })
}

/// The user's share, and a proposal that its holder may deal.
fn reviewed<'a>(desk: &'a Desk<'_>) -> Result<(OwnShare<'a>, Proposal)> {
    let share = desk.files.own()?;
    let mut file = desk.one(Kind::Proposal)?;
    let blame = Failure::at(file.origin());
    let proposal = file.parse(|file| Proposal::read(file)).map_err(&blame)?;
    proposal.review(&share.set, share.seat).map_err(blame)?;
    require_room_to_deal(proposal.terms(), &share.set, proposal.dealers().len())?;
    Ok((share, proposal))
}

pub(super) fn review_proposal(_: Nothing, desk: &Desk<'_>) -> Result<Overview> {
    let (share, proposal) = reviewed(desk)?;
    overview(&proposal, &share.set)
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Deal {
    /// The proposal's words.
    approved: Heard,
    /// From each new holder.
    heard: Vec<Heard>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Dealt {
    parcels: Vec<Parcel>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Parcel {
    seat: u8,
    file: Output,
    words: Vec<&'static str>,
}

impl Deal {
    pub(super) fn take(self, desk: &Desk<'_>) -> Result<Dealt> {
        let (mut share, proposal) = reviewed(desk)?;
        quiz::require(&[proposal.words()], &[self.approved])?;
        let requests = proposal.requests();
        quiz::require(
            &Vec::from_iter(requests.iter().map(Request::words)),
            &self.heard,
        )?;
        let mut sinks: Vec<_> = requests.iter().map(|_| Sink::new(desk.host)).collect();
        let blame = Failure::at(share.file().origin());
        let words = reshare::deal(share.file(), &proposal, &mut sinks).map_err(blame)?;
        let mut parcels = Vec::new();
        for ((request, sink), words) in requests.iter().zip(sinks).zip(words) {
            let holder = proposal.terms().slug(request.seat());
            let stem = format!("parcel-from-{}-for-{holder}", share.seat);
            parcels.push(Parcel {
                seat: request.seat().get(),
                file: sink.finish(Kind::Parcel, &stem)?,
                words: view::words(&words),
            });
        }
        Ok(Dealt { parcels })
    }
}

/// A new seat, and whom its holder must hear before they accept it.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Offer {
    secret_id: Option<String>,
    terms: view::Terms,
    seat: u8,
    words: Vec<&'static str>,
    dealers: Vec<u8>,
    quizzes: Vec<Quiz>,
    findings: Vec<Notice>,
    warnings: Vec<Notice>,
}

pub(super) fn review_parcels(_: Nothing, desk: &Desk<'_>) -> Result<Offer> {
    let mut parcels = desk.files.answers(Kind::Parcel)?;
    let origins = origins(&parcels.inputs);
    let review = parcels.review().map_err(Failure::among(&origins))?;
    let quizzes = review.parcels.iter().map(|(_, words)| Quiz::new(words));
    Ok(Offer {
        secret_id: review.secret_id.map(|id| id.to_string()),
        terms: view::terms(&review.terms),
        seat: review.seat.get(),
        words: view::words(&review.proposal),
        dealers: view::seats(review.parcels.iter().map(|&(dealer, _)| dealer)),
        quizzes: quizzes.collect::<Result<Vec<_>>>()?,
        findings: Notice::of_findings(&review.findings, &origins),
        warnings: Notice::of_warnings(review.warnings),
    })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Accept {
    /// From each dealer.
    heard: Vec<Heard>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Accepted {
    draft: Output,
    receipt: Output,
}

impl Accept {
    pub(super) fn take(self, desk: &Desk<'_>) -> Result<Accepted> {
        let mut parcels = desk.files.answers(Kind::Parcel)?;
        let origins = origins(&parcels.inputs);
        let blame = Failure::among(&origins);
        let review = parcels.review().map_err(&blame)?;
        let words = review.parcels.iter().map(|(_, words)| words.clone());
        quiz::require(&Vec::from_iter(words), &self.heard)?;
        let mut draft = Sink::new(desk.host);
        let accepted = review
            .accept(
                parcels.inputs.files_mut(),
                desk.files.keys().identity(),
                &mut draft,
            )
            .map_err(blame)?;
        let holder = accepted.terms.slug(accepted.receipt.seat());
        let receipt = Sink::holding(desk.host, &accepted.receipt.to_bytes());
        Ok(Accepted {
            draft: draft.finish(Kind::Draft, &format!("draft-{holder}"))?,
            receipt: receipt.finish(Kind::Receipt, &format!("receipt-{holder}"))?,
        })
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Finished {
    /// What it takes before the old shares are destroyed.
    next: Notice,
    set: view::ShareSet,
    seat: u8,
    share: Output,
    words: Vec<&'static str>,
    cheats: usize,
    warnings: Vec<Notice>,
}

pub(super) fn finish(_: Nothing, desk: &Desk<'_>) -> Result<Finished> {
    let receipts = desk.files.receipts();
    let mut share = Sink::new(desk.host);
    let finished = desk.files.finish(&receipts, &mut share);
    let finished = finished.map_err(Failure::among(&receipts.origins))?;
    let stem = format!("share-{}", finished.set.slug(finished.seat));
    Ok(Finished {
        next: Notice::of_remedy(&finished.next),
        set: view::set(&finished.set),
        seat: finished.seat.get(),
        share: share.finish(Kind::Share, &stem)?,
        words: view::words(&finished.words),
        cheats: finished.cheats,
        warnings: Notice::of_warnings(finished.warnings),
    })
}
