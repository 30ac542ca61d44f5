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

mod answers;
mod attendance;
mod board;
mod box_copies;
mod boxes;
mod copies;
mod description;
mod file;
mod folder;
mod held;
mod keeping;
mod key_files;
mod kits;
mod operations;
mod own;
mod places;
mod possible_box;
mod reject;
#[cfg(feature = "paper")]
pub(crate) mod scanner;
mod shelf;
mod texts;
mod unpacked;
mod unwrap;
mod waiting;
mod wrapped;
mod zipped;

use std::io::{self, Read, Seek};

use regrow_core::outcome::{DocumentFault, Error, Fault, Warning};
use regrow_core::value::{Kind, SetId};
#[cfg(feature = "documents")]
pub use regrow_envelope::documents::answer;
use regrow_envelope::keys::{Identity, Keeping, Opener};
use unwrap::{Extracted, Unwrapper};
pub use {
    boxes::{FoundBox, Unlocked},
    file::{File, Origin},
    own::OwnKit,
    regrow_envelope::documents::{Step, set_document_reader},
    reject::{Reject, SeemsToBe},
};
// For the command and the page.
#[doc(hidden)]
pub use {
    boxes::{Candidates, Choice},
    description::Description,
    folder::{DEEPEST_IN_FOLDER, MOST_IN_FOLDER, is_no_input},
    held::Held,
    key_files::{identity, key_list, lock, recipients},
    kits::{Checked, Item, Sound},
    places::{Described, Entry, OwnKeys, Places, Problem, Survey},
    regrow_envelope::documents::{LONGEST_ANSWER, is_document},
    shelf::{Shelf, WholeBox},
    texts::foreign_share,
    unpacked::{START, longest},
};

/// The regrow files in some sources, and what was wrong with the rest.
///
/// A source is one file or one paste. In the findings of an operation, an input is a position in
/// [`Inputs::files`].
#[derive(Debug, Default)]
pub struct Inputs<'a> {
    kind: Option<Kind>,
    unwrapper: Unwrapper<'a>,
    files: Vec<File<'a>>,
    rejects: Vec<Reject>,
    /// How many sources there have been.
    sources: usize,
    folders: Vec<folder::Folder>,
    /// Whether documents wait until they are asked for.
    puts_off: bool,
    own: Option<own::Own>,
    /// A set that one of the user's keys names.
    named_set: Option<SetId>,
    /// The first share or private key among the posts of a board.
    exposed: Option<Reject>,
    /// How the user has chosen to store a repaired share.
    keeping: Option<Keeping>,
    /// The keys that opened their own share.
    own_openers: Vec<Opener>,
}

impl<'a> Inputs<'a> {
    /// For files of every kind.
    #[doc(hidden)]
    pub fn any() -> Self {
        Self::default()
    }

    /// For files of this kind. Others are passed over in a folder, and in a source that has both.
    pub fn of(kind: Kind) -> Self {
        Self {
            kind: Some(kind),
            unwrapper: Unwrapper::of(kind),
            ..Self::default()
        }
    }

    /// Opens encrypted files with `identity`, from now on.
    #[must_use]
    pub fn with_identity(mut self, identity: &'a Identity) -> Self {
        self.unwrapper.identity = Some(identity);
        self
    }

    /// Takes in a source, from its position 0. The same file twice in it is one file, and the QR codes
    /// of a sheet are gathered from all sources.
    pub fn add(&mut self, name: &str, source: impl Read + Seek + Send + 'a) {
        self.unwrapper.begin_group(false);
        let origin = self.next_origin(name);
        let extracted = self.unwrapper.unwrap(origin.clone(), Box::new(source));
        self.take(&origin, extracted);
        if !self.puts_off {
            self.read_documents();
        }
    }

    /// Keeps what is wanted of what the source at `origin` gave.
    fn take(&mut self, origin: &Origin, mut extracted: Extracted<'a>) {
        self.note_exposed(&extracted);
        if let Some(folder) = self.folder_of(origin) {
            return self.take_from_folder(folder, origin, extracted);
        }
        // Files of another kind are kept if they are all there is, so that the operation can name them.
        if !extracted.rejects.is_empty() || extracted.files.iter().any(|file| self.wants(file)) {
            extracted.files.retain(|file| self.wants(file));
        }
        self.keep(extracted);
    }

    /// Records a source that could not be opened.
    #[doc(hidden)]
    pub fn add_unreadable(&mut self, name: &str, error: &io::Error) {
        let origin = self.next_origin(name);
        self.rejects.push(Reject::new(origin, Fault::io(error)));
    }

    fn next_origin(&mut self, name: &str) -> Origin {
        self.sources += 1;
        Origin::new(self.sources - 1, name)
    }

    /// A file whose kind cannot be told may be a damaged one of the wanted kind.
    fn wants(&self, file: &File<'_>) -> bool {
        file.kind()
            .zip(self.kind)
            .is_none_or(|(kind, wanted)| kind == wanted)
    }

    fn keep(&mut self, extracted: Extracted<'a>) {
        if extracted.files.is_empty() && extracted.rejects.is_empty() {
            return;
        }
        self.files.extend(extracted.files);
        self.rejects.extend(extracted.rejects);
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
    #[doc(hidden)]
    pub fn files(&self) -> &[File<'a>] {
        &self.files
    }

    /// The same, to be read.
    pub fn files_mut(&mut self) -> &mut [File<'a>] {
        &mut self.files
    }

    /// What could not be used. Tell the user, even if the operation then succeeds.
    pub fn rejects(&self) -> Vec<Reject> {
        let unfinished = self.unwrapper.open_piles();
        let unfinished = unfinished
            .filter_map(|(origin, pile)| Some(Reject::new(origin.clone(), pile.assemble().err()?)));
        self.rejects.iter().cloned().chain(unfinished).collect()
    }

    /// The one file that a step needs. Look at [`Inputs::rejects`] first: they may stand beside it.
    #[doc(hidden)]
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

    /// Reads every file with `read`, such as `Card::read`, for a step that may leave none out.
    #[doc(hidden)]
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
