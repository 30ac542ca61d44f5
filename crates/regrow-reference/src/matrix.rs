//! Dense matrices and Gaussian elimination.

use std::ops::{Index, Range};

use crate::error::{Error, require};
use crate::field::Field;

/// A matrix over `F`, indexed by `(row, column)` from zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<F: Field> {
    field: F,
    rows: Vec<Vec<F::Element>>,
    width: usize,
}

/// The outcome of Gauss-Jordan elimination.
struct Echelon<F: Field> {
    reduced: Matrix<F>,
    /// The column of the leading one in each nonzero row.
    pivots: Vec<usize>,
    /// The product of the pivots, negated at each exchange of rows.
    scale: F::Element,
}

impl<F: Field> Matrix<F> {
    /// The matrix with these rows. Fails if they differ in length or an entry is not in the field.
    pub fn new(field: &F, rows: Vec<Vec<F::Element>>) -> Result<Self, Error> {
        let width = rows.first().map_or(0, Vec::len);
        require(
            rows.iter().all(|row| row.len() == width),
            "rows must have the same length",
        )?;
        require(
            rows.iter().flatten().all(|a| field.contains(a)),
            "entries must lie in the field",
        )?;
        Ok(Self {
            field: field.clone(),
            rows,
            width,
        })
    }

    /// The entries, row by row.
    pub fn rows(&self) -> &[Vec<F::Element>] {
        &self.rows
    }

    /// The dimension of the span of the columns, or equally of the rows.
    pub fn rank(&self) -> usize {
        self.eliminate().pivots.len()
    }

    /// The determinant, or `None` if the matrix is not square.
    pub fn determinant(&self) -> Option<F::Element> {
        (self.height() == self.width).then(|| {
            let Echelon { pivots, scale, .. } = self.eliminate();
            if pivots.len() == self.width {
                scale
            } else {
                self.field.zero()
            }
        })
    }

    pub(crate) fn from_fn(
        field: &F,
        height: usize,
        width: usize,
        entry: impl Fn(usize, usize) -> F::Element,
    ) -> Self {
        let rows = (0..height)
            .map(|i| (0..width).map(|j| entry(i, j)).collect())
            .collect();
        Self {
            field: field.clone(),
            rows,
            width,
        }
    }

    pub(crate) fn identity(field: &F, size: usize) -> Self {
        Self::from_fn(field, size, size, |i, j| {
            if i == j { field.one() } else { field.zero() }
        })
    }

    /// Entry `(i, j)` is `points[j]^i`.
    pub(crate) fn vandermonde(field: &F, height: usize, points: &[F::Element]) -> Self {
        Self::from_fn(field, height, points.len(), |i, j| {
            field.pow(&points[j], i as u64)
        })
    }

    /// `[A | B | ...]`, for blocks that have `height` rows each.
    pub(crate) fn join(field: &F, height: usize, blocks: impl IntoIterator<Item = Self>) -> Self {
        let mut joined = Self {
            field: field.clone(),
            rows: vec![Vec::new(); height],
            width: 0,
        };
        for block in blocks {
            assert_eq!(block.height(), height);
            joined.width += block.width;
            joined
                .rows
                .iter_mut()
                .zip(block.rows)
                .for_each(|(row, more)| row.extend(more));
        }
        joined
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    pub(crate) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn beside(&self, other: &Self) -> Self {
        Self::join(&self.field, self.height(), [self.clone(), other.clone()])
    }

    pub(crate) fn row_range(&self, range: Range<usize>) -> Self {
        Self {
            field: self.field.clone(),
            rows: self.rows[range].to_vec(),
            width: self.width,
        }
    }

    pub(crate) fn column_range(&self, range: Range<usize>) -> Self {
        Self::from_fn(&self.field, self.height(), range.len(), |i, j| {
            self[(i, range.start + j)].clone()
        })
    }

    pub(crate) fn transpose(&self) -> Self {
        Self::from_fn(&self.field, self.width, self.height(), |i, j| {
            self[(j, i)].clone()
        })
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        assert_eq!(self.width, other.height());
        let f = &self.field;
        // Entries of `other` come first, as they are often sparse symbols from the base field.
        Self::from_fn(f, self.height(), other.width, |i, j| {
            (0..self.width).fold(f.zero(), |sum, l| {
                f.add(&sum, &f.mul(&other[(l, j)], &self[(i, l)]))
            })
        })
    }

    /// `vector * self`, for a vector that comes from the caller.
    pub(crate) fn apply(&self, vector: &[F::Element]) -> Result<Vec<F::Element>, Error> {
        require(
            vector.len() == self.height(),
            "the number of symbols must fit the code",
        )?;
        Ok(Self::new(&self.field, vec![vector.to_vec()])?
            .mul(self)
            .rows
            .remove(0))
    }

    /// The reduced row echelon form.
    pub(crate) fn reduced(&self) -> Self {
        self.eliminate().reduced
    }

    /// Independent columns that span the same space.
    pub(crate) fn column_basis(&self) -> Self {
        let pivots = self.eliminate().pivots;
        Self::from_fn(&self.field, self.height(), pivots.len(), |i, j| {
            self[(i, pivots[j])].clone()
        })
    }

    /// Some `X` with `self * X = target`, if there is one.
    pub(crate) fn solve(&self, target: &Self) -> Option<Self> {
        let Echelon {
            reduced, pivots, ..
        } = self.beside(target).eliminate();
        // A pivot among the target's columns is an equation 0 = 1.
        pivots.iter().all(|&column| column < self.width).then(|| {
            Self::from_fn(&self.field, self.width, target.width, |i, j| {
                match pivots.binary_search(&i) {
                    Ok(row) => reduced[(row, self.width + j)].clone(),
                    Err(_) => self.field.zero(),
                }
            })
        })
    }

    /// Some `X` with `X * self = target`, if there is one.
    pub(crate) fn solve_left(&self, target: &Self) -> Option<Self> {
        Some(self.transpose().solve(&target.transpose())?.transpose())
    }

    fn eliminate(&self) -> Echelon<F> {
        let f = &self.field;
        let zero = self.field.zero();
        let mut reduced = self.clone();
        let mut pivots = Vec::new();
        let mut scale = f.one();
        for column in 0..self.width {
            let rows = &mut reduced.rows;
            let top = pivots.len();
            let Some(found) = (top..rows.len()).find(|&i| rows[i][column] != zero) else {
                continue;
            };
            if found != top {
                rows.swap(found, top);
                scale = f.sub(&zero, &scale);
            }
            scale = f.mul(&scale, &rows[top][column]);
            let inverse = f.inv(&rows[top][column]).expect("a pivot is not zero");
            let unit: Vec<_> = rows[top].iter().map(|a| f.mul(a, &inverse)).collect();
            for row in rows.iter_mut().filter(|row| row[column] != zero) {
                let factor = row[column].clone();
                for (a, u) in row.iter_mut().zip(&unit).filter(|(_, u)| **u != zero) {
                    *a = f.sub(a, &f.mul(u, &factor));
                }
            }
            rows[top] = unit;
            pivots.push(column);
        }
        Echelon {
            reduced,
            pivots,
            scale,
        }
    }
}

impl<F: Field> Index<(usize, usize)> for Matrix<F> {
    type Output = F::Element;

    fn index(&self, (row, column): (usize, usize)) -> &F::Element {
        &self.rows[row][column]
    }
}
