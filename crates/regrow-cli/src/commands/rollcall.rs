//! `regrow prove` and `regrow rollcall`.

use std::path::PathBuf;

use clap::Args;
use regrow::rollcall::{self, Proof, Standing};
use regrow::{Code, Fault, Kind, Mode, Plan};

use crate::cli::{Force, Keys};
use crate::failure::{Failure, Result, describe};
use crate::files::{Destination, Form, Loader};
use crate::talk;

fn challenge(text: &str) -> std::result::Result<String, &'static str> {
    if text.trim().is_empty() {
        Err("it must not be empty")
    } else {
        Ok(text.into())
    }
}

#[derive(Args)]
pub(crate) struct Prove {
    /// Your own share
    share: PathBuf,
    /// The words that the caller chose; case and spaces do not count
    #[arg(long, value_name = "TEXT", value_parser = challenge)]
    challenge: String,
    /// Where the proof goes; it is a few lines of text
    #[arg(short, long, value_name = "PROOF")]
    output: PathBuf,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Prove {
    pub(crate) fn run(self) -> Result {
        let mut share = Loader::new(&self.keys)?.one(&self.share, Kind::Share)?;
        let (set, seat) = share.share()?;
        let output = Destination::new(&self.output, Form::Text(Kind::Proof), self.force)?;
        output.write(
            &share
                .parse(|share| rollcall::prove(share, &self.challenge))?
                .to_bytes(),
        )?;
        talk::say(format!(
            "Your share is sound. Wrote {}, the proof of {}.",
            output.name,
            talk::seat(set.terms(), seat)
        ));
        if set.params().mode() == Mode::Unconditional {
            talk::warn(
                "a proof holds hashes of parts of your share. Against anyone who sees it, this set's secrecy is\n\
                 no longer unconditional: it rests on BLAKE3. Send it privately.",
            );
        }
        talk::say("Next: send it to the holder who called the roll.");
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Rollcall {
    /// Your own share
    share: PathBuf,
    /// The words that you sent out; never use the same ones twice
    #[arg(long, value_name = "TEXT", value_parser = challenge)]
    challenge: String,
    /// Files or folders
    #[arg(value_name = "PROOF")]
    proofs: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
}

impl Rollcall {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let mut share = loader.one(&self.share, Kind::Share)?;
        let (names, proofs) = loader.messages(
            &self.proofs,
            Kind::Proof,
            |file| Proof::read(file),
            |failure| {
                failure.warn();
                Ok(())
            },
        )?;
        let roll = share.parse(|share| rollcall::call(share, &self.challenge, &proofs))?;
        let (terms, params) = (roll.set.terms(), roll.set.params());

        let mut lines = vec![format!(
            "Roll call of {}\n\n  seat  standing  holder",
            talk::set(&roll.set)
        )];
        for &(seat, standing) in &roll.seats {
            let word = match standing {
                Standing::Own => "you",
                Standing::Proved => "proved",
                Standing::Failed => "FAILED",
                Standing::Spare => "spare",
                _ => "MISSING",
            };
            lines.push(
                format!(
                    "  {:>4}  {word:<8}  {}",
                    seat.get(),
                    terms.holder(seat).unwrap_or_default()
                )
                .trim_end()
                .into(),
            );
        }
        let is_good = |standing| matches!(standing, Standing::Own | Standing::Proved);
        let good = roll
            .seats
            .iter()
            .filter(|(_, standing)| is_good(*standing))
            .count();
        let margin = |needed: usize, verb: &str, lacking: &str| match good.checked_sub(needed) {
            Some(0) => format!("It can {verb} no more losses."),
            Some(1) => format!("It can {verb} 1 more loss."),
            Some(more) => format!("It can {verb} {more} more losses."),
            None => format!("These are too few to {lacking}, which takes {needed}."),
        };
        lines.push(format!("\nThat makes {}.", talk::count(good, "good share")));
        lines.extend([
            margin(params.d(), "repair", "repair a share"),
            margin(params.k(), "survive", "give the secret"),
        ]);
        talk::print(lines.join("\n"))?;
        roll.findings
            .iter()
            .for_each(|finding| talk::warn(describe(finding, &names)));
        if Plan::new(terms, 0).is_ok_and(|plan| plan.code == Code::Msr) {
            talk::say(
                "note: in this set a proof covers the share's key; for the rest, it relies on the prover's own check.",
            );
        }

        let unproved = roll
            .seats
            .iter()
            .filter(|&&(seat, standing)| !is_good(standing) && !params.is_spare(seat));
        let unproved: Vec<_> = unproved.map(|&(seat, _)| talk::seat(terms, seat)).collect();
        if unproved.is_empty() {
            return Ok(());
        }
        let hint = "ask them to run `regrow prove` with this challenge; whoever has lost their share runs `regrow request`";
        let all = |is: fn(&Fault) -> bool| {
            roll.findings.len() == proofs.len().max(1)
                && roll.findings.iter().all(|found| is(&found.fault))
        };
        let hint = if all(|fault| *fault == Fault::OtherChallenge) {
            "every proof answers another challenge: check how you spelt yours, and put it in quotes"
        } else if all(Fault::is_other_set) {
            "every proof is from another set: your own share may be the wrong one, or from before a reshare"
        } else {
            hint
        };
        Err(Failure::new(format!("not proved: {}", talk::list(unproved))).hint(hint))
    }
}
