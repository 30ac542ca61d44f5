//! The tables of the kernels that multiply by shuffling. The public constant selects two 16-entry
//! tables from memory; the secret nibbles then select within registers, which takes the same time
//! for any value.

use crate::Gf;
use crate::field::product;

/// One constant's products with every low nibble and with every high nibble.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Nibbles {
    pub(super) low: [u8; 16],
    pub(super) high: [u8; 16],
}

static TABLES: [Nibbles; 256] = {
    let mut tables = [Nibbles {
        low: [0; 16],
        high: [0; 16],
    }; 256];
    let mut i = 0;
    while i < 256 * 16 {
        let constant = i / 16;
        let nibble = i % 16;
        tables[constant].low[nibble] = product(constant as u8, nibble as u8);
        tables[constant].high[nibble] = product(constant as u8, (nibble << 4) as u8);
        i += 1;
    }
    tables
};

impl Nibbles {
    #[inline(always)]
    pub(super) fn of(constant: Gf) -> Self {
        TABLES[usize::from(constant.0)]
    }
}
