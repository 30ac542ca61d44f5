//! Answering a roll call, and taking one.

use regrow::Kind;
use regrow::rollcall::{self, Proof};
use serde::Deserialize;
use serde_json::json;

use crate::desk::Desk;
use crate::host::Sink;
use crate::notice::{Failure, Notice, Result};
use crate::view;

#[derive(Deserialize)]
pub(crate) struct Challenge {
    challenge: String,
}

impl Challenge {
    pub(super) fn prove(self, desk: &Desk<'_>) -> Result {
        let mut share = desk.files.own()?;
        let proof = rollcall::prove(share.file(), &self.challenge)?;
        let stem = format!("proof-{}", share.set.terms().slug(share.seat));
        Ok(json!({
            "proof": Sink::holding(desk.host, &proof.to_bytes()).finish(Kind::Proof, &stem)?,
            "warnings": Notice::of_warnings(rollcall::prover_warnings(&share.set)),
        }))
    }

    /// The holder of a proof that cannot be read counts as missing; the survey names the file.
    pub(super) fn call(self, desk: &Desk<'_>) -> Result {
        let mut share = desk.files.own()?;
        let mut origins = Vec::new();
        let mut proofs = Vec::new();
        for file in desk.files.of(Kind::Proof).files_mut() {
            if let Ok(proof) = file.parse(|file| Proof::read(file)) {
                origins.push(file.origin().clone());
                proofs.push(proof);
            }
        }
        let roll = rollcall::call(share.file(), &self.challenge, &proofs)
            .map_err(Failure::among(&origins))?;
        Ok(json!({
            "set": view::set(&roll.set),
            "seats": roll.seats,
            "good": roll.good(),
            "unproved": roll.unproved(),
            "findings": Notice::of_findings(&roll.findings, &origins),
            "warnings": Notice::of_warnings(roll.warnings()),
        }))
    }
}
