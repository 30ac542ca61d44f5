//! Seeded randomness and families of codes.
#![allow(dead_code, reason = "each test binary uses its own part")]

use regrow_reference::{
    BaseField, Code, Extension, Gf256, Matrix, PrimeField, Symbol, product_matrix,
};

/// A xorshift generator, so that every run sees the same values. The seed must not be zero.
pub(crate) struct Rng(pub(crate) u64);

impl Rng {
    pub(crate) fn element<F: BaseField>(&mut self, field: &F) -> F::Element {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        // Without the product, bits would be linear in the seed, and so dependent over GF(2).
        field.element(self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24)
    }

    pub(crate) fn symbol<F: BaseField>(&mut self, field: &Extension<F>) -> Symbol<F> {
        (0..field.degree())
            .map(|_| self.element(field.base()))
            .collect()
    }

    pub(crate) fn symbols<F: BaseField>(
        &mut self,
        field: &Extension<F>,
        count: usize,
    ) -> Vec<Symbol<F>> {
        (0..count).map(|_| self.symbol(field)).collect()
    }
}

pub(crate) fn prime(p: u32) -> PrimeField {
    PrimeField::new(p).unwrap()
}

/// Every set of `size` seats among `1..=n`.
pub(crate) fn subsets(n: usize, size: usize) -> Vec<Vec<usize>> {
    let masks = (0u32..1 << n).filter(|mask| mask.count_ones() as usize == size);
    masks
        .map(|mask| {
            (1..=n)
                .filter(|seat| (mask >> (seat - 1)) & 1 == 1)
                .collect()
        })
        .collect()
}

/// Pairs each seat with its share.
pub(crate) fn held<'a, S>(shares: &'a [Vec<S>], seats: &[usize]) -> Vec<(usize, &'a [S])> {
    seats
        .iter()
        .map(|&seat| (seat, shares[seat - 1].as_slice()))
        .collect()
}

/// Every `(n, k, d)` with `2 <= k <= d < n <= most`.
fn parameters(most: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    (3..=most).flat_map(|n| (2..n).flat_map(move |k| (k..n).map(move |d| (n, k, d))))
}

pub(crate) fn mbr_codes(most: usize) -> impl Iterator<Item = Code<Gf256>> {
    parameters(most).map(|(n, k, d)| product_matrix::mbr(n, k, d).unwrap())
}

pub(crate) fn msr_codes(most: usize) -> impl Iterator<Item = Code<Gf256>> {
    parameters(most)
        .filter(|(_, k, d)| *d >= 2 * k - 2)
        .map(|(n, k, d)| product_matrix::msr(n, k, d).unwrap())
}

/// An MBR code over any field, with `k = d = n - 1`: each pair of seats has `beta` symbols in common.
pub(crate) fn pairwise_code<F: BaseField>(field: &F, n: usize, beta: usize) -> Code<F> {
    let owners: Vec<_> = subsets(n, 2)
        .into_iter()
        .flat_map(|pair| vec![pair; beta])
        .collect();
    let columns: Vec<_> = (1..=n)
        .flat_map(|seat| {
            (0..owners.len())
                .filter(|&row| owners[row].contains(&seat))
                .collect::<Vec<_>>()
        })
        .collect();
    let row = |row| {
        columns
            .iter()
            .map(|&symbol| field.element(u64::from(symbol == row)))
            .collect()
    };
    Code::new(
        Matrix::new(field, (0..owners.len()).map(row).collect()).unwrap(),
        n,
        n - 1,
        n - 1,
        beta,
    )
    .unwrap()
}

/// An extension of degree `t`, and `1, z, ..., z^(t-1)` in it.
pub(crate) fn field_and_basis<F: BaseField>(base: F, t: usize) -> (Extension<F>, Vec<Symbol<F>>) {
    let basis = (0..t)
        .map(|i| (0..t).map(|j| base.element(u64::from(i == j))).collect())
        .collect();
    (Extension::of_degree(base, t).unwrap(), basis)
}
