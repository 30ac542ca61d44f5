//! The walk through a document: it picks each file's reader, keeps the way there, and gathers the parts.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::budget::{Budget, DEEPEST_FILE, check_depth, check_text_len};
use super::part::Rendering;
#[cfg(feature = "sheets")]
use super::pictures;
use super::sniff::{self, Kind};
use super::{Content, DocumentFault, Part, Step, sound_blocks};
use super::{archive, csv, html, json, mail, pdf, rtf, xml};
use crate::support::SecretBytes;

/// A field with fewer bytes holds no share and no key, and most fields of an export are such.
pub(super) const SHORTEST_VALUE: usize = 8;

pub(super) type Outcome = Result<(), DocumentFault>;

#[derive(Default)]
pub(super) struct Unpacker {
    pub(super) budget: Budget,
    #[cfg(feature = "sheets")]
    pub(super) pictures: pictures::PictureCount,
    parts: Vec<Part>,
    place: Vec<Step>,
    depth: usize,
    /// How many contents have been found to take several forms.
    contents: usize,
}

/// The parts of a file that is known to look like a document.
pub(super) fn read(file: &[u8]) -> Result<Option<Vec<Part>>, DocumentFault> {
    let parts = Unpacker::default().walk(file)?;
    Ok(match &parts[..] {
        [
            Part {
                content: Content::Text(text),
                ..
            },
        ] if **text == *file => None,
        _ => Some(parts),
    })
}

impl Unpacker {
    fn walk(mut self, file: &[u8]) -> Result<Vec<Part>, DocumentFault> {
        self.file(file)?;
        // Searching pictures is slow, so the first walk only measures them. A file that passes a
        // limit is then refused before any search.
        #[cfg(feature = "sheets")]
        if self.pictures.awaits_search() {
            self = Self {
                pictures: pictures::PictureCount::searching(),
                ..Self::default()
            };
            self.file(file)?;
        }
        // A share's text may stand where the format's reader does not look, as after a PDF's end.
        if file
            .windows(6)
            .any(|word| word.eq_ignore_ascii_case(b"regrow"))
        {
            self.offer(0, file)?;
        }
        Ok(self.parts)
    }

    /// Reads a file of any kind.
    pub(super) fn file(&mut self, file: &[u8]) -> Outcome {
        self.file_of_kind(sniff::kind(file), file)
    }

    pub(super) fn file_of_kind(&mut self, kind: Kind, file: &[u8]) -> Outcome {
        if super::is_own_page(file) {
            return Ok(());
        }
        if self.depth > 0 {
            self.budget.spend(file.len())?;
        }
        if matches!(kind, Kind::Html | Kind::Xml | Kind::Json | Kind::Csv(_)) {
            check_text_len(file.len())?;
        }
        self.deeper(|this| match kind {
            Kind::Payload => this.push(Content::File(file.to_vec().into())),
            Kind::Text => this.text(file),
            Kind::Unknown => this.offer(this.mark(), file).map(drop),
            Kind::Unreadable(fault) => this.salvage(file, fault),
            Kind::Compound => this.salvage(file, sniff::name_compound(file)),
            Kind::Zip => archive::read_zip(this, file),
            Kind::Gzip => archive::read_gzip(this, file),
            Kind::Pdf => pdf::read(this, file),
            #[cfg(feature = "sheets")]
            Kind::Picture => pictures::read(this, file),
            #[cfg(feature = "sheets")]
            Kind::Tiff => pictures::read_tiff(this, file),
            #[cfg(not(feature = "sheets"))]
            Kind::Picture | Kind::Tiff => Err(NEEDS_PAPER),
            Kind::Rtf => this.or_plain(file, |this| rtf::read(this, &narrow(file))),
            Kind::Mail => this.or_plain(file, |this| mail::read(this, &narrow(file))),
            Kind::Mailbox => this.or_plain(file, |this| mail::read_mailbox(this, &narrow(file))),
            Kind::Html => this.or_plain(file, |this| html::read(this, &html::characters(file))),
            Kind::Xml => this.records(file, xml::read),
            Kind::Json => this.records(file, json::read),
            Kind::Csv(separator) => {
                this.records(file, |this, text| csv::read(this, text, separator))
            }
        })
    }

    /// Runs `read` one level further in.
    pub(super) fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        check_depth(self.depth + 1, DEEPEST_FILE)?;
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

    /// Takes `whole`, and as another form of it `trimmed`, which lacks what may be in a share's way.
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
        });
        Ok(())
    }

    /// Where the next part will go.
    pub(super) fn mark(&self) -> usize {
        self.parts.len()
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

    /// Adds `text` as another form of the parts since `first`, if it has a regrow file that they
    /// lack. Checksums make this safe however wrong a guess `text` is. Returns whether it was added.
    fn offer(&mut self, first: usize, text: &[u8]) -> Result<bool, DocumentFault> {
        let mut lacking: BTreeSet<_> = sound_blocks(text)
            .iter()
            .map(|block| block.to_vec())
            .collect();
        for known in self.texts_since(first) {
            if lacking.is_empty() {
                break;
            }
            for block in sound_blocks(known) {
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

    fn texts_since(&self, first: usize) -> impl Iterator<Item = &SecretBytes> {
        self.parts[first..]
            .iter()
            .filter_map(|part| match &part.content {
                Content::Text(text) => Some(text),
                _ => None,
            })
    }

    /// Runs `read`, and makes up for it if `file` was plain text that only looks like its format.
    fn or_plain(&mut self, file: &[u8], read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let first = self.mark();
        match read(self) {
            Ok(()) => self.offer(first, file).map(drop),
            Err(fault) if fault.is_fatal() => Err(fault),
            Err(fault) => self.salvage(file, fault),
        }
    }

    /// Reads a file of many fields.
    fn records(&mut self, file: &[u8], read: impl FnOnce(&mut Self, &str) -> Outcome) -> Outcome {
        self.or_plain(file, |this| {
            this.fields(|this| read(this, &sniff::characters(file)))
        })
    }

    /// Runs `read`, and tries the fields that it gives as one text too, as some programs keep each
    /// line of a note in a field of its own.
    pub(super) fn fields(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let first = self.mark();
        read(self)?;
        let texts: Vec<&[u8]> = self.texts_since(first).map(|text| &**text).collect();
        if texts.len() > 1 && check_text_len(texts.iter().map(|text| text.len()).sum()).is_ok() {
            let joined = texts.join(&b'\n');
            self.offer(first, &joined)?;
        }
        Ok(())
    }

    /// Fails with `fault`, unless a share's text stands in `file` as it is. Word's and Outlook's own
    /// formats often keep it in one run, with one or two bytes to a character.
    fn salvage(&mut self, file: &[u8], fault: DocumentFault) -> Outcome {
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

#[cfg(not(feature = "sheets"))]
pub(super) const NEEDS_PAPER: DocumentFault = DocumentFault::NeedsFeature {
    format: super::DocumentFormat::Picture,
    feature: "paper",
};

/// `file` without a byte-order mark, and in UTF-8 if an editor has saved it as UTF-16.
fn narrow(file: &[u8]) -> Cow<'_, [u8]> {
    let is_wide = file.starts_with(b"\xff\xfe") || file.iter().take(4).any(|&byte| byte == 0);
    if is_wide {
        sniff::characters(file).into_bytes().into()
    } else {
        file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file).into()
    }
}
