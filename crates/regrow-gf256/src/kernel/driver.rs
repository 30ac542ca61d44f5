//! The loop that every instruction set shares. Several output rows stay in registers, so that each
//! input is loaded once for all of them.

use std::mem::MaybeUninit;

use crate::Gf;

/// A register of field elements.
///
/// # Safety
/// Every method needs the implementation's CPU features. A pointer must be valid for `len` bytes,
/// and `len <= WIDTH`.
pub(super) trait Vector: Copy {
    const WIDTH: usize;
    /// A loaded input, in the form that is cheapest to multiply by several constants.
    type Prepared: Copy;
    /// A public constant, in the form that is cheapest to multiply by.
    type Factor: Copy;

    /// Whether there are registers enough for all the factors of a few rows and inputs.
    const HOLDS_FACTORS: bool = false;
    /// Whether it gains by asking for its inputs ahead.
    const PREFETCHES: bool = false;

    fn factor(constant: Gf) -> Self::Factor;
    unsafe fn zero() -> Self;
    unsafe fn prepare(self) -> Self::Prepared;
    /// `self + factor · input`.
    unsafe fn add_product(self, factor: &Self::Factor, input: &Self::Prepared) -> Self;

    /// Loads `len` bytes and fills up with zeros.
    #[inline(always)]
    unsafe fn load(from: *const u8, len: usize) -> Self {
        // SAFETY: the caller's contract; a vector is `WIDTH` plain bytes.
        unsafe {
            let mut vector = Self::zero();
            from.copy_to_nonoverlapping((&raw mut vector).cast(), len);
            vector
        }
    }

    /// Stores the first `len` bytes.
    #[inline(always)]
    unsafe fn store(self, to: *mut u8, len: usize) {
        // SAFETY: as in `load`.
        unsafe { to.copy_from_nonoverlapping((&raw const self).cast(), len) }
    }
}

/// Says that the `len` bytes at `from` have just been loaded, and what follows them is next.
#[inline(always)]
fn prefetch(from: *const u8, len: usize) {
    const AHEAD: usize = 256;
    const CACHE_LINE: usize = 64;
    for _next in (0..len / CACHE_LINE).map(|line| from.wrapping_add(AHEAD + line * CACHE_LINE)) {
        // SAFETY: every x86-64 has this instruction, and it accepts any address.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(_next.cast());
        }
    }
}

/// One call's operands. Only [`Job::new`] makes one, so its shape has been checked.
pub(super) struct Job<'a, 'b> {
    constants: &'a [Gf],
    inputs: &'a [&'a [u8]],
    outputs: &'a mut [&'b mut [u8]],
    len: usize,
    accumulate: bool,
}

impl<'a, 'b> Job<'a, 'b> {
    #[inline]
    pub(super) fn new(
        constants: &'a [Gf],
        inputs: &'a [&'a [u8]],
        outputs: &'a mut [&'b mut [u8]],
        accumulate: bool,
    ) -> Self {
        let len = outputs.first().map_or(0, |output| output.len());
        assert_eq!(
            constants.len(),
            inputs.len() * outputs.len(),
            "wrong number of constants"
        );
        assert!(
            outputs.iter().all(|output| output.len() == len),
            "the outputs differ in length"
        );
        assert!(
            outputs.is_empty() || inputs.iter().all(|input| input.len() == len),
            "wrong input length"
        );
        Self {
            constants,
            inputs,
            outputs,
            len,
            accumulate,
        }
    }
}

/// Bytes of each slice handled before the next group of rows, so that the inputs stay in cache.
const TILE: usize = 4096;

/// Inputs handled in one pass, which bounds the factors that are laid out on the stack.
const BATCH: usize = 64;

/// Runs `job` with up to `MOST_ROWS` (at most 6) rows of `UNROLL` vectors in registers. One or two
/// rows leave room for more, and have `WIDE` vectors each.
///
/// # Safety
/// The CPU must have `V`'s features.
#[inline(always)]
pub(super) unsafe fn drive<
    V: Vector,
    const MOST_ROWS: usize,
    const UNROLL: usize,
    const WIDE: usize,
>(
    job: Job<'_, '_>,
) {
    let Job {
        constants,
        inputs,
        outputs,
        len,
        accumulate,
    } = job;
    let tile = if outputs.len() <= MOST_ROWS {
        len.max(1)
    } else {
        TILE
    };
    for start in (0..len).step_by(tile) {
        let end = len.min(start + tile);
        for (index, outputs) in outputs.chunks_mut(MOST_ROWS).enumerate() {
            let constants = &constants[index * MOST_ROWS * inputs.len()..];
            // Even with no inputs there is one pass, which clears the outputs.
            for first in (0..inputs.len().max(1)).step_by(BATCH) {
                let group = Group {
                    constants: &constants[first..],
                    stride: inputs.len(),
                    inputs: &inputs[first..inputs.len().min(first + BATCH)],
                    accumulate: accumulate || first > 0,
                    start,
                    end,
                };
                // SAFETY: the features are the caller's contract, and `Job::new` checked the shape.
                unsafe {
                    match outputs.len() {
                        1 => group.run::<V, 1, WIDE>(outputs),
                        2 => group.run::<V, 2, WIDE>(outputs),
                        3 => group.run::<V, 3, UNROLL>(outputs),
                        4 => group.run::<V, 4, UNROLL>(outputs),
                        5 => group.run::<V, 5, UNROLL>(outputs),
                        6 => group.run::<V, 6, UNROLL>(outputs),
                        _ => unreachable!("at most 6 rows are grouped"),
                    }
                }
            }
        }
    }
}

/// The bytes `start..end` of some rows, and at most [`BATCH`] inputs.
struct Group<'a> {
    constants: &'a [Gf],
    /// From one row of `constants` to the next.
    stride: usize,
    inputs: &'a [&'a [u8]],
    accumulate: bool,
    start: usize,
    end: usize,
}

impl Group<'_> {
    /// # Safety
    /// The CPU has `V`'s features, every slice is at least `end` long, and there are `ROWS` rows of
    /// constants.
    #[inline(always)]
    unsafe fn run<V: Vector, const ROWS: usize, const UNROLL: usize>(
        &self,
        outputs: &mut [&mut [u8]],
    ) {
        let outputs: [*mut u8; ROWS] = std::array::from_fn(|row| outputs[row].as_mut_ptr());
        let factor = |row: usize, column: usize| {
            // SAFETY: it is called only for this group's rows and inputs.
            V::factor(unsafe { *self.constants.get_unchecked(row * self.stride + column) })
        };
        let mut at = self.start;
        if V::HOLDS_FACTORS {
            // SAFETY: the caller's contract, and each arm has the number of inputs that it names.
            at = unsafe {
                match self.inputs.len() {
                    1 => self.stream::<V, ROWS, 1>(&outputs, factor),
                    2 => self.stream::<V, ROWS, 2>(&outputs, factor),
                    3 => self.stream::<V, ROWS, 3>(&outputs, factor),
                    4 => self.stream::<V, ROWS, 4>(&outputs, factor),
                    5 => self.stream::<V, ROWS, 5>(&outputs, factor),
                    6 => self.stream::<V, ROWS, 6>(&outputs, factor),
                    _ => at,
                }
            };
        }
        let inputs = || self.inputs.iter().map(|input| input.as_ptr());
        if at + UNROLL * V::WIDTH <= self.end {
            // Laid out in the order of their use, factors cost the main loop no address arithmetic.
            let mut factors = [MaybeUninit::<[V::Factor; ROWS]>::uninit(); BATCH];
            for (column, place) in factors[..self.inputs.len()].iter_mut().enumerate() {
                place.write(std::array::from_fn(|row| factor(row, column)));
            }
            let laid_out = |row: usize, column: usize| {
                // SAFETY: it is called only for this group's inputs, whose places were just filled.
                unsafe { factors.get_unchecked(column).assume_init_ref()[row] }
            };
            while at + UNROLL * V::WIDTH <= self.end {
                // SAFETY: the step stays below `end`.
                unsafe { self.step::<V, ROWS, UNROLL>(&outputs, inputs(), laid_out, at, V::WIDTH) };
                at += UNROLL * V::WIDTH;
            }
        }
        // SAFETY: every step stays below `end`.
        unsafe {
            while at + V::WIDTH <= self.end {
                self.step::<V, ROWS, 1>(&outputs, inputs(), factor, at, V::WIDTH);
                at += V::WIDTH;
            }
            if at < self.end {
                self.step::<V, ROWS, 1>(&outputs, inputs(), factor, at, self.end - at);
            }
        }
    }

    /// Does all whole vectors, one at a time, and returns where they end. With few inputs the cache
    /// sets the pace, and it is fastest when all slices advance together, line by line.
    ///
    /// # Safety
    /// As `run`, and there are `INPUTS` inputs.
    #[inline(always)]
    unsafe fn stream<V: Vector, const ROWS: usize, const INPUTS: usize>(
        &self,
        outputs: &[*mut u8; ROWS],
        factor: impl Fn(usize, usize) -> V::Factor,
    ) -> usize {
        let inputs: [_; INPUTS] = std::array::from_fn(|column| self.inputs[column].as_ptr());
        let factors: [[_; ROWS]; INPUTS] =
            std::array::from_fn(|column| std::array::from_fn(|row| factor(row, column)));
        let held = |row: usize, column: usize| factors[column][row];
        let mut at = self.start;
        while at + V::WIDTH <= self.end {
            // SAFETY: the step stays below `end`.
            unsafe { self.step::<V, ROWS, 1>(outputs, inputs.iter().copied(), held, at, V::WIDTH) };
            at += V::WIDTH;
        }
        at
    }

    /// # Safety
    /// As `run`, with `at + (UNROLL - 1) * WIDTH + len <= end` and `len <= WIDTH`.
    #[inline(always)]
    #[expect(
        clippy::needless_range_loop,
        reason = "constant bounds let the loops unroll into registers"
    )]
    unsafe fn step<V: Vector, const ROWS: usize, const UNROLL: usize>(
        &self,
        outputs: &[*mut u8; ROWS],
        inputs: impl Iterator<Item = *const u8>,
        factor: impl Fn(usize, usize) -> V::Factor,
        at: usize,
        len: usize,
    ) {
        // SAFETY: the caller's contract.
        unsafe {
            let mut sums = [[V::zero(); UNROLL]; ROWS];
            if self.accumulate {
                for row in 0..ROWS {
                    for i in 0..UNROLL {
                        sums[row][i] = V::load(outputs[row].add(at + i * V::WIDTH), len);
                    }
                }
            }
            for (column, input) in inputs.enumerate() {
                let input = input.add(at);
                let mut loaded = [V::zero().prepare(); UNROLL];
                for i in 0..UNROLL {
                    loaded[i] = V::load(input.add(i * V::WIDTH), len).prepare();
                }
                if V::PREFETCHES {
                    prefetch(input, UNROLL * V::WIDTH);
                }
                for row in 0..ROWS {
                    let factor = factor(row, column);
                    for i in 0..UNROLL {
                        sums[row][i] = sums[row][i].add_product(&factor, &loaded[i]);
                    }
                }
            }
            for row in 0..ROWS {
                for i in 0..UNROLL {
                    sums[row][i].store(outputs[row].add(at + i * V::WIDTH), len);
                }
            }
        }
    }
}
