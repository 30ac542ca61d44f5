//! Inputs as people have them: named bytes in, and regrow files out, decoded and decrypted.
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

mod description;
mod file;
mod held;
mod operations;
mod reject;
mod unwrap;

use std::io::{self, Read, Seek};

pub use description::Description;
pub use file::{File, Origin};
pub use held::Held;
pub use reject::{Lookalike, Reject};
use unwrap::{Found, Unwrapper};
pub use unwrap::{START, longest};

#[cfg(feature = "age")]
use crate::envelope::keys::Identity;
use crate::outcome::{Error, Fault};
use crate::value::Kind;

/// The regrow files in some sources, and what was wrong with the rest.
///
/// A source is one file or one paste. All that comes in one source is one voice, wherever inputs are
/// counted. In the findings of an operation, an input is a position in [`Inputs::files`].
#[derive(Debug, Default)]
pub struct Inputs<'a> {
    kind: Option<Kind>,
    unwrapper: Unwrapper<'a>,
    files: Vec<File<'a>>,
    rejects: Vec<Reject>,
    sources: usize,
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

    /// Takes in a source, from its position 0. It gives at least one file or one reject.
    pub fn add(&mut self, name: &str, source: impl Read + Seek + Send + 'a) {
        let origin = self.next_origin(name);
        let found = self.unwrapper.unwrap(origin, Box::new(source));
        let (wanted, others): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|found| self.wants(found));
        // A file of another kind is kept if it is all there is, so that the operation can name it.
        self.keep(if wanted.is_empty() { others } else { wanted });
    }

    /// Records a source that could not be opened.
    pub fn add_unreadable(&mut self, name: &str, error: &io::Error) {
        let origin = self.next_origin(name);
        self.rejects.push(Reject::new(origin, Fault::io(error)));
    }

    /// Takes in the named sources of a folder, and passes over those that are nothing of regrow's.
    pub fn add_folder<R: Read + Seek + Send + 'a>(
        &mut self,
        name: &str,
        entries: impl IntoIterator<Item = (String, io::Result<R>)>,
    ) {
        let mut all = Vec::new();
        for (name, source) in entries {
            // What a kill left of an output was never verified.
            if name.ends_with(".partial") {
                continue;
            }
            let origin = self.next_origin(&name);
            let mut found = match source {
                Ok(source) => self.unwrapper.unwrap(origin, Box::new(source)),
                Err(error) => vec![Err(Reject::new(origin, Fault::io(&error)))],
            };
            // With this ending it is no stranger: rot has taken its magic.
            let is_stranger = |found: &Found<'_>| {
                found.as_ref().is_err_and(Reject::is_stranger) && !name.ends_with(".regrow")
            };
            found.retain(|found| self.wants(found) && !is_stranger(found));
            all.extend(found);
        }
        if all.is_empty() {
            all.push(Err(Reject::new(
                self.next_origin(name),
                Fault::NoneInFolder(self.kind),
            )));
        }
        self.keep(all);
    }

    fn next_origin(&mut self, name: &str) -> Origin {
        self.sources += 1;
        Origin::new(self.sources - 1, name)
    }

    /// A file whose kind cannot be told may be a damaged one of the wanted kind.
    fn wants(&self, found: &Found<'_>) -> bool {
        let kind = found.as_ref().ok().and_then(File::kind);
        kind.zip(self.kind)
            .is_none_or(|(kind, wanted)| kind == wanted)
    }

    fn keep(&mut self, found: Vec<Found<'a>>) {
        for found in found {
            match found {
                Ok(file) => self.files.push(file),
                Err(reject) => self.rejects.push(reject),
            }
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

    /// What could not be used. Tell the user, even if the operation then succeeds.
    pub fn rejects(&self) -> Vec<Reject> {
        self.rejects.clone()
    }

    /// The one file that a step needs. Look at [`Inputs::rejects`] first: they may stand beside it.
    pub fn into_one(mut self) -> Result<File<'a>, Reject> {
        match (self.files.pop(), self.rejects().pop()) {
            (Some(file), _) if self.files.is_empty() => Ok(file),
            (Some(file), _) => {
                let kind = self.kind.or(file.kind()).unwrap_or(Kind::Share);
                Err(Reject::new(
                    file.origin().whole_source(),
                    Fault::Several(kind),
                ))
            }
            (None, Some(reject)) => Err(reject),
            (None, None) => Err(Reject::new(Origin::new(0, ""), Fault::NotRegrow)),
        }
    }

    /// Reads every file with `read`, such as `Receipt::read`, for a step that may leave none out. A
    /// request that was passed over would drop a holder in silence.
    pub fn read_all<T>(
        &mut self,
        read: impl Fn(&mut File<'a>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Reject> {
        if let Some(reject) = self.rejects().into_iter().next() {
            return Err(reject);
        }
        self.files
            .iter_mut()
            .map(|file| file.parse(&read).map_err(|error| file.reject(error)))
            .collect()
    }
}
