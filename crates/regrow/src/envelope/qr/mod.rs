//! Finding the QR codes of a printed share in a picture. Nothing here is constant-time.

#[cfg(feature = "paper")]
mod decode;
mod detect;
mod picture;

use std::ops::ControlFlow;

#[cfg(feature = "paper")]
pub(crate) use detect::contained;
pub(crate) use picture::Picture;
#[cfg(feature = "documents")]
pub(crate) use picture::{LONGEST_SIDE, MOST_PIXELS};

use super::text::codes::{Pile, Sorted};
use super::text::read;
#[cfg(feature = "documents")]
use crate::outcome::{DocumentFault, DocumentFormat};
use crate::support::SecretBytes;

/// The longest picture file that is scanned: 128 MiB.
pub const LONGEST_PICTURE: usize = 128 << 20;

/// The text of each QR code in `picture`, once, whoever made it. The search ends early if it has found
/// every code of some shares, given the `piles` of those that are known already.
pub(crate) fn search(picture: Picture, mut piles: Vec<Pile>) -> Vec<SecretBytes> {
    let mut texts = Vec::new();
    let mut has_ours = false;
    let _ = detect::search(picture, |found| {
        for text in found {
            if !texts.contains(&text) {
                for block in read::blocks(&text).into_iter().flatten().flatten() {
                    has_ours |= matches!(Pile::sort(&mut piles, block), Ok(Sorted::Code(_)));
                }
                texts.push(text);
            }
        }
        let is_done = has_ours && piles.iter().all(|pile| pile.missing().is_empty());
        if is_done {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    texts
}

/// As [`search`], but it gives up after the views at the picture's own size, and ends with the first
/// view that has a code. The next frame of a camera is a better chance than more work on this one.
pub(crate) fn glance(picture: Picture) -> Vec<SecretBytes> {
    let mut texts = Vec::new();
    let mut views = 0;
    let _ = detect::search(picture, |found| {
        texts = found;
        views += 1;
        if texts.is_empty() && views < detect::VIEWS_OF_ONE_SIZE {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    texts
}

/// As [`search`], for shades of grey, row by row.
#[cfg(feature = "documents")]
pub(super) fn texts_in(width: usize, height: usize, pixels: Vec<u8>) -> Vec<SecretBytes> {
    Picture::new(width, height, pixels.into())
        .map(|picture| search(picture, Vec::new()))
        .unwrap_or_default()
}

/// The width and the height that a PNG, JPEG or WebP file claims.
#[cfg(all(feature = "documents", feature = "paper"))]
pub(super) fn measure(file: &[u8]) -> Result<(usize, usize), DocumentFault> {
    contained(|| Picture::measure(file).ok())
        .flatten()
        .ok_or(UNDECODED)
}

/// The shades of a PNG, JPEG or WebP file, row by row.
#[cfg(all(feature = "documents", feature = "paper"))]
pub(super) fn grey_pixels(file: &[u8]) -> Result<Vec<u8>, DocumentFault> {
    let picture = contained(|| Picture::decode(file).ok())
        .flatten()
        .ok_or(UNDECODED)?;
    Ok(picture.pixels.to_vec())
}

#[cfg(all(feature = "documents", not(feature = "paper")))]
pub(super) fn measure(_: &[u8]) -> Result<(usize, usize), DocumentFault> {
    Err(UNDECODED)
}

#[cfg(all(feature = "documents", not(feature = "paper")))]
pub(super) fn grey_pixels(_: &[u8]) -> Result<Vec<u8>, DocumentFault> {
    Err(UNDECODED)
}

#[cfg(feature = "documents")]
const UNDECODED: DocumentFault = match cfg!(feature = "paper") {
    true => DocumentFault::Damaged(DocumentFormat::Picture),
    false => DocumentFault::NeedsFeature {
        format: DocumentFormat::Picture,
        feature: "paper",
    },
};
