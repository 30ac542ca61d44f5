//! What is on a desk, what is wrong with it, and which share may pass for the user's own.

use super::own::Found;
use super::{Claim, Desk, Source, Spread, keys};
use crate::front::inputs::{Description, Lookalike, Origin, Reject};
use crate::outcome::{Error, Fault, Warning};
use crate::value::Kind;

/// What [`Desk::survey`] found. Nothing in it has been verified.
#[derive(Debug)]
pub struct Survey<'a> {
    /// The regrow files.
    pub files: Vec<Described>,
    /// What cannot be used.
    pub problems: Vec<Problem<'a>>,
    /// What had to be mended.
    pub warnings: Vec<(Origin, Warning)>,
    /// To be kept, and given to the next [`Desk::new`].
    pub claim: Claim,
    /// Whether another set has come against a share that only came first. Every step that needs
    /// the user's own share or its set is then refused, until they choose.
    pub is_disputed: bool,
}

/// A regrow file on a desk.
#[derive(Debug)]
pub struct Described {
    /// Where it is.
    pub origin: Origin,
    /// What it is.
    pub kind: Option<Kind>,
    /// Its public fields.
    pub description: Description,
}

/// Something on a desk that cannot be used.
#[derive(Debug)]
pub enum Problem<'a> {
    /// The file of this name has a key that cannot be read, or is not trusted.
    Key(&'a str, &'a Error),
    /// A source that gave no regrow file.
    Reject(Reject),
    /// A regrow file whose public fields cannot be read.
    File(Origin, Error),
}

impl Problem<'_> {
    /// What else a kit holds, and a stray letter, cannot be a share that failed to open.
    fn may_hide_a_share(&self) -> bool {
        match self {
            Self::Reject(reject) if reject.fault == Fault::NotRegrow => {
                reject.lookalike == Some(Lookalike::TextWithoutMarkers)
                    || reject.origin.name.ends_with(".regrow")
            }
            _ => true,
        }
    }
}

impl<S: Source> Desk<S> {
    /// Reads only headers and trailers. Call it whenever an entry has come or gone.
    pub fn survey(&self) -> Survey<'_> {
        let mut all = self.spread();
        let mut problems = self.unusable(&all);
        let mut files = Vec::new();
        let mut warnings = Vec::new();
        for file in all.inputs.files_mut() {
            let origin = file.origin().clone();
            let mended = file.warnings().into_iter();
            warnings.extend(mended.map(|warning| (origin.clone(), warning)));
            match file.describe() {
                Ok(description) => files.push(Described {
                    origin,
                    kind: file.kind(),
                    description,
                }),
                Err(error) => problems.push(Problem::File(origin, error)),
            }
        }
        let shares = all.shares();
        let claim = self.settle(&all, &shares, &problems);
        Survey {
            files,
            problems,
            warnings,
            claim,
            is_disputed: claim.is_disputed(&shares),
        }
    }

    /// The keys and the sources that cannot be used.
    pub(super) fn unusable(&self, all: &Spread<'_>) -> Vec<Problem<'_>> {
        let unusable = || self.keys.unusable.iter();
        let mut problems: Vec<_> = unusable()
            .map(|(place, error)| Problem::Key(&place.name, error))
            .collect();
        for reject in all.inputs.rejects() {
            let entry = all.entry_of(&reject.origin);
            let is_here = |place: &keys::Place| {
                Some(place.entry) == entry && place.name == reject.origin.name
            };
            let is_told = (keys::is_lookalike(&reject) || keys::is_locked(&reject))
                && unusable().any(|(place, _)| is_here(place));
            if !is_told && !entry.is_some_and(|entry| self.is_key(entry, &reject)) {
                problems.push(Problem::Reject(reject));
            }
        }
        problems
    }

    /// A claim lasts while its share is there, or may be there but locked. A share that is left over
    /// from others never came first.
    fn settle(&self, all: &Spread<'_>, shares: &[Found], problems: &[Problem<'_>]) -> Claim {
        let claimed = self.claim.share();
        let is_there = shares.iter().any(|share| Some(share.id()) == claimed);
        match (shares.first(), self.claim) {
            _ if is_there || claimed.is_some() && all.has_locked_file() => self.claim,
            (None, _) => Claim::NoShare(self.entries.len()),
            (Some(first), Claim::NoShare(earlier))
                if shares.iter().all(|share| share.id() == first.id())
                    && !problems.iter().any(Problem::may_hide_a_share)
                    && self.came_alone(all, first, earlier) =>
            {
                Claim::First(first.set.id(), first.seat)
            }
            (Some(_), _) => Claim::Open,
        }
    }

    /// Whether no other regrow file came with `share`, and the user is not waiting for others' answers.
    fn came_alone(&self, all: &Spread<'_>, share: &Found, earlier: usize) -> bool {
        let files = all.inputs.files();
        let own_entry = all.entry_of(files[share.place].origin());
        let has_company = files.iter().any(|file| {
            let entry = all.entry_of(file.origin());
            file.kind() != Some(Kind::Share) && (entry == own_entry || entry >= Some(earlier))
        });
        !(has_company || all.has(Kind::Piece) || all.has(Kind::Parcel) || self.keys.has_request())
    }
}
