//! AVX2 shuffles. The public constant selects two 16-entry tables from memory; the secret nibbles
//! then select within registers, which takes the same time for any value.

use std::arch::x86_64::{
    __m256i, _mm_loadu_si128, _mm256_and_si256, _mm256_broadcastsi128_si256, _mm256_set1_epi8,
    _mm256_setzero_si256, _mm256_shuffle_epi8, _mm256_srli_epi16, _mm256_xor_si256,
};

use super::driver::{Job, Vector, drive};
use crate::Gf;
use crate::field::product;

/// For each constant, its products with every low nibble and with every high nibble.
static NIBBLES: [[[u8; 16]; 2]; 256] = {
    let mut tables = [[[0; 16]; 2]; 256];
    let mut i = 0;
    while i < 256 * 16 {
        let constant = i / 16;
        let nibble = i % 16;
        tables[constant][0][nibble] = product(constant as u8, nibble as u8);
        tables[constant][1][nibble] = product(constant as u8, (nibble << 4) as u8);
        i += 1;
    }
    tables
};

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Ymm(__m256i);

impl Vector for Ymm {
    const WIDTH: usize = 32;
    type Prepared = [__m256i; 2];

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
    unsafe fn add_product(self, constant: Gf, input: &[__m256i; 2]) -> Self {
        let [low, high] = &NIBBLES[usize::from(constant.0)];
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
    unsafe { drive::<Ymm, 4, 2>(job) }
}
