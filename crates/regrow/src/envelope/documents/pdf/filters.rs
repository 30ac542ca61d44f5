//! Undoing the filters that a PDF's streams are stored through.

use super::DAMAGED;
use super::file::File;
use super::syntax::Object;
use crate::envelope::documents::DocumentFault;
use crate::envelope::documents::codings::{self, End, Expanded};

/// For a page's content, a font's table or an attachment. Pictures have the limits of pictures.
pub(super) const LONGEST_STREAM: usize = 32 << 20;
const MOST_FILTERS: usize = 4;

pub(super) struct Decoded {
    pub(super) bytes: Vec<u8>,
    /// The place among the stream's filters of one that is left to undo, as only pictures have it.
    pub(super) remaining: Option<usize>,
}

/// A stream's filter at `index`, and that filter's parameters.
pub(super) fn filter<'a>(
    file: &'a File<'_>,
    stream: &'a Object,
    index: usize,
) -> (&'a [u8], &'a Object) {
    let name = file
        .element(file.get_either(stream, "Filter", "F"), index)
        .name();
    (
        name,
        file.element(file.get_either(stream, "DecodeParms", "DP"), index),
    )
}

/// Decodes `stored`, the data of `stream`. No step makes more than `limit`, and each tells `spend` what it made.
pub(super) fn decode(
    file: &File<'_>,
    stream: &Object,
    stored: &[u8],
    limit: usize,
    spend: &mut dyn FnMut(usize) -> Result<(), DocumentFault>,
) -> Result<Decoded, DocumentFault> {
    let mut bytes = stored.to_vec();
    for index in 0..=MOST_FILTERS {
        let (name, parameters) = filter(file, stream, index);
        let expanded = match name {
            b"" => {
                return Ok(Decoded {
                    bytes,
                    remaining: None,
                });
            }
            b"FlateDecode" | b"Fl" => codings::zlib(&bytes, limit),
            b"LZWDecode" | b"LZW" => codings::lzw(&bytes, limit),
            b"RunLengthDecode" | b"RL" => codings::run_length(&bytes, limit),
            b"ASCII85Decode" | b"A85" => ascii85(&bytes, limit),
            b"ASCIIHexDecode" | b"AHx" => Expanded {
                bytes: codings::hex(&bytes),
                end: End::Complete,
            },
            _ => {
                return Ok(Decoded {
                    bytes,
                    remaining: Some(index),
                });
            }
        };
        spend(expanded.bytes.len())?;
        match expanded.end {
            End::Limit => return Err(DocumentFault::TooLarge { limit }),
            // Text that is cut short could pass for a shorter share of another tool.
            End::Damaged => return Err(DAMAGED),
            End::Complete => bytes = unpredict(file, parameters, expanded.bytes).ok_or(DAMAGED)?,
        }
    }
    Err(DAMAGED)
}

fn ascii85(text: &[u8], limit: usize) -> Expanded {
    let group_bytes = |digits: [u8; 5]| {
        let add = |sum: u32, digit: u8| sum.wrapping_mul(85).wrapping_add(u32::from(digit - b'!'));
        digits.into_iter().fold(0, add).to_be_bytes()
    };
    let mut bytes = Vec::new();
    let mut group = [b'u'; 5];
    let mut filled = 0;
    for &byte in text.iter().take_while(|&&byte| byte != b'~') {
        match byte {
            b'z' => bytes.extend([0; 4]),
            b'!'..=b'u' => {
                group[filled] = byte;
                filled += 1;
            }
            _ => {}
        }
        if filled == group.len() {
            bytes.extend(group_bytes(std::mem::replace(&mut group, [b'u'; 5])));
            filled = 0;
        }
        if bytes.len() > limit {
            return Expanded {
                bytes,
                end: End::Limit,
            };
        }
    }
    bytes.extend(&group_bytes(group)[..filled.saturating_sub(1)]);
    Expanded {
        bytes,
        end: End::Complete,
    }
}

/// Undoes the prediction of each byte from its neighbours, in TIFF's way or in PNG's.
fn unpredict(file: &File<'_>, parameters: &Object, mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let parameter = |name, default| file.get(parameters, name).count().unwrap_or(default).max(1);
    let predictor = parameter("Predictor", 1);
    if predictor == 1 {
        return Some(bytes);
    }
    let pixel_bits = parameter("Colors", 1).checked_mul(parameter("BitsPerComponent", 8))?;
    let pixel_len = pixel_bits.div_ceil(8) as usize;
    let row_len = pixel_bits.checked_mul(parameter("Columns", 1))?.div_ceil(8) as usize;
    if predictor == 2 {
        codings::add_left_pixels(&mut bytes, row_len, pixel_len);
        return Some(bytes);
    }
    // Each row begins with a byte that names its method. Rows move up over those bytes as they are done.
    let rows = bytes.len() / (row_len + 1);
    for row in 0..rows {
        let source = row * (row_len + 1);
        let method = bytes[source];
        for column in 0..row_len {
            let at = row * row_len + column;
            let has_left = column >= pixel_len;
            let left = if has_left { bytes[at - pixel_len] } else { 0 };
            let above = if row > 0 { bytes[at - row_len] } else { 0 };
            let predicted = match method {
                1 => left,
                2 => above,
                3 => left.midpoint(above),
                4 if has_left && row > 0 => paeth(left, above, bytes[at - row_len - pixel_len]),
                4 => paeth(left, above, 0),
                _ => 0,
            };
            bytes[at] = bytes[source + 1 + column].wrapping_add(predicted);
        }
    }
    bytes.truncate(rows * row_len);
    Some(bytes)
}

fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let estimate = i16::from(left) + i16::from(above) - i16::from(corner);
    let distance = |&byte: &u8| estimate.abs_diff(byte.into());
    [left, above, corner]
        .into_iter()
        .min_by_key(distance)
        .unwrap_or(left)
}
