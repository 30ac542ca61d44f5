//! One regrow file that was found in a source, and where.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use regrow_core::format::{ChunkReader, Set, inspect};
use regrow_core::outcome::{Error, ErrorKind, Fault, Warning};
use regrow_core::value::{Kind, Seat};
use regrow_envelope::documents::Step;
use regrow_envelope::keys::Opener;
use regrow_envelope::kit_files::SHEET;
use regrow_envelope::placeholder::stands_for;
use regrow_envelope::text::Position;

use super::Reject;

/// More corrections than this in one file are summed up in one warning.
const MOST_LISTED: usize = 24;

pub(super) const SEPARATORS: [char; 2] = ['/', '\\'];

pub(super) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

/// A shared handle to a source, so that the source outlives a reader that consumes it and fails.
#[derive(Clone)]
pub(super) struct Shared<'a>(Arc<dyn Lent + 'a>);

/// Hides the `Mutex` behind a trait object, which keeps `Inputs` covariant in its lifetime.
trait Lent: Send + Sync {
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize>;
    fn seek(&self, to: SeekFrom) -> io::Result<u64>;
}

impl<R: Seekable> Lent for Mutex<R> {
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.lock().unwrap_or_else(PoisonError::into_inner)).read(buffer)
    }

    fn seek(&self, to: SeekFrom) -> io::Result<u64> {
        (self.lock().unwrap_or_else(PoisonError::into_inner)).seek(to)
    }
}

impl<'a> Shared<'a> {
    pub(super) fn new(source: Box<dyn Seekable + 'a>) -> Self {
        Self(Arc::new(Mutex::new(source)))
    }
}

impl fmt::Debug for Shared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Shared")
    }
}

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Lent::read(&*self.0, buffer)
    }
}

impl Seek for Shared<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Lent::seek(&*self.0, to)
    }
}

/// An age file that yielded no regrow file, or any other file with the name or the seal of a box.
#[derive(Clone, Debug)]
pub(super) struct PossibleBox<'a> {
    pub(super) origin: Origin,
    pub(super) bytes: Shared<'a>,
}

/// Where something was found. It is displayed as the source's name, and the place in it.
///
/// The name comes from the caller, and is not sanitised for display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Sources are numbered from 0, in the order in which they were added.
    pub source: usize,
    /// The source's name.
    pub name: String,
    /// The path within a document or archive, outermost step first.
    pub place: Vec<Step>,
    /// The line on which the file begins, if its text holds several files.
    pub line: Option<usize>,
}

impl Origin {
    pub(super) fn new(source: usize, name: &str) -> Self {
        Self {
            source,
            name: name.into(),
            place: Vec::new(),
            line: None,
        }
    }

    /// The path components: the enclosing folders and archives, then the file's name.
    pub(super) fn steps(&self) -> Vec<String> {
        let inner = self.place.iter().filter_map(|step| match step {
            Step::File(path) => Some(path),
            _ => None,
        });
        let steps = [&self.name].into_iter().chain(inner);
        let steps = steps.flat_map(|path| path.split(SEPARATORS));
        (steps.filter(|step| !step.is_empty()).map(String::from)).collect()
    }

    /// The enclosing folder or archive, `count` path components up.
    pub(super) fn above(&self, count: usize) -> Self {
        let steps = self.steps();
        let root = if self.name.starts_with('/') { "/" } else { "" };
        Self::new(
            self.source,
            &(root.to_owned() + &steps[..steps.len() - count].join("/")),
        )
    }

    /// The last path component: the name of the innermost file.
    #[doc(hidden)]
    pub fn file_name(&self) -> String {
        self.steps().pop().unwrap_or_default()
    }

    /// Whether the name is that of a cloud storage stub.
    pub(super) fn is_placeholder(&self) -> bool {
        stands_for(&self.file_name()).is_some()
    }

    /// The lower-case name without any download or cloud-stub suffix, if it then ends in `.age`.
    fn age_name(&self) -> Option<String> {
        let name = self.file_name().to_ascii_lowercase();
        let downloads = [".crdownload", ".download", ".part", ".partial"];
        let name = (downloads
            .iter()
            .find_map(|ending| name.strip_suffix(ending)))
        .unwrap_or(&name);
        Some(stands_for(name).unwrap_or(name).to_owned()).filter(|name| name.ends_with(".age"))
    }

    /// Whether it has a name such as `box.age`, `box-2031-07-04 (1).age` or `.box.age.icloud`.
    pub(super) fn is_named_as_box(&self) -> bool {
        self.age_name().is_some_and(|name| name.starts_with("box"))
    }

    /// Whether the name ends in `.age`, as a renamed box's would.
    pub(super) fn may_be_of_box(&self) -> bool {
        self.age_name().is_some()
    }

    /// Whether it is named as a kit's share or sheet is.
    pub(super) fn is_named_as_share(&self) -> bool {
        let name = self.file_name();
        name == SHEET || name.starts_with("share-") && name.ends_with(".txt")
    }

    /// Whether its name alone makes it worth a word, even in a folder.
    pub(super) fn is_named_as_ours(&self) -> bool {
        self.is_named_as_share() || self.name.ends_with(".regrow") || self.is_named_as_box()
    }

    pub(super) fn whole_source(&self) -> Self {
        Self::new(self.source, &self.name)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.place
            .iter()
            .try_for_each(|step| write!(f, ", {step}"))?;
        self.line
            .iter()
            .try_for_each(|line| write!(f, ", line {line}"))
    }
}

/// The layers of text, encryption and QR codes that a file was extracted from.
#[derive(Clone, Debug, Default)]
pub(super) struct Wrapping {
    pub(super) is_text: bool,
    /// Whether it was in an answer to a request for a recovery.
    pub(super) is_answer: bool,
    /// How many layers of age encryption were removed.
    pub(super) encryptions: usize,
    /// The keys that opened those layers, outermost first.
    pub(super) openers: Vec<Opener>,
    pub(super) corrections: Vec<Position>,
    /// Whether the file came from the QR codes of a sheet that may have several pages.
    pub(super) is_long_sheet: bool,
    /// Warnings about inputs that were skipped because this file was read.
    pub(super) notes: Vec<Warning>,
}

/// A binary, decrypted regrow file. It is unverified, and may be damaged or forged.
pub struct File<'a> {
    origin: Origin,
    kind: Option<Kind>,
    pub(super) wrapping: Wrapping,
    reader: Box<dyn Seekable + 'a>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        origin: Origin,
        wrapping: Wrapping,
        mut reader: Box<dyn Seekable + 'a>,
    ) -> Self {
        Self {
            origin,
            kind: regrow_core::format::kind_of(&mut reader).ok(),
            wrapping,
            reader,
        }
    }

    /// The same file under another source number.
    pub(super) fn renumbered(mut self, source: usize) -> Self {
        self.origin.source = source;
        self
    }

    /// Where it was found.
    #[doc(hidden)]
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The file's kind, if its header is intact.
    #[doc(hidden)]
    pub fn kind(&self) -> Option<Kind> {
        self.kind
    }

    /// Whether it came in the text form.
    #[doc(hidden)]
    pub fn was_text(&self) -> bool {
        self.wrapping.is_text
    }

    /// Whether it came encrypted.
    #[doc(hidden)]
    pub fn was_encrypted(&self) -> bool {
        self.wrapping.encryptions > 0
    }

    /// Whether this file was sent in answer to a request: it was inside a recovery answer, or a
    /// one-time key decrypted it. Such a file never counts as the user's own share.
    #[doc(hidden)]
    pub fn is_answer(&self) -> bool {
        let mut openers = self.wrapping.openers.iter();
        self.wrapping.is_answer || openers.any(|opener| matches!(opener, Opener::OneTime))
    }

    /// As [`File::share`], for a share that is to count as the user's own.
    pub(super) fn own_share(&mut self) -> Result<(Set, Seat), Error> {
        match self.share() {
            Ok(_) if self.is_answer() => Err(Fault::NotOwnShare.into()),
            share => share,
        }
    }

    /// The corrections made, and the inputs skipped, while reading this file.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<Warning> {
        let corrections = &self.wrapping.corrections;
        let listed = corrections
            .iter()
            .take(MOST_LISTED)
            .map(|at| Warning::Corrected {
                line: at.line,
                column: at.column,
            });
        listed
            .chain((corrections.len() > MOST_LISTED).then_some(Warning::CorrectedMore))
            .chain(self.wrapping.notes.iter().cloned())
            .collect()
    }

    /// Rewinds the file and parses it with `read`, such as `Request::read`.
    #[doc(hidden)]
    pub fn parse<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.rewind().map_err(|error| Fault::io(&error))?;
        read(self)
    }

    /// The set and the seat of a share, from its header and its trailer.
    #[doc(hidden)]
    pub fn share(&mut self) -> Result<(Set, Seat), Error> {
        let share = ChunkReader::open(self, Kind::Share)?;
        Ok((share.set()?, share.header.seat))
    }

    /// A reject for this file, if it belongs to a reshare that an older release began.
    pub(super) fn old_reshare(&mut self) -> Option<Reject> {
        let error = inspect(&mut *self).err()?;
        matches!(error.kind(), ErrorKind::Input(Fault::OldReshare(_))).then(|| self.reject(error))
    }

    pub(super) fn reject(&self, error: Error) -> Reject {
        Reject::new(self.origin.clone(), error.into_fault())
    }
}

impl Read for File<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl Seek for File<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

impl fmt::Debug for File<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("origin", &self.origin)
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}
