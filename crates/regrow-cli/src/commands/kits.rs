//! `regrow split --kits`: turning the new shares into kits.

use std::io::{Read, Seek};

use regrow::kit::{Maker, Share};
use regrow::{Seat, SecretBytes, Set, Warning, text};

use crate::args::Force;
use crate::failure::Result;
use crate::files::{Destination, Folder, Form, Sink};

/// A share that has been dealt into its kit's folder, and not yet given a name there.
pub(super) struct Dealt<'a> {
    pub(super) seat: Seat,
    pub(super) folder: &'a Folder,
    /// The name that it keeps if it is too long for text.
    pub(super) name: String,
    pub(super) output: Destination,
    pub(super) sink: Sink,
}

/// The files of one kit, ready to be committed. What had to be left out is added to `warnings`.
pub(super) fn pack(
    maker: &Maker<'_>,
    set: &Set,
    dealt: Dealt<'_>,
    force: Force,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(Destination, Sink)>> {
    let Dealt {
        seat,
        folder,
        name,
        output,
        sink,
    } = dealt;
    let held = read_back(&sink).map_err(|error| output.failure(error))?;
    let kit = maker.make(
        set,
        seat,
        held.as_deref().map_or(Share::Stored(&name), Share::Held),
    )?;
    let mut files = Vec::from_iter(held.is_none().then_some((output, sink)));
    for (name, bytes) in &kit.files {
        let output = Destination::new(&folder.join(name)?, Form::Verbatim, force)?;
        let sink = output.holding(bytes)?;
        files.push((output, sink));
    }
    for warning in kit.warnings {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(files)
}

/// The share in `sink`, unless it is too long for the text form.
fn read_back(sink: &Sink) -> std::io::Result<Option<SecretBytes>> {
    let Sink::File(pending) = sink else {
        return Ok(None);
    };
    let mut file = pending.file();
    let len = file.stream_position()?;
    if len > text::LONGEST_FILE as u64 {
        return Ok(None);
    }
    let mut share = SecretBytes::from(vec![0; len as usize]);
    file.rewind().and_then(|()| file.read_exact(&mut share))?;
    Ok(Some(share))
}
