//! From a PNG, JPEG or WebP file to shades of grey.

use std::io::Cursor;

use image::{ColorType, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::grey::{Picture, PictureFault, Size};
use crate::{SecretBytes, contained};

/// What the PNG decoder may take for its own needs, such as a compressed colour profile.
const DECODER_MEMORY: u64 = 64 << 20;

fn format(file: &[u8]) -> Result<ImageFormat, PictureFault> {
    let is_read = |format: &_| {
        matches!(
            format,
            ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP
        )
    };
    image::guess_format(file)
        .ok()
        .filter(is_read)
        .ok_or(PictureFault::Format)
}

fn damaged(error: ImageError) -> PictureFault {
    PictureFault::Damaged(error.to_string())
}

/// Whether `file` is a JPEG whose frame is arithmetic, lossless or hierarchical. The decoder calls those damaged.
fn is_rare_jpeg(file: &[u8]) -> bool {
    let mut rest = file.strip_prefix(b"\xff\xd8").unwrap_or_default();
    while let [0xff, marker, high, low, ..] = *rest {
        if matches!(marker, 0xc3 | 0xc5..=0xc7 | 0xc9..=0xcf) {
            return true;
        }
        let len = 2 + usize::from(u16::from_be_bytes([high, low]));
        rest = rest
            .get(len..)
            .filter(|_| marker != 0xda)
            .unwrap_or_default();
    }
    false
}

/// Runs `read` on a decoder that has read the file's header.
fn with_decoder<T>(
    file: &[u8],
    read: impl FnOnce(Box<dyn ImageDecoder + '_>) -> Result<T, PictureFault>,
) -> Result<T, PictureFault> {
    if is_rare_jpeg(file) {
        return Err(PictureFault::Coding);
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(DECODER_MEMORY);
    let mut reader = ImageReader::with_format(Cursor::new(file), format(file)?);
    reader.limits(limits);
    contained(|| read(Box::new(reader.into_decoder().map_err(damaged)?)))
        .unwrap_or_else(|| Err(PictureFault::Damaged("its decoder failed".into())))
}

impl Picture {
    /// The size that a PNG, JPEG or WebP file claims.
    pub fn measure(file: &[u8]) -> Result<Size, PictureFault> {
        // PNG's decoder would first unpack the colour profile, and icons are too many to allow them that.
        if let Some(header) = file.strip_prefix(b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR")
            && let [width, height, ..] = header.as_chunks().0
        {
            return Ok((u32::from_be_bytes(*width), u32::from_be_bytes(*height)).into());
        }
        with_decoder(file, |decoder| Ok(decoder.dimensions().into()))
    }

    /// Decodes a PNG, JPEG or WebP file. EXIF orientation is not applied, as codes are found however
    /// they are turned or mirrored.
    pub fn decode(file: &[u8]) -> Result<Self, PictureFault> {
        with_decoder(file, |decoder| Self::from_decoder(decoder))
    }

    fn from_decoder(decoder: impl ImageDecoder) -> Result<Self, PictureFault> {
        let size = Size::from(decoder.dimensions());
        size.check()?;
        let colour = decoder.color_type();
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
        let pixels = match colour {
            ColorType::L8 => raw,
            // As `grey` does, many times as fast. Every photo is of this type.
            ColorType::Rgb8 => {
                let lightest = |&[red, green, blue]: &[u8; 3]| red.max(green).max(blue);
                Vec::from_iter(raw.as_chunks().0.iter().map(lightest)).into()
            }
            _ => Vec::from_iter(raw.chunks_exact(stride).map(grey)).into(),
        };
        Self::new(size, pixels)
    }
}
