//! `regrow reshare deal`, and what a dealer is shown.

use std::path::PathBuf;

use clap::Args;
use regrow::reshare::{self, Proposal};
use regrow::{Kind, Request, Set};

use crate::args::{Force, Keys};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Folder, Form, Loader};
use crate::ui;
use crate::ui::terminal;

/// Shows all that a dealer approves.
pub(super) fn show(proposal: &Proposal, old: &Set) {
    let terms = proposal.terms();
    let new = proposal.terms().params();
    ui::say(format!(
        "Reshare of {}{}\n",
        ui::set(old),
        ui::secret_id(old)
    ));
    ui::say(format!("  now      {}", ui::rule(old.terms())));
    ui::say(format!("  then     {}", ui::rule(terms)));
    ui::say(format!("  label    {}", terms.label().unwrap_or("(none)")));
    terms
        .date()
        .iter()
        .for_each(|date| ui::say(format!("  date     {date}")));
    terms
        .owner()
        .iter()
        .for_each(|owner| ui::say(format!("  owner    {owner}")));
    if terms.note().or(old.terms().note()).is_some() {
        ui::say(format!("  note     {}", terms.note().unwrap_or("(none)")));
    }
    ui::say(format!(
        "  code     {}, pack {}, {} mode",
        new.code(),
        new.pack(),
        new.mode()
    ));
    ui::say(format!(
        "  dealers  {}",
        ui::list(
            proposal
                .dealers()
                .iter()
                .map(|&seat| ui::seat(old.terms(), seat))
        )
    ));
    ui::say(match proposal.cheats() {
        0 => "  checked  NO".into(),
        cheats => format!(
            "  checked  against {}",
            ui::count(cheats, "cheating dealer")
        ),
    });
    ui::say("\nThe new holders, and the words of their requests:\n");
    for request in proposal.requests() {
        ui::say(format!(
            "  {}{}\n{}",
            ui::seat(terms, request.seat()),
            terms
                .contact(request.seat())
                .map_or(String::new(), |contact| format!(", {contact}")),
            ui::words(&request.words())
        ));
    }
    ui::say("");
    ui::warn_of(proposal.warnings(old));
    ui::say("The proposal's check words are:\n");
}

#[derive(Args)]
pub(crate) struct Deal {
    /// Your own share of the old set
    share: PathBuf,
    /// The proposal that you were sent
    proposal: PathBuf,
    /// The check words have been compared; do not ask
    #[arg(short, long)]
    yes: bool,
    /// The folder for the parcels
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Write the parcels as text
    #[arg(short, long)]
    armor: bool,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Deal {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let mut share = loader.one(&self.share, Kind::Share)?;
        let mut source = loader.one(&self.proposal, Kind::Proposal)?;
        let (old, own) = share.share()?;
        let proposal = source.parse(|file| Proposal::read(file))?;
        proposal
            .review(&old, own)
            .map_err(Failure::about(&source.name))?;

        let folder = Folder::create(&self.output)?;
        let (form, ending) = if self.armor {
            (Form::Text(Kind::Parcel), "txt")
        } else {
            (Form::Binary, "parcel")
        };
        let seats = || proposal.requests().iter().map(Request::seat);
        let outputs = seats().map(|seat| {
            Destination::new(
                &folder.join(format!("for-{seat}.{ending}"))?,
                form,
                self.force,
            )
        });
        let again = "send the parcels that are there; or deal again with --force, and then send every new holder the new ones";
        let outputs = outputs
            .collect::<Result<Vec<_>>>()
            .map_err(|failure| failure.hint(again))?;

        show(&proposal, &old);
        ui::say(ui::words(&proposal.words()));
        ui::say(
            "\nAll of these people together get the secret. Have each new holder read you the words of their\n\
             request, and compare the proposal's words with the other dealers.",
        );
        terminal::confirm("Do all the words match, and do you approve?", self.yes)?;

        let names: Vec<_> = outputs.iter().map(|output| &output.name).collect();
        let mut sinks = outputs
            .iter()
            .map(Destination::start)
            .collect::<Result<Vec<_>>>()?;
        let words = reshare::deal(&mut share.file, &proposal, &mut sinks);
        let words = words.map_err(|error| Failure::of(&error, &[&share.name], &names))?;
        files::commit_all(outputs.iter().zip(sinks))?;

        ui::say("\nWrote the parcels. Their words prove that they are yours:\n");
        for ((seat, name), words) in seats().zip(names).zip(words) {
            ui::print(format!(
                "  {name}  for {}\n{}",
                ui::seat(proposal.terms(), seat),
                ui::words(&words)
            ))?;
        }
        ui::say(
            "\nNext: send each new holder their parcel, and tell them its words by voice. Keep your old share\nuntil the new shares have been checked.",
        );
        Ok(())
    }
}
