//! The folder that is the board.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use regrow::Kind;
use regrow::inputs::Inputs;
use regrow_ceremonies::board::Post;

use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Form, Listing, Sink};
use crate::ui;

pub(super) struct BoardFolder {
    path: PathBuf,
    /// The names of the files that have proved to be of no use. They are read only once.
    unrelated: RefCell<HashSet<String>>,
}

impl BoardFolder {
    pub(super) fn open(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Err(Failure::at(ui::path(path), "is no folder")
                .hint("--board names the folder that all of you share"));
        }
        Ok(Self {
            path: path.to_owned(),
            unrelated: RefCell::default(),
        })
    }

    pub(super) fn quoted(&self) -> String {
        ui::quoted(&self.path)
    }

    /// Fails if `private`, which need not exist yet, lies in this folder.
    pub(super) fn refuse_inside(&self, private: &Path) -> Result {
        match files::is_inside(private, &self.path) {
            true => Err(Failure::at(
                ui::path(private),
                "is on the board, which everyone can read",
            )
            .hint("choose a private place")),
            false => Ok(()),
        }
    }

    /// All that is on the board, unless a share or a private key is.
    pub(super) fn inputs(&self) -> Result<Inputs<'static>> {
        let (mut inputs, mut read) = (Inputs::of(Kind::Post), Vec::new());
        let mut unrelated = self.unrelated.borrow_mut();
        let is_read = |name: &str| {
            read.push(name.to_owned());
            !unrelated.contains(name)
        };
        ui::quietly(|| files::add_folder(&mut inputs, &self.path, is_read));
        inputs.require_safe_board()?;
        let in_use = inputs.names_in_use();
        unrelated.extend(read.into_iter().filter(|name| !in_use.contains(&name[..])));
        Ok(inputs)
    }

    pub(super) fn post(&self, post: &Post) -> Result {
        self.post_with(&post.name, |output| output.holding(&post.bytes))
    }

    /// Posts what `fill` writes. Nothing on a board is ever replaced: a name that is taken gets a number.
    pub(super) fn post_with(
        &self,
        name: &str,
        fill: impl FnOnce(&Destination) -> Result<Sink>,
    ) -> Result {
        if !Listing::of(&self.path).is_some_and(|listing| listing.has_room()) {
            return Err(
                Failure::at(ui::path(&self.path), "is too full to take another post")
                    .hint("take the files that do not belong off the board"),
            );
        }
        let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
        let numbered = (2..).map(|number| format!("{stem}-{number}.{ending}"));
        let mut paths = [name.to_owned()]
            .into_iter()
            .chain(numbered)
            .map(|name| self.path.join(name));
        let path = paths
            .find(|path| path.symlink_metadata().is_err())
            .unwrap_or_default();
        let output = Destination::new(&path, Form::Verbatim, Force { force: false })?;
        output.commit(fill(&output)?)?;
        ui::say(format!("Posted {}.", output.name));
        Ok(())
    }
}
