//! Points on a page, and the maps between a PDF's spaces.

use super::syntax::Object;

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Point {
    pub(super) fn minus(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }

    pub(super) fn length(self) -> f64 {
        self.along(self).sqrt()
    }

    /// How far this reaches in `direction`, times that direction's length.
    pub(super) fn along(self, direction: Self) -> f64 {
        self.x * direction.x + self.y * direction.y
    }

    /// How far this reaches to the left of `direction`, times that direction's length.
    pub(super) fn across(self, direction: Self) -> f64 {
        self.y * direction.x - self.x * direction.y
    }
}

/// The six numbers of an affine map, in PDF's order.
#[derive(Clone, Copy)]
pub(super) struct Matrix([f64; 6]);

impl Matrix {
    pub(super) const IDENTITY: Self = Self::shift(0.0, 0.0);

    pub(super) const fn shift(x: f64, y: f64) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub(super) fn of(numbers: &[Object]) -> Self {
        match numbers.last_chunk::<6>() {
            Some(numbers) => Self(
                numbers
                    .each_ref()
                    .map(|number| number.number().unwrap_or(0.0)),
            ),
            None => Self::IDENTITY,
        }
    }

    pub(super) fn apply(self, x: f64, y: f64) -> Point {
        let [a, b, c, d, e, f] = self.0;
        Point {
            x: a * x + c * y + e,
            y: b * x + d * y + f,
        }
    }

    /// This map, and after it `outer`.
    pub(super) fn then(self, outer: Self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let zero = outer.apply(0.0, 0.0);
        let right = outer.apply(a, b).minus(zero);
        let up = outer.apply(c, d).minus(zero);
        let origin = outer.apply(e, f);
        Self([right.x, right.y, up.x, up.y, origin.x, origin.y])
    }
}
