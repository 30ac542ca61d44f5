//! From pictures of a sheet to its share.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::ops::ControlFlow;

use super::detect::{self, contained};
use super::picture::Picture;
use crate::ceremony::stream;
use crate::engine::Verified;
use crate::envelope::text::codes::{self, Part};
use crate::envelope::text::{Block, read};
use crate::format::Set;
use crate::format::record::Message;
use crate::outcome::{Error, Fault, PrintedShare, Reason, Warning};
use crate::support::SecretBytes;
use crate::value::Seat;

/// Gathers the codes of one printed share from pictures, which may come in any order, overlap, and be
/// turned or mirrored. It keeps the codes and not the pictures.
///
/// See the [module](super) for an example.
#[derive(Debug, Default)]
pub struct Scanner {
    piles: Vec<Pile>,
    pictures: usize,
    /// Whether a code was passed over because a later format made it.
    saw_newer: bool,
}

/// The codes of one share.
#[derive(Debug)]
struct Pile {
    file: [u8; 8],
    count: u8,
    /// By their numbers.
    codes: BTreeMap<u8, Block>,
    /// The pictures that they were in, from 1.
    pictures: BTreeSet<usize>,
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

impl Scanner {
    /// A scanner that has seen nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches a PNG or JPEG file, and returns how many of regrow's codes it has. Other QR codes are
    /// passed over.
    ///
    /// A panic in the image decoder or the QR detector is caught, though the panic hook still runs.
    ///
    /// # Errors
    ///
    /// If the file is no such picture, is damaged, is longer than
    /// [`LONGEST_PICTURE`](super::LONGEST_PICTURE), or has more than 80 million pixels or 20,000 on a
    /// side. The scanner can go on with other pictures.
    pub fn add(&mut self, picture: &[u8]) -> Result<usize, Error> {
        self.pictures += 1;
        let picture = contained(|| Picture::decode(picture));
        let picture =
            picture.ok_or_else(|| Fault::Unreadable("the picture is damaged".into()))??;
        let mut seen = BTreeSet::new();
        let _ = detect::search(picture, |texts| {
            let blocks = texts.iter().flat_map(|text| read::blocks(text)).flatten();
            seen.extend(blocks.flatten().filter_map(|block| self.keep(block)));
            let has_all = |pile: &Pile| pile.codes.len() == usize::from(pile.count);
            let done = !seen.is_empty() && self.piles.iter().all(has_all);
            if done {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        Ok(seen.len())
    }

    /// If `block` is a code, puts it on its pile, and returns the pile's place and the code's number.
    fn keep(&mut self, block: Block) -> Option<(usize, u8)> {
        let part = Part::from_record(&*block.bytes);
        self.saw_newer |= matches!(part, Err(Fault::Newer));
        let Part {
            file,
            number,
            count,
            ..
        } = part.ok()?;
        let place = self
            .piles
            .iter()
            .position(|pile| (pile.file, pile.count) == (file, count));
        let place = place.unwrap_or_else(|| {
            self.piles.push(Pile {
                file,
                count,
                codes: BTreeMap::new(),
                pictures: BTreeSet::new(),
            });
            self.piles.len() - 1
        });
        self.piles[place].codes.entry(number).or_insert(block);
        self.piles[place].pictures.insert(self.pictures);
        Some((place, number))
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
            [pile] => pile.share(),
            piles => Err(Error::refused(Reason::CodesOfSeveralShares(
                piles.iter().map(Pile::describe).collect(),
            ))),
        }
    }
}

impl Pile {
    fn share(&self) -> Result<Scanned, Error> {
        let file = codes::assemble(self.codes.values().cloned().map(Ok).collect()).pop();
        let share = file.ok_or(Fault::NotRegrow)??.bytes;
        let Verified { set, seat, .. } = stream::verify(Cursor::new(&share))?;
        let missing = (1..=self.count).filter(|number| !self.codes.contains_key(number));
        Ok(Scanned {
            share,
            set,
            seat,
            missing: missing.map(usize::from).collect(),
        })
    }

    fn describe(&self) -> PrintedShare {
        PrintedShare {
            share: self
                .share()
                .ok()
                .map(|scanned| (scanned.seat, scanned.set.id())),
            found: self.codes.len(),
            codes: self.count.into(),
            pictures: self.pictures.iter().copied().collect(),
        }
    }
}

impl Scanned {
    /// What the holder should know of their sheet.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(
            (!self.missing.is_empty()).then(|| Warning::CodesUnread(self.missing.clone())),
        )
    }
}
