//! Finite fields, and the two kinds that a code can be written over.

use std::fmt::Debug;

use crate::error::{Error, require};

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A finite field. The value describes the field, and elements are plain data.
///
/// The arithmetic expects elements that the field [`contains`](Self::contains). The trait is sealed.
pub trait Field: Clone + Debug + Eq + Send + Sync + 'static + sealed::Sealed {
    /// An element, in its one canonical form.
    type Element: Clone + Debug + Eq + Send + Sync;

    /// Whether `a` is the canonical form of an element.
    fn contains(&self, a: &Self::Element) -> bool;
    /// The additive identity.
    fn zero(&self) -> Self::Element;
    /// The multiplicative identity.
    fn one(&self) -> Self::Element;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a - b`.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a * b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `1 / a`, or `None` for zero.
    fn inv(&self, a: &Self::Element) -> Option<Self::Element>;

    /// `a` to the power `exponent`.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        if exponent == 0 {
            return self.one();
        }
        let half = self.pow(a, exponent / 2);
        let square = self.mul(&half, &half);
        if exponent % 2 == 1 {
            self.mul(&square, a)
        } else {
            square
        }
    }
}

/// The field GF(q) of a generator matrix: the paper's GF(p), or GF(256).
pub trait BaseField: Field {
    /// The number of elements, q.
    fn order(&self) -> u64;
    /// The element numbered `index % q`. Numbers 0 and 1 are zero and one.
    fn element(&self, index: u64) -> Self::Element;
}

/// The integers modulo a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    p: u64,
}

impl PrimeField {
    /// GF(`p`). Fails unless `p` is prime.
    pub fn new(p: u32) -> Result<Self, Error> {
        let prime = p >= 2 && (2..=p.isqrt()).all(|divisor| !p.is_multiple_of(divisor));
        require(prime, "the order of a prime field must be prime")?;
        Ok(Self { p: p.into() })
    }
}

impl sealed::Sealed for PrimeField {}

impl Field for PrimeField {
    type Element = u32;

    fn contains(&self, a: &u32) -> bool {
        u64::from(*a) < self.p
    }

    fn zero(&self) -> u32 {
        0
    }

    fn one(&self) -> u32 {
        1
    }

    fn add(&self, a: &u32, b: &u32) -> u32 {
        self.element(u64::from(*a) + u64::from(*b))
    }

    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.element(u64::from(*a) + self.p - u64::from(*b))
    }

    fn mul(&self, a: &u32, b: &u32) -> u32 {
        self.element(u64::from(*a) * u64::from(*b))
    }

    fn inv(&self, a: &u32) -> Option<u32> {
        (*a != 0).then(|| self.pow(a, self.p - 2))
    }
}

impl BaseField for PrimeField {
    fn order(&self) -> u64 {
        self.p
    }

    fn element(&self, index: u64) -> u32 {
        (index % self.p) as u32
    }
}

/// Bytes as polynomials over GF(2) modulo `x^8 + x^4 + x^3 + x + 1`; bit `i` is the coefficient of `x^i`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf256;

/// Every product, worked out by long multiplication when the crate is compiled.
static PRODUCTS: [[u8; 256]; 256] = {
    let mut table = [[0; 256]; 256];
    let mut pair = 256;
    while pair < 256 * 256 {
        // With a = x * (a >> 1) + (a & 1), the product follows from an earlier row.
        let a = pair / 256;
        let b = pair % 256;
        let half: u8 = table[a >> 1][b];
        let times_x = (half << 1) ^ ((half >> 7) * 0x1b);
        table[a][b] = times_x ^ ((a & 1) * b) as u8;
        pair += 1;
    }
    table
};

impl sealed::Sealed for Gf256 {}

impl Field for Gf256 {
    type Element = u8;

    fn contains(&self, _: &u8) -> bool {
        true
    }

    fn zero(&self) -> u8 {
        0
    }

    fn one(&self) -> u8 {
        1
    }

    #[inline]
    fn add(&self, a: &u8, b: &u8) -> u8 {
        a ^ b
    }

    #[inline]
    fn sub(&self, a: &u8, b: &u8) -> u8 {
        a ^ b
    }

    #[inline]
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        PRODUCTS[usize::from(*a)][usize::from(*b)]
    }

    fn inv(&self, a: &u8) -> Option<u8> {
        (*a != 0).then(|| self.pow(a, 254))
    }
}

impl BaseField for Gf256 {
    fn order(&self) -> u64 {
        256
    }

    fn element(&self, index: u64) -> u8 {
        index as u8
    }
}
