//! The pictures on a PDF's pages, as scanners and printer drivers store them.

use std::collections::BTreeSet;

use hayro_ccitt::EncodingMode;

use super::content::{Drawn, Image, Source};
use super::file::File;
use super::filters;
use super::syntax::Object;
use crate::envelope::documents::pictures::{self, Colours, DAMAGED, Fax, Grey, Samples, Size};
use crate::envelope::documents::unpacker::{Outcome, Unpacker};
use crate::envelope::documents::{DocumentFault, Step};

/// In points: how far apart two strips of one picture may lie.
const WIDEST_SEAM: f64 = 1.5;

/// A picture's description and its data.
#[derive(Clone, Copy)]
struct Stored<'a> {
    file: &'a File<'a>,
    stream: &'a Object,
    data: &'a [u8],
    resources: &'a Object,
}

/// Searches what a page shows. `seen` has the pictures of earlier pages, as a letterhead recurs.
pub(super) fn read(
    unpacker: &mut Unpacker,
    file: &File<'_>,
    drawn: &Drawn<'_>,
    seen: &mut BTreeSet<usize>,
) -> Outcome {
    let is_new = |image: &&Image<'_>| match image.source {
        Source::Shared(stream) => seen.insert(stream.identity()),
        Source::Inline { .. } => true,
    };
    let mut images: Vec<_> = drawn.images.iter().filter(is_new).collect();
    let same_width = |a: &Image<'_>, b: &Image<'_>| {
        Stored::of(file, a).size().width == Stored::of(file, b).size().width
    };
    if images.windows(2).any(|pair| lies_above(pair[1], pair[0])) {
        images.reverse();
    }

    // Printer drivers and scanners with little memory cut a page into strips.
    let mut pictures: Vec<Vec<_>> = images
        .chunk_by(|upper, lower| same_width(upper, lower) && lies_above(upper, lower))
        .map(|strips| strips.iter().map(|strip| Stored::of(file, strip)).collect())
        .collect();
    // A "compact" scan keeps all that is black in a mask.
    let masks = images
        .iter()
        .filter_map(|image| Stored::of(file, image).mask());
    pictures.extend(
        masks
            .filter(|mask| seen.insert(mask.stream.identity()))
            .map(|mask| vec![mask]),
    );

    for (number, strips) in (1..).zip(&pictures) {
        let height = strips
            .iter()
            .map(|strip| strip.size().height)
            .fold(0, usize::saturating_add);
        let size = Size {
            width: strips[0].size().width,
            height,
        };
        unpacker.at([Step::Picture(number)], |unpacker| {
            pictures::search(unpacker, size, || join(strips, size))
        })?;
    }
    match drawn.graphics.size() {
        Some(size) if !drawn.lines.is_legible() => {
            pictures::search(unpacker, size, || drawn.graphics.draw().ok_or(DAMAGED))
        }
        _ => Ok(()),
    }
}

/// Whether the first row of `lower` follows the last row of `upper`, however the page is turned.
fn lies_above(upper: &Image<'_>, lower: &Image<'_>) -> bool {
    let height = upper
        .matrix
        .apply(0.0, 1.0)
        .minus(upper.matrix.apply(0.0, 0.0))
        .length();
    // A strip may be a single row, and thinner than a seam.
    let widest = WIDEST_SEAM.min(height / 2.0);
    [0.0, 1.0].into_iter().all(|x| {
        upper
            .matrix
            .apply(x, 0.0)
            .minus(lower.matrix.apply(x, 1.0))
            .length()
            < widest
    })
}

fn join(strips: &[Stored<'_>], size: Size) -> Result<Grey, DocumentFault> {
    if let [whole] = strips {
        return whole.decode();
    }
    let mut picture = Grey::white(size);
    let mut top = 0;
    for strip in strips {
        picture.paste(&strip.decode()?, 0, top);
        top += strip.size().height;
    }
    Ok(picture)
}

impl<'a> Stored<'a> {
    fn of(file: &'a File<'a>, image: &'a Image<'a>) -> Self {
        let (stream, data) = match &image.source {
            Source::Shared(stream) => (*stream, file.stored(stream).unwrap_or_default()),
            Source::Inline { stream, data } => (stream, &data[..]),
        };
        Self {
            file,
            stream,
            data,
            resources: image.resources,
        }
    }

    fn mask(self) -> Option<Self> {
        let stream = self.file.get_either(self.stream, "SMask", "Mask");
        Some(Self {
            stream,
            data: self.file.stored(stream)?,
            ..self
        })
    }

    fn count(self, long: &str, short: &str) -> Option<usize> {
        self.file
            .get_either(self.stream, long, short)
            .count()
            .map(|count| count as usize)
    }

    fn size(self) -> Size {
        Size {
            width: self.count("Width", "W").unwrap_or(0),
            height: self.count("Height", "H").unwrap_or(0),
        }
    }

    /// Which of black and white is which does not matter, as codes are found either way.
    fn decode(self) -> Result<Grey, DocumentFault> {
        let size = self.size();
        if size.height == 0 {
            return Err(DAMAGED);
        }
        let samples = self.samples();
        // No coding that is undone here makes data much longer than its pixels, and a JPEG is shorter.
        let plain_len = samples
            .as_ref()
            .map_or(Ok(0), |samples| samples.len(size))?;
        let limit = (plain_len + size.height + 4096).max(2 * self.data.len());
        let decoded = filters::decode(self.file, self.stream, self.data, limit, &mut |_| Ok(()))
            .map_err(|_| DAMAGED)?;
        let Some(index) = decoded.remaining else {
            return samples?.to_grey(&decoded.bytes, size);
        };
        let (name, parameters) = filters::filter(self.file, self.stream, index);
        match name {
            b"DCTDecode" | b"DCT" => pictures::decode_within(&decoded.bytes, size),
            b"CCITTFaxDecode" | b"CCF" => {
                let parameter = |name| self.file.get(parameters, name);
                let mode = match parameter("K").number().unwrap_or(0.0) {
                    ..0.0 => EncodingMode::Group4,
                    0.0 => EncodingMode::Group3_1D,
                    _ => EncodingMode::Group3_2D,
                };
                let fax = Fax {
                    mode,
                    columns: parameter("Columns").count().unwrap_or(1728),
                    has_line_ends: parameter("EndOfLine").is_keyword("true"),
                    rows_are_aligned: parameter("EncodedByteAlign").is_keyword("true"),
                };
                fax.decode(&decoded.bytes, size)
            }
            _ => Err(DocumentFault::PictureCoding),
        }
    }

    fn samples(self) -> Result<Samples, DocumentFault> {
        let file = self.file;
        let mut space = file.get_either(self.stream, "ColorSpace", "CS");
        let named = file.get(file.get(self.resources, "ColorSpace"), space.name());
        if !named.is_null() {
            space = named;
        }
        let bits = self.count("BitsPerComponent", "BPC").unwrap_or(1);
        if !matches!(file.element(space, 0).name(), b"Indexed" | b"I") {
            let (colours, count) = direct_colours(file, space);
            return Samples::new(colours, count, bits);
        }
        let (colours, count) = direct_colours(file, file.element(space, 1));
        let table = match file.element(space, 3) {
            Object::String(table) => table[..table.len().min(256 * count)].to_vec(),
            stream => {
                let stored = file
                    .stored(stream)
                    .filter(|stored| stored.len() <= 4096)
                    .ok_or(DAMAGED)?;
                filters::decode(file, stream, stored, 4096, &mut |_| Ok(()))
                    .map_err(|_| DAMAGED)?
                    .bytes
            }
        };
        let entries = Size {
            width: table.len() / count,
            height: 1,
        };
        let palette = Samples::new(colours, count, 8)?.to_grey(&table, entries)?;
        Samples::new(Colours::Palette(palette.pixels), 1, bits)
    }
}

/// The colours of a space that has no palette, and how many samples make a pixel.
fn direct_colours(file: &File<'_>, space: &Object) -> (Colours, usize) {
    let count = match file.element(space, 0).name() {
        b"DeviceRGB" | b"RGB" | b"CalRGB" => 3,
        b"DeviceCMYK" | b"CMYK" => 4,
        b"ICCBased" => file.get(file.element(space, 1), "N").count().unwrap_or(3),
        _ => 1,
    };
    match count {
        3 => (Colours::Light, 3),
        4 => (Colours::Ink, 4),
        _ => (Colours::Grey, 1),
    }
}
