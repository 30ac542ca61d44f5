//! `apply KERNEL ROWS COLUMNS`: cuts standard input into COLUMNS slices, applies one matrix to them,
//! and writes the rows to standard output. checks/systems/instructions.py traces it.

use std::error::Error;
use std::io::{self, Read, Write};

use regrow_gf256::{Gf, Kernel, Matrix};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [name, rows, columns] = &arguments[..] else {
        return Err("usage: apply KERNEL ROWS COLUMNS".into());
    };
    let kernel = Kernel::available()
        .into_iter()
        .find(|kernel| kernel.name() == name)
        .ok_or("this CPU has no such kernel")?;
    let matrix = Matrix::from_fn(rows.parse()?, columns.parse()?, |row, column| {
        Gf::exp((row + 1) * (column + 1))
    });

    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    let len = input.len().checked_div(matrix.columns());
    let len = len.filter(|&len| len > 0).ok_or("the slices are empty")?;
    let inputs: Vec<_> = input.chunks_exact(len).take(matrix.columns()).collect();
    let mut output = vec![0; matrix.rows() * len];
    let mut outputs: Vec<_> = output.chunks_exact_mut(len).collect();
    kernel.apply(&matrix, &inputs, &mut outputs);
    Ok(io::stdout().write_all(&output)?)
}
