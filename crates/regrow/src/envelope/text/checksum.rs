//! The error-correcting code of one line: the BCH code of BIP-93, over GF(32).
//!
//! A word is five implied characters, which give the line's number and whether it is the last, then
//! up to 47 of data and 13 of checksum. The residue is computed without branches. It depends only on
//! the mistakes, so correcting them from it reveals nothing of a line that has none.
//!
//! `bech32` supplies the fields. Its own corrector is not used, as it panics on some words that have
//! too many mistakes.

use std::hint::black_box;

use bech32::primitives::Field;
use bech32::{Fe32, Fe1024};

pub(super) const DATA: usize = 47;
pub(super) const CHECK: usize = 13;
pub(super) const WORD: usize = DATA + CHECK;
const MOST_ERRORS: usize = 4;
/// The order of the root, and so the longest word.
const ORDER: usize = 93;

/// The generator polynomial without its leading term, times 1, 2, 4, 8 and 16.
const GENERATOR: [u128; 5] = [
    0x19dc500ce73fde210,
    0x1bfae00def77fe529,
    0x1fbd920fffe7bee52,
    0x1739640bdeee3fdad,
    0x07729a039cfc75f5a,
];
/// The generator's roots include the powers 9 to 16 of this.
const ROOT: Fe1024 = Fe1024::new([Fe32::_9, Fe32::_9]);
const FIRST_POWER: usize = 9;

fn residue(number: usize, last: bool, values: impl Iterator<Item = u8>) -> u128 {
    let implied = [
        number >> 15,
        number >> 10,
        number >> 5,
        number,
        usize::from(last),
    ]
    .map(|value| value as u8 & 31);
    implied
        .into_iter()
        .chain(values)
        .fold(1, |residue: u128, value| {
            let top = residue >> 60;
            let shifted = (residue & ((1 << 60) - 1)) << 5 ^ u128::from(value);
            (0..5).fold(shifted, |sum, bit| {
                sum ^ GENERATOR[bit] & black_box((top >> bit & 1).wrapping_neg())
            })
        })
}

fn unpack(residue: u128) -> [u8; CHECK] {
    std::array::from_fn(|i| (residue >> (5 * (CHECK - 1 - i))) as u8 & 31)
}

/// The check characters of line `number`, counted from 0.
pub(super) fn checksum(number: usize, last: bool, data: &[u8]) -> [u8; CHECK] {
    unpack(residue(
        number,
        last,
        data.iter().copied().chain([0; CHECK]),
    ))
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    TooManyMistakes,
    /// It is a good line, but belongs elsewhere.
    OutOfPlace,
}

/// Corrects `word` in place, and returns where it was wrong.
pub(super) fn correct(number: usize, last: bool, word: &mut [u8]) -> Result<Vec<usize>, Refusal> {
    let found = residue(number, last, word.iter().copied());
    if found == 0 {
        return Ok(Vec::new());
    }
    let errors = locate(found).ok_or(Refusal::TooManyMistakes)?;
    if errors.iter().any(|&(from_end, _)| from_end >= word.len()) {
        let implied = errors
            .iter()
            .all(|&(from_end, _)| from_end < word.len() + 5);
        return Err(if implied {
            Refusal::OutOfPlace
        } else {
            Refusal::TooManyMistakes
        });
    }
    let places: Vec<_> = errors
        .iter()
        .map(|&(from_end, _)| word.len() - 1 - from_end)
        .collect();
    places
        .iter()
        .zip(&errors)
        .for_each(|(&place, &(_, error))| word[place] ^= error);
    if residue(number, last, word.iter().copied()) == 0 {
        Ok(places)
    } else {
        Err(Refusal::TooManyMistakes)
    }
}

/// The value at `x` of a polynomial whose lowest coefficient comes first.
fn evaluate(coefficients: impl DoubleEndedIterator<Item = Fe1024>, x: Fe1024) -> Fe1024 {
    coefficients.rfold(Fe1024::ZERO, |sum, coefficient| sum * x + coefficient)
}

/// The mistakes that leave this residue, as (distance from the end, difference).
fn locate(residue: u128) -> Option<Vec<(usize, u8)>> {
    let powers: Vec<_> = std::iter::successors(Some(Fe1024::ONE), |&x| Some(x * ROOT))
        .take(ORDER)
        .collect();
    let residue =
        unpack(residue).map(|value| Fe1024::from(Fe32::try_from(value).expect("five bits")));
    let syndromes: Vec<_> = (0..2 * MOST_ERRORS)
        .map(|i| evaluate(residue.into_iter().rev(), powers[FIRST_POWER + i]))
        .collect();
    let convolve = |locator: &[Fe1024], n: usize| {
        (0..=n)
            .map(|i| locator[i] * syndromes[n - i])
            .sum::<Fe1024>()
    };

    // Berlekamp and Massey: the shortest recurrence that the syndromes obey.
    let mut locator = [Fe1024::ZERO; 2 * MOST_ERRORS + 1];
    locator[0] = Fe1024::ONE;
    let mut earlier = locator;
    let mut degree = 0;
    for n in 0..syndromes.len() {
        earlier.rotate_right(1);
        let discrepancy = convolve(&locator, n);
        let next = std::array::from_fn(|i| locator[i] + discrepancy * earlier[i]);
        if discrepancy != Fe1024::ZERO && 2 * degree <= n {
            (earlier, degree) = (locator.map(|c| c / discrepancy), n + 1 - degree);
        }
        locator = next;
    }

    let inverse = |place: usize| powers[(ORDER - place) % ORDER];
    let places: Vec<_> = (0..ORDER)
        .filter(|&place| evaluate(locator.into_iter(), inverse(place)) == Fe1024::ZERO)
        .collect();
    if degree > MOST_ERRORS || places.len() != degree {
        return None;
    }
    // Forney's formula. The locator has as many roots as its degree, so its derivative is not zero.
    let value = |place: usize| {
        let x = inverse(place);
        let evaluator = evaluate((0..degree).map(|n| convolve(&locator, n)), x);
        let derivative = evaluate(locator.into_iter().skip(1).step_by(2), x * x);
        let error: Fe32 = (evaluator * inverse(place * (FIRST_POWER - 1) % ORDER) / derivative)
            .try_into()
            .ok()?;
        Some((place, error.to_u8()))
    };
    places.into_iter().map(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_mistakes_are_corrected_and_more_are_refused() {
        let mut random = blake3::Hasher::new().finalize_xof();
        let mut below = |limit: usize| {
            let mut bytes = [0; 2];
            random.fill(&mut bytes);
            usize::from(u16::from_le_bytes(bytes)) % limit
        };
        for round in 0..3000 {
            let mut word: Vec<_> = (0..1 + below(DATA)).map(|_| below(32) as u8).collect();
            word.extend(checksum(round, false, &word));
            let mut typed = word.clone();
            let mut places = std::collections::BTreeSet::new();
            while places.len() < round % 10 {
                places.insert(below(word.len()));
            }
            places
                .iter()
                .for_each(|&place| typed[place] ^= 1 + below(31) as u8);
            let result = correct(round, false, &mut typed);
            if places.len() <= MOST_ERRORS {
                assert_eq!(
                    (result.unwrap().into_iter().collect(), &typed),
                    (places, &word)
                );
                assert_eq!(
                    correct(round + 1, false, &mut word.clone()),
                    Err(Refusal::OutOfPlace)
                );
                assert_eq!(correct(round, true, &mut word), Err(Refusal::OutOfPlace));
            } else {
                assert_eq!(result, Err(Refusal::TooManyMistakes));
            }
        }
    }
}
