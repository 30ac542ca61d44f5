//! Shifts and xors on byte arrays, which the compiler turns into whatever vectors the target has.

use super::driver::{Job, Vector, drive};
use crate::Gf;
use crate::field::double;

const WIDTH: usize = 64;

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Block([u8; WIDTH]);

impl Vector for Block {
    const WIDTH: usize = WIDTH;
    /// The input times 1, x, …, x⁷.
    type Prepared = [Self; 8];
    type Factor = Gf;

    #[inline(always)]
    fn factor(constant: Gf) -> Gf {
        constant
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        Self([0; WIDTH])
    }

    #[inline(always)]
    unsafe fn prepare(mut self) -> [Self; 8] {
        let mut multiples = [self; 8];
        for multiple in &mut multiples[1..] {
            for byte in &mut self.0 {
                *byte = double(*byte);
            }
            *multiple = self;
        }
        multiples
    }

    #[inline(always)]
    unsafe fn add_product(mut self, constant: &Gf, input: &[Self; 8]) -> Self {
        // The loop and the index follow the bits of the public constant.
        let mut bits = constant.0;
        while bits != 0 {
            for (sum, term) in self
                .0
                .iter_mut()
                .zip(&input[bits.trailing_zeros() as usize].0)
            {
                *sum ^= term;
            }
            bits &= bits - 1;
        }
        self
    }
}

pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: `Block` needs no CPU feature.
    unsafe { drive::<Block, 6, 1, 1>(job) }
}
