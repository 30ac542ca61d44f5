//! AVX2 shuffles, over the tables of [`Nibbles`].

use std::arch::x86_64::{
    __m256i, _mm_loadu_si128, _mm256_and_si256, _mm256_broadcastsi128_si256, _mm256_set1_epi8,
    _mm256_setzero_si256, _mm256_shuffle_epi8, _mm256_srli_epi16, _mm256_xor_si256,
};

use super::driver::{Job, Vector, drive};
use super::nibbles::Nibbles;
use crate::Gf;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Ymm(__m256i);

impl Vector for Ymm {
    const WIDTH: usize = 32;
    const PREFETCHES: bool = true;
    type Prepared = [__m256i; 2];
    type Factor = Nibbles;

    #[inline(always)]
    fn factor(constant: Gf) -> Nibbles {
        Nibbles::of(constant)
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the trait's contract.
        Self(unsafe { _mm256_setzero_si256() })
    }

    #[inline(always)]
    unsafe fn prepare(self) -> [__m256i; 2] {
        // SAFETY: the trait's contract.
        unsafe {
            let nibble = _mm256_set1_epi8(0x0f);
            [
                _mm256_and_si256(self.0, nibble),
                _mm256_and_si256(_mm256_srli_epi16(self.0, 4), nibble),
            ]
        }
    }

    #[inline(always)]
    unsafe fn add_product(self, tables: &Nibbles, input: &[__m256i; 2]) -> Self {
        let Nibbles { low, high } = tables;
        // SAFETY: the trait's contract; each table is 16 bytes.
        unsafe {
            let low = _mm256_broadcastsi128_si256(_mm_loadu_si128(low.as_ptr().cast()));
            let high = _mm256_broadcastsi128_si256(_mm_loadu_si128(high.as_ptr().cast()));
            let product = _mm256_xor_si256(
                _mm256_shuffle_epi8(low, input[0]),
                _mm256_shuffle_epi8(high, input[1]),
            );
            Self(_mm256_xor_si256(self.0, product))
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: this function has `Ymm`'s features.
    unsafe { drive::<Ymm, 5, 2, 4>(job) }
}
