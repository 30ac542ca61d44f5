//! Checking that the other holders still have their shares, without collecting any.
//!
//! Under MBR, the piece that seat i would send seat j is the one that j would send i. A proof holds,
//! for every other seat, a hash of that piece, keyed by a challenge and bound to the direction. Each
//! holder can check its own entry, and learns nothing from it that it did not know.
//!
//! The challenge must be new, or an old proof will do. In an unconditional set, whoever sees a proof
//! is held back only by the hash function, no longer by information theory.
//!
//! ```
//! use std::io::Cursor;
//! use regrow::rollcall::{self, Standing};
//!
//! let shares = regrow::split(b"seed", &regrow::Params::new(2, 3)?)?;
//! let proof = rollcall::prove(Cursor::new(&shares[1]), "otter 2031")?;
//!
//! let roll = rollcall::call(Cursor::new(&shares[0]), "otter 2031", &[proof])?;
//! let standings: Vec<_> = roll.seats.iter().map(|(_, standing)| standing).collect();
//! assert_eq!(standings, [&Standing::Own, &Standing::Proved, &Standing::Missing]);
//! # Ok::<(), regrow::Error>(())
//! ```

use std::io::{Read, Seek};

use crate::engine::Verified;
use crate::engine::proofs::{allow_proofs, piece_hashes};
use crate::format::captions::folded;
use crate::format::record::Message;
use crate::format::wire::{Field, Reader, Writer, encode};
use crate::format::{DigestKey, Id, Input, Set, hash, short};
use crate::outcome::{Error, Fault, Finding, Reason, Warning};
use crate::support::ct_eq;
use crate::value::{Code, Kind, Mode, Seat, SetId};

/// One holder's answer to a challenge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    set: SetId,
    seat: Seat,
    challenge: Id,
    /// One for each other seat, in order.
    answers: Vec<Id>,
}

impl Proof {
    /// Reads a binary proof.
    pub fn read(file: impl Read) -> Result<Self, Error> {
        Ok(Self::from_record(file)?)
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_record().to_vec()
    }

    /// The set that it claims to come from.
    pub fn set(&self) -> SetId {
        self.set
    }

    /// The seat that it claims to come from.
    pub fn seat(&self) -> Seat {
        self.seat
    }
}

impl Message for Proof {
    const KIND: Kind = Kind::Proof;
}

impl Field for Proof {
    fn put(&self, out: &mut Writer) {
        out.put(&self.set)
            .put(&self.seat)
            .put(&self.challenge)
            .put(&self.answers);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            set: from.get()?,
            seat: from.get()?,
            challenge: from.get()?,
            answers: from.get()?,
        })
    }
}

/// Where one seat stands after a roll call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Standing {
    /// The caller's own seat, whose share was checked.
    Own,
    /// It proved that it has its share.
    Proved,
    /// A proof came in its name, and failed.
    Failed,
    /// No proof came.
    Missing,
    /// No proof came, and it is a spare seat, which may never have been filled.
    Spare,
}

/// The result of a roll call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Roll {
    /// The caller's set.
    pub set: Set,
    /// Every seat, in order.
    pub seats: Vec<(Seat, Standing)>,
    /// Why each proof that failed did so.
    pub findings: Vec<Finding>,
}

impl Roll {
    /// What the caller should know of these proofs.
    pub fn warnings(&self) -> Vec<Warning> {
        let covers_key_only = self.set.params().bulk_shape().code == Code::Msr;
        Vec::from_iter(covers_key_only.then_some(Warning::ProofCoversKeyOnly))
    }

    /// How many shares are known to be sound, the caller's own among them.
    pub fn good(&self) -> usize {
        self.seats
            .iter()
            .filter(|(_, standing)| matches!(standing, Standing::Own | Standing::Proved))
            .count()
    }

    /// The issued seats that have not proved their shares. The roll is complete if there are none.
    pub fn unproved(&self) -> Vec<Seat> {
        let issued = self.seats.iter().take(self.set.params().n());
        let unproved =
            issued.filter(|(_, standing)| matches!(standing, Standing::Failed | Standing::Missing));
        unproved.map(|&(seat, _)| seat).collect()
    }
}

/// What a holder in `set` should know before they send a proof.
pub fn prover_warnings(set: &Set) -> Vec<Warning> {
    Vec::from_iter(
        (set.params().mode() == Mode::Unconditional).then_some(Warning::ProofRestsOnHash),
    )
}

/// The hashes of the pieces between this share and every other seat, in one direction.
struct Answers {
    share: Verified,
    challenge: Id,
    others: Vec<Seat>,
    hashes: Vec<Id>,
}

pub(crate) fn challenge_id(challenge: &str) -> Id {
    short(&hash("challenge", &[folded(challenge).as_bytes()]))
}

pub(crate) fn proof_key(set: SetId, challenge: &Id, direction: (Seat, Seat)) -> DigestKey {
    DigestKey(hash(
        "proof",
        &[&encode(&set), challenge, &encode(&direction)],
    ))
}

fn answers(
    share: impl Read + Seek + Send,
    challenge: &str,
    direction: impl Fn(Seat, Seat) -> (Seat, Seat),
) -> Result<Answers, Error> {
    let mut input = Input::open(share, Kind::Share)?;
    let set = input.set()?;
    let own = input.header.seat;
    allow_proofs(&set)?;
    if folded(challenge).is_empty() {
        return Err(Error::invalid(Reason::EmptyChallenge));
    }
    let challenge = challenge_id(challenge);
    let others: Vec<_> = set.params().seats().filter(|&seat| seat != own).collect();
    let digest_key = |&other: &Seat| proof_key(set.id(), &challenge, direction(own, other));
    let wanted = others.iter().map(|other| (*other, digest_key(other)));
    let (share, hashes) = piece_hashes(&mut input, &Vec::from_iter(wanted))?;
    Ok(Answers {
        share,
        challenge,
        others,
        hashes,
    })
}

/// Checks `share`, and answers `challenge`, in which case and spaces do not count.
pub fn prove(share: impl Read + Seek + Send, challenge: &str) -> Result<Proof, Error> {
    let Answers {
        share,
        challenge,
        hashes,
        ..
    } = answers(share, challenge, |own, other| (own, other))?;
    Ok(Proof {
        set: share.set.id(),
        seat: share.seat,
        challenge,
        answers: hashes,
    })
}

/// Checks `share`, and with it the other holders' answers to `challenge`.
pub fn call(
    share: impl Read + Seek + Send,
    challenge: &str,
    proofs: &[Proof],
) -> Result<Roll, Error> {
    let Answers {
        share,
        challenge,
        others,
        hashes,
    } = answers(share, challenge, |own, other| (other, own))?;
    let Verified { set, seat: own, .. } = share;
    let check_proof = |proof: &Proof| {
        if proof.set != set.id() {
            return Err(Fault::OtherSet(proof.set));
        } else if proof.seat == own {
            return Err(Fault::Reflected);
        } else if proof.challenge != challenge {
            return Err(Fault::OtherChallenge);
        }
        let expected = others.binary_search(&proof.seat).ok().map(|i| &hashes[i]);
        let found = proof
            .answers
            .get(own.index() - usize::from(own > proof.seat));
        let fits = expected
            .zip(found)
            .is_some_and(|(expected, found)| ct_eq(expected, found));
        if fits && proof.answers.len() == others.len() {
            Ok(())
        } else if set.epoch() == 0 && set.params().mode() != Mode::Unconditional {
            Err(Fault::Disagrees)
        } else {
            // No dealer's fingerprint vouches for the caller's own share, which may be the false one.
            Err(Fault::AtOdds)
        }
    };

    let unheard = |seat| match seat {
        _ if seat == own => Standing::Own,
        _ if set.params().is_spare(seat) => Standing::Spare,
        _ => Standing::Missing,
    };
    let mut seats: Vec<_> = set
        .params()
        .seats()
        .map(|seat| (seat, unheard(seat)))
        .collect();
    let mut findings = Vec::new();
    for (input, proof) in proofs.iter().enumerate() {
        let verdict = check_proof(proof);
        match seats.get_mut(proof.seat.index()) {
            None | Some((_, Standing::Own | Standing::Proved)) => {}
            Some((_, standing)) => {
                *standing = if verdict.is_ok() {
                    Standing::Proved
                } else {
                    Standing::Failed
                }
            }
        }
        findings.extend(verdict.err().map(|fault| Finding {
            input,
            seat: Some(proof.seat),
            fault,
        }));
    }
    Ok(Roll {
        set,
        seats,
        findings,
    })
}
