//! From pictures of a sheet to its share.

use std::collections::BTreeSet;
use std::io::Cursor;

use crate::ceremony::stream;
use crate::engine::Verified;
use crate::envelope::qr::{self, Picture};
use crate::envelope::text::codes::{Pile, Sorted};
use crate::envelope::text::read;
use crate::format::{Set, record};
use crate::outcome::{Error, Fault, PrintedShare, Reason, Warning};
use crate::support::SecretBytes;
use crate::value::Seat;

/// Gathers the codes of one printed share from pictures, which may come in any order, overlap, and be
/// turned, mirrored or inverted. It keeps the codes and not the pictures.
///
/// See the [module](super) for an example.
#[derive(Debug, Default)]
pub struct Scanner {
    piles: Vec<Pile>,
    /// Each pile's place, with a picture that had one of its codes, from 1.
    sightings: BTreeSet<(usize, usize)>,
    pictures: usize,
    /// Whether a code was passed over because a later format made it.
    saw_newer: bool,
}

/// A share that was read from paper, and verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scanned {
    /// The share, byte for byte as it was printed.
    pub share: SecretBytes,
    /// Its set.
    pub set: Set,
    /// Its seat.
    pub seat: Seat,
    /// The numbers of the codes that were not read, and were made up for by the others.
    pub missing: Vec<usize>,
}

impl Scanned {
    /// What the holder should know of their sheet.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(
            (!self.missing.is_empty()).then(|| Warning::CodesUnread(self.missing.clone())),
        )
    }
}

impl Scanner {
    /// A scanner that has seen nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches a PNG, JPEG or WebP file, and returns how many of regrow's codes it has. Other QR codes
    /// are passed over. With the feature `documents` it also searches a TIFF or PDF file, or any other
    /// that has pictures in it.
    ///
    /// A panic in the image decoder or the QR detector is caught, though the panic hook still runs.
    ///
    /// # Errors
    ///
    /// If the file is no such picture, is damaged, is longer than
    /// [`LONGEST_PICTURE`](super::LONGEST_PICTURE), or has more than 80 million pixels or 20,000 on a
    /// side. The scanner can go on with other pictures.
    #[cfg(feature = "paper")]
    pub fn add(&mut self, picture: &[u8]) -> Result<usize, Error> {
        self.pictures += 1;
        let texts = match codes_in_document(picture)? {
            Some(texts) => texts,
            None => {
                let decoded = qr::contained(|| Picture::decode(picture));
                let damaged = || Fault::Unreadable("the picture is damaged".into());
                qr::search(decoded.ok_or_else(damaged)??, self.piles.clone())
            }
        };
        Ok(self.keep(&texts))
    }

    /// Searches a picture that is already decoded, such as a camera's frame, and returns how many of
    /// regrow's codes it has. `pixels` has one byte for each, row by row, with 0 for black.
    ///
    /// # Errors
    ///
    /// If the picture is too large, or `pixels` does not have its size.
    pub fn add_grey(&mut self, width: usize, height: usize, pixels: &[u8]) -> Result<usize, Error> {
        self.pictures += 1;
        let picture = Picture::new(width, height, pixels.to_vec().into())?;
        Ok(self.keep(&qr::search(picture, self.piles.clone())))
    }

    /// Puts regrow's codes among `texts` on their piles, and returns how many they are.
    fn keep(&mut self, texts: &[SecretBytes]) -> usize {
        let mut count = 0;
        for block in texts
            .iter()
            .flat_map(|text| read::blocks(text))
            .flatten()
            .flatten()
        {
            self.saw_newer |= matches!(record::read(&mut &*block.bytes), Err(Fault::Newer));
            if let Ok(Sorted::Code(pile)) = Pile::sort(&mut self.piles, block) {
                self.sightings.insert((pile, self.pictures));
                count += 1;
            }
        }
        count
    }

    /// Puts the share together from the codes so far, and verifies it.
    ///
    /// # Errors
    ///
    /// [`Fault::MissingCodes`] names the codes that are still needed; add more pictures and try again.
    /// It also fails if there is no code at all, if the share is not sound, or with
    /// [`ErrorKind::Refused`](crate::ErrorKind::Refused) if there are codes of more than one share.
    pub fn finish(&self) -> Result<Scanned, Error> {
        match &self.piles[..] {
            [] if self.saw_newer => Err(Fault::Newer.into()),
            [] => Err(Error::invalid(Reason::NoCodes)),
            [pile] => share_of(pile),
            piles => {
                let shares = (0..piles.len()).map(|place| self.describe(place)).collect();
                Err(Error::refused(Reason::CodesOfSeveralShares(shares)))
            }
        }
    }

    fn describe(&self, place: usize) -> PrintedShare {
        let pile = &self.piles[place];
        let sightings = self.sightings.iter().filter(|(pile, _)| *pile == place);
        PrintedShare {
            share: share_of(pile)
                .ok()
                .map(|scanned| (scanned.seat, scanned.set.id())),
            found: pile.count() - pile.missing().len(),
            codes: pile.count(),
            pictures: sightings.map(|&(_, picture)| picture).collect(),
        }
    }
}

/// The text of each of regrow's codes in a decoded picture, as [`Scanner::add_grey`] takes it. It is
/// for a caller that searches a picture once, and gives its codes as a source many times.
///
/// # Errors
///
/// If the picture is too large, or `pixels` does not have its size.
pub fn codes_in(width: usize, height: usize, pixels: &[u8]) -> Result<Vec<SecretBytes>, Error> {
    let picture = Picture::new(width, height, pixels.to_vec().into())?;
    Ok(only_ours(qr::search(picture, Vec::new())))
}

/// As [`codes_in`], but quick and not thorough, for one frame of a camera among many.
pub fn codes_in_frame(
    width: usize,
    height: usize,
    pixels: &[u8],
) -> Result<Vec<SecretBytes>, Error> {
    let picture = Picture::new(width, height, pixels.to_vec().into())?;
    Ok(only_ours(qr::glance(picture)))
}

fn only_ours(mut texts: Vec<SecretBytes>) -> Vec<SecretBytes> {
    texts.retain(|text| read::blocks(text).is_ok_and(|blocks| blocks.iter().any(Result::is_ok)));
    texts
}

fn share_of(pile: &Pile) -> Result<Scanned, Error> {
    let share = pile.assemble()?.bytes;
    let Verified { set, seat, .. } = stream::verify(Cursor::new(&share))?;
    Ok(Scanned {
        share,
        set,
        seat,
        missing: pile.missing(),
    })
}

/// The codes in all the pictures of `file`, unless it is itself a plain picture, or no document at all.
#[cfg(feature = "paper")]
fn codes_in_document(file: &[u8]) -> Result<Option<Vec<SecretBytes>>, Fault> {
    use crate::envelope::documents::{self, Content};
    use crate::envelope::text::{Block, codes};
    use crate::value::Kind;

    if Picture::is_decodable(file) {
        return Ok(None);
    }
    let Some(parts) = documents::unpack(file).map_err(Fault::Document)? else {
        return Ok(None);
    };
    let mut texts = Vec::new();
    let mut printed = Vec::new();
    let mut unreadable = None;
    for part in parts {
        match part.content {
            Content::Codes(found) => texts.extend(found),
            Content::Unreadable(fault) => unreadable = unreadable.or(Some(fault)),
            Content::Text(text) => {
                printed.extend(read::blocks(&text).into_iter().flatten().flatten())
            }
            Content::File(_) => {}
        }
    }
    // A sheet's own PDF is read by its text, which is as good as all its codes.
    if texts.is_empty() {
        let is_share = |block: &&Block| record::read_kind(&mut &*block.bytes, Kind::Share).is_ok();
        texts.extend(
            printed
                .iter()
                .filter(is_share)
                .flat_map(|block| codes::cut(&block.bytes, 2)),
        );
    }
    match unreadable {
        Some(fault) if texts.is_empty() => Err(Fault::Document(fault)),
        _ => Ok(Some(texts)),
    }
}
