//! Writing the new share and its kit, and finding them again.

use std::path::{Path, PathBuf};

use regrow::inputs::Inputs;
use regrow::{Kind, Seat, Set};

use super::{Posts, Run};
use crate::args::Force;
use crate::commands::kits::{Batch, Kit};
use crate::commands::page;
use crate::commands::reshare::home::Memo;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Folder, Form};
use crate::ui;

const NEVER: Force = Force { force: false };

impl Run<'_> {
    pub(super) fn finish(&mut self, board: &mut Posts<'_, '_>, set: &Set, seat: Seat) -> Result {
        let inside = || self.home.0.join(share_name(set, seat));
        let path = self.options.output.clone().unwrap_or_else(inside);
        let name = ui::path(&path);
        if crate::files::is_dash(&path) || path.exists() && !path.is_file() {
            return Err(Failure::at(
                name,
                "is no plain file, and the new share must be read back from one",
            ));
        }
        // A run that was cut off may have written it already.
        let is_new = !path.exists();
        if is_new {
            let output = Destination::new(&path, Form::of(Kind::Share, false, &path), NEVER)?;
            let mut sink = output.start()?;
            let finished = self.state.finish(board, &mut sink);
            finished.map_err(|error| Failure::of(&error, &["the board"], &[&name]))?;
            output.commit(sink)?;
        }
        let confirmed = self
            .loader
            .one(&path, Kind::Share)
            .and_then(|share| Ok(self.state.confirm(board, share.file)?));
        let bytes = confirmed.map_err(|failure| match is_new {
            true => failure,
            false => Failure::at(&name, "exists, and is not your new share")
                .hint("no file is ever replaced here: name another after -o"),
        })?;
        self.home.remember(Memo::NewShare, &path)?;
        self.state = self.home.store(&bytes)?;
        ui::say(format!(
            "Your new share is {name}, of {}.\nKEEP IT from now on, whatever becomes of this reshare: others may destroy their old ones.",
            ui::set(set)
        ));
        Ok(())
    }

    pub(super) fn make_kit(&self, inputs: &mut Inputs<'_>) -> Result {
        let Some((((set, seat), proposal), path)) = self
            .state
            .confirmed()
            .zip(self.state.proposal())
            .zip(self.new_share())
        else {
            return Ok(());
        };
        let is_inside = path.parent() == self.home.0.canonicalize().ok().as_deref()
            && self.options.output.is_none();
        let Some(place) = self
            .options
            .kit
            .as_deref()
            .or(is_inside.then_some(&*self.home.0))
        else {
            return Ok(());
        };
        let Some(place) = self.room_for_kit(place, &format!("kit-{}", set.slug(seat))) else {
            return Ok(());
        };
        let mut share = self.loader.one(&path, Kind::Share)?;
        let folder = Folder::create(&place)?;
        let kit = Kit {
            folder: &folder,
            set,
            seat,
            force: NEVER,
        };
        let mut batch = Batch::default();
        let mut maker = page::maker(&self.options.look);
        if proposal.has_box() {
            let output = kit.destination(regrow::kit::BOX)?;
            let mut sink = output.start()?;
            let copied = proposal.copy_box(inputs.sealed(), &mut sink);
            if !copied.map_err(|error| Failure::of(&error, &["the board"], &[&output.name]))? {
                ui::warn(
                    "the box has not reached the board yet, so your kit is not made. Run this again.",
                );
                return Ok(());
            }
            batch.files.push((output, sink));
            maker = maker.with_box();
        }
        let name = share_name(set, seat);
        if kit.pack(&maker, &mut share.file, &name, &mut batch)? {
            kit.add(&name, &mut share.file, &mut batch)?;
        }
        // The page comes last, so a kit that has it is whole.
        batch
            .files
            .sort_by_key(|(output, _)| output.name.ends_with(regrow::kit::PAGE));
        batch.commit()?;
        // Moving the kit must leave no copy behind.
        let kept = [place.join(&name).with_extension("txt"), place.join(&name)];
        if is_inside && let Some(kept) = kept.iter().find(|kept| self.is_new_share(kept)) {
            drop(share);
            self.home.remember(Memo::NewShare, kept)?;
            std::fs::remove_file(&path).map_err(|error| Failure::at(ui::path(&path), error))?;
        }
        ui::say(format!(
            "Your new share is in the kit {}. Move that to where you kept the old one, or somewhere as safe.",
            ui::path(&place)
        ));
        Ok(())
    }

    /// An unused folder in `parent`, or `None` if the kit is there already. A name proves nothing: another
    /// secret's kit may have it, or that of a reshare that was given up, or half a kit.
    fn room_for_kit(&self, parent: &Path, name: &str) -> Option<PathBuf> {
        let mut place = parent.join(name);
        let mut taken = Vec::new();
        while place
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some())
        {
            if place.join(regrow::kit::PAGE).exists() && self.is_new_share(&place) {
                return None;
            }
            taken.push(ui::path(&place));
            place = parent.join(format!("{name}-{}", taken.len() + 1));
        }
        for other in taken {
            ui::warn(format!("{other} is NOT your new kit, and stays as it is"));
        }
        Some(place)
    }

    /// Whether the share that was confirmed is at `path`, and sound.
    fn is_new_share(&self, path: &Path) -> bool {
        let file = self.loader.find(&[path], Some(Kind::Share)).into_one();
        let found = file.ok().and_then(|mut file| {
            let found = file.share().ok()?;
            file.parse(|file| regrow::stream::verify(file)).ok()?;
            Some(found)
        });
        found.is_some_and(|(set, seat)| self.state.confirmed() == Some((&set, seat)))
    }

    /// Where the confirmed share is now, if it can be found.
    pub(super) fn new_share(&self) -> Option<PathBuf> {
        let places = [
            self.options.output.clone(),
            self.home.recall(Memo::NewShare),
        ];
        places
            .into_iter()
            .flatten()
            .find(|path| self.is_new_share(path))
    }

    /// Puts the confirmed share where `-o` says, if an earlier run has put it elsewhere.
    pub(super) fn copy_share(&self) -> Result {
        let Some((wanted, path)) = self.options.output.as_ref().zip(self.new_share()) else {
            return Ok(());
        };
        if *wanted != path {
            let output = Destination::new(wanted, Form::of(Kind::Share, false, wanted), NEVER)?;
            output.commit(output.copying(self.loader.one(&path, Kind::Share)?.file)?)?;
            ui::say(format!(
                "Copied your new share from {} to {}.",
                ui::path(&path),
                output.name
            ));
        }
        Ok(())
    }
}

fn share_name(set: &Set, seat: Seat) -> String {
    format!("share-{}.regrow", set.slug(seat))
}
