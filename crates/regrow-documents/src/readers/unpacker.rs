//! The walk through a document: it keeps the way there, and gathers the parts.

use std::collections::BTreeSet;

use super::budget::{Budget, check_text_len, require};
use crate::fault::Fault;
use crate::limits::DEEPEST_FILE;
use crate::part::{Bytes, Content, Part, Rendering, Step};
use crate::picture::{Effort, Picture};
use crate::quest::{Claim, Quest};
use crate::sniff::{self, Kind};

/// A field with fewer bytes holds nothing that is sought, and most fields of an export are such.
const SHORTEST_VALUE: usize = 8;

pub(super) type Outcome = Result<(), Fault>;

/// Gives a file to the reader of its kind.
pub(super) type Dispatch = fn(&mut Unpacker, Kind, &[u8]) -> Outcome;

pub(super) struct Unpacker<'q> {
    pub(super) budget: Budget,
    /// Whether pictures are searched, or only measured.
    pub(super) searches: bool,
    quest: &'q mut dyn Quest,
    dispatch: Dispatch,
    parts: Vec<Part>,
    place: Vec<Step>,
    depth: usize,
    /// How many contents have been found to take several forms.
    contents: usize,
}

impl<'q> Unpacker<'q> {
    pub(super) fn walk(
        file: &[u8],
        quest: &'q mut dyn Quest,
        dispatch: Dispatch,
    ) -> Result<Vec<Part>, Fault> {
        let mut this = Self {
            budget: Budget::default(),
            searches: false,
            quest,
            dispatch,
            parts: Vec::new(),
            place: Vec::new(),
            depth: 0,
            contents: 0,
        };
        this.file(file)?;
        // Searching pictures is slow, so the first walk only measures them. A file that passes a
        // limit is then refused before any search.
        if this.budget.has_pictures() {
            this.budget = Budget::default();
            this.searches = true;
            this.parts.clear();
            this.file(file)?;
        }
        // A text may stand where the format's reader does not look, as after a PDF's end.
        if this.kind(file) != Kind::Claimed(Claim::Ignored) && this.quest.may_find(file) {
            this.offer(0, file)?;
        }
        Ok(this.parts)
    }

    pub(super) fn kind(&self, file: &[u8]) -> Kind {
        sniff::kind(file, self.quest)
    }

    /// See [`Quest::characters`].
    pub(super) fn characters(&self, file: &[u8]) -> String {
        self.quest.characters(file)
    }

    pub(super) fn codes_in(&mut self, picture: Picture, effort: Effort) -> Vec<Bytes> {
        picture.codes(effort, |codes| self.quest.judge(codes))
    }

    /// Reads a file of any kind.
    pub(super) fn file(&mut self, file: &[u8]) -> Outcome {
        self.file_of_kind(self.kind(file), file)
    }

    pub(super) fn file_of_kind(&mut self, kind: Kind, file: &[u8]) -> Outcome {
        if self.depth > 0 {
            self.budget.spend(file.len())?;
        }
        if matches!(kind, Kind::Html | Kind::Xml | Kind::Json | Kind::Csv(_)) {
            check_text_len(file.len())?;
        }
        self.deeper(|this| (this.dispatch)(this, kind, file))
    }

    /// Runs `read` one level further in.
    pub(super) fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        require(self.depth < DEEPEST_FILE, Fault::FilesTooDeep)?;
        self.budget.count_part()?;
        self.depth += 1;
        let outcome = read(self);
        self.depth -= 1;
        outcome
    }

    /// Runs `read` on what lies at `steps` from here. If that cannot be read, the rest still is.
    pub(super) fn at(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        read: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let outer = self.place.len();
        self.place.extend(steps);
        let outcome = match read(self) {
            Err(fault) if !fault.is_fatal() => self.push(Content::Unreadable(fault)),
            outcome => outcome,
        };
        self.place.truncate(outer);
        outcome
    }

    /// Runs `read` on the file `name` of an archive. It gives at least one part, so that no name is lost.
    pub(super) fn entry(&mut self, name: &str, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.at([Step::file(name)], |this| {
            let first = this.mark();
            read(this)?;
            match this.mark() == first {
                true => this.push(Content::Text(Vec::new().into())),
                false => Ok(()),
            }
        })
    }

    /// Takes one field of a record, which may be a document itself, as a note in HTML is.
    pub(super) fn value(&mut self, steps: impl IntoIterator<Item = Step>, value: &str) -> Outcome {
        if value.trim().len() < SHORTEST_VALUE {
            return Ok(());
        }
        self.at(steps, |this| this.file(value.as_bytes()))
    }

    pub(super) fn text(&mut self, text: &[u8]) -> Outcome {
        check_text_len(text.len())?;
        if text.trim_ascii().is_empty() {
            return Ok(());
        }
        self.push(Content::Text(text.to_vec().into()))
    }

    /// Takes `whole`, and as another form of it `trimmed`, which lacks what may be in the way.
    pub(super) fn text_and_trimmed(&mut self, whole: &str, trimmed: &str) -> Outcome {
        let first = self.mark();
        self.text(whole.as_bytes())?;
        if trimmed.trim() != whole.trim() {
            let second = self.mark();
            self.budget.spend(trimmed.len())?;
            self.text(trimmed.as_bytes())?;
            self.alternatives(&[first, second]);
        }
        Ok(())
    }

    pub(super) fn push(&mut self, content: Content) -> Outcome {
        let step_len = |step: &Step| match step {
            Step::File(name) | Step::Field(name) => size_of::<Step>() + name.len(),
            _ => size_of::<Step>(),
        };
        let place_len: usize = self.place.iter().map(step_len).sum();
        // Each level around the part may yet mark it as an alternative.
        let renderings_len = 2 * self.depth * size_of::<Rendering>();
        self.budget
            .spend(size_of::<Part>() + place_len + renderings_len)?;
        self.parts.push(Part {
            place: self.place.clone(),
            content,
            renderings: Vec::new(),
            doubt: None,
            is_in_pdf: false,
        });
        Ok(())
    }

    /// Where the next part will go.
    pub(super) fn mark(&self) -> usize {
        self.parts.len()
    }

    /// Runs `read`, and notes that what it gives comes out of a PDF.
    pub(super) fn in_pdf(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let first = self.mark();
        let outcome = read(self);
        for part in &mut self.parts[first..] {
            part.is_in_pdf = true;
        }
        outcome
    }

    /// Notes why the texts since `first` may not be what a person sees.
    pub(super) fn doubt(&mut self, first: usize, doubt: Option<Fault>) {
        for part in &mut self.parts[first..] {
            if matches!(part.content, Content::Text(_)) {
                part.doubt = part.doubt.or(doubt);
            }
        }
    }

    /// Notes that the parts from each of the ascending `marks` on are one form of the same content.
    pub(super) fn alternatives(&mut self, marks: &[usize]) {
        let content = self.contents;
        self.contents += 1;
        for (form, &start) in marks.iter().enumerate() {
            let end = marks.get(form + 1).copied().unwrap_or(self.parts.len());
            for part in &mut self.parts[start..end] {
                part.renderings.push(Rendering { content, form });
            }
        }
    }

    /// Adds `text` as another form of the parts since `first`, if the quest finds more in it than in
    /// them. That is safe however wrong a guess `text` is. Returns whether it was added.
    pub(super) fn offer(&mut self, first: usize, text: &[u8]) -> Result<bool, Fault> {
        let mut lacking: BTreeSet<_> = self
            .quest
            .finds(text)
            .iter()
            .map(|block| block.to_vec())
            .collect();
        for known in self.texts_since(first) {
            if lacking.is_empty() {
                break;
            }
            for block in self.quest.finds(known) {
                lacking.remove(&*block);
            }
        }
        if lacking.is_empty() {
            return Ok(false);
        }
        let second = self.mark();
        self.budget.spend(text.len())?;
        self.text(text)?;
        self.alternatives(&[first, second]);
        Ok(true)
    }

    fn texts_since(&self, first: usize) -> impl Iterator<Item = &Bytes> {
        self.parts[first..]
            .iter()
            .filter_map(|part| match &part.content {
                Content::Text(text) => Some(text),
                _ => None,
            })
    }

    /// Runs `read`, and makes up for it if `file` was plain text that only looks like its format.
    pub(super) fn or_plain(
        &mut self,
        file: &[u8],
        read: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let first = self.mark();
        match read(self) {
            Ok(()) => self.offer(first, file).map(drop),
            Err(fault) if fault.is_fatal() => Err(fault),
            Err(fault) => self.salvage(file, fault),
        }
    }

    /// Runs `read`, and tries the fields that it gives as one text too, as some programs keep each
    /// line of a note in a field of its own.
    pub(super) fn fields(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let first = self.mark();
        read(self)?;
        let texts: Vec<&[u8]> = self.texts_since(first).map(|text| &text[..]).collect();
        if texts.len() > 1 && check_text_len(texts.iter().map(|text| text.len()).sum()).is_ok() {
            let joined = texts.join(&b'\n');
            self.offer(first, &joined)?;
        }
        Ok(())
    }

    /// Fails with `fault`, unless what is sought stands in `file` as it is. Word's and Outlook's own
    /// formats often keep it in one run, with one or two bytes to a character.
    pub(super) fn salvage(&mut self, file: &[u8], fault: Fault) -> Outcome {
        const MARKS: [&[u8]; 2] = [b"\xef\xbb\xbf", b"\xff\xfe"];
        if check_text_len(file.len()).is_ok() {
            if self.offer(self.mark(), file)? {
                return Ok(());
            }
            for mark in MARKS {
                if self.offer(self.mark(), &[mark, file].concat())? {
                    return Ok(());
                }
            }
        }
        Err(fault)
    }
}
