//! `regrow reshare status`.

use std::path::PathBuf;

use clap::Args;
use regrow_ceremonies::board::{Board, JoinRequest, Progress, Proposal, Stage};
use serde_json::{Value, json};

use super::board::BoardFolder;
use super::show;
use crate::failure::Result;
use crate::ui;

#[derive(Args)]
pub(crate) struct Status {
    /// The folder that all of you share
    #[arg(long, value_name = "DIR")]
    board: PathBuf,
    /// Print one JSON object, on failure too
    #[arg(long)]
    json: bool,
}

fn fields((proposal, progress): &(Proposal, Progress)) -> Value {
    let people = progress.rows.iter().map(|row| {
        json!({
            "name": row.part.name, "deals": row.part.deals, "stays": row.part.new_seat.is_some(),
            "dealt": row.has_dealt, "accepted": row.has_accepted, "confirmed": row.has_confirmed,
        })
    });
    json!({
        "words": proposal.words().to_string(), "stage": progress.stage.to_string(),
        "waiting_for": progress.waiting_for, "cheats": proposal.cheats(),
        "parent": proposal.old().id().to_string(), "people": Vec::from_iter(people),
    })
}

impl Status {
    pub(crate) fn run(self) -> Result {
        let mut inputs = BoardFolder::open(&self.board)?.inputs()?;
        let mut board = Board::read(inputs.files_mut());
        let latest = Vec::from_iter(board.latest().into_iter().cloned());
        let all = Vec::from_iter(latest.into_iter().map(|proposal| {
            let progress = board.progress(&proposal);
            (proposal, progress)
        }));
        let requests = board.unproposed();
        let findings = board.findings().to_vec();
        show::passed_over(&inputs, &findings);
        if self.json {
            let mut top = match &all[..] {
                [only] => fields(only),
                [] => {
                    json!({ "words": null, "stage": Stage::Propose.to_string(), "waiting_for": [] })
                }
                _ => {
                    json!({ "words": null, "stage": Stage::Approve.to_string(), "waiting_for": [] })
                }
            };
            top["joined"] = json!(Vec::from_iter(requests.iter().map(JoinRequest::name)));
            top["proposals"] = json!(Vec::from_iter(all.iter().map(fields)));
            ui::json::record(top);
            return Ok(());
        }
        if all.len() > 1 {
            ui::print(format!(
                "There are {} proposals. Pick one by its words, on the call.\n",
                all.len()
            ))?;
        }
        for (proposal, progress) in &all {
            ui::warn_of(progress.warnings.clone());
            ui::print(format!(
                "Reshare of {}.\nThen: {}.\nIts words are\n{}\n\n{}\n{}\n",
                ui::set(proposal.old()),
                ui::rule(proposal.terms()),
                ui::words(&proposal.words()),
                show::table(progress),
                show::waiting(progress)
            ))?;
        }
        if all.is_empty() || !requests.is_empty() {
            ui::print(format!(
                "{}\nNo proposal has them in it yet.",
                show::requests(&requests)
            ))?;
        }
        Ok(())
    }
}
