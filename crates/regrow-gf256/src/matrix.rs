//! Small matrices of public constants.

use std::ops::{Index, Mul};

use crate::Gf;

/// A matrix of **public** constants, stored row by row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<Gf>,
}

impl Matrix {
    /// The matrix whose entries are `entry(row, column)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Gf) -> Self {
        let entries = (0..rows * columns)
            .map(|i| entry(i / columns, i % columns))
            .collect();
        Self {
            rows,
            columns,
            entries,
        }
    }

    /// One row (1, x, x², …) for each point: it evaluates a polynomial of `columns` coefficients.
    pub fn vandermonde(points: &[Gf], columns: usize) -> Self {
        Self::from_fn(points.len(), columns, |row, column| points[row].pow(column))
    }

    /// The inverse of the square Vandermonde matrix, in quadratic time: it maps a polynomial's
    /// values at `points` to its coefficients.
    ///
    /// # Panics
    /// If a point is repeated.
    pub fn interpolation(points: &[Gf]) -> Self {
        let size = points.len();
        // The product of (x + point) over all points, lowest coefficient first.
        let mut full = vec![Gf::ONE];
        for &point in points {
            full.insert(0, Gf::ZERO);
            for i in 0..full.len() - 1 {
                full[i] = full[i] + point * full[i + 1];
            }
        }
        let mut entries = vec![Gf::ZERO; size * size];
        for (column, &point) in points.iter().enumerate() {
            let others = points.iter().enumerate().filter(|&(i, _)| i != column);
            let scale = Gf::ONE / others.map(|(_, &other)| point + other).product();
            // Dividing `full` by (x + point) leaves this point's Lagrange polynomial.
            let mut carry = Gf::ZERO;
            for row in (0..size).rev() {
                carry = full[row + 1] + point * carry;
                entries[row * size + column] = carry * scale;
            }
        }
        Self {
            rows: size,
            columns: size,
            entries,
        }
    }

    /// Maps a polynomial's values at `known` to its values at `wanted`.
    ///
    /// # Panics
    /// If a known point is repeated.
    pub fn lagrange(known: &[Gf], wanted: &[Gf]) -> Self {
        &Self::vandermonde(wanted, known.len()) * &Self::interpolation(known)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn entries(&self) -> &[Gf] {
        &self.entries
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Gf;
    fn index(&self, (row, column): (usize, usize)) -> &Gf {
        &self.entries[row * self.columns..][..self.columns][column]
    }
}

impl Mul for &Matrix {
    type Output = Matrix;

    /// # Panics
    /// If the shapes do not fit.
    fn mul(self, other: Self) -> Matrix {
        assert_eq!(self.columns, other.rows, "the shapes do not fit");
        Matrix::from_fn(self.rows, other.columns, |row, column| {
            (0..self.columns)
                .map(|i| self[(row, i)] * other[(i, column)])
                .sum()
        })
    }
}
