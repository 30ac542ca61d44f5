//! The reshare protocol, run over a *board*: a shared folder or a group chat, on which an attacker
//! may read, add, change and withhold files.
//!
//! 1. Everyone [joins](State::join): they post a request with a fresh age key and a fresh Ed25519
//!    key. An old holder adds proofs that they have their share.
//! 2. Anyone with a share [proposes](Board::propose) the participants and the new terms.
//! 3. Everyone [approves](State::approve_in_view), on a call where they compare the proposal's hash
//!    as 16 check words. Only that call authenticates the keys.
//! 4. Each dealer posts a signed [deal](State::deal): one encrypted parcel for each new holder.
//! 5. Each new holder adds up their parcels, and posts a signed receipt.
//! 6. If the receipts pass the check in [`reshare`](crate::reshare), each new holder
//!    [stores](State::finish) their share and posts a signed [confirmation](State::confirm).
//!
//! Anyone may [withdraw](State::withdraw) at any step, and join again on the same board.
//!
//! [`State::next`] is the state machine. A step that changes the state returns only the state's new
//! bytes, so that the caller must store them before posting anything that depends on them.
//!
//! `conditions.rs` lists the safety checks, and `attacks/` tests what happens without each.
//! docs/scheme.md has the security argument. The protocol is regrow's own, and unaudited.

mod approval;
#[cfg(test)]
mod attacks;
mod check;
mod conditions;
mod contents;
mod deal;
mod names;
mod post;
mod progress;
mod proposal;
mod propose;
mod proven;
mod request;
mod state;
mod steps;
mod withdrawal;

pub use contents::{Board, WholeDeals};
pub use post::Post;
pub use progress::{Outcome, ParticipantStatus, Progress, Retirement, Stage};
pub use proposal::{Participant, Proposal};
pub use propose::Wishes;
pub use request::{JoinRequest, Person};
pub use state::State;
pub use steps::Next;

/// Parses a post or a state, and writes it again from the parsed values.
pub fn reencode(
    kind: regrow_core::value::Kind,
    file: &[u8],
) -> Result<Vec<u8>, regrow_core::outcome::Error> {
    use regrow_core::format::record::Message;
    Ok(match kind {
        regrow_core::value::Kind::BoardKey => State::from_record(file)?.to_record().to_vec(),
        _ => contents::PostRecord::from_record(file)?
            .to_record()
            .to_vec(),
    })
}
