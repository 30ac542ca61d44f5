//! The field GF(q^m) that secrets and shares lie in.

use crate::error::{Error, require};
use crate::field::{BaseField, Field, sealed};
use crate::matrix::Matrix;

/// An element of an [`Extension`] of `F`: its `m` coefficients, the constant term first.
pub type Symbol<F> = Vec<<F as Field>::Element>;

/// Polynomials in `z` over a base field, modulo an irreducible polynomial of degree `m`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extension<F: BaseField> {
    base: F,
    modulus: Vec<F::Element>,
}

impl<F: BaseField> Extension<F> {
    /// The extension by `modulus`, given as `m + 1` coefficients with the constant term first.
    ///
    /// Fails unless the modulus is monic and irreducible.
    pub fn new(base: F, modulus: Vec<F::Element>) -> Result<Self, Error> {
        require(
            modulus.len() >= 2,
            "the degree of an extension must be at least 1",
        )?;
        require(
            modulus.iter().all(|c| base.contains(c)),
            "coefficients must lie in the base field",
        )?;
        require(
            modulus.last() == Some(&base.one()),
            "the modulus must be monic",
        )?;
        let ring = Self { base, modulus };
        require(ring.is_field(), "the modulus must be irreducible")?;
        Ok(ring)
    }

    /// Some extension of degree `m`, the same on every call. Degree 1 gives the base field itself.
    pub fn of_degree(base: F, m: usize) -> Result<Self, Error> {
        require(m >= 1, "the degree of an extension must be at least 1")?;
        // About one polynomial in m is irreducible, but counting upwards can meet millions in a row
        // that are not. A congruential sequence scatters the candidates.
        let mut state = 0u64;
        let mut coefficient = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            base.element(state >> 32)
        };
        loop {
            let modulus = (0..m).map(|_| coefficient()).chain([base.one()]).collect();
            if let Ok(field) = Self::new(base.clone(), modulus) {
                return Ok(field);
            }
        }
    }

    /// The field that this one extends.
    pub fn base(&self) -> &F {
        &self.base
    }

    /// The degree `m` over the base field.
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// `z`, the root of the modulus.
    pub fn root(&self) -> Symbol<F> {
        self.reduce(vec![self.base.zero(), self.base.one()])
    }

    /// An element of the base field as a symbol.
    pub fn embed(&self, a: &F::Element) -> Symbol<F> {
        self.reduce(vec![a.clone()])
    }

    /// `a^q`. This map is linear over the base field.
    pub fn frobenius(&self, a: &Symbol<F>) -> Symbol<F> {
        self.pow(a, self.base.order())
    }

    /// A matrix over the base field, read as one over this field.
    pub(crate) fn lift(&self, matrix: &Matrix<F>) -> Matrix<Self> {
        Matrix::from_fn(self, matrix.height(), matrix.width(), |i, j| {
            self.embed(&matrix[(i, j)])
        })
    }

    /// The remainder of a polynomial by the modulus.
    fn reduce(&self, mut polynomial: Vec<F::Element>) -> Symbol<F> {
        let base = &self.base;
        let m = self.degree();
        for top in (m..polynomial.len()).rev() {
            let lead = polynomial[top].clone();
            if lead != base.zero() {
                for (term, c) in polynomial[top - m..].iter_mut().zip(&self.modulus) {
                    *term = base.sub(term, &base.mul(&lead, c));
                }
            }
        }
        polynomial.resize(m, base.zero());
        polynomial
    }

    /// The matrix of a map that is linear over the base field: row `i` is the image of `z^i`.
    fn matrix_of(&self, map: impl Fn(&Symbol<F>) -> Symbol<F>) -> Matrix<F> {
        let m = self.degree();
        let images: Vec<_> = Matrix::identity(&self.base, m)
            .rows()
            .iter()
            .map(map)
            .collect();
        Matrix::from_fn(&self.base, m, m, |i, j| images[i][j].clone())
    }

    /// Berlekamp's criterion. `a -> a^q` is injective exactly if the modulus has no repeated factor,
    /// and the space that it fixes has one dimension for each distinct factor.
    fn is_field(&self) -> bool {
        self.matrix_of(|a| self.frobenius(a)).rank() == self.degree()
            && self.matrix_of(|a| self.sub(&self.frobenius(a), a)).rank() == self.degree() - 1
    }
}

impl<F: BaseField> sealed::Sealed for Extension<F> {}

impl<F: BaseField> Field for Extension<F> {
    type Element = Symbol<F>;

    fn contains(&self, a: &Symbol<F>) -> bool {
        a.len() == self.degree() && a.iter().all(|c| self.base.contains(c))
    }

    fn zero(&self) -> Symbol<F> {
        self.embed(&self.base.zero())
    }

    fn one(&self) -> Symbol<F> {
        self.embed(&self.base.one())
    }

    fn add(&self, a: &Symbol<F>, b: &Symbol<F>) -> Symbol<F> {
        a.iter().zip(b).map(|(a, b)| self.base.add(a, b)).collect()
    }

    fn sub(&self, a: &Symbol<F>, b: &Symbol<F>) -> Symbol<F> {
        a.iter().zip(b).map(|(a, b)| self.base.sub(a, b)).collect()
    }

    fn mul(&self, a: &Symbol<F>, b: &Symbol<F>) -> Symbol<F> {
        let base = &self.base;
        let mut product = vec![base.zero(); a.len() + b.len()];
        for (shift, a) in a.iter().enumerate().filter(|(_, a)| **a != base.zero()) {
            for (term, b) in product[shift..].iter_mut().zip(b) {
                *term = base.add(term, &base.mul(a, b));
            }
        }
        self.reduce(product)
    }

    fn inv(&self, a: &Symbol<F>) -> Option<Symbol<F>> {
        // x * a = 1 is a linear system in the coefficients of x.
        let one = Matrix::new(&self.base, vec![self.one()]).ok()?;
        let x = self.matrix_of(|x| self.mul(x, a)).solve_left(&one)?;
        Some(x.rows()[0].clone())
    }
}
