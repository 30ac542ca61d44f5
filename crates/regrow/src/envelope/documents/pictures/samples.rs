//! From the uncompressed samples of a TIFF or a PDF to shades of grey.

use super::{DAMAGED, Grey, Size};
use crate::envelope::documents::DocumentFault;

/// A picture's samples may take no more. 80 million pixels in colour fit, at 8 bits.
const MOST_SAMPLE_BYTES: usize = 256 << 20;

pub(in crate::envelope::documents) enum Colours {
    Grey,
    /// Red, green and blue.
    Light,
    /// Cyan, magenta, yellow and black.
    Ink,
    /// The shade for each value.
    Palette(Vec<u8>),
}

/// How pixels are stored. Each row begins on a whole byte, and high bits come first.
pub(in crate::envelope::documents) struct Samples {
    colours: Colours,
    /// In each pixel. One more than the colours need gives its opacity.
    count: usize,
    bits: usize,
}

impl Colours {
    fn count(&self) -> usize {
        match self {
            Self::Grey | Self::Palette(_) => 1,
            Self::Light => 3,
            Self::Ink => 4,
        }
    }
}

impl Samples {
    pub(in crate::envelope::documents) fn new(
        colours: Colours,
        count: usize,
        bits: usize,
    ) -> Result<Self, DocumentFault> {
        let has_room = count == colours.count() || count == colours.count() + 1;
        if has_room && matches!(bits, 1 | 2 | 4 | 8 | 16) {
            Ok(Self {
                colours,
                count,
                bits,
            })
        } else {
            Err(DocumentFault::PictureCoding)
        }
    }

    pub(in crate::envelope::documents) fn row_len(&self, width: usize) -> usize {
        (width * self.count * self.bits).div_ceil(8)
    }

    /// The length of a picture's samples, if that is allowed.
    pub(in crate::envelope::documents) fn len(&self, size: Size) -> Result<usize, DocumentFault> {
        let len = self.row_len(size.width).checked_mul(size.height);
        len.filter(|&len| len <= MOST_SAMPLE_BYTES)
            .ok_or(DocumentFault::TooLarge {
                limit: MOST_SAMPLE_BYTES,
            })
    }

    /// Rows that `data` lacks stay white.
    pub(in crate::envelope::documents) fn to_grey(
        &self,
        data: &[u8],
        size: Size,
    ) -> Result<Grey, DocumentFault> {
        let row_len = self.row_len(size.width);
        if row_len == 0 || data.len() < row_len {
            return Err(DAMAGED);
        }
        let mut picture = Grey::white(size);
        for (row, stored) in picture
            .pixels
            .chunks_exact_mut(size.width)
            .zip(data.chunks_exact(row_len))
        {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = self.shade(stored, x);
            }
        }
        Ok(picture)
    }

    fn shade(&self, row: &[u8], x: usize) -> u8 {
        // Of 16 bits, the high 8 are enough.
        let bits = self.bits.min(8);
        let highest = u8::MAX >> (8 - bits);
        let value = |sample: usize| {
            let bit = (x * self.count + sample) * self.bits;
            row[bit / 8] >> (8 - bits - bit % 8) & highest
        };
        let level = |sample| value(sample) * (u8::MAX / highest);
        let shade = match &self.colours {
            Colours::Grey => level(0),
            // Toner is dark in every channel, and a coloured stain is light in one.
            Colours::Light => level(0).max(level(1)).max(level(2)),
            Colours::Ink => !level(0)
                .min(level(1))
                .min(level(2))
                .saturating_add(level(3)),
            Colours::Palette(shades) => shades.get(usize::from(value(0))).copied().unwrap_or(0),
        };
        if self.count == self.colours.count() {
            return shade;
        }
        !((u16::from(!shade) * u16::from(level(self.count - 1)) / 255) as u8)
    }
}
