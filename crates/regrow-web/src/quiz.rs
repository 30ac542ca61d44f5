//! Check words with gaps. Whoever has to fill the gaps cannot go on without hearing the words.

use std::io;

use regrow::{Error, ErrorKind, Words};
use serde::{Deserialize, Serialize};

use crate::notice::{Refusal, Result};

/// How many words are left out.
const GAPS: usize = 2;

#[derive(Serialize)]
pub(crate) struct Quiz {
    words: Vec<&'static str>,
    /// The places of the words that the page hides: one in each half, at random, so that a forger
    /// cannot know which to match.
    gaps: [usize; GAPS],
}

impl Quiz {
    pub(crate) fn new(words: &Words) -> Result<Self> {
        let mut random = [0; GAPS];
        getrandom::fill(&mut random)
            .map_err(|error| Error::from(ErrorKind::Random(io::Error::other(error.to_string()))))?;
        let words = words.as_slice().to_vec();
        let span = words.len() / GAPS;
        let gaps = std::array::from_fn(|i| i * span + usize::from(random[i]) % span);
        Ok(Self { words, gaps })
    }
}

/// What the user typed into the gaps, with each word's place.
#[derive(Deserialize)]
pub(crate) struct Heard([(usize, String); GAPS]);

impl Heard {
    fn fits(&self, words: &Words) -> bool {
        let is_right = |(place, typed): &(usize, String)| {
            let word = words.as_slice().get(*place);
            word.is_some_and(|word| word.eq_ignore_ascii_case(typed.trim()))
        };
        self.0.is_sorted_by(|a, b| a.0 < b.0) && self.0.iter().all(is_right)
    }
}

/// Refuses, unless each of `wanted` has been heard, in order.
pub(crate) fn require(wanted: &[Words], heard: &[Heard]) -> Result<()> {
    let all_fit = heard
        .iter()
        .zip(wanted)
        .all(|(heard, words)| heard.fits(words));
    if all_fit && heard.len() == wanted.len() {
        Ok(())
    } else {
        Err(Refusal::WordsUnconfirmed.into())
    }
}
