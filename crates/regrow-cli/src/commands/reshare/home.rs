//! One person's private folder during a reshare on a board.
//!
//! Each step of their state is a file of its own, which is never replaced. So two runs at once cannot
//! approve two proposals, and a kill leaves one step or the next.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use regrow::board::State;

use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form};
use crate::{os, ui};

const STEPS: [&str; 3] = ["1-joined.regrow", "2-approved.regrow", "3-confirmed.regrow"];

/// A file whose place is remembered.
#[derive(Clone, Copy)]
pub(super) enum Memo {
    OldShare,
    NewShare,
}

pub(super) struct Home(pub(super) PathBuf);

impl Home {
    /// The state that has come furthest, if there is any.
    pub(super) fn find(&self) -> Result<Option<State>> {
        let mut states = Vec::new();
        for path in STEPS.map(|name| self.0.join(name)) {
            let name = ui::path(&path);
            match File::open(&path) {
                Ok(file) => states.push(State::read(file).map_err(Failure::about(&name))?),
                Err(_) if !self.0.is_dir() => {}
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(Failure::at(name, error)),
            }
        }
        let state = State::furthest(states).map_err(Failure::about(&ui::path(&self.0)))?;
        if state
            .as_ref()
            .is_some_and(|state| state.confirmed().is_some())
        {
            // With the board, the earlier steps are a copy of the new share.
            self.erase(&STEPS[..2])?;
        }
        Ok(state)
    }

    pub(super) fn state(&self) -> Result<State> {
        self.find()?.ok_or_else(|| {
            Failure::at(
                ui::path(&self.0),
                "holds no reshare, or one that was given up",
            )
            .hint("name the folder that `regrow reshare join` made")
        })
    }

    /// Stores a step for good, and reads it back.
    pub(super) fn store(&self, bytes: &[u8]) -> Result<State> {
        let state = State::read(bytes)?;
        let step =
            usize::from(state.proposal().is_some()) + usize::from(state.confirmed().is_some());
        Destination::repeatable(
            &self.0.join(STEPS[step]),
            Form::Binary,
            Force { force: false },
        )?
        .write(bytes)?;
        self.state()
    }

    pub(super) fn erase_all(&self) -> Result {
        self.erase(&STEPS)
    }

    /// Each file loses its name first, so that a kill leaves no half-erased step. Writing over it is all
    /// that a program can do, and is not enough on every disk.
    fn erase(&self, names: &[&str]) -> Result {
        for path in names
            .iter()
            .map(|name| self.0.join(name))
            .filter(|path| path.exists())
        {
            let erased = File::options()
                .write(true)
                .open(&path)
                .and_then(|mut file| {
                    fs::remove_file(&path)?;
                    io::copy(&mut io::repeat(0).take(file.metadata()?.len()), &mut file)?;
                    os::sync(&file)
                });
            erased
                .map_err(|error| Failure::at(ui::path(&path), format!("cannot erase: {error}")))?;
        }
        Ok(())
    }

    fn memo(&self, memo: Memo) -> PathBuf {
        self.0.join(match memo {
            Memo::OldShare => "old-share.path",
            Memo::NewShare => "new-share.path",
        })
    }

    pub(super) fn remember(&self, memo: Memo, path: &Path) -> Result {
        let whole = path.canonicalize().unwrap_or_default();
        match whole.to_str().filter(|_| whole.is_file() || whole.is_dir()) {
            Some(text) => {
                Destination::new(&self.memo(memo), Form::Verbatim, Force { force: true })?
                    .write(text.as_bytes())
            }
            None => Ok(()),
        }
    }

    /// Where that file was, if something is still there.
    pub(super) fn recall(&self, memo: Memo) -> Option<PathBuf> {
        let path = PathBuf::from(fs::read_to_string(self.memo(memo)).ok()?);
        path.exists().then_some(path)
    }
}
