//! The dark rectangles of a page, which is how a sheet's QR codes are drawn.
//!
//! Some printer drivers turn letters into outlines. The codes are then all that is left to read.

use super::geometry::{Matrix, Point};
use super::syntax::Object;
use crate::envelope::documents::pictures::{Grey, Size};

/// The smallest QR code of a share has more.
const FEWEST_BOXES: usize = 200;
/// A full page of codes has about 25,000. More are not drawn.
const MOST_BOXES: usize = 100_000;
/// The boxes are drawn with this many pixels on their longer side: 4 or more to a module.
const LONGER_SIDE: f64 = 2400.0;
const MARGIN: usize = 32;

#[derive(Clone, Copy)]
struct Bounds {
    low: Point,
    high: Point,
}

#[derive(Default)]
pub(super) struct Graphics {
    /// Those that have been filled, and after them those of the path that is being built.
    boxes: Vec<Bounds>,
    filled: usize,
    /// The current part of the path, and how many corners it has, while it may yet be a rectangle.
    outline: Option<(Bounds, usize)>,
}

impl Bounds {
    fn of(point: Point) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    fn with(self, point: Point) -> Self {
        Self {
            low: Point {
                x: self.low.x.min(point.x),
                y: self.low.y.min(point.y),
            },
            high: Point {
                x: self.high.x.max(point.x),
                y: self.high.y.max(point.y),
            },
        }
    }
}

impl Graphics {
    pub(super) fn follow(
        &mut self,
        command: &[u8],
        operands: &[Object],
        matrix: Matrix,
        is_dark: bool,
    ) {
        let number = |index: usize| operands.get(index).and_then(Object::number).unwrap_or(0.0);
        let point = matrix.apply(number(0), number(1));
        match command {
            b"re" => {
                self.end_outline();
                self.add(
                    Bounds::of(point)
                        .with(matrix.apply(number(0) + number(2), number(1) + number(3))),
                );
            }
            b"m" => {
                self.end_outline();
                self.outline = Some((Bounds::of(point), 1));
            }
            b"l" => {
                self.outline = self
                    .outline
                    .map(|(bounds, corners)| (bounds.with(point), corners + 1))
            }
            b"c" | b"v" | b"y" => self.outline = None,
            b"f" | b"F" | b"f*" | b"B" | b"B*" | b"b" | b"b*" if is_dark => {
                self.end_outline();
                self.filled = self.boxes.len();
            }
            b"f" | b"F" | b"f*" | b"B" | b"B*" | b"b" | b"b*" | b"S" | b"s" | b"n" => {
                self.outline = None;
                self.boxes.truncate(self.filled);
            }
            _ => {}
        }
    }

    fn end_outline(&mut self) {
        // The fifth corner is the first again.
        if let Some((bounds, 4 | 5)) = self.outline.take() {
            self.add(bounds);
        }
    }

    fn add(&mut self, bounds: Bounds) {
        if self.boxes.len() < MOST_BOXES {
            self.boxes.push(bounds);
        }
    }

    /// The size of the drawing, if there are enough boxes for a code.
    pub(super) fn size(&self) -> Option<Size> {
        let (extent, scale) = self.frame()?;
        let span = extent.high.minus(extent.low);
        let pixels = |length: f64| (length * scale).min(LONGER_SIDE) as usize + 2 * MARGIN;
        Some(Size {
            width: pixels(span.x),
            height: pixels(span.y),
        })
    }

    /// What the boxes cover, and how many pixels there are to a point.
    fn frame(&self) -> Option<(Bounds, f64)> {
        let boxes = Some(&self.boxes[..self.filled]).filter(|boxes| boxes.len() >= FEWEST_BOXES)?;
        let extent = boxes.iter().fold(boxes[0], |extent, next| {
            extent.with(next.low).with(next.high)
        });
        let span = extent.high.minus(extent.low);
        Some((extent, LONGER_SIDE / span.x.max(span.y)))
    }

    pub(super) fn draw(&self) -> Option<Grey> {
        let (extent, scale) = self.frame()?;
        let size = self.size()?;
        let pixel = |length: f64, side: usize| {
            ((length * scale).round() as usize).min(side - 2 * MARGIN) + MARGIN
        };
        let mut picture = Grey::white(size);
        // Codes do not overlap, so a page that covers itself in ink several times has none.
        let mut ink = 4 * picture.pixels.len();
        for bounds in &self.boxes[..self.filled] {
            let columns = pixel(bounds.low.x - extent.low.x, size.width)
                ..pixel(bounds.high.x - extent.low.x, size.width);
            for row in pixel(extent.high.y - bounds.high.y, size.height)
                ..pixel(extent.high.y - bounds.low.y, size.height)
            {
                ink = ink.checked_sub(columns.len() + 1)?;
                picture.pixels[row * size.width..]
                    .get_mut(columns.clone())?
                    .fill(0);
            }
        }
        Some(picture)
    }
}
