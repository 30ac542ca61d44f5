//! The boxes that go into a kit. Only the key could tell which is the newest, so none is left out.

use std::io::{self, Seek};
use std::slice;

use regrow::board::Proposal;
use regrow::inputs::{File, Inputs, Origin, Step};
use regrow::kit;

use crate::desk::Desk;
use crate::host::{Host, Output, Sink};
use crate::notice::Result;

const LONGEST_NAME: usize = 64;

/// The boxes among `inputs`, without repeats.
pub(super) fn different<'f, 'a>(inputs: &'f mut Inputs<'a>) -> io::Result<Vec<&'f mut File<'a>>> {
    let (mut files, mut seen) = (Vec::new(), Vec::new());
    for file in inputs.boxes() {
        let mut hasher = blake3::Hasher::new();
        file.rewind()?;
        io::copy(file, &mut hasher)?;
        if !seen.contains(&hasher.finalize()) {
            seen.push(hasher.finalize());
            files.push(file);
        }
    }
    Ok(files)
}

/// The box that `proposal` carries, if the user has it and the board has not. The others' kits wait for it.
pub(super) fn unposted(desk: &Desk<'_>, proposal: &Proposal) -> Result<Option<Output>> {
    let copies_among = |mut inputs: Inputs<'_>| -> Result<usize> {
        let mut count = 0;
        for file in inputs.sealed() {
            count += usize::from(proposal.copy_box(slice::from_mut(file), io::sink())?);
        }
        Ok(count)
    };
    if copies_among(desk.files.everything())? > copies_among(desk.files.own_files())? {
        return Ok(None);
    }
    let mut copy = Sink::new(desk.host);
    let is_own = proposal.copy_box(desk.files.own_files().sealed(), &mut copy)?;
    Ok(is_own.then(|| copy.verbatim(kit::BOX)))
}

/// Copies of `files`, after the box that a reshare has `carried`. Of several, each keeps its name if it
/// can, since that may have its date.
pub(super) fn copies(
    host: &dyn Host,
    carried: Option<Sink<'_>>,
    files: Vec<&mut File<'_>>,
) -> io::Result<Vec<Output>> {
    let is_alone = carried.is_none() && files.len() == 1;
    let mut names = Vec::from_iter(carried.is_some().then(|| kit::BOX.to_owned()));
    let mut outputs = Vec::from_iter(carried.map(|sink| sink.verbatim(kit::BOX)));
    for file in files {
        let own = if is_alone {
            Some(kit::BOX.to_owned())
        } else {
            plain_name(file.origin())
        };
        let numbered = (1..).map(|number| format!("box-kept-{number}.age"));
        let name = (own.into_iter().chain(numbered)).find(|name| !names.contains(name));
        let name = name.unwrap_or_default();
        outputs.push(Sink::copying(host, file)?.verbatim(&name));
        names.push(name);
    }
    Ok(outputs)
}

/// The file's own name, if it means the same on every system.
fn plain_name(origin: &Origin) -> Option<String> {
    let path = match origin.place.last() {
        Some(Step::File(path)) => path,
        _ => &origin.name,
    };
    let name = path.rsplit('/').next()?;
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_. ()".contains(&byte);
    (name.len() <= LONGEST_NAME && name.bytes().all(is_plain)).then(|| name.to_ascii_lowercase())
}
