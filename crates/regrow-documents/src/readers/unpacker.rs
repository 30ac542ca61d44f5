//! The walk through a document: it keeps the path to the current place, and gathers the parts.

use std::collections::BTreeSet;

use super::budget::{Budget, check_text_len, require};
use crate::file_type::FileType;
use crate::limits::{DEEPEST_FILE, FILES_TOO_DEEP, is_fatal};
use crate::part::{Alternative, Content, DocumentPart, Step};
use crate::picture::{Effort, Picture};
use crate::target::{OwnFile, Target};
use crate::{DocumentFault, Result, SecretBytes};

/// A field with fewer bytes holds no share or key, and most fields of an export are such.
const SHORTEST_VALUE: usize = 8;

/// The most sheets that are handed back: one for each seat. Further ones are read, within the limits.
const MOST_SHEETS: usize = 255;

/// Gives a file to the reader of its type.
pub(super) type Dispatch = fn(&mut Unpacker, FileType, &[u8]) -> Result;

pub(super) struct Unpacker<'t> {
    pub(super) budget: Budget,
    /// Whether pictures are searched, or only measured.
    pub(super) is_searching: bool,
    target: &'t mut dyn Target,
    dispatch: Dispatch,
    parts: Vec<DocumentPart>,
    place: Vec<Step>,
    depth: usize,
    /// How many groups of alternatives there are so far.
    groups: usize,
}

impl<'t> Unpacker<'t> {
    pub(super) fn walk(
        file: &[u8],
        target: &'t mut dyn Target,
        dispatch: Dispatch,
    ) -> Result<Vec<DocumentPart>> {
        let mut this = Self {
            budget: Budget::default(),
            is_searching: false,
            target,
            dispatch,
            parts: Vec::new(),
            place: Vec::new(),
            depth: 0,
            groups: 0,
        };
        this.file(file)?;
        // Searching pictures is slow, so the first walk only measures them. A file that passes a
        // limit is then refused before any search.
        if this.budget.has_pictures() {
            this.budget = Budget::default();
            this.is_searching = true;
            this.parts.clear();
            this.file(file)?;
        }
        // A text may stand where the format's reader does not look, as after a PDF's end.
        if this.file_type(file) != FileType::Own(OwnFile::Page) && this.target.may_hold_block(file)
        {
            this.add_guess(0, file)?;
        }
        Ok(this.parts)
    }

    pub(super) fn file_type(&self, file: &[u8]) -> FileType {
        FileType::of(file, self.target)
    }

    /// Whether `pdf` is to be a [`Content::Sheet`].
    pub(super) fn hands_back(&self, pdf: &[u8]) -> bool {
        let is_sheet = |part: &&DocumentPart| matches!(part.content, Content::Sheet(_));
        !self.place.is_empty()
            && self.target.is_sheet(pdf)
            && self.parts.iter().filter(is_sheet).count() < MOST_SHEETS
    }

    /// See [`Target::decode_text`].
    pub(super) fn decode_text(&self, file: &[u8]) -> String {
        self.target.decode_text(file)
    }

    pub(super) fn codes_in(&mut self, picture: Picture, effort: Effort) -> Vec<SecretBytes> {
        picture.codes(effort, |codes| self.target.progress(codes))
    }

    /// Reads a file of any type.
    pub(super) fn file(&mut self, file: &[u8]) -> Result {
        self.file_of_type(self.file_type(file), file)
    }

    pub(super) fn file_of_type(&mut self, file_type: FileType, file: &[u8]) -> Result {
        if self.depth > 0 {
            self.budget.spend(file.len())?;
        }
        if matches!(
            file_type,
            FileType::Html | FileType::Xml | FileType::Json | FileType::Csv(_)
        ) {
            check_text_len(file.len())?;
        }
        self.deeper(|this| (this.dispatch)(this, file_type, file))
    }

    /// Runs `read` one level further in.
    pub(super) fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Result) -> Result {
        require(self.depth < DEEPEST_FILE, FILES_TOO_DEEP)?;
        self.budget.count_part()?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Runs `read` on what lies at `steps` from here. If that cannot be read, the rest still is.
    pub(super) fn at(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        read: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let outer = self.place.len();
        self.place.extend(steps);
        let result = match read(self) {
            Err(fault) if !is_fatal(fault) => self.push(Content::Unreadable(fault)),
            result => result,
        };
        self.place.truncate(outer);
        result
    }

    /// Runs `read` on the file `name` of an archive. It gives at least one part, so that no name is lost.
    pub(super) fn entry(&mut self, name: &str, read: impl FnOnce(&mut Self) -> Result) -> Result {
        self.at([Step::file(name)], |this| {
            let first = this.part_count();
            read(this)?;
            match this.part_count() == first {
                true => this.push(Content::Text(Vec::new().into())),
                false => Ok(()),
            }
        })
    }

    /// Takes one field of a record, which may be a document itself, as a note in HTML is.
    pub(super) fn value(&mut self, steps: impl IntoIterator<Item = Step>, value: &str) -> Result {
        if value.trim().len() < SHORTEST_VALUE {
            return Ok(());
        }
        self.at(steps, |this| this.file(value.as_bytes()))
    }

    pub(super) fn text(&mut self, text: &[u8]) -> Result {
        check_text_len(text.len())?;
        if text.trim_ascii().is_empty() {
            return Ok(());
        }
        self.push(Content::Text(text.to_vec().into()))
    }

    /// Takes `whole`, and as another form of it `trimmed`, which lacks what may be in the way.
    pub(super) fn text_and_trimmed(&mut self, whole: &str, trimmed: &str) -> Result {
        let first = self.part_count();
        self.text(whole.as_bytes())?;
        if trimmed.trim() != whole.trim() {
            let second = self.part_count();
            self.budget.spend(trimmed.len())?;
            self.text(trimmed.as_bytes())?;
            self.mark_alternatives(&[first, second]);
        }
        Ok(())
    }

    pub(super) fn push(&mut self, content: Content) -> Result {
        let part = DocumentPart {
            place: self.place.clone(),
            ..content.into()
        };
        // Each level around the part may yet mark it as an alternative.
        let alternatives_len = 2 * self.depth * size_of::<Alternative>();
        self.budget.spend(part.overhead() + alternatives_len)?;
        self.parts.push(part);
        Ok(())
    }

    /// The number of parts so far, which is the index of the next.
    pub(super) fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Runs `read`, and notes that what it gives comes out of a PDF.
    pub(super) fn in_pdf(&mut self, read: impl FnOnce(&mut Self) -> Result) -> Result {
        let first = self.part_count();
        let result = read(self);
        for part in &mut self.parts[first..] {
            part.is_in_pdf = true;
        }
        result
    }

    /// Notes why the texts since `first` may not be what a person sees.
    pub(super) fn mark_doubtful(&mut self, first: usize, doubt: Option<DocumentFault>) {
        for part in &mut self.parts[first..] {
            if matches!(part.content, Content::Text(_)) {
                part.doubt = part.doubt.or(doubt);
            }
        }
    }

    /// Notes that the parts from each of the ascending `marks` on are one form of the same content.
    pub(super) fn mark_alternatives(&mut self, starts: &[usize]) {
        let group = self.groups;
        self.groups += 1;
        for (form, &start) in starts.iter().enumerate() {
            let end = starts.get(form + 1).copied().unwrap_or(self.parts.len());
            for part in &mut self.parts[start..end] {
                part.alternatives.push(Alternative { group, form });
            }
        }
    }

    /// Adds `text` as another form of the parts since `first`, if it has a checked block that
    /// they lack. The checksums make that safe however wrong the guess is. Returns whether it was added.
    pub(super) fn add_guess(&mut self, first: usize, text: &[u8]) -> Result<bool> {
        let mut lacking: BTreeSet<_> = self
            .target
            .checked_blocks(text)
            .iter()
            .map(|block| block.to_vec())
            .collect();
        for known in self.texts_since(first) {
            if lacking.is_empty() {
                break;
            }
            for block in self.target.checked_blocks(known) {
                lacking.remove(&*block);
            }
        }
        if lacking.is_empty() {
            return Ok(false);
        }
        let second = self.part_count();
        self.budget.spend(text.len())?;
        self.text(text)?;
        self.mark_alternatives(&[first, second]);
        Ok(true)
    }

    fn texts_since(&self, first: usize) -> impl Iterator<Item = &SecretBytes> {
        self.parts[first..]
            .iter()
            .filter_map(|part| match &part.content {
                Content::Text(text) => Some(text),
                _ => None,
            })
    }

    /// Runs `read`, and also tries `file` as a plain text that only looks like its format.
    pub(super) fn or_plain(
        &mut self,
        file: &[u8],
        read: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let first = self.part_count();
        match read(self) {
            Ok(()) => self.add_guess(first, file).map(drop),
            Err(fault) if is_fatal(fault) => Err(fault),
            Err(fault) => self.plain_or_fail(file, fault),
        }
    }

    /// Runs `read`, and tries the fields that it gives as one text too, as some programs keep each
    /// line of a note in a field of its own.
    pub(super) fn fields(&mut self, read: impl FnOnce(&mut Self) -> Result) -> Result {
        let first = self.part_count();
        read(self)?;
        let texts: Vec<&[u8]> = self.texts_since(first).map(|text| &text[..]).collect();
        if texts.len() > 1 && check_text_len(texts.iter().map(|text| text.len()).sum()).is_ok() {
            let joined = texts.join(&b'\n');
            self.add_guess(first, &joined)?;
        }
        Ok(())
    }

    /// Fails with `fault`, unless a checked block stands in `file` as it is. Word's and Outlook's own
    /// formats often keep one in a single run, in bytes or in UTF-16.
    pub(super) fn plain_or_fail(&mut self, file: &[u8], fault: DocumentFault) -> Result {
        let first = self.part_count();
        let is_found = check_text_len(file.len()).is_ok()
            && (self.add_guess(first, file)?
                || self.add_guess(first, &[b"\xff\xfe", file].concat())?);
        require(is_found, fault)
    }
}
