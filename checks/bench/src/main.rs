//! regrow beside its peers. Every figure that matters is a ratio of two things measured in turn.

mod bench;
mod boxes;
mod chart;
mod commands;
mod folders;
mod kernel;
mod library;
mod others;

use std::time::Instant;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Something to time. It returns its own seconds, so that it can leave out its preparation.
type Runner<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Runs all in turn, once to warm up and then `rounds` times, and returns each one's median.
fn race(rounds: usize, runners: &mut [Runner<'_>]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); runners.len()];
    for _ in 0..=rounds {
        for (runner, times) in runners.iter_mut().zip(&mut times) {
            times.push(runner()?);
        }
    }
    let median = |times: &mut Vec<f64>| {
        *times[1..]
            .select_nth_unstable_by(rounds / 2, f64::total_cmp)
            .1
    };
    Ok(times.iter_mut().map(median).collect())
}

fn random(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rand::fill(&mut bytes[..]);
    bytes
}

/// `count` slices of `len` bytes, each on a cache line, as in the product.
fn aligned(memory: &mut [u8], count: usize, len: usize) -> Vec<&mut [u8]> {
    let start = memory.as_ptr().align_offset(64);
    memory[start..].chunks_exact_mut(len).take(count).collect()
}

fn main() -> Result {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let chart = match arguments.iter().position(|argument| argument == "--chart") {
        Some(at) => Some(
            arguments
                .drain(at..arguments.len().min(at + 2))
                .nth(1)
                .ok_or("--chart needs a file")?,
        ),
        None => None,
    };
    if arguments.is_empty() {
        arguments = ["kernel", "library", "commands", "boxes", "folders"]
            .map(String::from)
            .into();
    }
    for part in arguments {
        match part.as_str() {
            "kernel" => kernel::run()?,
            "library" => library::run()?,
            "commands" => {
                let bars = commands::run()?;
                chart
                    .iter()
                    .try_for_each(|path| std::fs::write(path, chart::draw(&bars)))?;
            }
            "boxes" => boxes::run()?,
            "folders" => folders::run()?,
            "others" => others::run()?,
            "earlier" => commands::beside_earlier()?,
            "scale" => commands::scale()?,
            other => return Err(format!("there is no benchmark named {other}").into()),
        }
    }
    Ok(())
}
