//! Linearized polynomials `f(x) = c_0 x + c_1 x^q + c_2 x^(q^2) + ...`, and the Moore matrix.
//!
//! Such an `f` is linear over GF(q), so a GF(q)-combination of its values is its value at that
//! combination of the points. That is why a code over GF(q) cannot spoil secrecy.

use crate::error::require;
use crate::{BaseField, Error, Extension, Field, Matrix, Symbol};

/// `f(x)`, where `coefficients[i]` multiplies `x^(q^i)`. Fails if a symbol is not in the field.
pub fn evaluate<F: BaseField>(
    field: &Extension<F>,
    coefficients: &[Symbol<F>],
    x: &Symbol<F>,
) -> Result<Symbol<F>, Error> {
    let powers = moore(field, coefficients.len(), std::slice::from_ref(x))?;
    // The polynomial without terms has a Moore matrix without entries.
    Ok(powers
        .apply(coefficients)?
        .pop()
        .unwrap_or_else(|| field.zero()))
}

/// The paper's matrix `X`, with `height` rows: entry `(i, j)` is `points[j]^(q^i)`.
///
/// Coefficients times this matrix are the values at the points. Fails if a point is not in the field.
pub fn moore<F: BaseField>(
    field: &Extension<F>,
    height: usize,
    points: &[Symbol<F>],
) -> Result<Matrix<Extension<F>>, Error> {
    require(
        points.iter().all(|x| field.contains(x)),
        "points must lie in the field",
    )?;
    let next = |row: &Vec<Symbol<F>>| Some(row.iter().map(|x| field.frobenius(x)).collect());
    Matrix::new(
        field,
        std::iter::successors(Some(points.to_vec()), next)
            .take(height)
            .collect(),
    )
}
