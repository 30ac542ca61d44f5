//! Public field elements.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul};

/// A **public** element of GF(256). Its arithmetic uses tables, so it must never hold a secret.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gf(pub u8);

/// Multiplies by x, without a branch.
#[inline(always)]
pub(crate) const fn double(a: u8) -> u8 {
    (a << 1) ^ (((a as i8) >> 7) as u8 & 0x1b)
}

const EXP: [u8; 255] = {
    let mut table = [1; 255];
    let mut i = 1;
    while i < 255 {
        table[i] = table[i - 1] ^ double(table[i - 1]);
        i += 1;
    }
    table
};

const LOG: [u8; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < 255 {
        table[EXP[i] as usize] = i as u8;
        i += 1;
    }
    table
};

pub(crate) const fn product(a: u8, b: u8) -> u8 {
    if a == 0 || b == 0 {
        0
    } else {
        EXP[(LOG[a as usize] as usize + LOG[b as usize] as usize) % 255]
    }
}

impl Gf {
    /// The additive identity.
    pub const ZERO: Self = Self(0);
    /// The multiplicative identity.
    pub const ONE: Self = Self(1);

    /// The generator 3, raised to `exponent`.
    pub const fn exp(exponent: usize) -> Self {
        Self(EXP[exponent % 255])
    }

    /// `self` raised to `exponent`, with 0⁰ = 1.
    pub const fn pow(self, exponent: usize) -> Self {
        match (self.0, exponent) {
            (_, 0) => Self::ONE,
            (0, _) => Self::ZERO,
            (a, e) => Self::exp(LOG[a as usize] as usize * (e % 255)),
        }
    }
}

#[expect(
    clippy::suspicious_arithmetic_impl,
    reason = "addition in characteristic 2 is xor"
)]
impl Add for Gf {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl AddAssign for Gf {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Gf {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(product(self.0, other.0))
    }
}

impl Div for Gf {
    type Output = Self;

    /// # Panics
    /// If `other` is zero.
    fn div(self, other: Self) -> Self {
        assert_ne!(other, Self::ZERO, "division by zero");
        Self(product(self.0, other.pow(254).0))
    }
}

impl Sum for Gf {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Gf {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}
