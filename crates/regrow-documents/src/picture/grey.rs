//! Shades of grey, and the filters that make codes stand out in them.

use std::array::from_fn;

use crate::limits::{LONGEST_SIDE, MOST_PIXELS, PICTURE_TOO_LARGE};
use crate::{DocumentFault, DocumentFormat, SecretBytes};

/// Shades of grey, within the limits on one picture.
#[derive(Clone)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Row by row; 0 is black.
    pub(crate) pixels: SecretBytes,
}

/// The size of a picture, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// The number of columns.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
}

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PictureFault {
    /// The picture has no pixels, or too many.
    Size(Size),
    /// The pixels are not as many as the size says.
    Len,
    /// The file is not a PNG, JPEG or WebP.
    Format,
    /// The file is in a coding that is not supported, as arithmetic JPEG is.
    Coding,
    /// The file is damaged, in the decoder's words.
    Damaged(String),
}

impl From<PictureFault> for DocumentFault {
    fn from(fault: PictureFault) -> Self {
        match fault {
            PictureFault::Size(size) if size.pixels() > 0 => PICTURE_TOO_LARGE,
            PictureFault::Coding => Self::PictureCoding,
            _ => Self::Damaged(DocumentFormat::Picture),
        }
    }
}

impl From<(u32, u32)> for Size {
    fn from((width, height): (u32, u32)) -> Self {
        Self {
            width: width as usize,
            height: height as usize,
        }
    }
}

impl Size {
    pub(crate) fn pixels(self) -> u64 {
        (self.width as u64).saturating_mul(self.height as u64)
    }

    /// Whether one picture may be so large.
    pub(crate) fn is_allowed(self) -> bool {
        self.pixels() <= MOST_PIXELS && self.width.max(self.height) as u64 <= LONGEST_SIDE
    }

    pub(super) fn check(self) -> Result<(), PictureFault> {
        match self.is_allowed() && self.pixels() > 0 {
            true => Ok(()),
            false => Err(PictureFault::Size(self)),
        }
    }
}

#[cfg(feature = "readers")]
impl Picture {
    pub(crate) fn white(size: Size) -> Self {
        Self::from_rows(size.width, size.height, |_, row| row.fill(255))
    }

    /// Copies as much of `piece` as fits.
    pub(crate) fn paste(&mut self, piece: &Self, left: usize, top: usize) {
        let left = left.min(self.width);
        let width = piece.width.min(self.width - left);
        let rows = self.pixels.chunks_exact_mut(self.width).skip(top);
        for (row, source) in rows.zip(piece.pixels.chunks_exact(piece.width)) {
            row[left..][..width].copy_from_slice(&source[..width]);
        }
    }

    /// With square pixels, from ones that are `aspect` times as tall as they are wide.
    pub(crate) fn squared(self, aspect: f64) -> Self {
        let stretched = |side: usize, by: f64| match (1.2..=4.0).contains(&by) {
            true => (side as f64 * by) as usize,
            false => side,
        };
        let width = stretched(self.width, 1.0 / aspect);
        let height = stretched(self.height, aspect);
        if (width, height) == (self.width, self.height) || !(Size { width, height }).is_allowed() {
            return self;
        }
        // The two old pixels on either side of a new one, and how many 256ths the second counts for.
        let between = |at: usize, new: usize, old: usize| {
            let place =
                ((2 * at + 1) as u64 * old as u64 * 128 / new as u64).saturating_sub(128) as usize;
            (place / 256, (place / 256 + 1).min(old - 1), place % 256)
        };
        let mix = |first: u8, second: u8, weight: usize| {
            ((usize::from(first) * (256 - weight) + usize::from(second) * weight) / 256) as u8
        };
        Self::from_rows(width, height, |y, row| {
            let (upper, lower, down) = between(y, height, self.height);
            let column = |x: usize| mix(self.row(upper)[x], self.row(lower)[x], down);
            for (x, pixel) in row.iter_mut().enumerate() {
                let (left, right, across) = between(x, width, self.width);
                *pixel = mix(column(left), column(right), across);
            }
        })
    }
}

impl Picture {
    /// From shades of grey, row by row, with 0 for black.
    pub fn new(size: Size, pixels: SecretBytes) -> Result<Self, PictureFault> {
        size.check()?;
        if pixels.len() as u64 != size.pixels() {
            return Err(PictureFault::Len);
        }
        Ok(Self {
            width: size.width,
            height: size.height,
            pixels,
        })
    }

    pub(super) fn row(&self, y: usize) -> &[u8] {
        &self.pixels[y.min(self.height - 1) * self.width..][..self.width]
    }

    fn from_rows(width: usize, height: usize, mut fill: impl FnMut(usize, &mut [u8])) -> Self {
        let mut pixels = SecretBytes::from(vec![0; width * height]);
        pixels
            .chunks_exact_mut(width)
            .enumerate()
            .for_each(|(y, row)| fill(y, row));
        Self {
            width,
            height,
            pixels,
        }
    }

    /// Each pixel is the mean of four.
    pub(super) fn halved(&self) -> Self {
        Self::from_rows(self.width.div_ceil(2), self.height.div_ceil(2), |y, row| {
            let rows = [self.row(2 * y), self.row(2 * y + 1)];
            let [upper, lower] = rows.map(|row| row.as_chunks::<2>().0);
            for (pixel, (upper, lower)) in row.iter_mut().zip(upper.iter().zip(lower)) {
                *pixel = mean_of_four([upper, lower], 0, 1);
            }
            if self.width % 2 == 1 {
                row[self.width / 2] = mean_of_four(rows, self.width - 1, self.width - 1);
            }
        })
    }

    /// With a pixel between any two.
    pub(super) fn doubled(&self) -> Self {
        Self::from_rows(2 * self.width - 1, 2 * self.height - 1, |y, row| {
            let rows = [self.row(y / 2), self.row(y.div_ceil(2))];
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = mean_of_four(rows, x / 2, x.div_ceil(2));
            }
        })
    }

    /// As [`Picture::blurred`], several times as fast, for a square of a small, odd `SIDE`.
    pub(super) fn softened<const SIDE: usize>(&self) -> Self {
        let (radius, area) = (SIDE / 2, (SIDE * SIDE) as u16);
        let mut columns = vec![0u16; self.width + 2 * radius];
        Self::from_rows(self.width, self.height, |y, row| {
            let width = row.len();
            let rows: [_; SIDE] = from_fn(|i| &self.row((y + i).saturating_sub(radius))[..width]);
            for (x, sum) in columns[radius..][..width].iter_mut().enumerate() {
                *sum = rows.iter().map(|row| u16::from(row[x])).sum();
            }
            let (left, right) = (columns[radius], columns[radius + width - 1]);
            columns[..radius].fill(left);
            columns[radius + width..].fill(right);
            let shifted: [_; SIDE] = from_fn(|i| &columns[i..][..width]);
            for (x, pixel) in row.iter_mut().enumerate() {
                let sum: u16 = shifted.iter().map(|columns| columns[x]).sum();
                *pixel = ((sum + area / 2) / area) as u8;
            }
        })
    }

    /// Each pixel is the mean of the square that reaches `radius` pixels from it, which is at least 1.
    pub(super) fn blurred(&self, radius: usize) -> Self {
        let side = 2 * radius + 1;
        let reciprocal = ((1 << 32) / (side * side) as u64) as u32;
        // The sum of each column over the square's rows. Beyond an edge, the edge repeats.
        let mut columns = vec![0u32; self.width];
        for y in 0..=2 * radius {
            let row = self.row(y.saturating_sub(radius));
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(sum, &pixel)| *sum += u32::from(pixel));
        }
        // Entry x is the sum of the columns before x, counted from `radius` left of the edge. Only this
        // step goes pixel by pixel, and the compiler vectorises the others.
        let mut before = vec![0u32; self.width + side];
        Self::from_rows(self.width, self.height, |y, row| {
            let (mut sum, mut places) = (0u32, before[1..].iter_mut());
            let mut add = |column: u32| {
                sum = sum.wrapping_add(column);
                places.next().into_iter().for_each(|place| *place = sum);
            };
            (0..radius).for_each(|_| add(columns[0]));
            columns.iter().for_each(|&column| add(column));
            (0..radius).for_each(|_| add(columns[self.width - 1]));
            for (pixel, (left, right)) in row.iter_mut().zip(before.iter().zip(&before[side..])) {
                let sum = u64::from(right.wrapping_sub(*left));
                *pixel = ((sum * u64::from(reciprocal) + (1 << 31)) >> 32) as u8;
            }
            let entering = self.row(y + radius + 1);
            let leaving = self.row(y.saturating_sub(radius));
            for ((sum, &entering), &leaving) in columns.iter_mut().zip(entering).zip(leaving) {
                *sum = *sum + u32::from(entering) - u32::from(leaving);
            }
        })
    }
}

fn mean_of_four([upper, lower]: [&[u8]; 2], left: usize, right: usize) -> u8 {
    let sum = u16::from(upper[left])
        + u16::from(upper[right])
        + u16::from(lower[left])
        + u16::from(lower[right]);
    ((sum + 2) / 4) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_blurs_give_the_mean_of_a_square() {
        let shade = |x: usize, y: usize| ((x * 97 + y * y * 31) % 256) as u8;
        for (width, height) in [(1, 1), (3, 2), (37, 9)] {
            let fill = |y, row: &mut [u8]| (0..).zip(row).for_each(|(x, it)| *it = shade(x, y));
            let picture = Picture::from_rows(width, height, fill);
            let near =
                |at: usize, len: usize| (at..at + 5).map(move |i| i.saturating_sub(2).min(len - 1));
            let mean = |at: usize| {
                let row = |y| near(at % width, width).map(move |x| usize::from(shade(x, y)));
                ((near(at / width, height).flat_map(row).sum::<usize>() + 12) / 25) as u8
            };
            let expected = Vec::from_iter((0..width * height).map(mean));
            assert_eq!(*picture.blurred(2).pixels, expected);
            assert_eq!(*picture.softened::<5>().pixels, expected);
        }
    }
}
