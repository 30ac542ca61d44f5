//! The folder that is the board.

use std::path::{Path, PathBuf};

use regrow::Kind;
use regrow::board::Post;
use regrow::inputs::Inputs;

use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form, Loader, Sink};
use crate::ui;

pub(super) struct BoardFolder(PathBuf);

impl BoardFolder {
    pub(super) fn open(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Err(Failure::at(ui::path(path), "is no folder")
                .hint("--board names the folder that all of you share"));
        }
        Ok(Self(path.to_owned()))
    }

    pub(super) fn quoted(&self) -> String {
        ui::quoted(&self.0)
    }

    /// Fails if `private`, which need not exist yet, lies in this folder.
    pub(super) fn refuse_inside(&self, private: &Path) -> Result {
        let whole = std::path::absolute(private).unwrap_or_default();
        let nearest = whole
            .ancestors()
            .find_map(|folder| folder.canonicalize().ok());
        match nearest.zip(self.0.canonicalize().ok()) {
            Some((nearest, board)) if nearest.starts_with(&board) => Err(Failure::at(
                ui::path(private),
                "is on the board, which everyone can read",
            )
            .hint("choose a private place")),
            _ => Ok(()),
        }
    }

    pub(super) fn inputs<'a>(&self, loader: &'a Loader) -> Inputs<'a> {
        loader.find(&[&self.0], Some(Kind::Post))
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
        let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
        let numbered = (2..).map(|number| format!("{stem}-{number}.{ending}"));
        let mut paths = [name.to_owned()]
            .into_iter()
            .chain(numbered)
            .map(|name| self.0.join(name));
        let path = paths
            .find(|path| path.symlink_metadata().is_err())
            .unwrap_or_default();
        let output = Destination::new(&path, Form::Verbatim, Force { force: false })?;
        output.commit(fill(&output)?)?;
        ui::say(format!("Posted {}.", output.name));
        Ok(())
    }
}
