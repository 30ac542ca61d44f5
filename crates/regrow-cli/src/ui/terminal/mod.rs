//! Questions for the person at the keyboard.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod device;
mod editor;

use std::io::{self, IsTerminal};

use regrow::SecretBytes;

use self::editor::Editor;
use crate::failure::{Failure, Result};
use crate::ui;
use crate::ui::progress;

fn failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::Interrupted => Failure::new("cancelled"),
        _ => Failure::at("the terminal", error),
    }
}

/// The keyboard, with its echo off for as long as this lives, so that nothing typed ahead shows.
pub(crate) struct Terminal(Editor);

impl Terminal {
    /// `None` if nobody is there to ask.
    pub(crate) fn open() -> Option<Self> {
        progress::clear();
        (io::stdin().is_terminal() || io::stderr().is_terminal())
            .then(Editor::open)?
            .ok()
            .map(Self)
    }

    /// One hidden line, or `None` at the end of input. A paste may span lines, and be of any length
    /// up to the limit of a text.
    pub(crate) fn hidden(&mut self, prompt: &str) -> Result<Option<SecretBytes>> {
        let line = self
            .0
            .show(prompt)
            .and_then(|()| self.0.line(false, false))
            .map_err(failure)?;
        self.0.show("\n").map_err(failure)?;
        Ok(line)
    }

    /// The next line or paste, hidden. `status` replaces the screen's last line while it is awaited.
    pub(crate) fn pasted(&mut self, status: &str) -> Result<Option<SecretBytes>> {
        let line = self.0.show(status).and_then(|()| self.0.line(false, true));
        self.0
            .show(&format!("\r{}\r", " ".repeat(status.len())))
            .and(line)
            .map_err(failure)
    }
}

/// Asks `question`, unless `--yes` has answered it, and fails on anything but yes.
pub(crate) fn confirm(question: &str, yes: bool) -> Result {
    if yes {
        return Ok(());
    }
    let nobody = || {
        Failure::new("there is no terminal to ask on")
            .hint("once you have checked what is asked above, pass --yes")
    };
    let Terminal(mut editor) = Terminal::open().ok_or_else(nobody)?;
    let answer = editor
        .show(&format!("{} [y/N] ", ui::plain(question)))
        .and_then(|()| editor.line(true, false));
    let answer = editor
        .show("\n")
        .and(answer)
        .map_err(failure)?
        .unwrap_or_default();
    match &answer.trim_ascii().to_ascii_lowercase()[..] {
        b"y" | b"yes" => Ok(()),
        _ => Err(Failure::new("not confirmed; nothing was written")),
    }
}
