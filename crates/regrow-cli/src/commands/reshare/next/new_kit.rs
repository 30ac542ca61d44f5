//! Putting the new share into a kit, which appears whole or not at all.

use std::path::{Path, PathBuf};
use std::{fs, io, slice};

use regrow::board::Proposal;
use regrow::inputs::Inputs;
use regrow::{Seat, Set, kit};

use super::Run;
use super::keep::{NEVER, share_name};
use crate::commands::kits::{Batch, Kit};
use crate::commands::page;
use crate::commands::reshare::home::Memo;
use crate::commands::reshare::old_kit;
use crate::failure::{Failure, Result};
use crate::files::{Folder, Loader, Staged};
use crate::ui;

impl Run<'_> {
    pub(super) fn make_kit(&self, board: &mut Inputs<'_>) -> Result {
        let Some((set, seat)) = self.state.confirmed() else {
            return Ok(());
        };
        let name = share_name(set, seat, &self.state.keeping()?);
        let loose = Some(self.home.path.join(&name))
            .filter(|path| self.options.output.is_none() && self.is_new_share(path));
        let home = loose.as_ref().map(|_| &*self.home.path);
        let parent = self.options.kit.as_deref().or(home);
        let Some((parent, share)) = parent.zip(loose.clone().or_else(|| self.new_share())) else {
            return Ok(());
        };
        let (place, is_there) = self.room_for_kit(parent, &format!("kit-{}", set.slug(seat)));
        if !is_there {
            let staged = Staged::create(&place)?;
            if !self.fill(staged.folder(), set, seat, &share, board)? {
                ui::warn(
                    "the box has not reached the board yet, so your kit is not made. Run this again. \
                     If it does not come, ask whoever proposed to put it there.",
                );
                return Ok(());
            }
            staged.publish()?;
        }
        // Moving the kit must leave no copy behind.
        let kept = [place.join(&name).with_extension("txt"), place.join(&name)];
        if let Some((loose, kept)) = loose.zip(kept.iter().find(|kept| self.is_new_share(kept))) {
            self.home.remember(Memo::NewShare, kept)?;
            fs::remove_file(&loose).map_err(|error| Failure::at(ui::path(&loose), error))?;
        }
        ui::say(format!(
            "Your new kit is {}. Move it to where you kept the old one, or somewhere as safe.",
            ui::path(&place)
        ));
        Ok(())
    }

    /// The result says whether the kit could be made. If not, nothing is written.
    fn fill(
        &self,
        folder: &Folder,
        set: &Set,
        seat: Seat,
        share: &Path,
        board: &mut Inputs<'_>,
    ) -> Result<bool> {
        let kit = Kit {
            folder,
            set,
            seat,
            force: NEVER,
        };
        let old = self.old_share_path();
        let mut batch = Batch::default();
        let plain = Loader::default();
        let own = old.as_deref().filter(|_| set.terms().is_box());
        let mut own = own.map_or_else(Inputs::any, |old| old_kit::boxes(&plain, old));
        if let Some(proposal) = self.state.proposal()
            && !add_boxes(&kit, proposal, board, &mut own, &mut batch)?
        {
            return Ok(false);
        }
        let language = || old_kit::language(old.as_deref()?);
        let mut maker = page::maker(&self.options.look);
        if let Some(language) = self.options.look.language.or_else(language) {
            maker = maker.with_language(language);
        }
        if !batch.files.is_empty() {
            maker = maker.with_box();
        }
        let name = share_name(set, seat, &self.state.keeping()?);
        let output = kit.destination(&name)?;
        let sink = self.copy_of(share, &output)?;
        let is_kept = match sink.file() {
            Some(file) => kit.pack(&maker, file, &name, &mut batch)?,
            None => true,
        };
        batch.files.extend(is_kept.then_some((output, sink)));
        batch.commit().map(|()| true)
    }

    /// The kit's folder in `parent`, and whether it is there already. A name proves nothing: another
    /// secret's kit may have it, or that of a reshare that was given up.
    fn room_for_kit(&self, parent: &Path, name: &str) -> (PathBuf, bool) {
        let mut place = parent.join(name);
        let mut taken = Vec::new();
        while place
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some())
        {
            if self.is_new_share(&place) && place.join(kit::PAGE).exists() {
                return (place, true);
            }
            taken.push(ui::path(&place));
            place = parent.join(format!("{name}-{}", taken.len() + 1));
        }
        for other in taken {
            ui::warn(format!("{other} is NOT your new kit, and stays as it is"));
        }
        (place, false)
    }
}

/// Adds the proposal's box, and the holder's `own` others, any of which may be newer. The result says
/// whether the proposal's was found.
fn add_boxes(
    kit: &Kit<'_>,
    proposal: &Proposal,
    board: &mut Inputs<'_>,
    own: &mut Inputs<'_>,
    batch: &mut Batch,
) -> Result<bool> {
    if proposal.has_box() {
        let output = kit.destination(kit::BOX)?;
        let mut sink = output.start()?;
        let failure = |error| Failure::of(&error, &["the box"], &[&output.name]);
        if !proposal
            .copy_box(board.sealed(), &mut sink)
            .map_err(failure)?
            && !proposal
                .copy_box(own.sealed(), &mut sink)
                .map_err(failure)?
        {
            return Ok(false);
        }
        batch.files.push((output, sink));
    }
    for file in own.boxes() {
        if !proposal.copy_box(slice::from_mut(file), io::sink())? {
            let name = match batch.files.len() {
                0 => kit::BOX.into(),
                count => format!("box-kept-{count}.age"),
            };
            kit.add(&name, file, batch)?;
        }
    }
    Ok(true)
}
