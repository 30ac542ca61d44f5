//! The kernels beside ISA-L's `ec_encode_data`, on the same matrices and buffers.
//!
//! ISA-L's field has another modulus, so the bytes differ but the work is the same.

use std::ffi::c_int;
use std::hint::black_box;

use regrow_gf256::{Gf, Kernel, Matrix};

use crate::{Result, Runner, aligned, race, random, seconds};

#[link(name = "isal")]
unsafe extern "C" {
    fn ec_init_tables(columns: c_int, rows: c_int, matrix: *const u8, tables: *mut u8);
    fn ec_encode_data(
        len: c_int,
        columns: c_int,
        rows: c_int,
        tables: *const u8,
        inputs: *const *const u8,
        outputs: *const *mut u8,
    );
    fn ec_encode_data_avx2(
        len: c_int,
        columns: c_int,
        rows: c_int,
        tables: *const u8,
        inputs: *const *const u8,
        outputs: *const *mut u8,
    );
}

type Encode =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

enum Contestant {
    Ours(Kernel),
    Theirs(Encode),
}

pub fn run() -> Result {
    let kernels = Kernel::available();
    let names: Vec<_> = kernels.iter().map(|kernel| kernel.name()).collect();
    let avx2 = names.iter().position(|&name| name == "avx2");
    let avx2 = avx2.ok_or("this benchmark needs a CPU with AVX2")?;
    println!(
        "\nKernels, in GB/s of input, on one thread\n\n| outputs × inputs, slice | ISA-L | its AVX2 | {} | best ÷ ISA-L | avx2 ÷ ISA-L | avx2 ÷ its AVX2 |",
        names.join(" | ")
    );
    println!("|{}", "---|".repeat(kernels.len() + 6));
    let mut ratios = Vec::new();
    for (rows, columns, len) in [
        (5, 3, 73728),
        (3, 3, 73728),
        (1, 3, 73728),
        (5, 4, 49152),
        (7, 5, 40960),
        (2, 8, 32768),
        (4, 10, 65536),
        (100, 50, 2560),
        (5, 3, 4 << 20),
    ] {
        let matrix = Matrix::from_fn(rows, columns, |row, column| {
            Gf::exp((row + 1) * (column + 1))
        });
        let entries: Vec<u8> = (0..rows * columns)
            .map(|i| matrix[(i / columns, i % columns)].0)
            .collect();
        let mut tables = vec![0; 32 * rows * columns];
        // SAFETY: ISA-L wants 32 bytes of table for each entry.
        unsafe {
            ec_init_tables(
                columns as c_int,
                rows as c_int,
                entries.as_ptr(),
                tables.as_mut_ptr(),
            )
        };

        let mut source = random(columns * len + 64);
        let target = std::cell::RefCell::new(vec![0; rows * len + 64]);
        let inputs: Vec<&[u8]> = aligned(&mut source, columns, len)
            .into_iter()
            .map(|input| &*input)
            .collect();
        let repeats = 400_000_000 / (rows * columns * len) + 1;
        let runner = |contestant: Contestant| -> Runner<'_> {
            let matrix = &matrix;
            let tables = &tables;
            let inputs = &inputs;
            let target = &target;
            Box::new(move || {
                let mut target = target.borrow_mut();
                let mut outputs = aligned(&mut target, rows, len);
                let from: Vec<_> = inputs.iter().map(|input| input.as_ptr()).collect();
                let to: Vec<_> = outputs
                    .iter_mut()
                    .map(|output| output.as_mut_ptr())
                    .collect();
                let mut once = || match contestant {
                    Contestant::Ours(kernel) => {
                        kernel.apply(matrix, black_box(inputs), &mut outputs)
                    }
                    // SAFETY: there are `columns` inputs and `rows` outputs of `len` bytes, and the CPU has AVX2.
                    Contestant::Theirs(encode) => unsafe {
                        encode(
                            len as c_int,
                            columns as c_int,
                            rows as c_int,
                            tables.as_ptr(),
                            from.as_ptr(),
                            to.as_ptr(),
                        )
                    },
                };
                Ok(seconds(|| (0..repeats).for_each(|_| once())))
            })
        };
        let times = race(
            15,
            &mut [ec_encode_data as Encode, ec_encode_data_avx2]
                .into_iter()
                .map(Contestant::Theirs)
                .chain(kernels.iter().copied().map(Contestant::Ours))
                .map(runner)
                .collect::<Vec<_>>(),
        )?;
        let speeds: Vec<_> = times
            .iter()
            .map(|time| format!("{:.2}", (repeats * columns * len) as f64 / time / 1e9))
            .collect();
        let (theirs, ours) = times.split_at(2);
        ratios.push(theirs[0] / ours[0]);
        println!(
            "| {rows} × {columns}, {} KiB | {} | {:.2} | {:.2} | {:.2} |",
            len as f64 / 1024.0,
            speeds.join(" | "),
            theirs[0] / ours[0],
            theirs[0] / ours[avx2],
            theirs[1] / ours[avx2],
        );
    }
    let mean = ratios
        .iter()
        .product::<f64>()
        .powf(1.0 / ratios.len() as f64);
    println!("\nThe geometric mean of best ÷ ISA-L is {mean:.2}.");
    Ok(())
}
