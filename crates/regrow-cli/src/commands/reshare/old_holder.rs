//! `regrow reshare propose` and `deal`.

use std::path::PathBuf;

use clap::Args;
use regrow::reshare::{self, Proposal};
use regrow::{Kind, Mode, Request, Seat, Set};

use crate::cli::{self, Force, Keys, Shape};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Folder, Form, Loader};
use crate::{talk, terminal};

/// Shows all that a dealer approves.
fn show(proposal: &Proposal, old: &Set) {
    let (terms, new) = (proposal.terms(), proposal.terms().params());
    talk::say(format!("Reshare of {}\n", talk::set(old)));
    talk::say(format!("  now      {}", talk::rule(old.terms())));
    talk::say(format!("  then     {}", talk::rule(terms)));
    talk::say(format!("  label    {}", terms.label().unwrap_or("(none)")));
    talk::say(format!(
        "  code     {}, pack {}, {} mode",
        new.code(),
        new.pack(),
        new.mode()
    ));
    talk::say(format!(
        "  dealers  {}",
        talk::list(
            proposal
                .dealers()
                .iter()
                .map(|&seat| talk::seat(old.terms(), seat))
        )
    ));
    talk::say("\nThe new holders, and the words of their requests:\n");
    for request in proposal.requests() {
        talk::say(format!(
            "  {}\n{}",
            talk::seat(terms, request.seat()),
            talk::words(&request.words())
        ));
    }
    let stays = |name: &&str| new.seats().any(|seat| terms.holder(seat) == Some(name));
    let leaving: Vec<_> = old
        .params()
        .seats()
        .filter_map(|seat| old.terms().holder(seat))
        .filter(|name| !stays(name))
        .collect();
    if !leaving.is_empty() {
        talk::say(format!("\nNo longer named: {}", talk::list(leaving)));
    }
    talk::say("");
    if new.k() < old.params().k() {
        talk::warn(format!(
            "*** THE THRESHOLD IS LOWERED from {} to {}: fewer people will get the secret ***",
            old.params().k(),
            new.k()
        ));
    }
    talk::caveats(terms);
    if new.mode() == Mode::Unconditional {
        talk::warn(
            "parcels are encrypted, and so not secret against any computing power: send them privately too",
        );
    }
    talk::say("The proposal's check words are:\n");
}

#[derive(Args)]
pub(crate) struct Propose {
    /// Your own share of the old set
    #[arg(long, value_name = "SHARE")]
    from: PathBuf,
    /// The old seats that will deal: exactly as many as the old k
    #[arg(long, value_name = "SEAT,...", value_delimiter = ',', value_parser = cli::seat, required = true)]
    dealers: Vec<Seat>,
    #[command(flatten)]
    shape: Shape,
    /// The new set's label [default: the old one's]
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// One from `regrow request --reshare` for each new seat, from 1 to n
    #[arg(value_name = "REQUEST", required = true)]
    requests: Vec<PathBuf>,
    /// Where the proposal goes; it is public text
    #[arg(short, long, value_name = "PROPOSAL")]
    output: PathBuf,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Propose {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let (old, _) = loader.one(&self.from, Kind::Share)?.share()?;
        // A request that is left out would silently drop a holder, so any bad one is fatal.
        let (_, requests) = loader.messages(
            &self.requests,
            Kind::Request,
            |file| Request::read(file),
            Err,
        )?;
        let params = cli::build(self.shape.builder(requests.len(), old.params().mode()))?;
        let label = self.label.as_deref().or(old.terms().label());
        let proposal =
            Proposal::new(&old, &self.dealers, &params, label, &requests).map_err(Failure::new)?;
        let output = Destination::repeatable(&self.output, Form::Text(Kind::Proposal), self.force)?;
        output.write(&proposal.to_bytes())?;

        show(&proposal, &old);
        talk::say(talk::words(&proposal.words()));
        talk::say(format!(
            "\nNext: send {} to the dealers. Each compares the words with the others, and runs\n  \
             regrow reshare deal SHARE {} -o parcels",
            output.name,
            talk::quoted(self.output.file_name().unwrap_or_default().as_ref()),
        ));
        Ok(())
    }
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
        let (mut share, mut source) = (
            loader.one(&self.share, Kind::Share)?,
            loader.one(&self.proposal, Kind::Proposal)?,
        );
        let ((old, own), proposal) = (share.share()?, source.parse(|file| Proposal::read(file))?);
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
        talk::say(talk::words(&proposal.words()));
        talk::say(
            "\nAll of these people together get the secret. Have each new holder read you the words of their\n\
             request, and compare the proposal's words with the other dealers.",
        );
        terminal::confirm("Do all the words match, and do you approve?", self.yes)?;

        let names: Vec<_> = outputs.iter().map(|output| &output.name).collect();
        let mut sinks = outputs
            .iter()
            .map(Destination::start)
            .collect::<Result<Vec<_>>>()?;
        let words = reshare::deal(&mut share.reader, &proposal, &mut sinks);
        let words = words.map_err(|error| Failure::of(&error, &[&share.name], &names))?;
        files::commit_all(outputs.iter().zip(sinks))?;

        talk::say("\nWrote the parcels. Their words prove that they are yours:\n");
        for ((seat, name), words) in seats().zip(names).zip(words) {
            talk::print(format!(
                "  {name}  for {}\n{}",
                talk::seat(proposal.terms(), seat),
                talk::words(&words)
            ))?;
        }
        talk::say(
            "\nNext: send each new holder their parcel, and tell them its words by voice. Keep your old share.",
        );
        Ok(())
    }
}
