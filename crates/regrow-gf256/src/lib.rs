//! GF(256) modulo x⁸+x⁴+x³+x+1, for [regrow](https://docs.rs/regrow).
//!
//! The crate separates public numbers from secret bytes. [`Gf`] and [`Matrix`] hold public
//! constants and use lookup tables. A [`Kernel`] applies those constants to slices, and neither
//! branches on nor indexes by the slices' contents.
//!
//! ```
//! use regrow_gf256::{Gf, Kernel, Matrix};
//!
//! let matrix = Matrix::vandermonde(&[Gf(1), Gf(3)], 2);
//! let (mut a, mut b) = ([0; 3], [0; 3]);
//! Kernel::best().apply(&matrix, &[b"key", b"pad"], &mut [&mut a, &mut b]);
//!
//! let (mut key, mut pad) = ([0; 3], [0; 3]);
//! let inverse = Matrix::interpolation(&[Gf(1), Gf(3)]);
//! Kernel::best().apply(&inverse, &[&a, &b], &mut [&mut key, &mut pad]);
//! assert_eq!((&key, &pad), (b"key", b"pad"));
//! ```

mod field;
mod kernel;
mod matrix;

pub use field::Gf;
pub use kernel::Kernel;
pub use matrix::Matrix;
