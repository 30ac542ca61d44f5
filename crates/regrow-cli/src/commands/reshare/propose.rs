//! `regrow reshare propose`.

use std::path::PathBuf;

use clap::Args;
use regrow::{Reason, Terms};
use regrow_ceremonies::board::{Board, JoinRequest, Wishes};

use super::board::BoardFolder;
use super::show;
use crate::args::Keys;
use crate::args::details::{self, Details};
use crate::failure::{Failure, Result};
use crate::files::Loader;
use crate::ui;

#[derive(Args)]
pub(crate) struct Propose {
    /// Your own share of the old set, or your kit
    #[arg(long, value_name = "SHARE")]
    from: PathBuf,
    /// The folder that all of you share
    #[arg(long, value_name = "DIR")]
    board: PathBuf,
    /// The old holders who deal. With the old k plus e, e cheats are caught [default: all who have joined]
    #[arg(long, value_name = "NAME,...")]
    dealers: Vec<String>,
    /// Leave out these people's requests. Repeat it for a name that has a comma
    #[arg(long, value_name = "NAME,...")]
    without: Vec<String>,
    /// How many new shares give the secret [default: as now]
    #[arg(short, long = "threshold", value_name = "K")]
    k: Option<usize>,
    /// How many helpers a repair needs; more make shares smaller [default: as now, or a new K]
    #[arg(short, long = "helpers", value_name = "D")]
    d: Option<usize>,
    /// Reserve this many seats for newcomers [default: as now, if the new holders are enough to vouch for them]
    #[arg(long, value_name = "N")]
    spare: Option<usize>,
    /// The new set's label [default: the old one's]
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    #[command(flatten)]
    details: Details,
    #[command(flatten)]
    keys: Keys,
}

impl Propose {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let folder = BoardFolder::open(&self.board)?;
        let mut share = loader.own(&self.from)?;
        let (old, _) = share.share()?;
        let mut inputs = folder.inputs()?;
        let board = Board::read(inputs.files_mut());
        let failure = |error| Failure::of(&error, &[&share.name], &[""]);
        let (requests, warnings) = board.joined(&mut share.file).map_err(failure)?;
        ui::warn_of(warnings);
        let wishes = self.wishes(old.terms(), &requests)?;

        let proposal = board.propose(&mut share.file, &wishes).map_err(|error| {
            ui::say(show::requests(&requests));
            match error.reason() {
                Some(Reason::NamesConfusable { .. }) => failure(error).hint(
                    "ask on the call who they are. Leave one out with --without, or have one join again with \
                     another --name",
                ),
                _ => failure(error),
            }
        })?;
        let rivals = board
            .latest()
            .into_iter()
            .filter(|other| other.old() == proposal.old());
        let (same, others): (Vec<_>, Vec<_>) =
            rivals.partition(|other| other.words() == proposal.words());
        let (is_there, has_rivals) = (!same.is_empty(), !others.is_empty());
        let findings = board.findings().to_vec();
        if !is_there {
            folder.post(&proposal.post()?)?;
        }
        show::proposal(&board, &proposal, None);
        show::passed_over(&inputs, &findings);
        if has_rivals {
            ui::warn(
                "the board has another proposal for this set. Whoever has approved that one must abandon it, and join again.",
            );
        }
        ui::say(format!(
            "\nNext: get everyone on one call. There each of you runs\n  regrow reshare next STATE --board {}",
            folder.quoted()
        ));
        Ok(())
    }

    fn wishes(&self, old: &Terms, joined: &[JoinRequest]) -> Result<Wishes> {
        let is_name = |name: &str| {
            joined.iter().any(|request| request.is_named(name)) || old.seat_of(name).is_some()
        };
        // A value that is somebody's whole name is that person, commas and all.
        let names = |values: &[String]| {
            let names = values.iter().flat_map(|value| match is_name(value) {
                true => vec![value.clone()],
                false => value.split(',').map(String::from).collect(),
            });
            names.collect()
        };
        let mut wishes = Wishes::default();
        (wishes.k, wishes.d, wishes.spare) = (self.k, self.d, self.spare);
        (wishes.label, wishes.note) = (self.label.clone(), self.details.note.clone());
        (wishes.dealers, wishes.without) = (names(&self.dealers), names(&self.without));
        wishes.date = Some(details::today()?);
        let contacts = self.details.named_contacts(is_name)?.into_iter();
        wishes.contacts = contacts
            .map(|(name, text)| (name.into(), text.into()))
            .collect();
        Ok(wishes)
    }
}
