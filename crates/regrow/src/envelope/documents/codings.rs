//! Codings and compressions that several formats use. Each expander stops at a limit on its output.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use miniz_oxide::inflate::{self, DecompressError, TINFLStatus};

/// What an expander made of its input.
pub(super) struct Expanded {
    pub(super) bytes: Vec<u8>,
    pub(super) end: End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Complete,
    /// There was more than the limit allows.
    Limit,
    Damaged,
}

/// Passes over line ends and other marks, and stops at the padding.
pub(super) fn base64(text: &[u8]) -> Vec<u8> {
    const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    let mut digits: Vec<u8> = text
        .iter()
        .copied()
        .take_while(|&byte| byte != b'=')
        .filter(is_digit)
        .collect();
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT)
        .decode(digits)
        .unwrap_or_default()
}

/// Passes over all but hexadecimal digits. An odd last one is followed by 0.
pub(super) fn hex(text: &[u8]) -> Vec<u8> {
    let mut digits = text.iter().filter_map(|&byte| hex_digit(byte));
    std::iter::from_fn(|| Some(digits.next()? << 4 | digits.next().unwrap_or(0))).collect()
}

/// The byte whose two hexadecimal digits `text` begins with.
pub(super) fn hex_pair(text: &[u8]) -> Option<u8> {
    Some(hex_digit(*text.first()?)? << 4 | hex_digit(*text.get(1)?)?)
}

fn hex_digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

/// Undoes escapes such as `%20`, `=20` or `#20`, which begin with `mark`.
pub(super) fn unescape(mut text: &[u8], mark: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(&byte) = text.split_off_first() {
        match hex_pair(text).filter(|_| byte == mark) {
            Some(escaped) => {
                bytes.push(escaped);
                text = &text[2..];
            }
            None => bytes.push(byte),
        }
    }
    bytes
}

/// Deflate without a header, as in zip and gzip files.
pub(super) fn deflate(data: &[u8], limit: usize) -> Expanded {
    inflated(inflate::decompress_to_vec_with_limit(data, limit))
}

/// Deflate with zlib's header. Its checksum is not asked for, as some writers of PDFs leave it out.
pub(super) fn zlib(data: &[u8], limit: usize) -> Expanded {
    deflate(data.get(2..).unwrap_or_default(), limit)
}

fn inflated(result: Result<Vec<u8>, DecompressError>) -> Expanded {
    match result {
        Ok(bytes) => Expanded {
            bytes,
            end: End::Complete,
        },
        Err(DecompressError {
            status: TINFLStatus::HasMoreOutput,
            output,
        }) => Expanded {
            bytes: output,
            end: End::Limit,
        },
        Err(DecompressError { output, .. }) => Expanded {
            bytes: output,
            end: End::Damaged,
        },
    }
}

/// LZW as TIFF and PDF have it.
pub(super) fn lzw(mut data: &[u8], limit: usize) -> Expanded {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let mut bytes = Vec::new();
    let mut buffer = [0; 4096];
    let end = loop {
        let step = decoder.decode_bytes(data, &mut buffer);
        data = &data[step.consumed_in..];
        bytes.extend_from_slice(&buffer[..step.consumed_out]);
        match step.status {
            _ if bytes.len() > limit => break End::Limit,
            Ok(weezl::LzwStatus::Ok) => {}
            Ok(_) => break End::Complete,
            Err(_) => break End::Damaged,
        }
    };
    Expanded { bytes, end }
}

/// TIFF's PackBits, which PDF calls RunLength.
pub(super) fn run_length(mut data: &[u8], limit: usize) -> Expanded {
    let mut bytes = Vec::new();
    while let Some(&count) = data.split_off_first() {
        let count = usize::from(count);
        match count {
            0..128 => bytes.extend_from_slice(data.split_off(..count + 1).unwrap_or_default()),
            128 => {}
            _ => {
                let byte = data.split_off_first().copied().unwrap_or(0);
                bytes.resize(bytes.len() + 257 - count, byte);
            }
        }
        if bytes.len() > limit {
            return Expanded {
                bytes,
                end: End::Limit,
            };
        }
    }
    Expanded {
        bytes,
        end: End::Complete,
    }
}

/// Undoes TIFF's predictor, by which each byte is stored as its difference from the pixel to its left.
pub(super) fn add_left_pixels(bytes: &mut [u8], row_len: usize, pixel_len: usize) {
    for row in bytes.chunks_mut(row_len) {
        for i in pixel_len..row.len() {
            row[i] = row[i].wrapping_add(row[i - pixel_len]);
        }
    }
}
