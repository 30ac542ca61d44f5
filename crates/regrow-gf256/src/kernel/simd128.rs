//! WebAssembly's 16-byte swizzle, over the tables of [`Nibbles`]. Engines compile it to the host's
//! shuffle within a register.
//!
//! A module cannot ask what its engine supports, so this kernel is there exactly when the crate is
//! built with `-C target-feature=+simd128`.

use std::arch::wasm32::{
    u8x16_splat, u8x16_swizzle, u16x8_shr, v128, v128_and, v128_load, v128_xor,
};

use super::driver::{Job, Vector, drive};
use super::nibbles::Nibbles;
use crate::Gf;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Lanes(v128);

impl Vector for Lanes {
    const WIDTH: usize = 16;
    /// The low nibbles and the high nibbles.
    type Prepared = [v128; 2];
    type Factor = Nibbles;

    #[inline(always)]
    fn factor(constant: Gf) -> Nibbles {
        Nibbles::of(constant)
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        Self(u8x16_splat(0))
    }

    #[inline(always)]
    unsafe fn prepare(self) -> [v128; 2] {
        // x86 cannot shift single bytes, so engines there would spend more on `u8x16_shr`.
        let nibble = u8x16_splat(0x0f);
        [
            v128_and(self.0, nibble),
            v128_and(u16x8_shr(self.0, 4), nibble),
        ]
    }

    #[inline(always)]
    unsafe fn add_product(self, tables: &Nibbles, input: &[v128; 2]) -> Self {
        // SAFETY: the table is 16 bytes.
        let low = unsafe { v128_load(tables.low.as_ptr().cast()) };
        // SAFETY: as above.
        let high = unsafe { v128_load(tables.high.as_ptr().cast()) };
        let product = v128_xor(u8x16_swizzle(low, input[0]), u8x16_swizzle(high, input[1]));
        Self(v128_xor(self.0, product))
    }
}

pub(super) fn run(job: Job<'_, '_>) {
    // SAFETY: the whole crate is built with `Lanes`'s feature.
    unsafe { drive::<Lanes, 3, 2, 2>(job) }
}
