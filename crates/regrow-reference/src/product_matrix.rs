//! The two codes that `regrow` uses, as dense generator matrices over GF(256).
//!
//! Both are product-matrix codes (Rashmi, Shah and Kumar, 2011) with `beta = 1`. The symbols fill a
//! matrix `M`, and the seat with the point `x` holds `(1, x, x^2, ...) * M`. To help the seat with the
//! point `x`, a holder multiplies its share by the column `(1, x, ..., x^(alpha-1))`.

use crate::error::require;
use crate::rate::gcd;
use crate::{Code, Error, Field, Gf256, Matrix};

/// The minimum-bandwidth code: `alpha = d` and `t = k(2d - k + 1)/2`.
///
/// It needs `2 <= k <= d <= n <= 255`.
pub fn mbr(n: usize, k: usize, d: usize) -> Result<Code<Gf256>, Error> {
    check_range(n, k, d)?;
    let cells = upper_triangle(k, d);
    let points = powers_of_three(n);
    let blocks = points.iter().map(|x| symmetric_block(&cells, d, *x, 0));
    with_powers_as_pieces(Matrix::join(&Gf256, cells.len(), blocks), k, d, points)
}

/// The minimum-storage code: `alpha = d - k + 1` and `t = k * alpha`. Seats `1..=k` hold `y` itself.
///
/// It needs `2 <= k`, `2k - 2 <= d <= n`, and `n + v <= 255 / gcd(alpha, 255)` for `v = d - 2k + 2`.
/// Building it inverts a matrix with `alpha * (alpha + 1)` rows.
pub fn msr(n: usize, k: usize, d: usize) -> Result<Code<Gf256>, Error> {
    check_range(n, k, d)?;
    require(d >= 2 * k - 2, "MSR needs d >= 2k - 2")?;
    let alpha = d - k + 1;
    let v = d + 2 - 2 * k;
    require(
        n + v <= 255 / gcd(alpha, 255),
        "MSR needs n + d - 2k + 2 <= 255 / gcd(d - k + 1, 255)",
    )?;

    // From the free entries of S1 and S2 to the shares of the v virtual seats and the n real ones.
    let cells = upper_triangle(alpha, alpha);
    let points = powers_of_three(v + n);
    let shares_from = |first_row| {
        let blocks = points
            .iter()
            .map(|x| symmetric_block(&cells, alpha, *x, first_row));
        Matrix::join(&Gf256, cells.len(), blocks).transpose()
    };
    let encoder = shares_from(0).beside(&shares_from(alpha)).transpose();

    // From y to those entries: the virtual seats must hold zero and the next k must hold y.
    let fixed = (v + k) * alpha;
    let wanted = Matrix::identity(&Gf256, fixed).row_range(v * alpha..fixed);
    let entries = encoder
        .column_range(0..fixed)
        .solve_left(&wanted)
        .expect("v + k shares determine M");

    let generator = entries.mul(&encoder.column_range(v * alpha..(v + n) * alpha));
    with_powers_as_pieces(generator, k, d, points[v..].to_vec())
}

fn check_range(n: usize, k: usize, d: usize) -> Result<(), Error> {
    require(
        2 <= k && k <= d && d <= n && n <= 255,
        "a product-matrix code needs 2 <= k <= d <= n <= 255",
    )
}

fn powers_of_three(count: usize) -> Vec<u8> {
    (0..count as u64)
        .map(|exponent| Gf256.pow(&3, exponent))
        .collect()
}

/// The cells on and above the diagonal in the first `rows` rows of a square matrix, row by row.
fn upper_triangle(rows: usize, size: usize) -> Vec<(usize, usize)> {
    (0..rows)
        .flat_map(|row| (row..size).map(move |column| (row, column)))
        .collect()
}

/// The map from the free `cells` of a symmetric matrix to its part in the share at the point `x`,
/// when that matrix begins at `first_row` of `M`.
fn symmetric_block(
    cells: &[(usize, usize)],
    size: usize,
    x: u8,
    first_row: usize,
) -> Matrix<Gf256> {
    let weight = |row: usize| Gf256.pow(&x, (first_row + row) as u64);
    Matrix::from_fn(&Gf256, cells.len(), size, |cell, symbol| {
        match cells[cell] {
            (row, column) if symbol == column => weight(row),
            (row, column) if symbol == row => weight(column),
            _ => 0,
        }
    })
}

fn with_powers_as_pieces(
    generator: Matrix<Gf256>,
    k: usize,
    d: usize,
    points: Vec<u8>,
) -> Result<Code<Gf256>, Error> {
    let code = Code::new(generator, points.len(), k, d, 1)?;
    let alpha = code.alpha();
    Ok(code.with_pieces(move |lost, _, _| Matrix::vandermonde(&Gf256, alpha, &[points[lost - 1]])))
}
