//! The field, the points and the layout that `regrow` uses, and its secrets of several symbols.

use crate::error::require;
use crate::linearized::moore;
use crate::{Code, Error, Extension, Field, Gf256, Matrix, Scheme, Symbol};

/// `GF(256)[z] / (z^m - 3)`, for the least `m >= t` that has no prime factor but 3, 5 and 17.
pub fn field(t: usize) -> Extension<Gf256> {
    let mut m = t.max(1);
    while !is_smooth(m) {
        m += 1;
    }
    let mut modulus = vec![0; m + 1];
    (modulus[0], modulus[m]) = (3, 1);
    Extension::new(Gf256, modulus).expect("3 has order 255, which every prime factor of m divides")
}

/// The `t` points of [`field`] at which the first coefficient of `f` is the sum of `f(x_j) * z^j`.
///
/// They are defined by: the sum of `x_j^(q^l) * z^j` is 1 for `l = 0`, and 0 for `0 < l < t`.
pub fn points(t: usize) -> Vec<Symbol<Gf256>> {
    let field = field(t);
    // Taking the q^l-th root of equation l leaves it linear in the x_j, with the root of z in place
    // of z. As m Frobenius maps are the identity, that root is z^(q^(m - l)).
    let m = field.degree();
    let conjugates = moore(&field, m, &[field.root()]).expect("z lies in the field");
    let nodes: Vec<_> = (0..t)
        .map(|l| conjugates[((m - l) % m, 0)].clone())
        .collect();
    let first = Matrix::from_fn(&field, 1, t, |_, l| {
        if l == 0 { field.one() } else { field.zero() }
    });
    let points = Matrix::vandermonde(&field, t, &nodes)
        .solve_left(&first)
        .expect("the nodes differ");
    points.rows()[0].clone()
}

/// The scheme over [`field`] whose secret is `w` payload symbols, for `1 <= w <= t`.
///
/// Payload symbol `i` is the sum of `y_j * z^(j * q^i)`, and the noise is `y_w, ..., y_(t-1)`. With
/// `w = 1` the shares are those of [`Scheme::linearized`] at [`points`].
pub fn scheme(code: Code<Gf256>, w: usize) -> Result<Scheme<Gf256>, Error> {
    let t = code.t();
    require((1..=t).contains(&w), "packing needs 1 <= w <= t")?;
    let field = field(t);
    let identity = Matrix::identity(&field, t);
    // [payload, noise] = y * unpack, and dealing goes the other way.
    let unpack = payload_matrix(&field, t, w)?.beside(&identity.column_range(w..t));
    Scheme::new(
        code,
        unpack
            .solve(&identity)
            .expect("1, z, ..., z^(w-1) are independent"),
        w,
    )
}

/// The `w` payload symbols that the `t` symbols `y` of [`field`] carry, for `1 <= w <= t`.
pub fn payload(y: &[Symbol<Gf256>], w: usize) -> Result<Vec<Symbol<Gf256>>, Error> {
    require((1..=y.len()).contains(&w), "packing needs 1 <= w <= t")?;
    payload_matrix(&field(y.len()), y.len(), w)?.apply(y)
}

/// The symbols in one lane of `bytes`, counting lanes from zero.
///
/// Each symbol takes `m * lanes` bytes, of which byte `e * lanes + lane` is coefficient `e`.
pub fn lane(
    bytes: &[u8],
    m: usize,
    lanes: usize,
    lane: usize,
) -> Result<Vec<Symbol<Gf256>>, Error> {
    let size = m.saturating_mul(lanes);
    require(lane < lanes, "the lane must be below the number of lanes")?;
    require(
        size > 0 && bytes.len().is_multiple_of(size),
        "the bytes must be whole symbols",
    )?;
    Ok(bytes
        .chunks(size)
        .map(|symbol| (0..m).map(|e| symbol[e * lanes + lane]).collect())
        .collect())
}

/// Entry `(j, i)` is `z^(j * q^i)`.
fn payload_matrix(
    field: &Extension<Gf256>,
    t: usize,
    w: usize,
) -> Result<Matrix<Extension<Gf256>>, Error> {
    let powers: Vec<_> = (0..t as u64).map(|j| field.pow(&field.root(), j)).collect();
    Ok(moore(field, w, &powers)?.transpose())
}

fn is_smooth(m: usize) -> bool {
    m == 1
        || [3, 5, 17]
            .into_iter()
            .any(|prime| m.is_multiple_of(prime) && is_smooth(m / prime))
}
