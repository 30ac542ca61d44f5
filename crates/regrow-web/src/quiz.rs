//! Check words, or the groups of an id, with gaps. Whoever has to fill the gaps cannot go on without
//! hearing them.

use std::io;

use regrow::{Error, ErrorKind};
use serde::{Deserialize, Serialize};

use crate::notice::Result;

/// How many words are left out.
const GAPS: usize = 2;

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Quiz {
    words: Vec<String>,
    /// The places of the words that the page hides: one in each half, at random, so that a forger
    /// cannot know which to match.
    gaps: Vec<usize>,
}

impl Quiz {
    pub(crate) fn new(words: &[&str]) -> Result<Self> {
        let mut random = [0; GAPS];
        getrandom::fill(&mut random)
            .map_err(|error| Error::from(ErrorKind::Random(io::Error::other(error.to_string()))))?;
        let span = words.len() / GAPS;
        let gaps = Vec::from_iter((0..GAPS).map(|i| i * span + usize::from(random[i]) % span));
        let words = words.iter().map(|&word| word.into()).collect();
        Ok(Self { words, gaps })
    }
}

/// The words that the user has confirmed: those on the screen, and those typed into its gaps. All are
/// compared again, as a file may have changed on its disk in the meantime.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Heard(Vec<String>);

impl Heard {
    pub(crate) fn fits(&self, words: &[&str]) -> bool {
        self.0 == words
    }
}
