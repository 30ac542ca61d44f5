//! Finding the boxes among the inputs, and the key that opens them.

use std::cmp::Reverse;
use std::io::{self, Seek};

use super::{File, Inputs, Lookalike, Origin, Reject};
use crate::boxes::Opened;
use crate::engine::{Combined, Wanted};
use crate::envelope::keys::Identity;
use crate::outcome::{Error, ErrorKind, Fault, Reason, Warning};
use crate::support::read_up_to;
use crate::value::Kind;

/// What [`Inputs::unlock`] gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Unlocked<'a> {
    /// What came of the shares, unless the owner's own key was used.
    pub combined: Option<Combined<io::Sink>>,
    /// At least one box, the newest first. Take that one, and show the others: a holder can bring an old one.
    pub boxes: Vec<FoundBox<'a>>,
    /// What the user should know of that choice.
    pub warnings: Vec<Warning>,
}

/// A box among the inputs.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundBox<'a> {
    /// Where it was found.
    pub origin: Origin,
    /// The box.
    pub opened: Opened<File<'a>>,
    /// Whether it is a copy of the one before it, as in two kits. It may be whole where that is damaged.
    pub is_copy: bool,
}

impl<'a> Inputs<'a> {
    /// For shares and boxes.
    pub fn for_boxes() -> Self {
        let mut inputs = Self::of(Kind::Share);
        inputs.keep_boxes();
        inputs
    }

    pub(crate) fn keep_boxes(&mut self) {
        self.unwrapper.keeps_boxes = true;
    }

    /// Opens the boxes, which leave the inputs. Their key is the secret of the shares, as
    /// [`Inputs::combine`] gives it.
    ///
    /// The identity is their key only if no share is given, opened or not, and no set is named. Beside shares it is a
    /// holder's, and anyone could have encrypted an archive to that.
    pub fn unlock(&mut self, wanted: &Wanted) -> Result<Unlocked<'a>, Error> {
        let may_be_share = |reject: &Reject| {
            (reject.fault == Fault::OtherKey || reject.is_of_text())
                && !reject.origin.is_named_as_box()
        };
        if let Some(key) = self.unwrapper.identity
            && self.files.is_empty()
            && !self.rejects.iter().any(may_be_share)
            && !wanted.settles(Kind::Share)
            && key.lock().is_some()
            && !key.has_ticket()
        {
            return self.open_boxes(key, None);
        }
        // Without the key, nothing can be said against a box.
        let is_no_box = |reject: &Reject| reject.lookalike != Some(Lookalike::Box);
        let held = self
            .hold(wanted)
            .inspect_err(|_| self.rejects.retain(is_no_box))?;
        let key = held
            .output
            .whole()
            .map(|text| Identity::parse(text, || None));
        let key = key.and_then(Result::ok).filter(|key| key.lock().is_some());
        let combined = Combined {
            output: io::sink(),
            set: held.set,
            findings: held.findings,
            warnings: held.warnings,
        };
        let key = key.ok_or_else(|| Error::refused(Reason::NotABoxKey))?;
        self.open_boxes(&key, Some(combined))
    }

    fn open_boxes(
        &mut self,
        key: &Identity,
        combined: Option<Combined<io::Sink>>,
    ) -> Result<Unlocked<'a>, Error> {
        let mut found = Vec::new();
        let mut unread = Vec::new();
        for mut file in std::mem::take(&mut self.unwrapper.sealed) {
            let origin = file.origin().clone();
            // An age file starts with a key of its own. One that cannot be read fails below.
            let mut start = [0; 256];
            let _ = file
                .rewind()
                .and_then(|()| read_up_to(&mut file, &mut start));
            let opened = Opened::new(key, file);
            let is_others =
                |error: &Error| matches!(error.kind(), ErrorKind::Input(Fault::OtherKey));
            if opened.as_ref().is_err_and(is_others) && !origin.is_named_as_box() {
                continue;
            }
            self.rejects.retain(|reject| reject.origin != origin);
            match opened {
                Ok(opened) => found.push((start, origin, opened)),
                Err(error) => {
                    unread.push(origin.clone());
                    self.rejects.push(Reject::new(origin, error.into_fault()));
                }
            }
        }
        // Damage can leave nothing of a box but its name.
        let origins = self.rejects.iter().map(|reject| &reject.origin);
        let origins = origins.filter(|origin| origin.is_named_as_box() || unread.contains(origin));
        let mut warnings =
            Vec::from_iter(origins.map(|origin| Warning::BoxUnread(origin.to_string())));

        found.sort_by_key(|(start, _, opened)| (Reverse(opened.time()), *start));
        let mut last = None;
        let boxes = Vec::from_iter(found.into_iter().map(|(start, origin, opened)| FoundBox {
            origin,
            opened,
            is_copy: last.replace(start) == Some(start),
        }));
        let Some((newest, others)) = boxes.split_first() else {
            return Err(Error::refused(Reason::NoBox));
        };
        let is_tied =
            |other: &&FoundBox<'_>| !other.is_copy && other.opened.time() == newest.opened.time();
        let tied = others.iter().filter(is_tied);
        warnings.extend(tied.map(|other| Warning::BoxOfSameDate(other.origin.to_string())));
        Ok(Unlocked {
            combined,
            boxes,
            warnings,
        })
    }
}
