//! `regrow reshare propose`.

use std::path::{Path, PathBuf};

use clap::Args;
use regrow::board::{Board, Wishes};
use regrow::inputs::Inputs;
use regrow::reshare::Proposal;
use regrow::{Kind, Request, kit};

use super::board::BoardFolder;
use super::{old_holder, old_kit, show};
use crate::args::details::{self, Details};
use crate::args::{self, Force, Keys, Shape};
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form, Loader};
use crate::ui;

#[derive(Args)]
#[command(mut_arg("k", |k| k.required_unless_present("board").help("How many new shares give the secret [default on a board: as now]")))]
pub(crate) struct Propose {
    /// Your own share of the old set, or your kit
    #[arg(long, value_name = "SHARE")]
    from: PathBuf,
    /// The folder that all of you share
    #[arg(long, value_name = "DIR", required_unless_present = "requests", conflicts_with_all = ["requests", "output", "code", "pack", "accept_repair_leak"])]
    board: Option<PathBuf>,
    /// The old holders who deal. With the old k plus e, e cheats are caught [default on a board: all who have joined]
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        required_unless_present = "board"
    )]
    dealers: Vec<String>,
    /// Leave out these people's requests
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        requires = "board"
    )]
    without: Vec<String>,
    /// The box for the new kits [default: the one in your kit, or beside your share]
    #[arg(long = "box", value_name = "BOX", requires = "board")]
    boxed: Option<PathBuf>,
    #[command(flatten)]
    shape: Shape,
    /// The new set's label [default: the old one's]
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    #[command(flatten)]
    details: Details,
    /// With no board: one from `regrow request --reshare` for each new seat, from 1 to n
    #[arg(value_name = "REQUEST", required_unless_present = "board")]
    requests: Vec<PathBuf>,
    /// With no board: where the proposal goes; it is public text
    #[arg(
        short,
        long,
        value_name = "PROPOSAL",
        required_unless_present = "board"
    )]
    output: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Propose {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        match (&self.board, &self.output) {
            (Some(board), _) => self.on_board(&loader, &BoardFolder::open(board)?),
            (None, Some(path)) => self.as_file(&loader, path),
            (None, None) => Err(Failure::usage("name the board with --board")),
        }
    }

    fn on_board(&self, loader: &Loader, folder: &BoardFolder) -> Result {
        let mut share = loader.one(&self.from, Kind::Share)?;
        let is_box = share.share()?.0.terms().is_box();
        let mut wishes = self.wishes()?;
        let plain = Loader::default();
        let mut beside = self.boxes(&plain, is_box);
        let mut carried = match &self.boxed {
            Some(path) => {
                let not_one = || Failure::at(ui::path(path), "is no box");
                Some(beside.sealed().first_mut().ok_or_else(not_one)?)
            }
            None => {
                let mut all = Vec::from_iter(beside.boxes());
                if all.len() > 1 {
                    let names = ui::list(all.iter().map(|file| file.origin().to_string()));
                    return Err(Failure::new(format!("your kit has several boxes: {names}"))
                        .hint("name the newest with --box"));
                }
                all.pop()
            }
        };
        if let Some(file) = &mut carried {
            let name = file.origin().to_string();
            file.parse(|file| wishes.carry_box(file))
                .map_err(Failure::about(&name))?;
        }

        let mut inputs = folder.inputs(&plain);
        let board = Board::read(inputs.files_mut());
        let failure = |error| Failure::of(&error, &[&share.name], &[""]);
        let (requests, warnings) = board.joined(&mut share.file).map_err(failure)?;
        ui::warn_of(warnings);
        let proposal = board.propose(&mut share.file, &wishes).map_err(|error| {
            ui::say(show::requests(&requests));
            failure(error)
        })?;
        let rivals = board
            .proposals()
            .iter()
            .filter(|other| other.old() == proposal.old());
        let (same, others): (Vec<_>, Vec<_>) =
            rivals.partition(|other| other.words() == proposal.words());
        let (is_there, has_rivals) = (!same.is_empty(), !others.is_empty());
        let findings = board.findings().to_vec();
        show::passed_over(&inputs, &findings);
        if let Some(file) = carried
            && !proposal.copy_box(inputs.sealed(), std::io::sink())?
        {
            folder.post_with(kit::BOX, |output| output.copying(file))?;
        }
        if !is_there {
            folder.post(&proposal.post()?)?;
        }
        show::proposal(&proposal, None);
        if has_rivals {
            ui::warn(
                "the board has another proposal for this set. Whoever has approved that one must join again.",
            );
        }
        ui::say(format!(
            "\nNext: get everyone on one call. There each of you runs\n  regrow reshare next STATE --board {}",
            folder.quoted()
        ));
        Ok(())
    }

    fn wishes(&self) -> Result<Wishes> {
        let mut wishes = Wishes::default();
        (wishes.k, wishes.d, wishes.spare) = (self.shape.k, self.shape.d, self.shape.spare);
        (wishes.label, wishes.note) = (self.label.clone(), self.details.note.clone());
        (wishes.dealers, wishes.without) = (self.dealers.clone(), self.without.clone());
        wishes.date = Some(details::today()?);
        let contacts = self.details.named_contacts()?.into_iter();
        wishes.contacts = contacts
            .map(|(name, text)| (name.into(), text.into()))
            .collect();
        Ok(wishes)
    }

    /// Wherever the box may be.
    fn boxes<'a>(&self, loader: &'a Loader, is_box: bool) -> Inputs<'a> {
        match &self.boxed {
            None if is_box => old_kit::boxes(loader, &self.from),
            named => loader.find(named.as_slice(), Some(Kind::Share)),
        }
    }

    fn as_file(&self, loader: &Loader, path: &Path) -> Result {
        let (old, _) = loader.one(&self.from, Kind::Share)?.share()?;
        // A request that is left out would silently drop a holder, so any bad one is fatal.
        let (_, requests) =
            loader.messages(&self.requests, Kind::Request, |file| Request::read(file))?;
        let params = args::build(self.shape.builder(requests.len(), old.params().mode()))?;
        let label = self.label.as_deref().or(old.terms().label());
        let dealers = self
            .dealers
            .iter()
            .map(|dealer| details::seat_in(old.terms(), "--dealers", dealer))
            .collect::<Result<Vec<_>>>()?;
        let mut proposal = Proposal::new(&old, &dealers, &params, label, &requests)?
            .with_date(details::today()?)?;
        if let Some(note) = &self.details.note {
            proposal = proposal.with_note(note).map_err(Failure::usage)?;
        }
        for (seat, contact) in self.details.contacts(proposal.terms())? {
            proposal = proposal
                .with_contact(seat, contact)
                .map_err(Failure::usage)?;
        }
        let output = Destination::repeatable(path, Form::Text(Kind::Proposal), self.force)?;
        output.write(&proposal.to_bytes())?;

        old_holder::show(&proposal, &old);
        ui::say(ui::words(&proposal.words()));
        ui::say(format!(
            "\nNext: send {} to the dealers. Each compares the words with the others, and runs\n  \
             regrow reshare deal SHARE {} -o parcels",
            output.name,
            ui::quoted(path.file_name().unwrap_or_default().as_ref()),
        ));
        Ok(())
    }
}
