//! Seeded choices.

use crate::common::bytes;

pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed << 32)
    }

    pub(crate) fn throws(&self) -> u32 {
        self.0 as u32
    }

    pub(crate) fn bytes(&mut self, len: usize) -> Vec<u8> {
        self.0 += 1;
        bytes(self.0, len)
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        u32::from_le_bytes(self.bytes(4).try_into().unwrap()) as usize % bound
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub(crate) fn choose<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())].clone()
    }

    /// Up to `count` of `all`, in any order.
    pub(crate) fn some<T>(&mut self, count: usize, mut all: Vec<T>) -> Vec<T> {
        let count = count.min(all.len());
        (0..count)
            .map(|_| all.swap_remove(self.below(all.len())))
            .collect()
    }
}
