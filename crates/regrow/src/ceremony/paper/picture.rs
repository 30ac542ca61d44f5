//! From a PNG or JPEG file to shades of grey, and the filters that make codes stand out in them.

use std::io::Cursor;

use image::{ImageDecoder, ImageFormat, ImageReader, Limits};

use super::LONGEST_PICTURE;
use crate::outcome::Fault;
use crate::support::SecretBytes;

const MOST_PIXELS: u64 = 80_000_000;
const LONGEST_SIDE: u32 = 20_000;
/// What a decoder may take for its own needs, such as a compressed colour profile.
const DECODER_MEMORY: u64 = 64 << 20;

#[derive(Clone)]
pub(super) struct Picture {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Row by row; 0 is black.
    pub(super) pixels: SecretBytes,
}

fn format(file: &[u8]) -> Result<ImageFormat, Fault> {
    match file {
        [0x89, b'P', b'N', b'G', ..] => Ok(ImageFormat::Png),
        [0xff, 0xd8, ..] => Ok(ImageFormat::Jpeg),
        [b'%', b'P', b'D', b'F', ..] => Err(Fault::Unreadable(
            "it is a PDF; turn its pages into PNG or JPEG pictures first".into(),
        )),
        _ => Err(Fault::Unreadable("it is not a PNG or JPEG picture".into())),
    }
}

impl Picture {
    /// EXIF orientation is not applied, as codes are found however they are turned or mirrored.
    pub(super) fn decode(file: &[u8]) -> Result<Self, Fault> {
        if file.len() > LONGEST_PICTURE {
            let limit = LONGEST_PICTURE >> 20;
            return Err(Fault::Unreadable(format!(
                "a picture's file may have at most {limit} MiB"
            )));
        }
        let damaged = |error| Fault::Unreadable(format!("the picture is damaged: {error}"));
        let mut reader = ImageReader::with_format(Cursor::new(file), format(file)?);
        let mut limits = Limits::default();
        limits.max_alloc = Some(DECODER_MEMORY);
        reader.limits(limits);
        let decoder = reader.into_decoder().map_err(damaged)?;

        let (width, height) = decoder.dimensions();
        let colour = decoder.color_type();
        if !(1..=MOST_PIXELS).contains(&(u64::from(width) * u64::from(height)))
            || width.max(height) > LONGEST_SIDE
        {
            return Err(Fault::Unreadable(format!(
                "it has {width} by {height} pixels, but the limit is {} million in all and {LONGEST_SIDE} on a side",
                MOST_PIXELS / 1_000_000
            )));
        }
        let mut raw = SecretBytes::from(vec![0; decoder.total_bytes() as usize]);
        decoder.read_image(&mut raw).map_err(damaged)?;

        let stride = usize::from(colour.bytes_per_pixel());
        let channels = usize::from(colour.channel_count());
        let depth = stride / channels;
        let has_colour = colour.has_color();
        let has_alpha = colour.has_alpha();
        let high_byte = if cfg!(target_endian = "little") {
            depth - 1
        } else {
            0
        };
        let grey = |pixel: &[u8]| {
            let channel = |i: usize| u32::from(pixel[i * depth + high_byte]);
            // Toner is dark in every channel, and a coloured stain is light in one.
            let shade = if has_colour {
                channel(0).max(channel(1)).max(channel(2))
            } else {
                channel(0)
            };
            let opacity = if has_alpha {
                channel(channels - 1)
            } else {
                255
            };
            (255 - (255 - shade) * opacity / 255) as u8
        };
        let pixels = if stride == 1 {
            raw
        } else {
            raw.chunks_exact(stride)
                .map(grey)
                .collect::<Vec<_>>()
                .into()
        };
        Ok(Self {
            width: width as usize,
            height: height as usize,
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
