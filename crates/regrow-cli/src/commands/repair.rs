//! `regrow repair`.

use std::path::PathBuf;

use clap::Args;
use regrow::inputs::Inputs;
use regrow::keys::Identity;
use regrow::stream::{Repaired, Wanted};
use regrow::{Kind, Purpose, SetId};

use super::foreign;
use crate::args::{Force, Keys, Mine};
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form, Loaded, Loader};
use crate::ui;

#[derive(Args)]
pub(crate) struct Repair {
    /// Files or folders
    #[arg(value_name = "PIECE", required = true)]
    pieces: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// Use only pieces of this set
    #[arg(long, value_name = "ID")]
    set: Option<SetId>,
    #[command(flatten)]
    mine: Mine,
    /// Where the share goes; a gfshare share gets its x added, as in SHARE.042
    #[arg(short, long, value_name = "SHARE")]
    output: PathBuf,
    /// Write the share as text, as an output named *.txt also does
    #[arg(short, long)]
    armor: bool,
    /// Another tool's share: write it although no helper was to spare, so that a typo would go unnoticed
    #[arg(long)]
    unchecked: bool,
    #[command(flatten)]
    force: Force,
}

impl Repair {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let is_for_foreign =
            loader.identity.as_ref().and_then(Identity::purpose) == Some(Purpose::Foreign);
        // A plugin may want a touch for each file, so they are opened again only if none is a piece.
        let found = (!is_for_foreign).then(|| loader.find(&self.pieces, Some(Kind::Piece)));
        let has_pieces = found
            .iter()
            .flat_map(Inputs::files)
            .any(|file| file.kind() == Some(Kind::Piece));
        if !has_pieces && let Some(identity) = foreign::repair::identity(&loader, &self.pieces) {
            if self.armor || self.set.is_some() || self.mine.mine.is_some() {
                return Err(Failure::usage(
                    "--armor, --set and --mine are for regrow's own shares",
                )
                .hint("leave them out: another tool's share is written in that tool's form"));
            }
            let pieces = loader.all(&self.pieces, Kind::ForeignPiece);
            return foreign::repair::run(
                pieces,
                identity,
                &self.output,
                self.unchecked,
                self.force,
            );
        }
        let wanted = loader
            .identity
            .as_ref()
            .map_or(Ok(Wanted::any()), Identity::wanted)
            .map_err(Failure::new)?;
        let wanted = self.set.map_or(wanted, |set| wanted.set(set));
        let mut pieces =
            Loaded::reported(found.unwrap_or_default()).with_mine(loader.mine(&self.mine)?)?;
        let output = Destination::new(
            &self.output,
            Form::of(Kind::Share, self.armor, &self.output),
            self.force,
        )?;

        let repaired = pieces.inputs.repair(&wanted, || output.open());
        let Repaired {
            output: sink,
            set,
            seat,
            findings,
            warnings,
            ..
        } = repaired.map_err(|error| pieces.failure(&error, &output.name))?;
        pieces.warn(&findings);
        output.commit(sink)?;

        ui::say(format!(
            "Wrote {}: the share of {}\nin {}.{}",
            output.name,
            ui::seat(set.terms(), seat),
            ui::set(&set),
            ui::secret_id(&set)
        ));
        ui::warn_of(warnings);
        let compare = if self.set.is_some() || self.mine.mine.is_some() {
            ""
        } else {
            "check with a helper that their set has this same set id; a secret id can be copied.\nThen "
        };
        // A key that was not made for a request is the holder's own, and is kept.
        let used = match loader.identity.as_ref().and_then(Identity::purpose) {
            Some(_) => "the pieces and the identity",
            None => "the pieces",
        };
        ui::say(format!(
            "Next: {compare}put the share somewhere safe,\nand delete {used}, which together are a copy of it."
        ));
        Ok(())
    }
}
