//! NEON's table lookup, over the tables of [`Nibbles`]. Both the table and the indices of `tbl` are
//! registers, so no address depends on a secret.

use std::arch::aarch64::{
    uint8x16_t, vandq_u8, vdupq_n_u8, veorq_u8, vld1q_u8, vqtbl1q_u8, vshrq_n_u8,
};

use super::driver::{Job, Vector, drive};
use super::nibbles::Nibbles;
use crate::Gf;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Quad(uint8x16_t);

impl Vector for Quad {
    const WIDTH: usize = 16;
    /// The low nibbles and the high nibbles.
    type Prepared = [uint8x16_t; 2];
    type Factor = Nibbles;

    #[inline(always)]
    fn factor(constant: Gf) -> Nibbles {
        Nibbles::of(constant)
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the trait's contract.
        Self(unsafe { vdupq_n_u8(0) })
    }

    #[inline(always)]
    unsafe fn prepare(self) -> [uint8x16_t; 2] {
        // SAFETY: the trait's contract.
        unsafe { [vandq_u8(self.0, vdupq_n_u8(0x0f)), vshrq_n_u8(self.0, 4)] }
    }

    #[inline(always)]
    unsafe fn add_product(self, tables: &Nibbles, input: &[uint8x16_t; 2]) -> Self {
        let Nibbles { low, high } = tables;
        // SAFETY: the trait's contract; each table is 16 bytes.
        unsafe {
            let product = veorq_u8(
                vqtbl1q_u8(vld1q_u8(low.as_ptr()), input[0]),
                vqtbl1q_u8(vld1q_u8(high.as_ptr()), input[1]),
            );
            Self(veorq_u8(self.0, product))
        }
    }
}

#[target_feature(enable = "neon")]
pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: this function has `Quad`'s features.
    unsafe { drive::<Quad, 4, 4, 4>(job) }
}
