//! What all the shares of one split have in common.

use std::fmt;
use std::str::FromStr;

use super::wire::{Field, Reader, Writer, encode, require};
use super::{Id, Trailer, hash, short};
use crate::format::Terms;
use crate::format::terms::LONGEST_NAME;
use crate::outcome::{Error, Fault, Reason, Warning};
use crate::value::{Code, Mode, Params, Seat, SetId};

impl FromStr for SetId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits: String = text
            .chars()
            .filter(|&c| c != '-' && !c.is_whitespace())
            .collect();
        match u128::from_str_radix(&digits, 16) {
            Ok(value) if digits.len() == 32 && !digits.starts_with('+') => {
                Ok(Self(value.to_be_bytes()))
            }
            _ => Err(Error::invalid(Reason::NotASetId)),
        }
    }
}

impl Field for SetId {
    fn put(&self, out: &mut Writer) {
        out.put(&self.0);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        from.get().map(Self)
    }
}

/// Where a set that a reshare made comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ancestry {
    /// At least 1.
    pub(crate) epoch: u32,
    pub(crate) parent: SetId,
    /// The set of epoch 0.
    pub(crate) origin: SetId,
}

/// The part of a set that is known before its secret has been read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Charter {
    pub(crate) terms: Terms,
    pub(crate) ancestry: Option<Ancestry>,
    pub(crate) nonce: Id,
}

impl Charter {
    pub(crate) fn params(&self) -> &Params {
        &self.terms.params
    }
}

const CODES: [Code; 2] = [Code::Mbr, Code::Msr];
const MODES: [Mode; 3] = [Mode::Perfect, Mode::Unconditional, Mode::Compact];

impl Field for Params {
    fn put(&self, out: &mut Writer) {
        let code = CODES
            .iter()
            .position(|&code| code == self.code())
            .expect("every code is listed");
        let mode = MODES
            .iter()
            .position(|&mode| mode == self.mode())
            .expect("every mode is listed");
        [
            self.k(),
            self.d(),
            self.n(),
            self.spare(),
            self.pack(),
            code,
            mode,
        ]
        .into_iter()
        .fold(out, Writer::small);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let [k, d, n, spare, pack, code, mode] = from.get::<[u8; 7]>()?.map(usize::from);
        let (&code, &mode) = CODES.get(code).zip(MODES.get(mode)).ok_or(Fault::Newer)?;
        let builder = Self::builder(k, n)
            .d(d)
            .spare(spare)
            .pack(pack)
            .code(code)
            .mode(mode);
        let params = builder
            .accept_repair_leak(true)
            .build()
            .ok()
            .filter(|params| params.code() == code);
        params.ok_or(Fault::Malformed("its parameters are impossible"))
    }
}

impl Field for Terms {
    fn put(&self, out: &mut Writer) {
        out.put(&self.params).put(&self.label).put(&self.holders);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let terms = Self {
            params: from.get()?,
            label: from.get()?,
            holders: from.get()?,
        };
        let names = &terms.holders;
        let named = names.len() == terms.params.n() && names.iter().any(|name| !name.is_empty());
        require(names.is_empty() || named, "its names do not fit its seats")?;
        require(
            names.iter().all(|name| name.len() <= LONGEST_NAME),
            "a name is too long",
        )?;
        Ok(terms)
    }
}

impl Field for Charter {
    fn put(&self, out: &mut Writer) {
        out.put(&self.terms).put(&self.nonce);
        match &self.ancestry {
            None => out.put(&0u32),
            Some(Ancestry {
                epoch,
                parent,
                origin,
            }) => out.put(epoch).put(parent).put(origin),
        };
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let (terms, nonce) = from.get()?;
        let ancestry = match from.get()? {
            0 => None,
            epoch => Some(Ancestry {
                epoch,
                parent: from.get()?,
                origin: from.get()?,
            }),
        };
        Ok(Self {
            terms,
            ancestry,
            nonce,
        })
    }
}

/// The public description of a set, as every share and piece of it carries it.
#[derive(Clone, PartialEq, Eq)]
pub struct Set {
    pub(crate) charter: Charter,
    pub(crate) trailer: Trailer,
}

impl Set {
    /// The set's name.
    pub fn id(&self) -> SetId {
        SetId(short(&self.digest()))
    }

    pub(crate) fn digest(&self) -> [u8; 32] {
        hash("set id", &[&encode(&self.charter), &self.trailer.fields()])
    }

    /// The parameters, label and names.
    pub fn terms(&self) -> &Terms {
        &self.charter.terms
    }

    /// The parameters.
    pub fn params(&self) -> &Params {
        self.charter.params()
    }

    /// The length of the secret, which is not hidden.
    pub fn secret_len(&self) -> u64 {
        self.trailer.secret_len
    }

    /// How many reshares lie between the first split and this set.
    pub fn epoch(&self) -> u32 {
        self.charter.ancestry.map_or(0, |ancestry| ancestry.epoch)
    }

    /// The set that this one was reshared from.
    pub fn parent(&self) -> Option<SetId> {
        self.charter.ancestry.map(|ancestry| ancestry.parent)
    }

    /// As [`Terms::slug`], and after a reshare with its number, so that an old share and the one that
    /// replaces it have different names.
    pub fn slug(&self, seat: Seat) -> String {
        match self.epoch() {
            0 => self.terms().slug(seat),
            epoch => format!("{}-reshare-{epoch}", self.terms().slug(seat)),
        }
    }

    pub(crate) fn origin(&self) -> SetId {
        self.charter
            .ancestry
            .map_or_else(|| self.id(), |ancestry| ancestry.origin)
    }

    /// What its dealer should know, beyond [`Terms::warnings`], once the secret has been read.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter((self.secret_len() == 0).then_some(Warning::EmptySecret))
    }

    /// What a holder should know before they make a piece for `seat`.
    pub fn helper_warnings(&self, seat: Seat) -> Vec<Warning> {
        let params = self.params();
        let (some, all) = params.stray_pieces(1).into_inner();
        let new_holder = params.is_spare(seat).then_some(Warning::NewHolder {
            seat,
            k: params.k(),
        });
        let msr = (params.code() == Code::Msr).then_some(Warning::MsrPieces);
        new_holder
            .into_iter()
            .chain(msr)
            .chain([Warning::Stakes { some, all }])
            .collect()
    }

    /// What is wrong with a file of this set among files of a different one: it is older, newer or
    /// unrelated.
    pub fn fault_among(&self, others: &Self) -> Fault {
        let epoch = self.epoch();
        let related = self.origin() == others.origin();
        match others.epoch() {
            others if related && epoch < others => Fault::OlderEpoch { epoch, others },
            others if related && epoch > others => Fault::NewerEpoch { epoch, others },
            _ => Fault::OtherSet(self.id()),
        }
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Set")
            .field("id", &self.id())
            .field("terms", self.terms())
            .finish_non_exhaustive()
    }
}
