//! What everyone approves on the call.

use std::io::{self, Read, Seek, Write};

use unicode_security::skeleton;

use super::conditions::Condition;
use super::post::{Hash, Post, Sort};
use super::request::{Request, allow_board};
use crate::ceremony::{request, reshare};
use crate::format::captions::{folded, same_name};
use crate::format::wire::{Field, Reader, Writer};
use crate::format::{Details, Set, Terms, Words};
use crate::outcome::{Error, Fault, Reason, Warning};
use crate::support::read_up_to;
use crate::value::{Code, Mode, Params, Seat};

/// All receipts are in memory at once, twice over.
const LONGEST_DIFFERENCES: usize = 16 << 20;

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
    pub(super) dealing: reshare::Proposal,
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
    let names = Vec::from_iter(requests.iter().map(|request| folded(request.name())));
    for (i, one) in requests.iter().enumerate() {
        let differs = |(other, name): (&Request, &String)| {
            Condition::NoKeyTwice.holds(one.key != other.key && one.verifier != other.verifier)
                && Condition::NoNameTwice.holds(*name != names[i])
                && Condition::NoSeatTwice.holds(one.claim.is_none() || one.claim != other.claim)
        };
        if !requests[..i].iter().zip(&names).all(differs) {
            return Err(Error::refused(Reason::TwiceInProposal(one.name().into())));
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
        allow_board(old)?;
        if motion.params.code() == Code::Msr {
            return Err(Error::refused(Reason::BoardUnderMsr));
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

        let staying = people.iter().zip(requests).filter_map(|(part, request)| {
            Some(request::Request::on_board(
                part.new_seat?,
                &part.name,
                request.key.clone(),
            ))
        });
        let staying = Vec::from_iter(staying);
        let names = staying
            .iter()
            .map(|request| request.name().unwrap_or_default());
        let terms = Terms::new(motion.params)
            .with_label(&motion.label)?
            .with_holders(names)?;
        let terms = terms.with_details(motion.details.clone())?;
        let hash = Sort::Proposal.record(&motion).hash();
        let dealing = reshare::Proposal::on_board(hash, old, dealers, terms, staying)?;
        let len = reshare::Direct::new(&dealing, old, Vec::new())?.differences_len()?;
        if len > LONGEST_DIFFERENCES {
            let each = |len: usize| (len / motion.params.n()) as u64;
            let (len, limit) = (each(len), each(LONGEST_DIFFERENCES));
            return Err(Error::refused(Reason::ReceiptsTooLarge { len, limit }));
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
        let old = self.old().terms();
        let mut warnings = self.dealing.warnings(self.old());
        warnings.retain(|warning| *warning != Warning::ParcelsRestOnCipher);
        for (i, part) in self.people.iter().enumerate() {
            let name = part.name.clone();
            let alike = self.people[..i]
                .iter()
                .filter(|other| look_alike(&other.name, &name));
            warnings.extend(alike.map(|other| Warning::NamesAlike {
                one: other.name.clone(),
                other: name.clone(),
            }));
            warnings.extend(match (part.old_seat, part.old_name.clone()) {
                (_, Some(holder)) if !same_name(&holder, &name) => {
                    Some(Warning::ShareOfAnother { name, holder })
                }
                (None, _) if old.seat_of(&name).is_some() => {
                    Some(Warning::JoinedWithoutShare(name))
                }
                (Some(_), _) if !part.deals => Some(Warning::DoesNotDeal(name)),
                _ => None,
            });
        }
        let is_unconditional = old.params().mode() == Mode::Unconditional;
        warnings.extend(is_unconditional.then_some(Warning::BoardRestsOnCipher));
        warnings.extend((old.is_box() && !self.has_box()).then_some(Warning::NoBoxCarried));
        warnings.extend((old.is_box() && self.has_box()).then_some(Warning::KeepBoxes));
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

/// Whether two names differ only by accents, punctuation, letters of the same shape, or one slip.
fn look_alike(one: &str, other: &str) -> bool {
    let plain = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let bare = |name: &str| plain(&String::from_iter(skeleton(name)));
    let (a, b) = (plain(one), plain(other));
    let slips = usize::from(a.chars().count().max(b.chars().count()) > 3);
    // A skeleton spells m as rn, so the plain names are compared too.
    [(bare(one), bare(other)), (bare(&a), bare(&b)), (a, b)]
        .iter()
        .any(|(a, b)| strsim::osa_distance(a, b) <= slips)
}
