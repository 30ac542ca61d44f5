//! Sheets and kits: making them, and reading them back from a picture or from the keyboard.

use std::io::{self, Seek, SeekFrom, Write};

use regrow::desk::OwnShare;
use regrow::kit::{self, Maker};
use regrow::paper::{self, Size};
use regrow::{SecretBytes, stream, text};
use serde::Deserialize;
use serde_json::{Value, json};

use super::require_room;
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

/// A sheet or a kit, for the user's own share.
#[derive(Deserialize)]
pub(crate) struct Keepsake {
    letter: bool,
    /// The page's own file.
    page: Input,
}

impl Keepsake {
    fn maker<'a>(&self, page: &'a [u8]) -> Maker<'a> {
        Maker::new(page, if self.letter { Size::Letter } else { Size::A4 })
    }

    pub(super) fn print(self, desk: &Desk<'_>) -> Result {
        let mut share = desk.files.own()?;
        let page = self.page.bytes(desk.host)?;
        let sheet = self.maker(&page).sheet(&sound_bytes(&mut share)?)?;
        let name = format!("sheet-{}.pdf", share.set.slug(share.seat));
        Ok(json!({
            "sheet": Sink::holding(desk.host, &sheet.pdf).verbatim(&name),
            "warnings": Notice::of_warnings(sheet.warnings()),
        }))
    }

    pub(super) fn kit(self, desk: &Desk<'_>) -> Result {
        let mut share = desk.files.own()?;
        let page = self.page.bytes(desk.host)?;
        let maker = self.maker(&page);
        let mut files = Vec::new();
        let kit = if share.file().seek(SeekFrom::End(0))? > text::LONGEST_FILE as u64 {
            let name = format!("share-{}.regrow", share.set.slug(share.seat));
            let mut copy = Sink::new(desk.host);
            copy_if_sound(&mut share, &mut copy)?;
            files.push(copy.verbatim(&name));
            maker.make(&share.set, share.seat, kit::Share::Stored(&name))?
        } else {
            let bytes = sound_bytes(&mut share)?;
            maker.make(&share.set, share.seat, kit::Share::Held(&bytes))?
        };
        let made = kit.files.iter();
        files.extend(made.map(|(name, bytes)| Sink::holding(desk.host, bytes).verbatim(name)));
        Ok(json!({
            "folder": kit.folder,
            "files": files,
            "warnings": Notice::of_warnings(kit.warnings),
        }))
    }
}

fn copy_if_sound(share: &mut OwnShare<'_>, output: &mut impl Write) -> Result<()> {
    require_room(share.set.terms(), share.set.secret_len(), 1)?;
    stream::verify(share.file())?;
    share.file().rewind()?;
    io::copy(share.file(), output)?;
    Ok(())
}

fn sound_bytes(share: &mut OwnShare<'_>) -> Result<SecretBytes> {
    let mut bytes = SecretBytes::new();
    copy_if_sound(share, &mut bytes)?;
    Ok(bytes)
}
