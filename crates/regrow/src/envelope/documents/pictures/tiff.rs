//! TIFF as scanners and fax machines write it: many pages, each in strips or tiles.

use std::collections::BTreeSet;

use hayro_ccitt::EncodingMode;

use super::{Colours, DAMAGED, Fax, Grey, Samples, Size, decode_within};
use crate::envelope::documents::budget::MOST_PAGES;
use crate::envelope::documents::{DocumentFault, codings};

const WIDTH: u16 = 256;
const HEIGHT: u16 = 257;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const FILL_ORDER: u16 = 266;
const STRIP_OFFSETS: u16 = 273;
const SAMPLES_PER_PIXEL: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_LENGTHS: u16 = 279;
const PLANAR: u16 = 284;
const GROUP_3_OPTIONS: u16 = 292;
const PREDICTOR: u16 = 317;
const COLOUR_MAP: u16 = 320;
const TILE_WIDTH: u16 = 322;
const TILE_HEIGHT: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_LENGTHS: u16 = 325;
const JPEG_TABLES: u16 = 347;
const OLD_JPEG_OFFSET: u16 = 513;

const UNCOMPRESSED: usize = 1;
const FAX_RUNS: usize = 2;
const FAX_GROUP_3: usize = 3;
const FAX_GROUP_4: usize = 4;
const LZW: usize = 5;
const OLD_JPEG: usize = 6;
const JPEG: usize = 7;
const DEFLATE: usize = 8;
const PACK_BITS: usize = 32773;
const OLD_DEFLATE: usize = 32946;

const ENTRY_LEN: usize = 12;
/// A page has about twenty. Each is searched for every strip, so they must stay few.
const MOST_ENTRIES: usize = 256;
const LONGEST_JPEG_TABLES: usize = 4096;
const SHORTEST_TILE_SIDE: usize = 16;

pub(super) struct Page<'a> {
    file: &'a [u8],
    entries: &'a [u8],
    /// How many bytes of the file its strips may take. Strips could otherwise share their bytes,
    /// and a small file take long.
    allowance: usize,
}

pub(super) fn pages(file: &[u8]) -> Result<Vec<Page<'_>>, DocumentFault> {
    let mut pages = Vec::new();
    let mut seen = BTreeSet::from([0]);
    let mut unclaimed = file.len();
    let mut next = number(file, file, 4, 4);
    while let Some(at) = next.filter(|&at| seen.insert(at)) {
        if pages.len() == MOST_PAGES {
            return Err(DocumentFault::TooManyPages { limit: MOST_PAGES });
        }
        let Some(count) = number(file, file, at, 2).filter(|&count| count <= MOST_ENTRIES) else {
            break;
        };
        let Some(entries) = file[at + 2..].get(..count * ENTRY_LEN) else {
            break;
        };
        let mut page = Page {
            file,
            entries,
            allowance: 0,
        };
        let lengths = page.list(if page.is_tiled() {
            TILE_LENGTHS
        } else {
            STRIP_LENGTHS
        });
        page.allowance = lengths
            .take(1 << 20)
            .fold(0, usize::saturating_add)
            .min(unclaimed);
        unclaimed -= page.allowance;
        pages.push(page);
        next = number(file, file, at + 2 + entries.len(), 4);
    }
    if pages.is_empty() {
        Err(DAMAGED)
    } else {
        Ok(pages)
    }
}

/// The number of `len` bytes at `at` in `bytes`, in the byte order of `file`.
fn number(file: &[u8], bytes: &[u8], at: usize, len: usize) -> Option<usize> {
    let digits = bytes.get(at..)?.get(..len)?.iter();
    let add = |sum: usize, &byte: &u8| sum << 8 | usize::from(byte);
    Some(if file.starts_with(b"MM") {
        digits.fold(0, add)
    } else {
        digits.rfold(0, add)
    })
}

impl<'a> Page<'a> {
    pub(super) fn size(&self) -> Size {
        Size {
            width: self.value(WIDTH).unwrap_or(0),
            height: self.value(HEIGHT).unwrap_or(0),
        }
    }

    /// The bytes of a tag's values, and the length of each.
    fn field(&self, tag: u16) -> Option<(&'a [u8], usize)> {
        let read = |entry, at, len| number(self.file, entry, at, len);
        let entry = self
            .entries
            .chunks(ENTRY_LEN)
            .find(|entry| read(entry, 0, 2) == Some(tag.into()))?;
        let value_len = match read(entry, 2, 2)? {
            3 => 2,
            4 => 4,
            _ => 1,
        };
        let len = read(entry, 4, 4)?.checked_mul(value_len)?;
        let start = if len <= 4 {
            &entry[8..]
        } else {
            self.file.get(read(entry, 8, 4)?..)?
        };
        Some((start.get(..len)?, value_len))
    }

    fn list(&self, tag: u16) -> impl Iterator<Item = usize> {
        let (values, len) = self.field(tag).unwrap_or((&[], 1));
        values
            .chunks(len)
            .filter_map(move |value| number(self.file, value, 0, len))
    }

    fn value(&self, tag: u16) -> Option<usize> {
        self.list(tag).next()
    }

    fn is_tiled(&self) -> bool {
        self.value(TILE_OFFSETS).is_some()
    }

    /// Which of black and white is which does not matter, as codes are found either way.
    pub(super) fn decode(&self) -> Result<Grey, DocumentFault> {
        let size = self.size();
        size.check()?;
        if self.value(COMPRESSION) == Some(OLD_JPEG) {
            let jpeg = self
                .value(OLD_JPEG_OFFSET)
                .and_then(|at| self.file.get(at..))
                .unwrap_or_default();
            return decode_within(jpeg, size).map_err(|_| DocumentFault::PictureCoding);
        }
        let tile = self.tile_size().ok_or(DAMAGED)?;
        let [offsets, lengths] = if self.is_tiled() {
            [TILE_OFFSETS, TILE_LENGTHS]
        } else {
            [STRIP_OFFSETS, STRIP_LENGTHS]
        };
        let mut places = self.list(offsets).zip(self.list(lengths));
        let mut allowance = self.allowance;
        let samples = self.samples()?;
        let mut picture = Grey::white(size);
        for top in (0..size.height).step_by(tile.height) {
            for left in (0..size.width).step_by(tile.width) {
                let (at, len) = places.next().ok_or(DAMAGED)?;
                allowance = allowance.checked_sub(len).ok_or(DAMAGED)?;
                let data = self
                    .file
                    .get(at..)
                    .and_then(|rest| rest.get(..len))
                    .ok_or(DAMAGED)?;
                picture.paste(&self.decode_tile(data, tile, &samples)?, left, top);
            }
        }
        Ok(picture)
    }

    /// A strip is a tile as wide as the page.
    fn tile_size(&self) -> Option<Size> {
        let page = self.size();
        if !self.is_tiled() {
            let height = self
                .value(ROWS_PER_STRIP)
                .unwrap_or(page.height)
                .min(page.height);
            return Some(Size { height, ..page }).filter(|strip| strip.pixels() > 0);
        }
        let side = |tag, page_side: usize| {
            let longest = page_side.next_multiple_of(SHORTEST_TILE_SIDE).max(1024);
            self.value(tag)
                .filter(|side| (SHORTEST_TILE_SIDE..=longest).contains(side))
        };
        Some(Size {
            width: side(TILE_WIDTH, page.width)?,
            height: side(TILE_HEIGHT, page.height)?,
        })
    }

    fn bits(&self) -> usize {
        self.value(BITS_PER_SAMPLE).unwrap_or(1)
    }

    fn samples(&self) -> Result<Samples, DocumentFault> {
        let count = self.value(SAMPLES_PER_PIXEL).unwrap_or(1);
        let colours = match self.value(PHOTOMETRIC) {
            // Each colour has strips of its own, and the first colour will do.
            _ if count > 1 && self.value(PLANAR) == Some(2) => {
                return Samples::new(Colours::Grey, 1, self.bits());
            }
            None | Some(0 | 1) => Colours::Grey,
            Some(2) => Colours::Light,
            Some(3) => {
                let entries = 1 << self.bits().min(8);
                let greens = self.list(COLOUR_MAP).skip(entries).take(entries);
                Colours::Palette(greens.map(|green| (green >> 8) as u8).collect())
            }
            Some(5) => Colours::Ink,
            _ if self.value(COMPRESSION) == Some(JPEG) => Colours::Light,
            _ => return Err(DocumentFault::PictureCoding),
        };
        Samples::new(colours, count, self.bits())
    }

    fn decode_tile(
        &self,
        data: &[u8],
        size: Size,
        samples: &Samples,
    ) -> Result<Grey, DocumentFault> {
        let mut data = data.to_vec();
        if self.value(FILL_ORDER) == Some(2) {
            data.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        let compression = self.value(COMPRESSION).unwrap_or(UNCOMPRESSED);
        let len = samples.len(size)?;
        let mut bytes = match compression {
            UNCOMPRESSED => data,
            LZW => codings::lzw(&data, len).bytes,
            DEFLATE | OLD_DEFLATE => codings::zlib(&data, len).bytes,
            PACK_BITS => codings::run_length(&data, len).bytes,
            FAX_RUNS | FAX_GROUP_3 | FAX_GROUP_4 => {
                return self.fax(compression, size).decode(&data, size);
            }
            JPEG => return decode_within(&self.with_jpeg_tables(data), size),
            _ => return Err(DocumentFault::PictureCoding),
        };
        let is_wide = self.bits() == 16;
        if is_wide && !self.file.starts_with(b"MM") {
            bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
        }
        if self.value(PREDICTOR) == Some(2) {
            let add = if is_wide {
                add_left_wide_pixels
            } else {
                codings::add_left_pixels
            };
            add(&mut bytes, samples.row_len(size.width), samples.row_len(1));
        }
        samples.to_grey(&bytes, size)
    }

    fn fax(&self, compression: usize, size: Size) -> Fax {
        let is_two_dimensional = self
            .value(GROUP_3_OPTIONS)
            .is_some_and(|options| options & 1 == 1);
        Fax {
            mode: match compression {
                FAX_GROUP_4 => EncodingMode::Group4,
                FAX_GROUP_3 if is_two_dimensional => EncodingMode::Group3_2D,
                _ => EncodingMode::Group3_1D,
            },
            columns: size.width as u32,
            has_line_ends: compression == FAX_GROUP_3,
            rows_are_aligned: compression == FAX_RUNS,
        }
    }

    /// The strips' common tables are a JPEG file without a picture. Its end and the strip's start are dropped.
    fn with_jpeg_tables(&self, strip: Vec<u8>) -> Vec<u8> {
        let tables = self
            .field(JPEG_TABLES)
            .and_then(|(tables, _)| tables.strip_suffix(b"\xff\xd9"));
        match tables.filter(|tables| tables.len() <= LONGEST_JPEG_TABLES) {
            Some(tables) => [tables, strip.get(2..).unwrap_or_default()].concat(),
            None => strip,
        }
    }
}

/// Undoes the predictor for samples of 16 bits, which have their high byte first.
fn add_left_wide_pixels(bytes: &mut [u8], row_len: usize, pixel_len: usize) {
    let step = pixel_len / 2;
    for row in bytes.chunks_mut(row_len) {
        let (samples, _) = row.as_chunks_mut::<2>();
        for i in step..samples.len() {
            let sum =
                u16::from_be_bytes(samples[i]).wrapping_add(u16::from_be_bytes(samples[i - step]));
            samples[i] = sum.to_be_bytes();
        }
    }
}
