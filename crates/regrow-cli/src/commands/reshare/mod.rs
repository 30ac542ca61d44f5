//! `regrow reshare`: on a board, or file by file for MSR sets and scripts.

mod board;
mod home;
mod join;
mod new_holder;
mod next;
mod old_holder;
mod old_kit;
mod propose;
mod show;
mod status;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Reshare {
    /// Step 1, everyone: put your request on the board, a folder that all of you share
    Join(join::Join),
    /// Step 2, one old holder: make a proposal of the requests
    Propose(propose::Propose),
    /// Step 3, everyone, on one call and until it says done: take every step that you can
    Next(next::Next),
    /// Show who has done what
    Status(status::Status),
    /// Give up, and erase your keys
    Abandon(join::Abandon),
    /// With no board, each dealer: approve the proposal, and make a parcel for each new holder
    Deal(old_holder::Deal),
    /// With no board, each new holder: add up your parcels into a draft and a receipt
    Accept(new_holder::Accept),
    /// With no board, each new holder: turn your draft and everyone's receipts into your share
    Finish(new_holder::Finish),
}

impl Reshare {
    pub(crate) fn run(self) -> Result {
        match self {
            Self::Join(step) => step.run(),
            Self::Propose(step) => step.run(),
            Self::Next(step) => step.run(),
            Self::Status(step) => step.run(),
            Self::Abandon(step) => step.run(),
            Self::Deal(step) => step.run(),
            Self::Accept(step) => step.run(),
            Self::Finish(step) => step.run(),
        }
    }
}
