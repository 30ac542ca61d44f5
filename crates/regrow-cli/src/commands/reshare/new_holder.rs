//! `regrow reshare accept` and `finish`.

use std::path::PathBuf;

use clap::Args;
use regrow::Kind;
use regrow::keys::Identity;
use regrow::reshare::{self, Finished, Receipt};

use crate::args::{Force, Keys};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Form, Loader};
use crate::ui;

#[derive(Args)]
pub(crate) struct Accept {
    /// One from each dealer: files or folders
    #[arg(value_name = "PARCEL", required = true)]
    parcels: Vec<PathBuf>,
    /// The identity.txt of your request
    #[arg(short, long, value_name = "IDENTITY")]
    identity: PathBuf,
    /// Where the draft goes; it is as private as a share
    #[arg(short, long, value_name = "DRAFT")]
    output: PathBuf,
    /// Where the receipt goes; it is public text
    #[arg(long, value_name = "RECEIPT")]
    receipt: PathBuf,
    #[command(flatten)]
    force: Force,
}

impl Accept {
    pub(crate) fn run(self) -> Result {
        if std::path::absolute(&self.output).ok() == std::path::absolute(&self.receipt).ok() {
            return Err(Failure::usage(
                "the draft and the receipt need different names",
            ));
        }
        let loader = Loader::new(&Keys {
            identity: vec![self.identity],
        })?;
        let mut parcels = loader.all(&self.parcels, Kind::Parcel);
        let draft = Destination::repeatable(&self.output, Form::Binary, self.force)?;
        let receipt =
            Destination::repeatable(&self.receipt, Form::Text(Kind::Receipt), self.force)?;

        let mut sink = draft.start()?;
        let no_keys = Identity::default();
        let identity = loader.identity.as_ref().unwrap_or(&no_keys);
        let accepted = reshare::accept(parcels.inputs.files_mut(), identity, &mut sink);
        let accepted =
            accepted.map_err(|error| Failure::of(&error, &parcels.names(), &[&draft.name]))?;
        parcels.warn(&accepted.findings);
        // The draft comes first: the receipt tells the others that it exists.
        files::commit_all([
            (&draft, sink),
            (&receipt, receipt.holding(&accepted.receipt.to_bytes())?),
        ])?;

        let terms = &accepted.terms;
        let seat = accepted.receipt.seat();
        ui::say(format!(
            "Wrote {}, the draft of {} in a set where\n{}.",
            draft.name,
            ui::seat(terms, seat),
            ui::rule(terms)
        ));
        ui::say(format!(
            "\nThe proposal's words:\n{}",
            ui::words(&accepted.proposal)
        ));
        for (dealer, words) in &accepted.parcels {
            ui::say(format!(
                "The words of the parcel from old seat {dealer}:\n{}",
                ui::words(words)
            ));
        }
        ui::say(format!(
            "\nNext: anyone can write a parcel, so hear its words from its dealer. Then send {} to\n\
             every other new holder, and when you have all {} receipts, your own too, run\n  \
             regrow reshare finish {} RECEIPT... -o share-{seat}.regrow",
            receipt.name,
            terms.params().n(),
            ui::quoted(&self.output),
        ));
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Finish {
    /// Your draft
    draft: PathBuf,
    /// One from each new holder, your own too: files or folders
    #[arg(value_name = "RECEIPT", required = true)]
    receipts: Vec<PathBuf>,
    /// Where the new share goes
    #[arg(short, long, value_name = "SHARE")]
    output: PathBuf,
    /// Write the share as text, as an output named *.txt also does
    #[arg(short, long)]
    armor: bool,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Finish {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let mut draft = loader.one(&self.draft, Kind::Draft)?;
        let (names, receipts) =
            loader.messages(&self.receipts, Kind::Receipt, |file| Receipt::read(file))?;
        let output = Destination::repeatable(
            &self.output,
            Form::of(Kind::Share, self.armor, &self.output),
            self.force,
        )?;

        let mut sink = output.start()?;
        let Finished {
            set, seat, words, ..
        } = reshare::finish(&mut draft.file, &receipts, &mut sink).map_err(|error| {
            let inputs = if error.findings().is_empty() {
                std::slice::from_ref(&draft.name)
            } else {
                &names
            };
            Failure::of(&error, inputs, &[&output.name])
        })?;
        output.commit(sink)?;

        ui::say(format!(
            "Wrote {}: the share of {}\nin {}, epoch {}. Its check words are:\n\n{}\n\n\
             Next: check that every new holder has finished with these same words. Then the old shares may be\n\
             destroyed, with the drafts, parcels and identities. Until they are, k old shares still open the secret.\n\
             A dealer who cheated could have spoilt the new set. If you doubt one, first run\n\
             `regrow combine --check` on ALL the new shares, on a machine that you would trust with the secret.",
            output.name,
            ui::seat(set.terms(), seat),
            ui::set(&set),
            set.epoch(),
            ui::words(&words),
        ));
        Ok(())
    }
}
