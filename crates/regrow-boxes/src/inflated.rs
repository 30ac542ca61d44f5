//! Reads a Deflate stream at any offset.
//!
//! Deflate can only be decoded forwards, so the decoder's state is kept at checkpoints, and a read
//! resumes from the last one before it.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush};

use super::plaintext::sought;
use super::runs::PLAIN_CHUNK;

/// A checkpoint takes about 43 KiB.
const MOST_CHECKPOINTS: u64 = 256;
const LEAST_SPACING: u64 = 1 << 20;

/// The decoder, after it has taken `consumed` bytes and given `produced`.
#[derive(Clone)]
struct Decoder {
    state: Box<InflateState>,
    consumed: u64,
    produced: u64,
}

/// The first `len` bytes of what a Deflate stream decodes to.
pub(super) struct Inflated<R> {
    stream: BufReader<R>,
    len: u64,
    /// Checkpoint i has produced i times this many bytes.
    spacing: u64,
    checkpoints: Vec<Decoder>,
    /// `None` at first, and after an error.
    decoder: Option<Decoder>,
    position: u64,
    /// Where the stream was found to be damaged. Each read past it would decode up to it again.
    broken_at: u64,
}

impl<R: Read + Seek> Inflated<R> {
    pub(super) fn new(stream: R, len: u64) -> Self {
        let start = Decoder {
            state: InflateState::new_boxed(DataFormat::Raw),
            consumed: 0,
            produced: 0,
        };
        Self {
            stream: BufReader::with_capacity(PLAIN_CHUNK as usize, stream),
            len,
            spacing: (len / MOST_CHECKPOINTS).max(LEAST_SPACING),
            checkpoints: vec![start],
            decoder: None,
            position: 0,
            broken_at: u64::MAX,
        }
    }

    /// The decoder that is nearest before the position, with the stream where it left off.
    fn resume(&mut self) -> io::Result<Decoder> {
        let index = (self.position / self.spacing).min(self.checkpoints.len() as u64 - 1);
        let checkpoint = &self.checkpoints[index as usize];
        let nearer = checkpoint.produced..=self.position;
        if let Some(decoder) = (self.decoder.take()).filter(|it| nearer.contains(&it.produced)) {
            return Ok(decoder);
        }
        self.stream.seek(SeekFrom::Start(checkpoint.consumed))?;
        Ok(checkpoint.clone())
    }

    /// Decodes into `buffer`, but not past the offset `end` or the next checkpoint.
    fn advance(&mut self, decoder: &mut Decoder, buffer: &mut [u8], end: u64) -> io::Result<usize> {
        let next = self.checkpoints.len() as u64 * self.spacing;
        let most = (end.min(next) - decoder.produced).min(buffer.len() as u64) as usize;
        loop {
            let (input, output) = (self.stream.fill_buf()?, &mut buffer[..most]);
            let step = inflate(&mut decoder.state, input, output, MZFlush::None);
            self.stream.consume(step.bytes_consumed);
            decoder.consumed += step.bytes_consumed as u64;
            decoder.produced += step.bytes_written as u64;
            if decoder.produced == next {
                self.checkpoints.push(decoder.clone());
            }
            if step.bytes_written > 0 {
                return Ok(step.bytes_written);
            } else if step.bytes_consumed == 0 || step.status.is_err() {
                self.broken_at = decoder.produced;
                return Err(io::ErrorKind::InvalidData.into());
            }
        }
    }
}

impl<R: Read + Seek> Read for Inflated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.len || buffer.is_empty() {
            return Ok(0);
        } else if self.position >= self.broken_at {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut decoder = self.resume()?;
        let mut skipped = Vec::new();
        while decoder.produced < self.position {
            skipped.resize(PLAIN_CHUNK as usize, 0);
            self.advance(&mut decoder, &mut skipped, self.position)?;
        }
        let count = self.advance(&mut decoder, buffer, self.len)?;
        (self.position, self.decoder) = (decoder.produced, Some(decoder));
        Ok(count)
    }
}

impl<R> Seek for Inflated<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = sought(to, self.position, self.len)?;
        Ok(self.position)
    }
}
