//! Making a box, and opening one.

use regrow::boxes::{self, Attributes, Packed, Time};
use regrow::inputs::{self, FoundBox};
use regrow::keys;
use serde::{Deserialize, Serialize};

use super::{Nothing, require_small_output, require_small_secret};
use crate::desk::{Desk, Today, origins};
use crate::host::{Host, Input, Output, Sink};
use crate::notice::{Failure, Notice, Refusal, Result};
use crate::view;

/// A screen lists no more files and folders.
const MOST_ENTRIES: usize = 10_000;

fn require_few(entries: usize) -> Result<()> {
    let limit = MOST_ENTRIES;
    if entries > limit {
        return Err(Refusal::TooManyFiles { limit }.into());
    }
    Ok(())
}

/// What goes into a box. Times are in milliseconds since 1970.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Contents {
    /// Each is named by its path, and has its time beside it.
    files: Vec<(Input, u64)>,
    empty_folders: Vec<String>,
    now: u64,
}

impl Contents {
    pub(super) fn pack<'a>(
        &self,
        lock: &boxes::Lock,
        host: &'a dyn Host,
    ) -> Result<Packed<Sink<'a>>> {
        require_few(self.files.len() + self.empty_folders.len())?;
        require_small_secret(self.files.iter().map(|(file, _)| file.len).sum())?;
        let mut packer = lock.pack(Time::from_millis(self.now), Sink::new(host))?;
        for folder in &self.empty_folders {
            packer.add_folder(folder, Attributes::default())?;
        }
        for (file, modified) in &self.files {
            let mut attributes = Attributes::default();
            attributes.modified = Some(Time::from_millis(*modified));
            packer.add_file(&file.name, attributes, file.open(host))?;
        }
        Ok(packer.finish()?)
    }
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Lock {
    lock: Input,
    contents: Contents,
    today: Today,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Locked {
    file: Output,
    label: Option<String>,
    owner: Option<String>,
    secret_id: Option<String>,
    warnings: Vec<Notice>,
}

impl Lock {
    pub(super) fn take(self, desk: &Desk<'_>) -> Result<Locked> {
        let is_short = self.lock.len <= keys::LONGEST_FILE as u64;
        let text = is_short.then(|| self.lock.bytes(desk.host)).transpose()?;
        let lock = inputs::lock(&text.unwrap_or_default())?;
        let packed = self.contents.pack(&lock, desk.host)?;
        Ok(Locked {
            file: packed
                .output
                .verbatim(&format!("box-{}.age", self.today.date()?)),
            label: lock.label().map(String::from),
            owner: lock.owner().map(String::from),
            secret_id: lock.secret_id().map(|id| id.to_string()),
            warnings: Notice::of_warnings(packed.warnings),
        })
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Unlocked {
    /// Unless the owner's key has opened it.
    set: Option<view::ShareSet>,
    /// The name and the time of each box, the newest first. That is the one that was opened.
    boxes: Vec<(String, u64)>,
    files: Vec<Kept>,
    findings: Vec<Notice>,
    warnings: Vec<Notice>,
}

/// A file, named by its path; or a folder, whose name ends with a slash.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Kept {
    file: Output,
    modified: Option<u64>,
    is_executable: bool,
}

pub(super) fn unlock(_: Nothing, desk: &Desk<'_>) -> Result<Unlocked> {
    let mut given = desk.files.boxes()?;
    let origins = origins(&given.inputs);
    let mut unlocked = given.unlock().map_err(Failure::among(&origins))?;
    let different = unlocked.boxes.iter().filter(|found| !found.is_copy);
    let boxes = Vec::from_iter(
        different.map(|found| (found.origin.to_string(), found.opened.time().millis())),
    );
    let mut opened = extract(&mut unlocked.boxes[0], desk.host);
    for copy in unlocked.boxes[1..]
        .iter_mut()
        .take_while(|found| found.is_copy)
    {
        opened = opened.or_else(|_| extract(copy, desk.host));
    }
    let (files, mut warnings) = opened?;
    warnings.extend(Notice::of_warnings(unlocked.warnings));
    let combined = unlocked.combined;
    warnings.extend(Notice::of_warnings(
        combined
            .iter()
            .flat_map(|combined| combined.warnings.clone()),
    ));
    Ok(Unlocked {
        set: combined.as_ref().map(|combined| view::set(&combined.set)),
        findings: combined.map_or(Vec::new(), |combined| {
            Notice::of_findings(&combined.findings, &origins)
        }),
        boxes,
        files,
        warnings,
    })
}

/// All of a box, or none.
fn extract(found: &mut FoundBox<'_>, host: &dyn Host) -> Result<(Vec<Kept>, Vec<Notice>)> {
    let blame = Failure::at(&found.origin);
    let contents = found.opened.contents().map_err(&blame)?;
    require_few(contents.entries.len())?;
    require_small_output(contents.entries.iter().map(|entry| entry.len).sum())?;
    let mut sinks = Vec::new();
    for entry in &contents.entries {
        let mut sink = Sink::new(host);
        if !entry.is_folder {
            found.opened.extract(entry, &mut sink).map_err(&blame)?;
        }
        sinks.push(sink);
    }
    let files = contents
        .entries
        .into_iter()
        .zip(sinks)
        .map(|(entry, sink)| Kept {
            file: sink.verbatim(&(entry.path + if entry.is_folder { "/" } else { "" })),
            modified: entry.attributes.modified.map(Time::millis),
            is_executable: entry.attributes.is_executable,
        });
    Ok((files.collect(), Notice::of_warnings(contents.warnings)))
}
