//! GFNI on 32-byte registers, for CPUs without AVX-512.

use std::arch::x86_64::{
    __m256i, _mm256_gf2p8mul_epi8, _mm256_set1_epi8, _mm256_setzero_si256, _mm256_xor_si256,
};

use super::driver::{Job, Vector, drive};
use crate::Gf;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Ymm(__m256i);

impl Vector for Ymm {
    const WIDTH: usize = 32;
    const PREFETCHES: bool = true;
    type Prepared = Self;
    type Factor = Gf;

    #[inline(always)]
    fn factor(constant: Gf) -> Gf {
        constant
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the trait's contract.
        Self(unsafe { _mm256_setzero_si256() })
    }

    #[inline(always)]
    unsafe fn prepare(self) -> Self {
        self
    }

    #[inline(always)]
    unsafe fn add_product(self, constant: &Gf, input: &Self) -> Self {
        // SAFETY: the trait's contract.
        Self(unsafe {
            _mm256_xor_si256(
                self.0,
                _mm256_gf2p8mul_epi8(input.0, _mm256_set1_epi8(constant.0 as i8)),
            )
        })
    }
}

#[target_feature(enable = "gfni,avx2")]
pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: this function has `Ymm`'s features.
    unsafe { drive::<Ymm, 5, 2, 4>(job) }
}
