//! An old holder's step.

use std::io::{Read, Seek, Write};

use super::Proposal;
use super::descent::Descent;
use super::term::Term;
use crate::engine::deal;
use crate::envelope::keys::encrypt_each;
use crate::format::record::Message;
use crate::format::{Header, Input, Role, Words};
use crate::outcome::Error;
use crate::support::random;
use crate::value::Kind;

/// Reviews `proposal`, and writes one encrypted parcel for each new holder, in `outputs`.
///
/// Returns each parcel's words, which only its recipient can see. age does not say who sent a parcel,
/// so a new holder must hear these words from their dealer.
///
/// Each call is a new run, and all new holders must use parcels from the same one.
pub fn deal<W: Write + Send>(
    share: impl Read + Seek + Send,
    proposal: &Proposal,
    outputs: &mut [W],
) -> Result<Vec<Words>, Error> {
    let share = Input::open(share, Kind::Share)?;
    let dealer = share.header.seat;
    proposal.review(&share.set()?, dealer)?;

    let Descent {
        charter,
        commitment,
        dealers,
        ..
    } = proposal.descent();
    let digest = proposal.digest();
    let run = *random()?;
    let mut headers = Vec::new();
    let mut words = Vec::new();
    for request in proposal.requests() {
        let token = *random()?;
        let role = Role::Parcel {
            dealer,
            dealers: dealers.clone(),
            proposal: digest,
            request: request.id(),
            run,
            token,
        };
        headers.push(Header {
            charter: charter.clone(),
            seat: request.seat(),
            role,
        });
        words.push(Words::short(&token));
    }
    let mut term = Term::new(share, &dealers)?;
    let keys: Vec<_> = proposal
        .requests()
        .iter()
        .map(|request| request.key.recipient())
        .collect();
    encrypt_each(&keys, outputs, |parcels| {
        deal::deal(&headers, &mut term, commitment, parcels)
    })?;
    Ok(words)
}
