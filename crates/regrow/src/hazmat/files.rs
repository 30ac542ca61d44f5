//! Taking files apart and putting them together, as a forger or a fuzzer would.

use std::io::Cursor;
use std::ops::Range;

use crate::format::record::{self, Message};
use crate::format::{DIGEST, Head, Input, Output};
use crate::{Error, Kind, SecretBytes};

/// Where each chunk of `file` lies, with its digest.
pub fn chunk_ranges(file: &[u8]) -> Result<Vec<Range<usize>>, Error> {
    let input = Input::open(Cursor::new(file), Kind::of(Cursor::new(file))?)?;
    let (_, layout) = input.whole()?;
    let offset =
        |index| (input.head.encoded_len() + layout.offset(&input.head.role, index)) as usize;
    Ok((0..layout.count())
        .map(|index| offset(index)..offset(index + 1))
        .collect())
}

/// Checks a file with chunks, lets `edit` change each chunk's data, and recomputes the digests. With
/// `own_print`, it recomputes its own seat's fingerprint too.
pub fn forge(
    file: &[u8],
    own_print: bool,
    mut edit: impl FnMut(u64, &mut [u8]),
) -> Result<Vec<u8>, Error> {
    let mut input = Input::open(Cursor::new(file), Kind::of(Cursor::new(file))?)?;
    let ((mut trailer, layout), seal) = (input.whole()?, input.seal);
    let mut output = Output::start(Vec::new(), 0, &input.head)?;
    for index in 0..layout.count() {
        let len = input.head.role.data_len(&layout.stripe(index));
        let mut chunk = vec![0; len + DIGEST];
        input.read_chunk(&layout, index, &mut chunk)?;
        seal.check(index, &chunk)?;
        edit(index, &mut chunk[..len]);
        seal.stamp(index, &mut chunk);
        output.chunk(&chunk)?;
    }
    if let Some(print) = trailer
        .prints
        .get_mut(input.head.seat.index())
        .filter(|_| own_print)
    {
        *print = output.print(layout.secret_len);
    }
    output.finish(&trailer)
}

/// Parses any regrow file, and writes it again from the parsed values.
pub fn reencode(file: &[u8]) -> Result<Vec<u8>, Error> {
    fn again<M: Message>(file: &[u8]) -> Result<Vec<u8>, Error> {
        Ok(M::from_record(file)?.to_record().to_vec())
    }
    match Kind::of(Cursor::new(file))? {
        Kind::Proof => again::<crate::rollcall::Proof>(file),
        Kind::Code => again::<crate::text::codes::Part>(file),
        Kind::Order => again::<crate::format::Ranges>(file),
        #[cfg(feature = "age")]
        Kind::Request if crate::Purpose::of(file)? != crate::Purpose::Foreign => {
            again::<crate::Request>(file)
        }
        #[cfg(feature = "age")]
        Kind::Proposal => again::<crate::reshare::Proposal>(file),
        #[cfg(feature = "age")]
        Kind::Receipt => again::<crate::reshare::Receipt>(file),
        #[cfg(feature = "foreign")]
        Kind::Request => again::<crate::foreign::Request>(file),
        #[cfg(feature = "foreign")]
        Kind::Card => again::<crate::foreign::Card>(file),
        #[cfg(feature = "foreign")]
        Kind::State => again::<crate::foreign::State>(file),
        #[cfg(feature = "foreign")]
        Kind::ForeignPiece => super::foreign::reencode_piece(file),
        kind if kind.has_chunks() => forge(file, false, |_, _| {}),
        kind => Err(Error::invalid(format!("a {kind} needs another feature"))),
    }
}

/// Parses the header of a file with chunks, whatever follows it, and writes it again.
pub fn reencode_header(mut file: &[u8]) -> Result<Vec<u8>, Error> {
    let (kind, body) = record::read(&mut file)?;
    Ok(Head::parse(kind, &body)?.encode().to_vec())
}

/// The texts of `count` QR codes for `file`.
pub fn codes(file: &[u8], count: u8) -> Vec<SecretBytes> {
    crate::text::codes::cut(file, count)
}
