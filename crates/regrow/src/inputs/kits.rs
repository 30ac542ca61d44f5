//! Finds and checks kits. A kit is a folder or archive, of any name, with one share and any boxes.

use std::io::{self, Read, Seek};

use regrow_boxes::{FileStart, Lock, Time, shows_seal};
use regrow_core::engine::{Verified, Wanted};
use regrow_core::format::{SealId, Set};
use regrow_core::outcome::Fault;
use regrow_core::value::{Language, Seat};
use regrow_envelope::is_encrypted;
use regrow_envelope::keys::Identity;
use regrow_envelope::kit_files::{self as kit, SHEET};

use super::file::{PossibleBox, Shared};
use super::possible_box::BoxMatch;
use super::{File, Inputs, Origin, Reject};

/// One item in the report of [`Inputs::check_kits`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The file, or the kit from which the file is missing.
    pub origin: Origin,
    /// Which part of a kit the file is, or should be.
    pub item: Item,
    /// What was found.
    pub result: Result<Sound, Reject>,
}

/// The parts of a kit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[allow(missing_docs, clippy::exhaustive_enums, reason = "a kit has these")]
pub enum Item {
    Share,
    Sheet,
    Box,
}

/// A file that passed its check.
#[derive(Debug)]
#[allow(clippy::exhaustive_enums, reason = "a front end must tell them apart")]
pub enum Sound {
    /// A share, as a file or on a sheet. Every byte was checked.
    Share(Box<Verified>),
    /// A box that its owner locked at this time. Every byte was checked.
    SealedBox(Time),
    /// A box without a seal. Only its header was checked, and that its copies here agree.
    UnsealedBox,
}

/// A kit among the inputs.
struct KitFolder {
    origin: Origin,
    /// The path components of the kit's folder.
    steps: Vec<String>,
}

impl KitFolder {
    fn holds(&self, origin: &Origin) -> bool {
        origin.steps().starts_with(&self.steps)
    }
}

impl Checked {
    fn failed(item: Item, reject: Reject) -> Self {
        Self {
            origin: reject.origin.clone(),
            item,
            result: Err(reject),
        }
    }
}

fn item_of(origin: &Origin) -> Item {
    match origin.file_name() == SHEET {
        true => Item::Sheet,
        false if origin.is_named_as_box() => Item::Box,
        false => Item::Share,
    }
}

impl<'a> Inputs<'a> {
    /// Inputs for [`Inputs::check_kits`]. Duplicates are kept, so that every copy is checked.
    #[doc(hidden)]
    pub fn for_kits() -> Self {
        let mut inputs = Self::for_boxes();
        inputs.unwrapper.keeps_repeats = true;
        inputs
    }

    /// Adds only the boxes and the README among the files beside a share or a lock.
    #[doc(hidden)]
    pub fn add_beside<R: Read + Seek + Send + 'a>(
        &mut self,
        entries: impl IntoIterator<Item = (String, io::Result<R>)>,
    ) {
        for (name, source) in entries {
            let origin = self.next_origin(&name);
            let mut source = match source {
                Ok(source) => source,
                Err(error) => {
                    let unread = Reject::new(origin, Fault::io(&error));
                    self.rejects
                        .extend(Some(unread).filter(|it| it.origin.may_be_of_box()));
                    continue;
                }
            };
            self.unwrapper.note_member(&origin, &mut source);
            let start = FileStart::of(&mut source);
            // A file that the holder's own key opens is personal, such as their share, and not a
            // box.
            let key = self.unwrapper.identity.filter(|key| !key.is_of_box());
            let is_holders = |key: &Identity| key.unwrap(&start.stanzas().0).is_some();
            let is_box = is_encrypted(start.bytes()) || shows_seal(start.bytes());
            if (is_box || origin.may_be_of_box())
                && !(start.is_of_unsealed_box() && key.is_some_and(is_holders))
            {
                let bytes = Shared::new(Box::new(source));
                self.unwrapper
                    .candidates
                    .push(PossibleBox { origin, bytes });
            }
        }
    }

    /// Adds only the boxes in `more`.
    #[doc(hidden)]
    pub fn add_boxes(&mut self, more: Self) {
        let is_new = |origin: &Origin| {
            let mut known = self.unwrapper.candidates.iter();
            !known.any(|known| {
                (&known.origin.name, &known.origin.place) == (&origin.name, &origin.place)
            })
        };
        self.rejects.extend(more.unread_boxes().cloned());
        let mut candidates = more.unwrapper.candidates;
        candidates.retain(|candidate| is_new(&candidate.origin));
        self.unwrapper.candidates.extend(candidates);
    }

    pub(super) fn language(&self) -> Option<Language> {
        (self.unwrapper.readmes.iter()).find_map(|(_, text)| kit::language(text))
    }

    /// The kits here. `shares` has the set and the seat of each file, as far as they can be read.
    fn kits(&self, shares: &[Option<(Set, Seat)>]) -> Vec<KitFolder> {
        let readmes = self.unwrapper.readmes.iter();
        let readmes = readmes.filter(|(_, text)| kit::language(text).is_some());
        let marks = Vec::from_iter(readmes.map(|(origin, _)| origin));
        let placed = (self.files.iter().zip(shares)).filter(|(_, share)| share.is_some());
        let placed = Vec::from_iter(placed.map(|(file, share)| (file.origin().steps(), share)));
        let mut kits = Vec::<KitFolder>::new();
        let files = self.files.iter().map(File::origin);
        for origin in marks.iter().copied().chain(files) {
            let steps = origin.steps();
            let has_one_share = |depth: &usize| {
                let is_below = |way: &[String]| way.starts_with(&steps[..*depth]);
                let mut below = placed.iter().filter(|(way, _)| is_below(way));
                let first = below.next().map(|(_, share)| share);
                below.all(|(_, share)| Some(share) == first)
                    && marks.iter().filter(|mark| is_below(&mark.steps())).count() <= 1
            };
            // Take the outermost such folder, since a box may lie beside an unpacked kit.
            let depth = (self.top_of(origin)..steps.len()).find(has_one_share);
            let depth = depth.or_else(|| marks.contains(&origin).then(|| steps.len() - 1));
            if let Some(depth) = depth.filter(|_| !kits.iter().any(|kit| kit.holds(origin))) {
                kits.push(KitFolder {
                    origin: origin.above(steps.len() - depth),
                    steps: steps[..depth].to_vec(),
                });
            }
        }
        kits
    }

    /// The number of path components in the folder that the user gave, or else in the source's
    /// name.
    fn top_of(&self, origin: &Origin) -> usize {
        let folder = self.folder_of(origin);
        let top = folder.map(|folder| Origin::new(0, &self.folders[folder].name));
        top.unwrap_or_else(|| origin.whole_source()).steps().len()
    }

    /// Checks every byte of every share, sheet and sealed box, and that no kit lacks a part. Boxes
    /// are checked against `lock`, else the user's own share, else their kit's share, or all the
    /// shares here if they are in no kit.
    #[doc(hidden)]
    pub fn check_kits(&mut self, wanted: &Wanted, lock: Option<&Lock>) -> Vec<Checked> {
        self.read_for_check();
        let seal = lock.map(Lock::seal);
        let shares = Vec::from_iter(self.files.iter_mut().map(|file| file.share().ok()));
        let kits = self.kits(&shares);
        let results = self.verify(wanted);
        let mut all = Vec::from_iter(self.files.iter().zip(results).map(|(file, result)| {
            Checked {
                origin: file.origin().clone(),
                item: item_of(file.origin()),
                result: (result.map(|found| Sound::Share(found.into())))
                    .map_err(|error| file.reject(error)),
            }
        }));
        // A share rejected as being of another set cannot vouch for a box: both may be forged.
        let disputed = Vec::from_iter((all.iter().zip(&shares)).filter_map(|(one, share)| {
            let is_disputed = one.result.as_ref().err()?.fault.is_other_set();
            share.as_ref().filter(|_| is_disputed).map(|share| &share.0)
        }));
        // The user's own share is the reference, so it is reported only if it fails.
        if let Some(place) = self.own.as_ref().and_then(|own| own.place)
            && all[place].result.is_ok()
        {
            all.remove(place);
        }
        let own = self.own_set();
        let sets_in = |kit: Option<&KitFolder>| {
            let files = self.files.iter().zip(&shares);
            let files = files.filter(|(file, _)| kit.is_none_or(|kit| kit.holds(file.origin())));
            Vec::from_iter(files.filter_map(|(_, share)| Some(&share.as_ref()?.0)))
        };
        let at_odds = self.copies_at_odds();
        for candidate in &self.unwrapper.candidates {
            let kit = kits.iter().find(|kit| kit.holds(&candidate.origin));
            let mut sets = own.map_or_else(|| sets_in(kit), |own| vec![own]);
            sets.retain(|set| own.is_some() || !disputed.contains(set));
            let of_boxes = sets.iter().filter(|set| set.terms().is_box());
            let seals = seal.map_or_else(
                || of_boxes.map(|set| set.terms().seal()).collect(),
                |it| vec![it],
            );
            all.extend(
                self.check_box(candidate, &seals, sets.is_empty(), &at_odds)
                    .map(|result| Checked {
                        origin: candidate.origin.clone(),
                        item: Item::Box,
                        result: result
                            .map_err(|fault| Reject::new(candidate.origin.clone(), fault)),
                    }),
            );
        }
        for reject in self.rejects() {
            let is_told = |told: &Checked| told.item == Item::Box && told.origin == reject.origin;
            if !all.iter().any(is_told) {
                all.push(Checked::failed(item_of(&reject.origin), reject));
            }
        }
        for kit in &kits {
            let needs_box = sets_in(Some(kit)).iter().any(|set| set.terms().is_box());
            let lacks = self.lacks(kit, needs_box, &all);
            all.extend(lacks.into_iter().map(|(item, fault)| {
                Checked::failed(item, Reject::new(kit.origin.clone(), fault))
            }));
        }
        all.sort_by_key(|one| kits.iter().position(|kit| kit.holds(&one.origin)));
        all
    }

    /// The faults of `kit` as a whole: missing parts, or several shares. `told` has the files'
    /// results.
    fn lacks(&self, kit: &KitFolder, needs_box: bool, told: &[Checked]) -> Vec<(Item, Fault)> {
        let told = Vec::from_iter(told.iter().filter(|told| kit.holds(&told.origin)));
        let has = |item| told.iter().any(|told| told.item == item);
        let mut readmes = self.unwrapper.readmes.iter();
        let readme =
            readmes.find(|(origin, text)| kit.holds(origin) && kit::language(text).is_some());
        let mut sheets = self.unwrapper.sheets.iter();
        let needs_sheet = readme.is_some_and(|(_, text)| kit::lists_sheet(text))
            || sheets.any(|sheet| kit.holds(sheet));
        let shares = Vec::from_iter(told.iter().filter_map(|told| match &told.result {
            Ok(Sound::Share(found)) => Some((found.set.id(), found.seat)),
            _ => None,
        }));
        let are_several = shares.windows(2).any(|pair| pair[0] != pair[1]);
        let faults = [
            (
                readme.is_some() && !has(Item::Share),
                Item::Share,
                Fault::KitLacksShare,
            ),
            (
                are_several,
                Item::Share,
                Fault::Several(regrow_core::value::Kind::Share),
            ),
            (
                needs_sheet && !has(Item::Sheet),
                Item::Sheet,
                Fault::KitLacksSheet,
            ),
            (needs_box && !has(Item::Box), Item::Box, Fault::KitLacksBox),
        ];
        let faults = faults.into_iter().filter(|(is_so, ..)| *is_so);
        faults.map(|(_, item, fault)| (item, fault)).collect()
    }

    /// Checks a box against the `seals` of its possible sets. Returns `None` if the file is not a
    /// box.
    fn check_box(
        &self,
        candidate: &PossibleBox<'a>,
        seals: &[Option<SealId>],
        is_alone: bool,
        at_odds: &[Origin],
    ) -> Option<Result<Sound, Fault>> {
        if seals.is_empty() {
            let fault = if is_alone {
                Fault::BoxNeedsShare
            } else {
                Fault::OtherBox
            };
            return self
                .boxes()
                .any(|origin| *origin == candidate.origin)
                .then_some(Err(fault));
        }
        let mut seals = seals.to_vec();
        seals.dedup();
        let matches = seals.into_iter().map(|seal| candidate.judge(seal, None));
        let is_whole_box =
            |found: &BoxMatch| matches!(found, BoxMatch::Sealed(_) | BoxMatch::Unsealed);
        Some(match matches.max_by_key(is_whole_box)? {
            BoxMatch::Sealed(header) if header.is_whole_in(&mut candidate.bytes.clone()) => {
                Ok(Sound::SealedBox(header.seal.time()))
            }
            BoxMatch::Sealed(_) => Err(Fault::DamagedBox),
            BoxMatch::Unsealed if at_odds.contains(&candidate.origin) => Err(Fault::CopiesDiffer),
            BoxMatch::Unsealed => Ok(Sound::UnsealedBox),
            BoxMatch::Others => Err(Fault::OtherBox),
            BoxMatch::Doubt(fault) => Err(fault),
            BoxMatch::Unrelated => return None,
        })
    }
}
