//! From a PNG, JPEG or WebP file to shades of grey.

use std::io::Cursor;

use image::{ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::LONGEST_PICTURE;
use super::picture::{Picture, check_size};
use crate::outcome::Fault;
use crate::support::SecretBytes;

/// What the PNG decoder may take for its own needs, such as a compressed colour profile.
const DECODER_MEMORY: u64 = 64 << 20;

fn format(file: &[u8]) -> Result<ImageFormat, Fault> {
    match file {
        [0x89, b'P', b'N', b'G', ..] => Ok(ImageFormat::Png),
        [0xff, 0xd8, ..] => Ok(ImageFormat::Jpeg),
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => Ok(ImageFormat::WebP),
        _ => Err(Fault::Unreadable(
            "it is not a PNG or JPEG picture, nor any other kind that regrow reads".into(),
        )),
    }
}

fn damaged(error: ImageError) -> Fault {
    Fault::Unreadable(format!("the picture is damaged: {error}"))
}

/// Reads the file's header.
fn decoder(file: &[u8]) -> Result<impl ImageDecoder, Fault> {
    if file.len() > LONGEST_PICTURE {
        let limit = LONGEST_PICTURE >> 20;
        return Err(Fault::Unreadable(format!(
            "a picture's file may have at most {limit} MiB"
        )));
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(DECODER_MEMORY);
    let mut reader = ImageReader::with_format(Cursor::new(file), format(file)?);
    reader.limits(limits);
    reader.into_decoder().map_err(damaged)
}

impl Picture {
    pub(crate) fn is_decodable(file: &[u8]) -> bool {
        format(file).is_ok()
    }

    /// The width and the height that the file claims.
    #[cfg(feature = "documents")]
    pub(super) fn measure(file: &[u8]) -> Result<(usize, usize), Fault> {
        let (width, height) = decoder(file)?.dimensions();
        Ok((width as usize, height as usize))
    }

    /// EXIF orientation is not applied, as codes are found however they are turned or mirrored.
    pub(crate) fn decode(file: &[u8]) -> Result<Self, Fault> {
        let decoder = decoder(file)?;
        let (width, height) = decoder.dimensions();
        check_size(width as usize, height as usize)?;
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
}
