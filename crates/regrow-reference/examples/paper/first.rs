//! Example 1: joining Shamir's scheme to a regenerating code loses secrecy.

use regrow_reference::{Code, Error, Extension, Matrix, PrimeField, Scheme};

pub(crate) fn scheme() -> Result<Scheme<PrimeField>, Error> {
    let base = PrimeField::new(11)?;
    let generator = vec![
        vec![1, 0, 0, 0, 0, 5, 1, 1],
        vec![0, 1, 0, 0, 2, 1, 9, 0],
        vec![0, 0, 1, 0, 1, 1, 2, 4],
        vec![0, 0, 0, 1, 1, 3, 0, 4],
    ];
    let code = Code::new(Matrix::new(&base, generator)?, 4, 2, 3, 1)?;
    Scheme::shamir_with_code(
        Extension::of_degree(base, 1)?,
        code,
        &[vec![1], vec![2], vec![3], vec![4]],
    )
}

/// The symbols of a share in terms of the polynomial's coefficients, such as `4s + 8a3`.
pub(crate) fn formulas(scheme: &Scheme<PrimeField>, seat: usize) -> Result<Vec<String>, Error> {
    let equations = scheme.equations(&[seat])?;
    let formula = |column| {
        let term = |(row, name): (usize, &str)| match equations[(row, column)][0] {
            0 => None,
            1 => Some(name.to_owned()),
            factor => Some(format!("{factor}{name}")),
        };
        ["s", "a1", "a2", "a3"]
            .into_iter()
            .enumerate()
            .filter_map(term)
            .collect::<Vec<_>>()
            .join(" + ")
    };
    Ok((0..scheme.code().alpha()).map(formula).collect())
}
