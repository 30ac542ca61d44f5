//! What everyone approves on the call.

use std::io::{self, Read, Seek, Write};

use super::conditions::Condition;
use super::names::Look;
use super::post::{Hash, Post, Sort};
use super::proven::doubts;
use super::request::Request;
use crate::ceremony::reshare::Dealing;
use crate::format::captions::same_name;
use crate::format::wire::{Field, Reader, Writer};
use crate::format::{Details, Set, Terms, Words};
use crate::outcome::{Error, Fault, Reason, Warning};
use crate::support::read_up_to;
use crate::value::{Code, Mode, Params, Seat};

/// A proposal as it is posted, before anything in it is checked.
#[derive(Clone, Debug)]
pub(super) struct Motion {
    pub(super) old: Set,
    /// Those who stay get the new seats in this order.
    pub(super) requests: Vec<Request>,
    /// Seats of the old set.
    pub(super) dealers: Vec<Seat>,
    pub(super) params: Params,
    pub(super) label: String,
    pub(super) details: Details,
    /// The hash of the box that goes into the new kits.
    pub(super) box_hash: Option<Hash>,
}

impl Field for Motion {
    fn put(&self, out: &mut Writer) {
        out.put(&self.old).put(&self.requests).put(&self.dealers);
        out.put(&self.params).put(&self.label).put(&self.details);
        out.put(&self.box_hash);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            old: from.get()?,
            requests: from.get()?,
            dealers: from.get()?,
            params: from.get()?,
            label: from.get()?,
            details: from.get()?,
            box_hash: from.get()?,
        })
    }
}

/// The whole of a reshare: the old set, everyone's request and role, and the new terms.
///
/// It holds together in itself. Whether it is true, only the people in it can tell, on the call.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub(super) motion: Motion,
    pub(super) hash: Hash,
    pub(super) dealing: Dealing,
    people: Vec<Part>,
}

/// One person's part in a [`Proposal`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Part {
    /// The name in their request.
    pub name: String,
    /// Their seat in the old set.
    pub old_seat: Option<Seat>,
    /// The old set's name for that seat. A dealer is shown by this, and must be known to hold it.
    pub old_name: Option<String>,
    /// Whether they deal.
    pub deals: bool,
    /// Their seat in the new set.
    pub new_seat: Option<Seat>,
}

/// The hash of `file`, which goes to `output` on the way.
pub(super) fn hash_of_box(mut file: impl Read, mut output: impl Write) -> Result<Hash, Error> {
    let mut hasher = blake3::Hasher::new_derive_key("regrow v1 carried box");
    let mut buffer = vec![0; 1 << 16];
    loop {
        let count = read_up_to(&mut file, &mut buffer).map_err(Error::read)?;
        if count == 0 {
            output.flush().map_err(Error::write(0))?;
            return Ok(hasher.finalize().into());
        }
        hasher.update(&buffer[..count]);
        output
            .write_all(&buffer[..count])
            .map_err(Error::write(0))?;
    }
}

fn refuse_repeats(requests: &[Request]) -> Result<(), Error> {
    let looks = Vec::from_iter(requests.iter().map(|request| Look::of(request.name())));
    for (i, one) in requests.iter().enumerate() {
        for (other, look) in requests[..i].iter().zip(&looks) {
            let differs = Condition::NoKeyTwice
                .holds(one.key != other.key && one.verifier != other.verifier)
                && Condition::NoSeatTwice.holds(one.claim.is_none() || one.claim != other.claim);
            if !differs {
                return Err(Error::refused(Reason::TwiceInProposal(one.name().into())));
            } else if !Condition::NoNameTwice.holds(!look.is_confusable_with(&looks[i])) {
                let (one, other) = (other.name().into(), one.name().into());
                return Err(Error::refused(Reason::NamesConfusable { one, other }));
            }
        }
    }
    Ok(())
}

impl Proposal {
    pub(super) fn new(motion: Motion) -> Result<Self, Error> {
        let Motion {
            old,
            requests,
            dealers,
            ..
        } = &motion;
        if motion.params.code() == Code::Msr {
            return Err(Error::refused(Reason::ProposesMsr));
        } else if motion.box_hash.is_some() && !old.terms().is_box() {
            return Err(Error::refused(Reason::NotABoxKey));
        }
        refuse_repeats(requests)?;
        let holders = motion.params.d() + motion.params.k() - 1;
        if motion.params.spare() > 0 && motion.params.n() < holders {
            return Err(Error::refused(Reason::TooFewForSpares { holders }));
        }
        let mut seats = Seat::first(u8::MAX.into());
        let people = Vec::from_iter(requests.iter().map(|request| {
            Part {
                name: request.name().into(),
                old_seat: request.old_seat(),
                old_name: request
                    .old_seat()
                    .and_then(|seat| old.terms().holder(seat).map(String::from)),
                deals: request
                    .old_seat()
                    .is_some_and(|seat| dealers.contains(&seat)),
                new_seat: request.stays().then(|| seats.next()).flatten(),
            }
        }));
        let id = old.id();
        let mut claims = requests.iter().filter_map(Request::old_share);
        let is_claimed = |seat: &Seat| people.iter().any(|part| part.old_seat == Some(*seat));
        if !claims
            .all(|(set, seat)| Condition::FitsOwnShare.holds(set == id) && old.params().has(seat))
            || !dealers.iter().all(is_claimed)
        {
            return Err(Fault::Malformed("its requests do not fit its old set and dealers").into());
        }

        let staying = requests.iter().filter(|request| request.stays());
        let names = staying.map(Request::name);
        let terms = Terms::new(motion.params)
            .with_label(&motion.label)?
            .with_holders(names)?;
        let terms = terms.with_details(motion.details.clone())?;
        let hash = Sort::Proposal.record(&motion).hash();
        let dealing = Dealing::new(hash, old, dealers, terms)?;
        let is_proven = doubts(old, dealers, &motion.params).is_empty();
        if !Condition::ProvenIsTrue.holds(motion.details.is_proven == is_proven) {
            return Err(Error::refused(Reason::NotAsProven));
        }
        Ok(Self {
            motion,
            hash,
            dealing,
            people,
        })
    }

    /// The file for the board.
    pub fn post(&self) -> Result<Post, Error> {
        Post::new(Sort::Proposal, "", &self.motion)
    }

    /// The 16 words that everyone compares on the call. They cover all of it.
    pub fn words(&self) -> Words {
        Words::long(&self.hash)
    }

    /// Whether `text` is all those words, whatever its case and whatever stands between them.
    pub fn has_words(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        let said = Vec::from_iter(
            text.split(|c: char| !c.is_alphabetic())
                .filter(|word| !word.is_empty()),
        );
        let words = self.words();
        words.as_slice().starts_with(&said) && Condition::AllWords.holds(words.as_slice() == said)
    }

    /// The old set, by the proposal's word. Each old holder's approval checks it.
    pub fn old(&self) -> &Set {
        &self.motion.old
    }

    /// The new set's terms.
    pub fn terms(&self) -> &Terms {
        self.dealing.terms()
    }

    /// Everyone in it. On the call, each dealing seat and each new seat must be claimed aloud.
    pub fn people(&self) -> &[Part] {
        &self.people
    }

    /// Against how many cheating dealers the reshare is checked.
    pub fn cheats(&self) -> usize {
        self.dealing.cheats()
    }

    /// Why the new set is not [proven](Set::is_proven). If it is, this is empty.
    pub fn doubts(&self) -> Vec<Warning> {
        doubts(self.old(), &self.motion.dealers, &self.motion.params)
    }

    /// Whether a box goes with it.
    pub fn has_box(&self) -> bool {
        self.motion.box_hash.is_some()
    }

    /// Copies that box for a new kit, and says whether it is among `files`. **The output is good only if
    /// this returns `Ok(true)`**, since a file on the board can change while it is read.
    pub fn copy_box<R: Read + Seek>(
        &self,
        files: &mut [R],
        output: impl Write,
    ) -> Result<bool, Error> {
        let Some(hash) = self.motion.box_hash else {
            return Ok(false);
        };
        for file in files {
            if file.rewind().is_ok()
                && hash_of_box(&mut *file, io::sink()).is_ok_and(|found| found == hash)
            {
                file.rewind().map_err(Error::read)?;
                let is_same = hash_of_box(file, output)? == hash;
                return is_same
                    .then_some(true)
                    .ok_or_else(|| Error::refused(Reason::BoardChanged));
            }
        }
        Ok(false)
    }

    /// What everyone should know before they approve it.
    pub fn warnings(&self) -> Vec<Warning> {
        [self.about_people(), self.about_terms(), self.about_check()].concat()
    }

    fn about_people(&self) -> Vec<Warning> {
        let old = self.old().terms();
        let holders = Vec::from_iter(old.params().seats().filter_map(|seat| old.holder(seat)));
        let leaving = holders
            .iter()
            .filter(|name| self.terms().seat_of(name).is_none());
        let leaving = Vec::from_iter(leaving.map(|&name| name.to_owned()));
        let mut warnings =
            Vec::from_iter((!leaving.is_empty()).then_some(Warning::HoldersLeave(leaving)));
        let holders = Vec::from_iter(holders.into_iter().map(Look::of));
        let looks = Vec::from_iter(self.people.iter().map(|part| Look::of(&part.name)));
        for (i, (part, look)) in self.people.iter().zip(&looks).enumerate() {
            let name = part.name.clone();
            let earlier = self.people[..i].iter().zip(&looks);
            let alike = earlier.filter(|(_, other)| other.is_near(look));
            warnings.extend(alike.map(|(other, _)| Warning::NamesAlike {
                one: other.name.clone(),
                other: name.clone(),
            }));
            warnings.extend(match (part.old_seat, part.old_name.clone()) {
                (_, Some(holder)) if !same_name(&holder, &name) => {
                    Some(Warning::ShareOfAnother { name, holder })
                }
                (None, _) if holders.iter().any(|holder| holder.is_confusable_with(look)) => {
                    Some(Warning::JoinedWithoutShare(name))
                }
                (Some(_), _) if !part.deals => Some(Warning::DoesNotDeal(name)),
                _ => None,
            });
        }
        warnings
    }

    fn about_terms(&self) -> Vec<Warning> {
        let old = self.old().terms();
        let (from, to) = (old.params().k(), self.motion.params.k());
        let mut warnings = self.terms().warnings();
        warnings.extend((to < from).then_some(Warning::ThresholdLowered { from, to }));
        warnings.extend((old.is_box() && !self.has_box()).then_some(Warning::NoBoxCarried));
        warnings.extend((old.is_box() && self.has_box()).then_some(Warning::KeepBoxes));
        warnings
    }

    /// What the check rests on, and where it falls short.
    fn about_check(&self) -> Vec<Warning> {
        let old = self.old();
        let is_unconditional = old.params().mode() == Mode::Unconditional;
        let mut warnings = match (self.cheats(), is_unconditional) {
            (0, _) => vec![Warning::UncheckedReshare],
            (_, false) => vec![Warning::DealersMustBeKnown],
            (_, true) => vec![
                Warning::DealersMustBeKnown,
                Warning::UncheckedShareMustNotDeal,
            ],
        };
        let doubts = self.doubts();
        if is_unconditional {
            warnings.push(Warning::BoardRestsOnCipher);
        } else if old.trailer.commitment.is_none() {
            warnings.push(Warning::NoCommitment);
        }
        if !old.is_proven() {
            warnings.push(Warning::OldSetUnproven);
        } else if !doubts.is_empty() {
            warnings.push(Warning::EndsProven);
            warnings.extend(doubts);
        }
        warnings
    }

    /// The places among the people of the dealers, in the order of their seats.
    pub(super) fn dealers(&self) -> impl Iterator<Item = usize> {
        let person = |seat: &Seat| {
            self.people
                .iter()
                .position(|part| part.old_seat == Some(*seat))
        };
        self.motion.dealers.iter().filter_map(person)
    }

    /// The same of the new holders.
    pub(super) fn holders(&self) -> impl Iterator<Item = usize> {
        (0..self.people.len()).filter(|&person| self.people[person].new_seat.is_some())
    }
}
