//! A helper's piece.

use std::io::{Read, Seek, Write};

use super::verify::{Verified, scan};
use crate::format::{Chunks, DIGEST, Head, Id, Input, Output, Seal, Stripe};
use crate::pipeline::Gate;
use crate::secret::Buffer;
use crate::{Error, Kind, Seat, Set};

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

pub(crate) fn check_target(set: &Set, helper: Seat, seat: Seat) -> Result<(), Error> {
    let refuse = |reason: String| Err(Error::refused(reason));
    let (seats, d) = (set.params().seat_count(), set.params().d());
    if !set.params().has(seat) {
        refuse(format!(
            "there is no seat {seat}: this set has seats 1 to {seats}"
        ))
    } else if seat == helper {
        refuse(format!(
            "this is the share of seat {seat} itself; pieces come from the other holders"
        ))
    } else if d >= seats {
        refuse(format!(
            "this set cannot be repaired: it needs all {seats} shares, so a lost one is gone"
        ))
    } else {
        Ok(())
    }
}

/// The stamped chunk of the piece that `part` gives for `seat`.
pub(crate) fn piece_chunk<'a>(
    seal: &Seal,
    index: u64,
    stripe: &Stripe,
    part: &[u8],
    seat: Seat,
    buffer: &'a mut Buffer,
) -> &'a [u8] {
    let chunk = buffer.get(stripe.symbol + DIGEST);
    stripe
        .scheme
        .assist(part, &[seat], &mut [&mut chunk[..stripe.symbol]]);
    seal.stamp(index, chunk);
    chunk
}

pub(crate) fn write_piece(
    share: &mut Input<impl Chunks>,
    seat: Seat,
    request: Option<Id>,
    output: impl Write + Send,
) -> Result<Verified, Error> {
    let set = share.set()?;
    check_target(&set, share.head.seat, seat)?;
    let head = Head::piece(&set.charter, share.head.seat, seat, request);
    let (seal, file) = (head.seal(), Gate::new(Output::start(output, 0, &head)?));
    let verified = scan(share, 1, |job, stripe, part, buffer| {
        let chunk = piece_chunk(&seal, job.index, stripe, part, seat, buffer);
        file.pass(job, |file| file.chunk(chunk))
    })?;
    file.into_inner().finish(&set.trailer)?;
    Ok(verified)
}
