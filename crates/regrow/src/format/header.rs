//! The header of a file with chunks: a share, a piece, a parcel or a draft.

use super::wire::{Field, Reader, Writer, require};
use super::{Charter, DigestKey, Id, Layout, Stripe, Trailer, record};
use crate::outcome::Fault;
use crate::support::SecretBytes;
use crate::value::{Kind, Mode, Seat};

/// Which runs of which dealers a new share is the sum of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Deal {
    pub(crate) proposal: [u8; 32],
    pub(crate) runs: Vec<(Seat, Id)>,
}

impl Field for Deal {
    fn put(&self, out: &mut Writer) {
        out.put(&self.proposal).put(&self.runs);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            proposal: from.get()?,
            runs: from.get()?,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Share,
    Piece {
        helper: Seat,
        request: Option<Id>,
    },
    Parcel {
        dealer: Seat,
        dealers: Vec<Seat>,
        proposal: [u8; 32],
        request: Id,
        run: Id,
        token: Id,
    },
    Draft(Deal),
}

impl Role {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Share => Kind::Share,
            Self::Piece { .. } => Kind::Piece,
            Self::Parcel { .. } => Kind::Parcel,
            Self::Draft(_) => Kind::Draft,
        }
    }

    /// The bytes that a file in this role holds of `stripe`, apart from the digest.
    pub(crate) fn data_len(&self, stripe: &Stripe) -> usize {
        if self.kind() == Kind::Piece {
            stripe.symbol
        } else {
            stripe.part_len()
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) charter: Charter,
    /// The seat whose share this is, or is to become.
    pub(crate) seat: Seat,
    pub(crate) role: Role,
}

impl Header {
    pub(crate) fn share(charter: &Charter, seat: Seat) -> Self {
        Self {
            charter: charter.clone(),
            seat,
            role: Role::Share,
        }
    }

    pub(crate) fn piece(charter: &Charter, helper: Seat, seat: Seat, request: Option<Id>) -> Self {
        Self {
            charter: charter.clone(),
            seat,
            role: Role::Piece { helper, request },
        }
    }

    /// The seat that the file comes from.
    pub(crate) fn sender(&self) -> Seat {
        match self.role {
            Role::Piece { helper: seat, .. } | Role::Parcel { dealer: seat, .. } => seat,
            Role::Share | Role::Draft(_) => self.seat,
        }
    }

    fn body(&self) -> SecretBytes {
        let mut out = Writer::default();
        out.put(&self.charter).put(&self.seat);
        match &self.role {
            Role::Share => &mut out,
            Role::Piece { helper, request } => out.put(helper).put(request),
            Role::Parcel {
                dealer,
                dealers,
                proposal,
                request,
                run,
                token,
            } => out
                .put(dealer)
                .put(dealers)
                .put(proposal)
                .put(request)
                .put(run)
                .put(token),
            Role::Draft(deal) => out.put(deal),
        };
        out.0
    }

    pub(crate) fn parse(kind: Kind, body: &[u8]) -> Result<Self, Fault> {
        let header = Reader::all(body, |from| {
            let (charter, seat) = from.get()?;
            let role = match kind {
                Kind::Share => Role::Share,
                Kind::Piece => Role::Piece {
                    helper: from.get()?,
                    request: from.get()?,
                },
                Kind::Parcel => Role::Parcel {
                    dealer: from.get()?,
                    dealers: from.get()?,
                    proposal: from.get()?,
                    request: from.get()?,
                    run: from.get()?,
                    token: from.get()?,
                },
                Kind::Draft => Role::Draft(from.get()?),
                found => {
                    return Err(Fault::WrongKind {
                        found,
                        wanted: Kind::Share,
                    });
                }
            };
            Ok(Self {
                charter,
                seat,
                role,
            })
        })?;
        let params = header.charter.params();
        let dealt = header.charter.ancestry.is_some() && !params.is_spare(header.seat);
        let fits = match &header.role {
            Role::Share => true,
            Role::Piece { helper, .. } => params.has(*helper) && *helper != header.seat,
            Role::Parcel {
                dealer, dealers, ..
            } => dealt && dealers.is_sorted_by(|a, b| a < b) && dealers.contains(dealer),
            Role::Draft(_) => dealt,
        };
        require(
            params.has(header.seat) && fits,
            "it names a seat that does not fit its set",
        )?;
        Ok(header)
    }

    pub(crate) fn encode(&self) -> SecretBytes {
        record::write(self.role.kind(), &self.body())
    }

    pub(crate) fn digest_key(&self) -> DigestKey {
        DigestKey(record::record_hash(self.role.kind(), &self.body()))
    }

    /// How many fingerprints the trailer holds.
    pub(crate) fn fingerprint_count(&self) -> usize {
        let params = self.charter.params();
        let carries = matches!(self.role, Role::Share | Role::Piece { .. });
        if carries && params.mode() != Mode::Unconditional {
            params.seat_count()
        } else {
            0
        }
    }

    pub(crate) fn encoded_len(&self) -> u64 {
        record::encoded_len(self.body().len()) as u64
    }

    pub(crate) fn file_len(&self, layout: &Layout) -> u64 {
        let trailer = Trailer::encoded_len(self.fingerprint_count()) as u64;
        self.encoded_len() + layout.offset(&self.role, layout.count()) + trailer
    }
}
