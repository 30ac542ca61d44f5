//! Adds a folder as an input, with every file below it.

use std::collections::HashSet;
use std::io::{self, Read, Seek};
use std::ops::Range;

use regrow_core::outcome::Fault;
use regrow_envelope::kit_files::PAGE;

use super::file::SEPARATORS;
use super::unwrap::Extracted;
use super::{File, Inputs, Origin, Reject, SeemsToBe};

/// The most files and subfolders that an input folder may contain.
pub const MOST_IN_FOLDER: usize = 100_000;
/// The greatest depth of a file below an input folder.
pub const DEEPEST_IN_FOLDER: usize = 32;

/// The names that operating systems add to disks and zip files.
const SYSTEMS_OWN: [&str; 9] = [
    "$RECYCLE.BIN",
    ".DS_Store",
    ".Spotlight-V100",
    ".TemporaryItems",
    ".Trashes",
    ".fseventsd",
    "System Volume Information",
    "__MACOSX",
    "lost+found",
];

/// Whether a file or subfolder with this name is skipped in an input folder.
///
/// `._` files are macOS metadata. A `.partial` file is the unverified output of a killed run.
pub fn is_no_input(name: &str) -> bool {
    SYSTEMS_OWN.contains(&name)
        || name.starts_with("._")
        || name.starts_with(".Trash-")
        || name.starts_with(".regrow-") && name.ends_with(".partial")
}

/// A folder among the inputs.
#[derive(Debug, Default)]
pub(super) struct Folder {
    pub(super) name: String,
    /// The sources that its files have become.
    sources: Range<usize>,
    /// Whether all its files have been read.
    is_closed: bool,
    /// Whether it has given a file or a reject.
    has_given: bool,
    has_page: bool,
    /// The files that are named as a kit's share or sheet is, and hold nothing of regrow's.
    missed_in_a_kit: Vec<Reject>,
    of_old_reshare: Option<Reject>,
}

impl<'a> Inputs<'a> {
    /// Adds all the files below a folder, and skips those unrelated to regrow. The entries' names
    /// are paths, which may begin with the folder's `name`.
    pub fn add_folder<R: Read + Seek + Send + 'a>(
        &mut self,
        name: &str,
        entries: impl IntoIterator<Item = (String, io::Result<R>)>,
    ) {
        let folder = name;
        self.unwrapper.begin_group(true);
        let first = self.sources;
        let mut all = Vec::new();
        for (count, (name, source)) in entries.into_iter().enumerate() {
            let below = name.strip_prefix(folder).unwrap_or(&name);
            let steps = Vec::from_iter(below.split(SEPARATORS).filter(|step| !step.is_empty()));
            if steps.iter().any(|step| is_no_input(step)) {
                continue;
            } else if count >= MOST_IN_FOLDER || steps.len() > DEEPEST_IN_FOLDER {
                (self.unwrapper.waiting).retain(|it| it.place.origin.source < first);
                return self.add_too_large(folder);
            }
            let origin = self.next_origin(&name);
            let extracted = match source {
                Ok(source) => self.unwrapper.unwrap(origin.clone(), Box::new(source)),
                Err(error) => Extracted::rejecting(Reject::new(origin.clone(), Fault::io(&error))),
            };
            all.push((origin, extracted));
        }
        // The folder itself is the last of its sources.
        self.sources += 1;
        self.folders.push(Folder {
            name: folder.into(),
            sources: first..self.sources,
            ..Folder::default()
        });
        (all.into_iter()).for_each(|(origin, extracted)| self.take(&origin, extracted));
        if !self.puts_off {
            self.read_documents();
        }
    }

    /// The place of the folder that `origin` is in.
    pub(super) fn folder_of(&self, origin: &Origin) -> Option<usize> {
        (self.folders.iter()).position(|folder| folder.sources.contains(&origin.source))
    }

    /// As `take`, for a file in a folder, where what is unrelated is passed over.
    pub(super) fn take_from_folder(
        &mut self,
        folder: usize,
        origin: &Origin,
        mut extracted: Extracted<'a>,
    ) {
        let others = Vec::from_iter(extracted.files.extract_if(.., |file| !self.wants(file)));
        let folder = &mut self.folders[folder];
        for mut file in others {
            folder.of_old_reshare = folder.of_old_reshare.take().or_else(|| file.old_reshare());
        }
        let name = origin.file_name();
        folder.has_page |= name == PAGE;
        if origin.is_named_as_share() {
            let unrelated = extracted.rejects.iter().filter(|it| it.is_unrelated());
            folder.missed_in_a_kit.extend(unrelated.cloned());
            // A sheet may be read late, for a check.
            folder.is_closed = false;
        }
        // A `.regrow` file with bad magic bytes is reported as damaged.
        extracted.rejects.retain(|reject| {
            !reject.is_unrelated()
                || name.ends_with(".regrow")
                || self.unwrapper.keeps_boxes && reject.origin.is_named_as_box()
                || self.unwrapper.minds_keys && reject.seems_to_be == Some(SeemsToBe::Identity)
        });
        folder.has_given |= !extracted.files.is_empty() || !extracted.rejects.is_empty();
        self.keep(extracted);
    }

    /// Tells what is wrong with each folder whose files have now all been read.
    pub(super) fn close_folders(&mut self) {
        let unwrapper = &self.unwrapper;
        for folder in self.folders.iter_mut().filter(|folder| !folder.is_closed) {
            let is_in = |origin: &Origin| folder.sources.contains(&origin.source);
            if folder.has_page && !folder.missed_in_a_kit.is_empty() {
                self.rejects.append(&mut folder.missed_in_a_kit);
                folder.has_given = true;
            }
            if unwrapper.waiting.iter().any(|it| is_in(&it.place.origin)) {
                continue;
            }
            let has_box =
                unwrapper.keeps_boxes && unwrapper.candidates.iter().any(|it| is_in(&it.origin));
            let has_codes = (unwrapper.codes.iter()).any(|(_, it)| folder.sources.contains(it));
            if !folder.has_given && !has_box && !has_codes {
                let origin = Origin::new(folder.sources.end - 1, &folder.name);
                let none = Reject::new(origin, Fault::NoneInFolder(self.kind));
                (self.rejects).push(folder.of_old_reshare.take().unwrap_or(none));
            }
            (folder.is_closed, folder.has_given) = (true, true);
        }
    }

    /// The names of the sources that have given anything. The others need not be read again.
    #[doc(hidden)]
    pub fn names_in_use(&self) -> HashSet<&str> {
        let files = self.files.iter().map(File::origin);
        let rejects = self.rejects.iter().map(|reject| &reject.origin);
        let boxes = self.unwrapper.candidates.iter().map(|it| &it.origin);
        (files
            .chain(rejects)
            .chain(boxes)
            .map(|origin| &origin.name[..]))
        .collect()
    }

    /// Records a folder that is past [`MOST_IN_FOLDER`] or [`DEEPEST_IN_FOLDER`], and so is not read.
    #[doc(hidden)]
    pub fn add_too_large(&mut self, name: &str) {
        let fault = Fault::FolderTooLarge {
            files: MOST_IN_FOLDER,
            depth: DEEPEST_IN_FOLDER,
        };
        let origin = self.next_origin(name);
        self.rejects.push(Reject::new(origin, fault));
    }
}
