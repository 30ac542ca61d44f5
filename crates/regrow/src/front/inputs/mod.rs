//! Inputs as people have them: named bytes in, and regrow files out, decoded and decrypted.
//!
//! A source may be a binary file, a text, an age file or, with the feature `documents`, a
//! mail, an office file, an export, a PDF or a picture. docs/inputs.md has the list and the limits.
//! [`set_document_reader`] has those read in another process.
//!
//! A front end only fetches bytes, asks and shows. Every rule about what may be used with what is
//! here or below, so the command and the page cannot differ in it.
//!
//! ```
//! use std::io::Cursor;
//! use regrow::inputs::Inputs;
//! use regrow::stream::Wanted;
//! use regrow::{Fault, Kind, Params, text};
//!
//! let shares = regrow::split(b"root key", &Params::new(2, 3)?)?;
//! let mail = [b"Dear Ana,\n", &text::encode(Kind::Share, &shares[1])?[..]].concat();
//!
//! let mut inputs = Inputs::of(Kind::Share);
//! inputs.add("share-1.regrow", Cursor::new(&shares[0]));
//! inputs.add("mail.txt", Cursor::new(mail));
//! inputs.add("shopping.txt", Cursor::new("milk"));
//! assert_eq!(inputs.rejects()[0].fault, Fault::NotRegrow);
//!
//! let combined = inputs.combine(&Wanted::any(), || Ok(Vec::new()))?;
//! assert_eq!(combined.output, b"root key");
//! # Ok::<(), regrow::Error>(())
//! ```

#[cfg(feature = "boxes")]
mod boxes;
mod copies;
mod description;
mod file;
mod held;
#[cfg(feature = "age")]
mod key_files;
mod operations;
mod reject;
mod texts;
mod unwrap;
mod voices;
mod wrapped;

use std::io::{self, Read, Seek};

#[cfg(feature = "boxes")]
pub use boxes::{FoundBox, Unlocked};
pub use description::Description;
pub use file::{File, Origin};
pub use held::Held;
#[cfg(feature = "boxes")]
pub use key_files::lock;
#[cfg(feature = "age")]
pub use key_files::{identity, recipients};
pub use reject::{Lookalike, Reject};
#[cfg(feature = "foreign")]
pub use texts::foreign_share;
use unwrap::{Haul, Unwrapper};
pub use unwrap::{START, longest};
use voices::Voices;

#[cfg(feature = "documents")]
pub use crate::envelope::documents::answer;
pub use crate::envelope::documents::{LONGEST_ANSWER, Step, is_document, set_document_reader};

#[cfg(feature = "age")]
use crate::envelope::keys::Identity;
use crate::format::Set;
use crate::outcome::{DocumentFault, Error, Fault, Reason, Warning};
use crate::value::{Kind, Seat};

/// The regrow files in some sources, and what was wrong with the rest.
///
/// A source is one file or one paste. Wherever inputs are counted, all that one sender gave is one
/// voice: a source, or a folder. Only if there is one folder, which is no kit, and no share of the
/// user's own, is each file and each folder in it a voice. In the findings of an operation, an input is a position in
/// [`Inputs::files`].
#[derive(Debug, Default)]
pub struct Inputs<'a> {
    kind: Option<Kind>,
    unwrapper: Unwrapper<'a>,
    files: Vec<File<'a>>,
    rejects: Vec<Reject>,
    voices: Voices,
    own: Option<OwnShare>,
    is_one_voice: bool,
    /// Whether a private key in a folder is a reject, and is not passed over.
    pub(super) minds_keys: bool,
}

#[derive(Debug)]
struct OwnShare {
    /// Its place among the files, if they may be shares.
    place: Option<usize>,
    set: Set,
    seat: Seat,
}

impl<'a> Inputs<'a> {
    /// For files of every kind.
    pub fn any() -> Self {
        Self::default()
    }

    /// For files of this kind. Others are passed over in a folder, and in a source that has both.
    pub fn of(kind: Kind) -> Self {
        Self {
            kind: Some(kind),
            ..Self::default()
        }
    }

    /// Opens encrypted files with `identity`, from now on.
    #[cfg(feature = "age")]
    #[must_use]
    pub fn with_identity(mut self, identity: &'a Identity) -> Self {
        self.unwrapper.identity = Some(identity);
        self
    }

    /// Lets no source outvote another in an unconditional set. This is for a front end that cannot
    /// tell one paste from several, as a terminal cannot.
    pub fn count_as_one_voice(&mut self) {
        self.is_one_voice = true;
    }

    /// Takes in a source, from its position 0. The same file twice in it is one file, and the QR codes
    /// of a sheet are gathered from all sources.
    pub fn add(&mut self, name: &str, source: impl Read + Seek + Send + 'a) {
        self.unwrapper.begin_group();
        let origin = self.next_origin(name);
        let mut haul = self.unwrapper.unwrap(origin, Box::new(source));
        // Files of another kind are kept if they are all there is, so that the operation can name them.
        if !haul.rejects.is_empty() || haul.files.iter().any(|file| self.wants(file)) {
            haul.files.retain(|file| self.wants(file));
        }
        self.keep(haul);
    }

    /// Takes in a picture that is already decoded, such as a camera's frame. `pixels` has one byte for
    /// each, row by row, with 0 for black.
    #[cfg(feature = "sheets")]
    pub fn add_picture(&mut self, name: &str, width: usize, height: usize, pixels: &[u8]) {
        use crate::envelope::qr;

        self.unwrapper.begin_group();
        let origin = self.next_origin(name);
        let known = self
            .unwrapper
            .open_piles()
            .map(|(_, pile)| pile.clone())
            .collect();
        let haul = match qr::grey(width, height, pixels) {
            Ok(picture) => self
                .unwrapper
                .unwrap_codes(origin, &qr::search(picture, known)),
            Err(fault) => Haul::rejecting(Reject::new(origin, fault)),
        };
        self.keep(haul);
    }

    /// Takes in the user's own share, and gives its set. Every operation is then held to it, as by
    /// [`Wanted::mine`](crate::stream::Wanted::mine), and among shares it counts if it can.
    ///
    /// It must come from where the user keeps it, never from among what was sent.
    pub fn add_mine(&mut self, mut share: File<'a>) -> Result<Set, Error> {
        let (set, seat) = share.share()?;
        let mut place = None;
        if self.wants(&share) {
            self.voices.begin_apart();
            place = Some(self.files.len());
            self.files.push(share.renumbered(self.voices.whole()));
        }
        self.own = Some(OwnShare {
            place,
            set: set.clone(),
            seat,
        });
        Ok(set)
    }

    /// Records a source that could not be opened.
    pub fn add_unreadable(&mut self, name: &str, error: &io::Error) {
        let origin = self.next_origin(name);
        self.rejects.push(Reject::new(origin, Fault::io(error)));
    }

    /// Takes in the named sources of a folder, and passes over those that are nothing of regrow's.
    /// Their names are paths, which may begin with the folder's `name`.
    pub fn add_folder<R: Read + Seek + Send + 'a>(
        &mut self,
        name: &str,
        entries: impl IntoIterator<Item = (String, io::Result<R>)>,
    ) {
        let folder = name;
        self.voices.begin_apart();
        self.unwrapper.begin_group();
        let mut all = Haul::default();
        let mut has_page = false;
        let mut missed_in_a_kit = Vec::new();
        let sealed = self.unwrapper.sealed.len();
        for (name, source) in entries {
            // macOS keeps a file's attributes beside it under `._`, and what a kill left of an output
            // was never verified.
            let own_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
            if own_name.starts_with("._") || own_name.ends_with(".partial") {
                continue;
            }
            let origin = Origin::new(self.voices.within(folder, &name), &name);
            let mut haul = match source {
                Ok(source) => self.unwrapper.unwrap(origin, Box::new(source)),
                Err(error) => Haul::rejecting(Reject::new(origin, Fault::io(&error))),
            };
            has_page |= own_name == "regrow.html";
            if own_name == "sheet.pdf"
                || own_name.starts_with("share-") && own_name.ends_with(".txt")
            {
                missed_in_a_kit.extend(
                    haul.rejects
                        .iter()
                        .filter(|reject| reject.is_stranger())
                        .cloned(),
                );
            }
            // With this ending it is no stranger: rot has taken its magic.
            haul.rejects.retain(|reject| {
                !reject.is_stranger()
                    || name.ends_with(".regrow")
                    || self.unwrapper.keeps_boxes && reject.origin.is_named_as_box()
                    || self.minds_keys && reject.lookalike == Some(Lookalike::Identity)
            });
            haul.files.retain(|file| self.wants(file));
            all.extend(haul);
        }
        self.voices.end(folder);
        if has_page {
            all.rejects.extend(missed_in_a_kit);
        }
        if all.files.is_empty()
            && all.rejects.is_empty()
            && self.unwrapper.open_piles().next().is_none()
            && !(self.unwrapper.keeps_boxes && self.unwrapper.sealed.len() > sealed)
        {
            all.rejects.push(Reject::new(
                Origin::new(self.voices.whole(), name),
                Fault::NoneInFolder(self.kind),
            ));
        }
        self.keep(all);
    }

    #[cfg(feature = "desk")]
    pub(super) fn source_count(&self) -> usize {
        self.voices.source_count()
    }

    fn next_origin(&mut self, name: &str) -> Origin {
        self.voices.begin();
        Origin::new(self.voices.whole(), name)
    }

    /// A file whose kind cannot be told may be a damaged one of the wanted kind.
    fn wants(&self, file: &File<'_>) -> bool {
        file.kind()
            .zip(self.kind)
            .is_none_or(|(kind, wanted)| kind == wanted)
    }

    fn keep(&mut self, haul: Haul<'a>) {
        self.files.extend(haul.files);
        self.rejects.extend(haul.rejects);
        // The last pages of a long sheet have no codes.
        if let Some(sheet) = self
            .files
            .iter_mut()
            .find(|file| file.wrapping.is_long_sheet)
        {
            let is_page =
                |reject: &mut Reject| reject.fault == Fault::Document(DocumentFault::NoCodes);
            let pages = self.rejects.extract_if(.., is_page);
            sheet
                .wrapping
                .notes
                .extend(pages.map(|page| Warning::PageWithoutCodes(page.origin.to_string())));
        }
    }

    /// The files so far.
    pub fn files(&self) -> &[File<'a>] {
        &self.files
    }

    /// The same, to be read.
    pub fn files_mut(&mut self) -> &mut [File<'a>] {
        &mut self.files
    }

    /// The age files that were not opened, as they are. Boxes are among them.
    pub fn sealed(&mut self) -> &mut [File<'a>] {
        &mut self.unwrapper.sealed
    }

    /// Those of them that are named as boxes are, such as `box.age`.
    pub fn boxes(&mut self) -> impl Iterator<Item = &mut File<'a>> {
        (self.sealed().iter_mut()).filter(|file| file.origin().is_named_as_box())
    }

    /// What could not be used. Tell the user, even if the operation then succeeds.
    pub fn rejects(&self) -> Vec<Reject> {
        let unfinished = self.unwrapper.open_piles();
        let unfinished = unfinished
            .filter_map(|(origin, pile)| Some(Reject::new(origin.clone(), pile.assemble().err()?)));
        self.rejects.iter().cloned().chain(unfinished).collect()
    }

    /// Narrows [`Inputs::any`] to the drafts. A holder saves their own as a file by itself, so this
    /// fails if one came in a source with other regrow files.
    pub fn keep_draft(&mut self) -> Result<(), Error> {
        let is_draft = |file: &File<'_>| file.kind() == Some(Kind::Draft);
        let source = |file: &File<'_>| file.origin().source;
        let (drafts, others): (Vec<_>, Vec<_>) = self.files.iter().partition(|file| is_draft(file));
        let has_company =
            |draft: &&File<'_>| others.iter().any(|other| source(other) == source(draft));
        if drafts.iter().any(has_company) {
            return Err(Error::refused(Reason::DraftAmongFiles));
        } else if !drafts.is_empty() {
            self.files.retain(is_draft);
        }
        self.kind = Some(Kind::Draft);
        Ok(())
    }

    /// The one file that a step needs. Look at [`Inputs::rejects`] first: they may stand beside it.
    pub fn into_one(mut self) -> Result<File<'a>, Box<Reject>> {
        match (self.files.pop(), self.rejects().pop()) {
            (Some(file), _) if self.files.is_empty() => Ok(file),
            (Some(file), _) => {
                let kind = self.kind.or(file.kind()).unwrap_or(Kind::Share);
                Err(Reject::new(file.origin().whole_source(), Fault::Several(kind)).into())
            }
            (None, Some(reject)) => Err(reject.into()),
            (None, None) => Err(Reject::new(Origin::new(0, ""), Fault::NotRegrow).into()),
        }
    }

    /// Reads every file with `read`, such as `Receipt::read`, for a step that may leave none out. A
    /// request that was passed over would drop a holder in silence.
    pub fn read_all<T>(
        &mut self,
        read: impl Fn(&mut File<'a>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Box<Reject>> {
        if let Some(reject) = self.rejects().into_iter().next() {
            return Err(reject.into());
        }
        self.files
            .iter_mut()
            .map(|file| file.parse(&read).map_err(|error| file.reject(error).into()))
            .collect()
    }
}
