//! The boxes that travel with the shares: posting them, and storing them with the new share.

use std::path::Path;

use regrow::BoxId;
use regrow::inputs::Inputs;
use regrow_ceremonies::board::Proposal;
use regrow_paper::kit;

use super::Run;
use super::keep::NEVER;
use crate::commands::kits::holding_box;
use crate::failure::Result;
use crate::files::{Destination, Form};
use crate::ui;

impl<'a> Run<'a> {
    pub(super) fn listed(&self) -> Vec<BoxId> {
        self.state.proposal().map_or_else(Vec::new, Proposal::boxes)
    }

    /// The boxes of this person's old kit, if that is still there.
    fn own_boxes(&self) -> Inputs<'a> {
        let mut boxes = Inputs::for_boxes();
        let kit = self
            .old_share_path()
            .and_then(|old| self.loader.kit(&old).ok());
        kit.into_iter()
            .for_each(|kit| boxes.add_boxes(kit.into_boxes()));
        boxes
    }

    /// Posts each listed box that this person has, unless it is whole on the `board`.
    pub(super) fn post_boxes(&self, board: &Inputs<'_>) -> Result {
        let Some(proposal) = self.state.proposal() else {
            return Ok(());
        };
        let mut missing = self.listed();
        let there = board.shelf(proposal.old());
        missing.retain(|id| there.get(*id).is_none());
        if missing.is_empty() {
            return Ok(());
        }
        let own = self.own_boxes().shelf(proposal.old());
        let mut found = missing.iter().filter_map(|id| own.get(*id));
        found.try_for_each(|found| {
            self.folder
                .post_with(&found.name(), |output| holding_box(output, found))
        })
    }

    /// The names of those who have yet to bring a box. If there are none, all are written beside `share`.
    pub(super) fn store_boxes(&self, share: &Path) -> Result<Vec<String>> {
        let Some(proposal) = self.state.proposal().filter(|_| !self.listed().is_empty()) else {
            return Ok(Vec::new());
        };
        let mut all = self.own_boxes();
        all.add_boxes(self.folder.inputs()?);
        let shelf = all.shelf(proposal.old());
        let mut missing = self.listed();
        missing.retain(|id| shelf.get(*id).is_none());
        if !missing.is_empty() {
            return Ok(proposal.bringers(&missing));
        }
        let mut beside = Inputs::for_boxes();
        beside.add_beside(crate::files::beside(share)?);
        let (listed, stored) = (self.listed(), beside.shelf(proposal.old()));
        let wanted = shelf
            .boxes
            .iter()
            .filter(|found| listed.contains(&found.id));
        for (place, found) in wanted
            .enumerate()
            .filter(|(_, it)| stored.get(it.id).is_none())
        {
            let first =
                Some(share.with_file_name(kit::BOX)).filter(|path| place == 0 && !path.exists());
            let path = first.unwrap_or_else(|| share.with_file_name(found.name()));
            let output = Destination::new(&path, Form::Binary, NEVER)?;
            output.commit(holding_box(&output, found)?)?;
            if self.options.output.is_some() {
                ui::say(format!(
                    "Wrote the box {}. Keep it with your new share.",
                    output.name
                ));
            }
        }
        Ok(Vec::new())
    }
}
