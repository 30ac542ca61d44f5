//! Putting all that the user sees in some files and folders into a box, or stopping.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use regrow::{Error, Reason, Warning};
use regrow_boxes::{self as boxes, Attributes, BoxOutput, Packed, Packer, Time};
use walkdir::WalkDir;

use super::measured::{Measure, Measured};
use super::open::input_name;
use super::partial::is_partial;
use super::pipe::Pipe;
use super::steady::Steady;
use crate::args::Packing;
use crate::failure::{Failure, Result};
use crate::ui;
use crate::ui::progress::Watched;

const OR_EXCLUDE: &str = "or leave it out with --exclude";
/// The most files that a line of the summary names. The rest are counted.
const MOST_NAMED: usize = 5;

/// A count of files for the summary, with the first few names.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Vec<String>,
}

impl Tally {
    fn add(&mut self, name: String) {
        self.count += 1;
        self.first
            .extend((self.count <= MOST_NAMED).then_some(name));
    }

    fn line(&self, lead: &str) -> Option<String> {
        let more = self.count - self.first.len();
        let more = (more > 0).then(|| format!("{more} more"));
        let names = ui::list(self.first.iter().cloned().chain(more));
        (self.count > 0).then(|| format!("{lead} ({}): {names}.", self.count))
    }
}

/// What was followed, renamed or left out, in a few lines however much there was.
pub(crate) struct Summary {
    changes: Vec<String>,
    warnings: Vec<String>,
    excluded: Option<String>,
}

impl Summary {
    /// What is not in the box comes last, where nothing pushes it out of sight.
    pub(crate) fn tell(&self) {
        self.changes.iter().for_each(ui::note);
        self.warnings.iter().for_each(ui::warn);
        self.excluded.iter().for_each(ui::note);
    }
}

pub(crate) struct Walk<'a> {
    roots: Vec<&'a Path>,
    pipes: Vec<Pipe<'a>>,
    packing: &'a Packing,
    /// The box, or the folder that it goes into.
    output: &'a Path,
    followed: Tally,
    excluded: Tally,
    escaped: Tally,
    /// The patterns that have matched.
    used: HashSet<usize>,
    /// With `--json`, one for each file that was added, in order.
    pub(crate) measures: Vec<Measure>,
}

fn attributes(found: &Metadata) -> Attributes {
    let mut attributes = Attributes::default();
    let age =
        (found.modified().ok()).map(|time| time.duration_since(UNIX_EPOCH).unwrap_or_default());
    attributes.modified = age.map(|age| Time::from_millis(age.as_secs().saturating_mul(1000)));
    #[cfg(unix)]
    {
        attributes.is_executable = std::os::unix::fs::MetadataExt::mode(found) & 0o100 != 0;
    }
    attributes
}

/// The path in the box of what lies `below` a root that is named `top`.
fn path_in_box(top: &OsStr, below: &Path) -> String {
    let parts = [top]
        .into_iter()
        .chain(below)
        .filter(|part| !part.is_empty());
    Vec::from_iter(parts.map(|part| boxes::escaped(part.as_encoded_bytes()))).join("/")
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        roots: &'a [PathBuf],
        packing: &'a Packing,
        output: &'a Path,
    ) -> Result<Self> {
        let (roots, pipes) = Pipe::part(roots, &packing.name)?;
        Ok(Self {
            roots,
            pipes,
            packing,
            output,
            followed: Tally::default(),
            excluded: Tally::default(),
            escaped: Tally::default(),
            used: HashSet::new(),
            measures: Vec::new(),
        })
    }

    /// Adds each root under its own name, and ends the box. No output may replace what is added.
    pub(crate) fn pack<W: BoxOutput + Send>(&mut self, mut packer: Packer<W>) -> Result<Packed<W>> {
        let mut folders = HashMap::new();
        for root in std::mem::take(&mut self.roots) {
            let real = (root.canonicalize()).map_err(|error| Failure::at(ui::path(root), error))?;
            let top = root.file_name().or(real.file_name()).unwrap_or_default();
            if real.is_dir()
                && let Some(twin) = folders.insert(top.to_owned(), root)
            {
                let problem = format!(
                    "has the name of {}, so their files would be mixed",
                    ui::path(twin)
                );
                return Err(Failure::at(ui::path(root), problem)
                    .hint("name the folders above them, or rename one"));
            }
            self.add_tree(&mut packer, root, top)?;
        }
        // Pipes come last, so that a slip elsewhere stops the run before one is used up.
        let pipes = std::mem::take(&mut self.pipes);
        for pipe in &pipes {
            let contents = pipe.open()?;
            self.add_file(
                &mut packer,
                pipe.source,
                &pipe.name,
                Attributes::default(),
                contents,
            )?;
        }
        let packed = (packer.finish()).map_err(|error| self.failure(self.output, error))?;
        // A script will ask for a pipe's file by its name, and must not get another file.
        let mut named = pipes.iter().rev().zip(packed.paths.iter().rev());
        match named.find(|(pipe, path)| pipe.name != **path) {
            Some((pipe, _)) => Err(pipe.name_is_taken()),
            None => Ok(packed),
        }
    }

    /// Adds the `contents` of `source` as `path`.
    fn add_file<W: BoxOutput + Send>(
        &mut self,
        packer: &mut Packer<W>,
        source: &Path,
        path: &str,
        attributes: Attributes,
        contents: impl Read + Send,
    ) -> Result {
        let mut contents = Measured::new(Watched::new(contents, 0), ui::json::is_wanted());
        let added = packer.add_file_in_parallel(path, attributes, &mut contents);
        self.measures.extend(contents.finish());
        added.map_err(|error| self.failure(source, error))
    }

    fn add_tree<W: BoxOutput + Send>(
        &mut self,
        packer: &mut Packer<W>,
        root: &Path,
        top: &OsStr,
    ) -> Result {
        let output = self.output.canonicalize().ok();
        let mut entries = WalkDir::new(root)
            .follow_links(true)
            // In one folder this is the order of the names, which need not be parsed out for it.
            .sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()))
            .into_iter();
        while let Some(entry) = entries.next() {
            let place = entry
                .as_ref()
                .map_or_else(|error| error.path().unwrap_or(root), |it| it.path());
            let (place, is_folder) = (
                place.to_owned(),
                entry.as_ref().is_ok_and(|it| it.file_type().is_dir()),
            );
            let below = place.strip_prefix(root).unwrap_or(&place);
            let (name, path) = (ui::path(&place), path_in_box(top, below));
            let patterns = match self.packing.exclude[..] {
                [] => Vec::new(),
                _ => (self.packing).excluding(&path, &path_in_box("".as_ref(), below)),
            };
            if !patterns.is_empty()
                || is_partial(&place)
                || place != root && self.is_output(output.as_deref(), &place)?
            {
                if is_folder {
                    entries.skip_current_dir();
                }
                if !patterns.is_empty() {
                    self.used.extend(patterns);
                    self.excluded.add(name);
                }
                continue;
            }
            let entry = entry.map_err(|error| unwalkable(&place, &error))?;
            if entry.path_is_symlink() && place.is_symlink() {
                let target = place
                    .canonicalize()
                    .map_err(|error| Failure::at(&name, error))?;
                self.followed
                    .add(format!("{name} to {}", ui::path(&target)));
            }
            if entry.file_name().to_str().is_none() {
                self.escaped.add(path.clone());
            }
            let unreadable =
                |error| Failure::at(&name, error).hint(format!("see to it, {OR_EXCLUDE}"));
            if is_folder {
                let found = fs::metadata(&place).map_err(unreadable)?;
                let added = packer.add_folder(&path, attributes(&found));
                added.map_err(|error| self.failure(&place, error))?;
            } else if entry.file_type().is_file() {
                let mut file = Steady::open(&place).map_err(unreadable)?;
                self.add_file(packer, &place, &path, attributes(&file.before), &mut file)?;
                if file.has_changed().map_err(unreadable)? {
                    return Err(
                        Failure::at(name, "changed while it was read, so no box was made").hint(
                            format!(
                                "close the program that writes it, and try again; {OR_EXCLUDE}"
                            ),
                        ),
                    );
                }
            } else {
                return Err(Failure::at(
                    name,
                    "is a device, a socket or a pipe, which no box holds",
                )
                .hint(format!(
                    "to read a pipe, give it as an argument of its own. Move it away, {OR_EXCLUDE}"
                )));
            }
        }
        Ok(())
    }

    /// Whether `place` is where the output goes, if that exists as `own`. It fails if anything there would be
    /// left out, or replaced.
    fn is_output(&self, own: Option<&Path>, place: &Path) -> Result<bool> {
        let Some(own) = own.filter(|own| {
            (own.file_name() == place.file_name() || place.is_symlink())
                && place.canonicalize().is_ok_and(|real| real == *own)
        }) else {
            return Ok(false);
        };
        let is_lost = |entry: &walkdir::DirEntry| {
            let is_empty = entry.depth() == 0 && entry.metadata().is_ok_and(|it| it.len() == 0);
            !entry.file_type().is_dir() && !is_empty
        };
        let all = WalkDir::new(own).into_iter();
        let lost = (all
            .filter_entry(|entry| !is_partial(entry.path()))
            .flatten())
        .find(is_lost);
        let (problem, hint) = match lost {
            None => return Ok(true),
            Some(lost) if lost.depth() == 0 => (
                "is among the contents, so it is also an input, which is never replaced".into(),
                "put the box outside that folder",
            ),
            Some(lost) => (
                format!(
                    "is among the contents and holds {}, which would be left out",
                    ui::path(lost.path())
                ),
                "name a new folder after -o",
            ),
        };
        Err(Failure::at(ui::path(self.output), problem).hint(hint))
    }

    fn failure(&self, input: &Path, error: Error) -> Failure {
        let hint = match error.reason() {
            Some(Reason::BoxTooFull { .. }) => {
                "pack the many files into one first, as with tar".into()
            }
            Some(Reason::Placeholder(_)) => {
                format!("download or export the document, rename it if it is one, {OR_EXCLUDE}")
            }
            Some(Reason::LockInBox(_)) => format!("keep it elsewhere, {OR_EXCLUDE}"),
            _ => return Failure::of(&error, &[input_name(input)], &[ui::path(self.output)]),
        };
        Failure::from(error).hint(hint)
    }

    pub(crate) fn summary(&self, warnings: Vec<Warning>) -> Summary {
        let mut renamed = Tally::default();
        let mut rest = Vec::new();
        for warning in warnings {
            match warning {
                Warning::Renamed { from, to, .. } => renamed.add(format!("\"{from}\" to \"{to}\"")),
                Warning::MoreRenamed(more) => renamed.count += more,
                other => rest.push(other.to_string()),
            }
        }
        let patterns = self.packing.exclude.iter().enumerate();
        let idle = patterns.filter(|(i, _)| !self.used.contains(i));
        rest.extend(idle.map(|(_, idle)| format!("--exclude {idle} has left nothing out")));
        let kept = [
            self.followed.line("Links followed"),
            self.escaped
                .line("Names that are not UTF-8, written with %"),
            renamed.line("Renamed, to be safe on every system"),
        ];
        Summary {
            changes: kept.into_iter().flatten().collect(),
            warnings: rest,
            excluded: self.excluded.line("NOT IN THE BOX, by --exclude"),
        }
    }
}

fn unwalkable(place: &Path, error: &walkdir::Error) -> Failure {
    let problem = match (error.loop_ancestor(), error.io_error()) {
        (Some(above), _) => format!("is a link back to {}, and so a loop", ui::path(above)),
        (_, Some(cause)) if place.is_symlink() => {
            format!("is a link that cannot be followed: {cause}")
        }
        (_, cause) => cause.map(ToString::to_string).unwrap_or_default(),
    };
    Failure::at(ui::path(place), problem).hint(format!("no box was made. See to it, {OR_EXCLUDE}"))
}
