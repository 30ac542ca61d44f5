//! Turning a new share into a kit.

use std::io::{self, Read, Seek, SeekFrom};

use regrow::kit::{self, Maker, Share};
use regrow::{Seat, SecretBytes, Set, Warning, text};

use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Folder, Form, Sink};

/// Outputs that are ready to be committed together, and what had to be left out of them.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) files: Vec<(Destination, Sink)>,
    pub(super) warnings: Vec<Warning>,
}

/// One kit in the making.
pub(super) struct Kit<'a> {
    pub(super) folder: &'a Folder,
    pub(super) set: &'a Set,
    pub(super) seat: Seat,
    pub(super) force: Force,
}

impl Kit<'_> {
    /// Adds all but the box to `batch`. The result says whether `share` is too long for text, so that the
    /// caller must put it into the kit as `name`.
    pub(super) fn pack(
        &self,
        maker: &Maker<'_>,
        share: impl Read + Seek,
        name: &str,
        batch: &mut Batch,
    ) -> Result<bool> {
        let held = read_back(share).map_err(|error| Failure::at(name, error))?;
        let share = held.as_deref().map_or(Share::Stored(name), Share::Held);
        let kit = maker.make(self.set, self.seat, share)?;
        for (name, bytes) in &kit.files {
            let output = self.destination(name)?;
            let sink = output.holding(bytes)?;
            batch.files.push((output, sink));
        }
        for warning in kit.warnings {
            if !batch.warnings.contains(&warning) {
                batch.warnings.push(warning);
            }
        }
        Ok(held.is_none())
    }

    pub(super) fn add_box(&self, file: impl Read + Seek, batch: &mut Batch) -> Result {
        self.add(kit::BOX, file, batch)
    }

    pub(super) fn add(&self, name: &str, file: impl Read + Seek, batch: &mut Batch) -> Result {
        let output = self.destination(name)?;
        let sink = output.copying(file)?;
        batch.files.push((output, sink));
        Ok(())
    }

    pub(super) fn destination(&self, name: &str) -> Result<Destination> {
        self.folder.output(name, Form::Verbatim, self.force)
    }
}

impl Batch {
    pub(super) fn commit(self) -> Result {
        let (outputs, sinks): (Vec<_>, Vec<_>) = self.files.into_iter().unzip();
        crate::files::commit_all(outputs.iter().zip(sinks))?;
        crate::ui::warn_of(self.warnings);
        Ok(())
    }
}

/// The share in `file`, unless it is too long for the text form.
fn read_back(mut file: impl Read + Seek) -> io::Result<Option<SecretBytes>> {
    let len = file.seek(SeekFrom::End(0))?;
    if len > text::LONGEST_FILE as u64 {
        return Ok(None);
    }
    let mut share = SecretBytes::from(vec![0; len as usize]);
    file.rewind().and_then(|()| file.read_exact(&mut share))?;
    Ok(Some(share))
}
