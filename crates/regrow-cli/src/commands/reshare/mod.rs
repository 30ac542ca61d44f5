//! `regrow reshare`: two steps for old holders, and two for new ones.

mod new_holder;
mod old_holder;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Reshare {
    /// Step 2, any old holder: make a proposal of the requests that the new holders made in step 1
    Propose(old_holder::Propose),
    /// Step 3, each dealer: approve the proposal, and make a parcel for each new holder
    Deal(old_holder::Deal),
    /// Step 4, each new holder: add up your parcels into a draft and a receipt
    Accept(new_holder::Accept),
    /// Step 5, each new holder: turn your draft and everyone's receipts into your share
    Finish(new_holder::Finish),
}

impl Reshare {
    pub(crate) fn run(self) -> Result {
        match self {
            Self::Propose(step) => step.run(),
            Self::Deal(step) => step.run(),
            Self::Accept(step) => step.run(),
            Self::Finish(step) => step.run(),
        }
    }
}
