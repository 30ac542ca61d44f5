//! One progress bar, for the bytes that a command reads. It shows only on a terminal, and only once
//! the work has taken a moment.

use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Default)]
struct State {
    total: u64,
    done: u64,
    since: Option<Instant>,
    bar: Option<ProgressBar>,
}

fn state() -> Option<MutexGuard<'static, State>> {
    static STATE: LazyLock<Option<Mutex<State>>> =
        LazyLock::new(|| io::stderr().is_terminal().then(Mutex::default));
    STATE
        .as_ref()
        .map(|state| state.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Counts `bytes` more as done.
pub(crate) fn advance(bytes: usize) {
    let Some(mut state) = state() else { return };
    state.done += bytes as u64;
    // A second pass over the inputs starts the bar again. The first reads their starts twice.
    let total = state.total;
    let position = match state.done.checked_rem(total) {
        Some(again) if state.done > total + total / 16 => again,
        _ => state.done,
    };
    if state.since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
        let bar = state.bar.get_or_insert_with(|| {
            let template = match total {
                0 => "{spinner} {bytes} ({bytes_per_sec})",
                _ => "{wide_bar} {bytes}/{total_bytes} ({eta})",
            };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(total).with_style(style)
        });
        bar.set_position(position);
    }
}

/// Takes the bar off the screen. The bar comes back if the work goes on.
pub(crate) fn clear() {
    if let Some(mut state) = state() {
        state.since = None;
        state.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}

/// A reader whose bytes move the bar.
pub(crate) struct Watched<R>(R);

impl<R> Watched<R> {
    /// `len` is how much will be read, or 0 if that is not known.
    pub(crate) fn new(reader: R, len: u64) -> Self {
        if let Some(mut state) = state() {
            state.total += len;
        }
        Self(reader)
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| advance(count))
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
