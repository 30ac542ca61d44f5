//! The operations, over readers and writers, in bounded memory and on all cores.
//!
//! These take binary, decrypted files; [`inputs`](crate::inputs) takes them as people have them.
//!
//! A secret is read once, from start to end, so it may be a pipe. Shares and pieces must be seekable,
//! because their set is named at their end; each starts at its reader's position 0.
//!
//! **An output is good only if the operation returns `Ok`.** Bytes are written before the final
//! check, so write to a temporary place and keep it on success. [`combine`] and [`repair`] may need
//! several tries to get past a false input, so they take a function that opens a fresh output.
//!
//! ```
//! use std::io::Cursor;
//! use regrow::stream::{self, Wanted};
//! use regrow::{Fault, Params, Terms};
//!
//! let mut shares = vec![Vec::new(); 3];
//! let set = stream::split(&Terms::new(Params::new(2, 3)?), &b"root key"[..], &mut shares)?;
//!
//! shares[0][100] ^= 1;
//! let mut readers: Vec<_> = shares.iter().map(Cursor::new).collect();
//! let combined = stream::combine(&mut readers, &Wanted::any().set(set.id()), || Ok(Vec::new()))?;
//! assert_eq!(combined.output, b"root key");
//! assert!(matches!(combined.findings[0].fault, Fault::DamagedChunk { .. }));
//! # Ok::<(), regrow::Error>(())
//! ```

use std::io::{self, Read, Seek, Write};

use super::groups::Gathering;
use crate::engine::combine::{self, Aim};
use crate::engine::deal::deal;
#[cfg(feature = "age")]
use crate::engine::piece::check_target;
use crate::engine::piece::write_piece;
use crate::engine::repair::repair_cohort;
use crate::engine::select::Selection;
use crate::engine::verify::check_share;
pub use crate::engine::{Combined, Repaired, Salvaged, Verified, Wanted};
#[cfg(feature = "age")]
use crate::envelope::keys::{Recipient, encrypt_each};
use crate::format::{Charter, Header, Input, Set, ShareFormat, Terms, payload};
#[cfg(feature = "age")]
use crate::outcome::Warning;
use crate::outcome::{Error, Reason};
use crate::support::{SecretBytes, random, read_up_to};
use crate::value::{Kind, Seat};

/// Splits `secret` into one share for each issued seat, in `outputs`, and describes the new set.
///
/// An empty secret is refused, as that is what a pipe gives whose source has failed.
pub fn split<W: Write + Send>(
    terms: &Terms,
    mut secret: impl Read + Send,
    outputs: &mut [W],
) -> Result<Set, Error> {
    let mut start = SecretBytes::from(vec![0; 64]);
    let len = read_up_to(&mut secret, &mut start).map_err(Error::read)?;
    if len == 0 {
        return Err(Error::invalid(Reason::EmptySecret));
    }
    let mut terms = terms.clone();
    terms.details.begin(&start[..len]);
    // A terminal would wait for a second end of input.
    let rest = secret.take(if len < start.len() { 0 } else { u64::MAX });
    let (terms, secret) = (&terms, start[..len].chain(rest));
    split_as(
        ShareFormat::fresh(terms.params().mode()),
        terms,
        secret,
        outputs,
    )
}

pub(crate) fn split_as<W: Write + Send>(
    format: ShareFormat,
    terms: &Terms,
    secret: impl Read + Send,
    outputs: &mut [W],
) -> Result<Set, Error> {
    let params = terms.params();
    if terms.group().is_some() || params.k() == 1 {
        return Err(Error::invalid(Reason::TermsOfGroup));
    }
    let charter = Charter {
        terms: terms.clone(),
        ancestry: None,
        nonce: *random()?,
        format,
    };
    let headers: Vec<_> = params
        .seats()
        .map(|seat| Header::share(&charter, seat))
        .collect();
    let fingerprint_count = headers[0].trailer_shape().fingerprints;
    // A spare seat's share is made only to be fingerprinted.
    let dealt = &headers[..fingerprint_count.max(params.n())];
    let trailer = deal(
        dealt,
        &mut *payload::wrap(params.mode(), secret)?,
        None,
        outputs,
    )?;
    Ok(Set { charter, trailer })
}

/// As [`split`], but each share is encrypted to its holder's key, so that no plain one is written.
#[cfg(feature = "age")]
pub fn split_to<W: Write + Send>(
    terms: &Terms,
    secret: impl Read + Send,
    recipients: &[Recipient],
    outputs: &mut [W],
) -> Result<Set, Error> {
    Recipient::require_distinct(recipients)?;
    encrypt_each(recipients, outputs, |outputs| split(terms, secret, outputs))
}

/// Recovers the secret from any k good shares among `shares`, and checks all of them.
///
/// `open` gives an empty output for each try. Those of failed tries are dropped; they may hold parts
/// of the secret, or bytes that a forger chose.
pub fn combine<R: Read + Seek + Send, W: Write + Send>(
    shares: &mut [R],
    wanted: &Wanted,
    open: impl FnMut() -> io::Result<W>,
) -> Result<Combined<W>, Error> {
    if let Some(groups) = Gathering::of(shares, wanted)? {
        return groups.combine(shares, Aim::Secret, open);
    }
    let mut selection = Selection::open(Kind::Share, shares, wanted)?;
    combine::combine(selection.best()?, selection, wanted, Aim::Secret, open)?.verified()
}

/// Checks every byte of one share, against its own digests and its set's fingerprint.
///
/// A forger can make a whole set that is consistent, so compare the set's id with another holder.
pub fn verify(share: impl Read + Seek + Send) -> Result<Verified, Error> {
    check_share(share)
}

/// Writes the piece that `share` gives for the repair of `seat`, and checks `share` on the way.
///
/// The piece is **not encrypted**, and d pieces for a seat are that seat's share. Send it only over
/// a private channel, to someone known to hold `seat`.
pub fn assist(
    share: impl Read + Seek + Send,
    seat: Seat,
    output: impl Write + Send,
) -> Result<Verified, Error> {
    write_piece(&mut Input::open(share, Kind::Share)?, seat, None, output)
}

/// As [`assist`], but the piece is encrypted to `seat`'s key among `recipients`, the list from the split.
///
/// Only that key's owner can open it, so it needs no request and no call. All rests on the list, though:
/// it must be the one that the helper has kept, and never one that came with the plea for help. After a
/// reshare, it must name the set's id.
#[cfg(feature = "age")]
pub fn assist_to(
    share: impl Read + Seek + Send,
    seat: Seat,
    recipients: &[Recipient],
    output: impl Write + Send,
) -> Result<Verified, Error> {
    let mut share = Input::open(share, Kind::Share)?;
    let (recipient, _) = review_recipients(&share.set()?, share.header.seat, seat, recipients)?;
    let mut output = recipient.encrypt(output)?;
    let verified = write_piece(&mut share, seat, None, &mut output)?;
    output.finish().map(|_| verified)
}

/// The key that [`assist_to`] would use, and what the holder of seat `helper` should know first.
#[cfg(feature = "age")]
pub fn review_recipients<'a>(
    set: &Set,
    helper: Seat,
    seat: Seat,
    recipients: &'a [Recipient],
) -> Result<(&'a Recipient, Vec<Warning>), Error> {
    check_target(set, helper, seat)?;
    let recipient = recipients
        .get(seat.index())
        .filter(|_| !set.params().is_spare(seat));
    let recipient = recipient.ok_or_else(|| Error::refused(Reason::NoKeyForSeat(seat)))?;
    Recipient::require_distinct(recipients)?;
    // One list serves all the groups of a policy, and may name only those that were reshared.
    let needs_id =
        set.epoch() > 0 || set.terms().policy().is_none() && !recipient.listed_sets.is_empty();
    if needs_id && !recipient.listed_sets.contains(&set.id()) {
        return Err(Error::refused(Reason::ListOfOtherSet(set.id())));
    }
    let mut warnings = Vec::from_iter((!recipient.is_named).then_some(Warning::KeyByPlace(seat)));
    warnings.extend(set.helper_warnings(seat));
    Ok((recipient, warnings))
}

/// Rebuilds a share, byte for byte, from any d good pieces among `pieces`.
///
/// `open` gives an empty output for each try; those of failed tries are dropped.
pub fn repair<R: Read + Seek + Send, W: Write + Send>(
    pieces: &mut [R],
    wanted: &Wanted,
    open: impl FnMut() -> io::Result<W>,
) -> Result<Repaired<W>, Error> {
    repair_cohort(
        Selection::open(Kind::Piece, pieces, wanted)?.best()?,
        None,
        open,
    )
}
