//! Sheets and kits: making them, and reading them back from a picture or from the keyboard.

use std::io::{self, Seek};

use regrow::paper::{self, Size};
use regrow::{SecretBytes, text};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::host::{Input, Sink};
use crate::notice::{Notice, Result};

/// A picture that the browser has decoded.
#[derive(Deserialize)]
pub(crate) struct Scan {
    width: usize,
    height: usize,
    /// One byte for each pixel.
    grey: Input,
    /// Whether it is from the camera, which has more to come.
    frame: bool,
}

impl Scan {
    /// The text of each code. The page gives these back as a source, so a picture is searched only once.
    pub(super) fn take(self, desk: &Desk<'_>) -> Result {
        let search = if self.frame {
            paper::codes_in_frame
        } else {
            paper::codes_in
        };
        let codes = search(self.width, self.height, &self.grey.bytes(desk.host)?)?;
        let texts = codes.iter().map(|code| String::from_utf8_lossy(code));
        Ok(json!({ "codes": Vec::from_iter(texts) }))
    }
}

/// The lines that the user has typed so far.
#[derive(Deserialize)]
pub(crate) struct Lines {
    lines: Vec<String>,
}

impl Lines {
    pub(super) fn take(self) -> Value {
        let lines = self.lines.iter().enumerate();
        let checked = lines.map(|(number, line)| text::check_line(number, line.as_bytes()));
        json!({ "lines": Vec::from_iter(checked) })
    }
}

/// The sheet of the user's own share.
#[derive(Deserialize)]
pub(crate) struct Print {
    letter: bool,
}

impl Print {
    pub(super) fn take(self, desk: &Desk<'_>) -> Result {
        let mut share = desk.own()?;
        let mut bytes = SecretBytes::new();
        share.file().rewind()?;
        io::copy(share.file(), &mut bytes)?;
        let size = if self.letter { Size::Letter } else { Size::A4 };
        let sheet = paper::print(&bytes, size)?;
        let name = format!("sheet-{}.pdf", share.set.terms().slug(share.seat));
        Ok(json!({
            "sheet": Sink::holding(desk.host, &sheet.pdf).verbatim(&name),
            "warnings": Notice::of_warnings(sheet.warnings()),
        }))
    }
}
