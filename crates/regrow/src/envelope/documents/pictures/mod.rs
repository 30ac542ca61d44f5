//! The pictures of a document: their limits, and their way to the QR detector.

mod fax;
mod samples;
mod tiff;

pub(super) use self::fax::Fax;
pub(super) use self::samples::{Colours, Samples};
use super::unpacker::{Outcome, Unpacker};
use super::{Content, DocumentFault, DocumentFormat, Step};
use crate::envelope::qr;

pub(super) const DAMAGED: DocumentFault = DocumentFault::Damaged(DocumentFormat::Picture);

const MOST_PICTURES: usize = 256;
/// The longest sheet, scanned at 300 dpi, has half as many.
const MOST_PIXELS_IN_ALL: u64 = 1_000_000_000;
/// A narrower picture is an icon or a rule. The smallest code of a share has more modules than this.
const SHORTEST_SIDE: usize = 48;

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// Shades of grey, row by row.
pub(crate) struct Grey {
    pub(crate) size: Size,
    pub(crate) pixels: Vec<u8>,
}

/// The pictures of one file so far.
#[derive(Default)]
pub(super) struct PictureCount {
    count: usize,
    pixels: u64,
    /// Whether they are searched, or only measured.
    searches: bool,
}

impl Size {
    fn pixels(self) -> u64 {
        (self.width as u64).saturating_mul(self.height as u64)
    }

    /// Fails if one picture may not be so large.
    fn check(self) -> Result<(), DocumentFault> {
        let pixels = qr::MOST_PIXELS;
        let side = qr::LONGEST_SIDE;
        if self.pixels() > pixels || self.width.max(self.height) as u64 > side {
            return Err(DocumentFault::PictureTooLarge { pixels, side });
        }
        Ok(())
    }
}

impl Grey {
    pub(super) fn white(size: Size) -> Self {
        Self {
            size,
            pixels: vec![255; size.width * size.height],
        }
    }

    /// Copies as much of `piece` as fits.
    pub(super) fn paste(&mut self, piece: &Self, left: usize, top: usize) {
        let width = piece.size.width.min(self.size.width.saturating_sub(left));
        if width == 0 {
            return;
        }
        let rows = self.pixels.chunks_exact_mut(self.size.width).skip(top);
        for (row, source) in rows.zip(piece.pixels.chunks_exact(piece.size.width)) {
            row[left..][..width].copy_from_slice(&source[..width]);
        }
    }
}

impl PictureCount {
    pub(super) fn searching() -> Self {
        Self {
            searches: true,
            ..Self::default()
        }
    }

    pub(super) fn awaits_search(&self) -> bool {
        self.count > 0 && !self.searches
    }

    fn add(&mut self, size: Size) -> Outcome {
        self.count += 1;
        self.pixels += size.pixels();
        if self.count > MOST_PICTURES {
            Err(DocumentFault::TooManyPictures {
                limit: MOST_PICTURES,
            })
        } else if self.pixels > MOST_PIXELS_IN_ALL {
            Err(DocumentFault::TooManyPixels {
                limit: MOST_PIXELS_IN_ALL,
            })
        } else {
            Ok(())
        }
    }
}

/// Reads a PNG, JPEG or WebP file.
pub(super) fn read(unpacker: &mut Unpacker, file: &[u8]) -> Outcome {
    let size = measure(file)?;
    search(unpacker, size, || decode_within(file, size))
}

pub(super) fn read_tiff(unpacker: &mut Unpacker, file: &[u8]) -> Outcome {
    let pages = tiff::pages(file)?;
    for (number, page) in (1..).zip(&pages) {
        let read = |unpacker: &mut Unpacker| search(unpacker, page.size(), || page.decode());
        if pages.len() == 1 {
            read(unpacker)?
        } else {
            unpacker.at([Step::Page(number)], read)?
        }
    }
    Ok(())
}

/// Adds the codes of a picture. `decode` is called only once `size` is known to be within all limits.
pub(super) fn search(
    unpacker: &mut Unpacker,
    size: Size,
    decode: impl FnOnce() -> Result<Grey, DocumentFault>,
) -> Outcome {
    size.check()?;
    if size.width.min(size.height) < SHORTEST_SIDE {
        return Ok(());
    }
    unpacker.pictures.add(size)?;
    if !unpacker.pictures.searches {
        return Ok(());
    }
    let Grey { size, pixels } = decode()?;
    unpacker.push(Content::Codes(qr::texts_in(
        size.width,
        size.height,
        pixels,
    )))
}

fn measure(file: &[u8]) -> Result<Size, DocumentFault> {
    // PNG's decoder would first unpack the colour profile, and icons are too many to allow them that.
    if let Some(header) = file.strip_prefix(b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR") {
        let [width, height, ..] = header.as_chunks().0 else {
            return Err(DAMAGED);
        };
        return Ok(Size {
            width: u32::from_be_bytes(*width) as usize,
            height: u32::from_be_bytes(*height) as usize,
        });
    }
    let (width, height) = qr::measure(file)?;
    Ok(Size { width, height })
}

/// Decodes a PNG, JPEG or WebP file, unless it is much larger than its container `claimed`.
pub(super) fn decode_within(file: &[u8], claimed: Size) -> Result<Grey, DocumentFault> {
    // Some scanners round the size up to JPEG's blocks.
    const BLOCK: usize = 16;
    let size = measure(file)?;
    let rounded = Size {
        width: claimed.width.next_multiple_of(BLOCK),
        height: claimed.height.next_multiple_of(BLOCK),
    };
    if size.pixels() > rounded.pixels() {
        return Err(DAMAGED);
    }
    let pixels = qr::grey_pixels(file)?;
    Ok(Grey { size, pixels })
}
