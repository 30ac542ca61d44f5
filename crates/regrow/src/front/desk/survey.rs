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
        let mut broken = Vec::new();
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
                Err(error) => broken.push((origin, error)),
            }
        }
        for (origin, error) in broken {
            problems.push((all.entry_of(&origin), Problem::File(origin, error)));
        }
        let suspects = problems
            .iter()
            .filter(|(_, problem)| problem.may_hide_a_share());
        let first_suspect = suspects.filter_map(|(entry, _)| *entry).min();
        let shares = all.shares();
        let claim = self.settle(&all, &shares, first_suspect);
        Survey {
            files,
            problems: problems.into_iter().map(|(_, problem)| problem).collect(),
            warnings,
            claim,
            is_disputed: claim.is_disputed(&shares),
        }
    }

    /// A key in a PDF or in a very long text is noticed only as a reject.
    pub(super) fn has_unusable_key(&self, all: &Spread<'_>) -> bool {
        self.unusable(all).iter().any(|(_, problem)| match problem {
            Problem::Key(..) => true,
            Problem::Reject(reject) => keys::is_lookalike(reject),
            Problem::File(..) => false,
        })
    }

    /// The keys and the sources that cannot be used, each with its entry.
    fn unusable(&self, all: &Spread<'_>) -> Vec<(Option<usize>, Problem<'_>)> {
        let unusable = || self.keys.unusable.iter();
        let mut problems: Vec<_> = unusable()
            .map(|(place, error)| (Some(place.entry), Problem::Key(&place.name, error)))
            .collect();
        for reject in all.inputs.rejects() {
            let entry = all.entry_of(&reject.origin);
            let is_told = keys::is_lookalike(&reject)
                && unusable().any(|(place, _)| {
                    Some(place.entry) == entry && place.name == reject.origin.name
                });
            if !is_told && !entry.is_some_and(|entry| self.is_key(entry, &reject)) {
                problems.push((entry, Problem::Reject(reject)));
            }
        }
        problems
    }

    /// A claim lasts for as long as its share does. One that is left over from others never came first.
    fn settle(&self, all: &Spread<'_>, shares: &[Found], first_suspect: Option<usize>) -> Claim {
        let is_claimed = |share: &Found| Some(share.id()) == self.claim.share();
        match shares.first() {
            None => Claim::NoShare,
            _ if shares.iter().any(is_claimed) => self.claim,
            Some(first)
                if self.claim == Claim::NoShare
                    && shares.iter().all(|share| share.id() == first.id())
                    && self.may_pass_for_own(all, first, first_suspect) =>
            {
                Claim::First(first.set.id(), first.seat)
            }
            Some(_) => Claim::Open,
        }
    }

    /// It may not if it came inside something else, after a file that could not be read and may have
    /// been the user's own, or while they wait for others' answers.
    fn may_pass_for_own(
        &self,
        all: &Spread<'_>,
        share: &Found,
        first_suspect: Option<usize>,
    ) -> bool {
        let files = all.inputs.files();
        let entry = all.entry_of(files[share.place].origin());
        let has_company = files.iter().any(|file| {
            file.kind().is_some_and(|kind| kind != Kind::Share)
                && all.entry_of(file.origin()) == entry
        });
        let follows_suspect = first_suspect.is_some_and(|suspect| Some(suspect) < entry);
        let has_answers = files
            .iter()
            .any(|file| matches!(file.kind(), Some(Kind::Piece | Kind::Parcel)));
        !(has_company || follows_suspect || has_answers || self.keys.has_request)
    }
}
