//! GFNI on 64-byte registers. `gf2p8mulb` multiplies in exactly our field.

use std::arch::x86_64::{
    __m512i, _mm512_gf2p8mul_epi8, _mm512_mask_storeu_epi8, _mm512_maskz_loadu_epi8,
    _mm512_set1_epi8, _mm512_setzero_si512, _mm512_xor_si512,
};

use super::driver::{Job, Vector, drive};
use crate::Gf;

#[derive(Clone, Copy)]
struct Zmm(__m512i);

/// Selects the first `len` bytes, for `1 <= len <= 64`.
#[inline(always)]
fn first(len: usize) -> u64 {
    u64::MAX >> (64 - len)
}

impl Vector for Zmm {
    const WIDTH: usize = 64;
    const HOLDS_FACTORS: bool = true;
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
        Self(unsafe { _mm512_setzero_si512() })
    }

    #[inline(always)]
    unsafe fn prepare(self) -> Self {
        self
    }

    #[inline(always)]
    unsafe fn add_product(self, constant: &Gf, input: &Self) -> Self {
        // SAFETY: the trait's contract.
        Self(unsafe {
            _mm512_xor_si512(
                self.0,
                _mm512_gf2p8mul_epi8(input.0, _mm512_set1_epi8(constant.0 as i8)),
            )
        })
    }

    #[inline(always)]
    unsafe fn load(from: *const u8, len: usize) -> Self {
        // SAFETY: the trait's contract; bytes outside the mask are not touched.
        Self(unsafe { _mm512_maskz_loadu_epi8(first(len), from.cast()) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8, len: usize) {
        // SAFETY: as in `load`.
        unsafe { _mm512_mask_storeu_epi8(to.cast(), first(len), self.0) }
    }
}

#[target_feature(enable = "gfni,avx512f,avx512bw")]
pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: this function has `Zmm`'s features.
    unsafe { drive::<Zmm, 6, 4, 4>(job) }
}
