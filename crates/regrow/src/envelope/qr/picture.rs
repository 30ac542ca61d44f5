//! Shades of grey, and the filters that make codes stand out in them.

use crate::outcome::Fault;
use crate::support::SecretBytes;

pub(crate) const MOST_PIXELS: u64 = 80_000_000;
pub(crate) const LONGEST_SIDE: u64 = 20_000;
#[derive(Clone)]
pub(crate) struct Picture {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Row by row; 0 is black.
    pub(super) pixels: SecretBytes,
}

pub(super) fn check_size(width: usize, height: usize) -> Result<(), Fault> {
    if width.max(height) as u64 > LONGEST_SIDE
        || !(1..=MOST_PIXELS).contains(&(width as u64 * height as u64))
    {
        return Err(Fault::Unreadable(format!(
            "it has {width} by {height} pixels, but the limit is {} million in all and {LONGEST_SIDE} on a side",
            MOST_PIXELS / 1_000_000
        )));
    }
    Ok(())
}

impl Picture {
    /// From shades of grey, row by row.
    pub(crate) fn new(width: usize, height: usize, pixels: SecretBytes) -> Result<Self, Fault> {
        check_size(width, height)?;
        if pixels.len() != width * height {
            let len = pixels.len();
            return Err(Fault::Unreadable(format!(
                "{len} bytes are not {width} by {height} pixels"
            )));
        }
        Ok(Self {
            width,
            height,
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
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = mean_of_four(rows, 2 * x, (2 * x + 1).min(self.width - 1));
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

    /// Each pixel is the mean of the square that reaches `radius` pixels from it.
    pub(super) fn blurred(&self, radius: usize) -> Self {
        let last = self.width - 1;
        let area = (2 * radius as u64 + 1).pow(2);
        let reciprocal = (1 << 32) / area;
        // The sum of each column over the square's rows. Beyond an edge, the edge repeats.
        let mut columns = vec![0u32; self.width];
        for y in 0..=2 * radius {
            let row = self.row(y.saturating_sub(radius));
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(sum, &pixel)| *sum += u32::from(pixel));
        }
        Self::from_rows(self.width, self.height, |y, row| {
            let mut sum: u32 = (0..=2 * radius)
                .map(|x| columns[x.saturating_sub(radius).min(last)])
                .sum();
            let entering = self.row(y + radius + 1);
            let leaving = self.row(y.saturating_sub(radius));
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = ((u64::from(sum) * reciprocal + (1 << 31)) >> 32) as u8;
                sum = sum + columns[(x + radius + 1).min(last)] - columns[x.saturating_sub(radius)];
            }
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
