//! Every kernel that this CPU runs, against schoolbook multiplication.

use regrow_gf256::{Gf, Kernel, Matrix};

fn schoolbook(a: u8, b: u8) -> u8 {
    let mut wide = (0..8)
        .filter(|bit| b >> bit & 1 == 1)
        .fold(0u16, |sum, bit| sum ^ (u16::from(a) << bit));
    for bit in (8..15).rev() {
        if wide >> bit & 1 == 1 {
            wide ^= 0x11b << (bit - 8);
        }
    }
    wide as u8
}

fn bytes(state: &mut u64, len: usize) -> Vec<u8> {
    let mut next = || {
        *state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (*state >> 56) as u8
    };
    (0..len).map(|_| next()).collect()
}

#[test]
fn every_product() {
    let all: Vec<u8> = (0..=255).collect();
    for constant in 0..=255 {
        let expected: Vec<u8> = all.iter().map(|&x| schoolbook(constant, x)).collect();
        assert!(
            all.iter()
                .all(|&x| (Gf(constant) * Gf(x)).0 == expected[usize::from(x)])
        );
        assert!(
            constant == 0
                || all
                    .iter()
                    .all(|&x| Gf(expected[usize::from(x)]) / Gf(constant) == Gf(x))
        );
        for kernel in Kernel::available() {
            let mut out = [0xaa; 256];
            kernel.dot(&[Gf(constant)], &[&all], &mut out);
            assert_eq!(out[..], expected, "{} times {constant}", kernel.name());
        }
    }
}

#[test]
fn every_shape_length_and_alignment() {
    let mut state = 1;
    for len in (0..=130).chain([255, 256, 257, 321, 4095, 4096, 4097, 8300]) {
        for (rows, columns) in [
            (1, 0),
            (1, 1),
            (2, 3),
            (3, 7),
            (4, 2),
            (5, 3),
            (3, 4),
            (6, 6),
            (7, 2),
            (13, 5),
        ] {
            let offset = len % 7;
            let constants = bytes(&mut state, rows * columns);
            let matrix = Matrix::from_fn(rows, columns, |r, c| Gf(constants[r * columns + c]));
            let inputs: Vec<_> = (0..columns)
                .map(|_| bytes(&mut state, offset + len))
                .collect();
            let inputs: Vec<_> = inputs.iter().map(|input| &input[offset..]).collect();
            let mut expected = vec![vec![0xaa; len + 70]; rows];
            for (r, row) in expected.iter_mut().enumerate() {
                for i in 0..len {
                    row[3 + i] =
                        (0..columns).fold(0, |s, c| s ^ schoolbook(matrix[(r, c)].0, inputs[c][i]));
                }
            }
            for kernel in Kernel::available() {
                let mut got = vec![vec![0xaa; len + 70]; rows];
                let mut outputs: Vec<_> = got.iter_mut().map(|row| &mut row[3..3 + len]).collect();
                kernel.apply(&matrix, &inputs, &mut outputs);
                assert_eq!(got, expected, "{} {rows}x{columns} of {len}", kernel.name());

                let first: Vec<_> = constants[..columns].iter().map(|&c| Gf(c)).collect();
                kernel.add_dot(&first, &inputs, &mut got[0][3..3 + len]);
                assert!(
                    got[0][3..3 + len].iter().all(|&b| b == 0),
                    "{} accumulates",
                    kernel.name()
                );
            }
        }
    }
}

#[test]
fn more_inputs_than_one_pass_takes() {
    let mut state = 2;
    for (rows, columns, len) in [(1, 64, 300), (2, 65, 7), (7, 129, 300), (3, 255, 300)] {
        let constants = bytes(&mut state, rows * columns);
        let matrix = Matrix::from_fn(rows, columns, |r, c| Gf(constants[r * columns + c]));
        let inputs = bytes(&mut state, columns * len);
        let inputs: Vec<_> = inputs.chunks(len).collect();
        let entry = |r, i: usize| {
            (0..columns).fold(0, |sum, c| sum ^ schoolbook(matrix[(r, c)].0, inputs[c][i]))
        };
        let expected: Vec<_> = (0..rows * len)
            .map(|at| entry(at / len, at % len))
            .collect();
        for kernel in Kernel::available() {
            let mut got = vec![0xaa; rows * len];
            kernel.apply(
                &matrix,
                &inputs,
                &mut got.chunks_mut(len).collect::<Vec<_>>(),
            );
            assert!(got == expected, "{} {rows}x{columns}", kernel.name());
        }
    }
}

#[test]
fn interpolation_inverts_evaluation() {
    for size in [1, 2, 3, 17, 255] {
        let points: Vec<_> = (0..size).map(|i| Gf((i * 7 % 256) as u8)).collect();
        let identity = Matrix::from_fn(size, size, |r, c| Gf(u8::from(r == c)));
        assert_eq!(Matrix::lagrange(&points, &points), identity);
    }
}

#[test]
#[should_panic(expected = "wrong input length")]
fn a_short_input_is_refused() {
    Kernel::best().dot(&[Gf::ONE], &[&[0; 63]], &mut [0; 64]);
}

/// Without this, the tests above could pass on the portable kernel alone.
#[test]
#[cfg(target_arch = "aarch64")]
fn arm_uses_neon() {
    let names: Vec<_> = Kernel::available().into_iter().map(Kernel::name).collect();
    assert_eq!(names, ["neon", "portable"]);
}

#[test]
#[cfg(target_family = "wasm")]
fn a_browser_uses_simd() {
    let names: Vec<_> = Kernel::available().into_iter().map(Kernel::name).collect();
    assert_eq!(names, ["simd128", "portable"]);
}
