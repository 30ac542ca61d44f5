//! SLIP-39 mnemonics: four words of header, the value, and three words of RS1024 checksum.

use std::hint::black_box;

use zeroize::Zeroizing;

use super::{Found, Parsed, keep_only, lines, wordlist};
use crate::foreign::{Details, Header};
use crate::format::wire::require;
use crate::text::chars::alphanumeric;
use crate::{Fault, SecretBytes};

const HEADER: usize = 4;
const CHECKSUM: usize = 3;
/// For values of 16 to 64 bytes.
const FEWEST_WORDS: usize = 20;
const MOST_WORDS: usize = 59;

/// Where a word stands. What it is, is kept apart, in memory that is wiped.
#[derive(Clone, Copy)]
struct Word {
    line: usize,
    /// The number that is written before it.
    label: Option<usize>,
    /// Its place among the text's words, if it is on the list.
    known: Option<usize>,
}

pub(super) fn find(text: &[char]) -> Found {
    let mut numbers = Zeroizing::new(Vec::with_capacity(text.len()));
    let lines = lines(text).map(|(at, line)| words(at, line, &mut numbers));
    let lines: Vec<Vec<Word>> = lines.filter(|line| !line.is_empty()).collect();

    // Notes may stand above the share and after it. The checksum tells which words are its own.
    let mut kept = None;
    for first in 0..lines.len() {
        let mut run = Vec::new();
        for line in &lines[first..] {
            let known = line.iter().take_while(|word| word.known.is_some()).count();
            run.extend(&line[..known]);
            if run.len() > MOST_WORDS {
                break;
            } else if let Ok(found) = read(run.clone(), &numbers, false) {
                keep_only(&mut kept, found, lines[first][0].line)?;
            }
            if known < line.len() {
                break;
            }
        }
    }
    if kept.is_some() {
        return Ok(kept);
    }

    let known = |line: &[Word]| line.iter().filter(|word| word.known.is_some()).count();
    let is_share = |line: &&Vec<Word>| line.len() == 1 || 2 * known(line) >= line.len();
    let likely: Vec<Word> = lines.iter().filter(is_share).flatten().copied().collect();
    if known(&likely) < FEWEST_WORDS / 2 {
        return Ok(None);
    }
    read(likely, &numbers, true).map(Some)
}

fn is_letter(c: char) -> bool {
    alphanumeric(c).map_or_else(|| !c.is_ascii() && c.is_alphabetic(), |upper| upper >= b'A')
}

/// The words of a line, after a label such as "Share 2:". Their numbers on the list go to `numbers`.
fn words(at: usize, line: &[char], numbers: &mut Vec<u16>) -> Vec<Word> {
    let colon = line
        .iter()
        .position(|&c| c == ':')
        .filter(|&end| line[..end].iter().any(|&c| is_letter(c)));
    let line = &line[colon.unwrap_or(0)..];
    let (mut words, mut label) = (Vec::new(), None);
    let class = |c: char| (is_letter(c), alphanumeric(c).is_some() && !is_letter(c));
    for run in line.chunk_by(|&a, &b| class(a) == class(b)) {
        match class(run[0]) {
            (true, _) => {
                let number = wordlist::number(run);
                words.push(Word {
                    line: at,
                    label: label.take(),
                    known: number.map(|_| numbers.len()),
                });
                numbers.extend(number);
            }
            (_, true) => label = run.iter().collect::<String>().parse().ok(),
            _ => {}
        }
    }
    words
}

/// With `locate`, a wrong checksum is traced to its word.
fn read(mut words: Vec<Word>, numbers: &[u16], locate: bool) -> Result<Parsed, Fault> {
    // A numbered card may run down its columns.
    let mut sorted = words.clone();
    sorted.sort_by_key(|word| word.label);
    if (1..)
        .zip(&sorted)
        .all(|(place, word)| word.label == Some(place))
    {
        words = sorted;
    }
    let blame = |place: usize, problem| Fault::Word {
        line: words[place].line,
        word: place + 1,
        problem,
    };
    let mut data = Zeroizing::new(Vec::with_capacity(words.len()));
    for (place, word) in words.iter().enumerate() {
        data.push(
            numbers[word
                .known
                .ok_or_else(|| blame(place, "it is not on the SLIP-39 list"))?],
        );
    }

    let bits = 10 * data.len().saturating_sub(HEADER + CHECKSUM);
    let padding = bits % 16;
    require(
        (FEWEST_WORDS..=MOST_WORDS).contains(&data.len()) && padding <= 8,
        "the number of words is wrong: a SLIP-39 share usually has 20 or 33",
    )?;
    let front = data[..HEADER]
        .iter()
        .fold(0, |front, &word| front << 10 | u64::from(word));
    let (nibble, extendable) = (
        |place: u32| (front >> (4 * place)) as u8 & 15,
        front >> 24 & 1 == 1,
    );
    let syndrome = remainder(extendable, &data) ^ 1;
    if syndrome != 0 {
        return Err(
            match locate.then(|| wrong_word(syndrome, data.len())).flatten() {
                Some(place) => blame(place, "the checksum is wrong, and points to this word"),
                None => Fault::Malformed(
                    "the checksum is wrong: words are mistaken, missing or out of order",
                ),
            },
        );
    }
    let body = &data[HEADER..data.len() - CHECKSUM];
    require(body[0] >> (10 - padding) == 0, "its padding is not zero")?;

    let mut value = SecretBytes::from(vec![0; (bits - padding) / 8]);
    for i in 0..bits - padding {
        let from = padding + i;
        value[i / 8] |= ((body[from / 10] >> (9 - from % 10)) as u8 & 1) << (7 - i % 8);
    }
    let details = Details::Slip39 {
        identifier: (front >> 25) as u16,
        extendable,
        iteration_exponent: nibble(5),
        group_index: nibble(4),
        group_threshold: nibble(3) + 1,
        group_count: nibble(2) + 1,
        member_threshold: nibble(0) + 1,
    };
    let header = Header {
        x: nibble(1).into(),
        len: value.len() as u64,
        details,
    };
    header.check().map(|()| (header, value))
}

pub(super) fn write(header: &Header, value: &[u8]) -> SecretBytes {
    let mut text = SecretBytes::new();
    let Details::Slip39 {
        identifier,
        extendable,
        iteration_exponent,
        group_index,
        group_threshold,
        group_count,
        member_threshold,
    } = header.details
    else {
        return text;
    };
    let nibbles = [
        iteration_exponent,
        group_index,
        group_threshold - 1,
        group_count - 1,
        header.x as u8,
        member_threshold - 1,
    ];
    let start = u64::from(identifier) << 1 | u64::from(extendable);
    let front = nibbles
        .iter()
        .fold(start, |front, &nibble| front << 4 | u64::from(nibble));

    let (bits, count) = (8 * value.len(), (8 * value.len()).div_ceil(10));
    let mut data = Zeroizing::new(vec![0; HEADER + count + CHECKSUM]);
    let spell = |number: u64, words: &mut [u16]| {
        words
            .iter_mut()
            .rev()
            .enumerate()
            .for_each(|(i, word)| *word = (number >> (10 * i)) as u16 & 1023);
    };
    spell(front, &mut data[..HEADER]);
    for i in 0..bits {
        let to = 10 * count - bits + i;
        data[HEADER + to / 10] |= u16::from(value[i / 8] >> (7 - i % 8) & 1) << (9 - to % 10);
    }
    spell(
        (remainder(extendable, &data) ^ 1).into(),
        &mut data[HEADER + count..],
    );
    for &number in data.iter() {
        wordlist::append(number, &mut text);
        text.push(b' ');
    }
    text.truncate(text.len() - 1);
    text
}

/// One step of the division by RS1024's generator, with the constants of the specification.
fn step(remainder: u32, word: u16) -> u32 {
    const GENERATOR: [u32; 10] = [
        0x00e0_e040,
        0x01c1_c080,
        0x0383_8100,
        0x0707_0200,
        0x0e0e_0009,
        0x1c0c_2412,
        0x3808_6c24,
        0x3090_fc48,
        0x21b1_f890,
        0x03f3_f120,
    ];
    let shifted = (remainder & 0xf_ffff) << 10 ^ u32::from(word);
    (20..).zip(GENERATOR).fold(shifted, |sum, (i, row)| {
        sum ^ black_box((remainder >> i & 1).wrapping_neg()) & row
    })
}

fn remainder(extendable: bool, data: &[u16]) -> u32 {
    let domain: &[u8] = if extendable {
        b"shamir_extendable"
    } else {
        b"shamir"
    };
    domain
        .iter()
        .map(|&byte| byte.into())
        .chain(data.iter().copied())
        .fold(1, step)
}

/// The place of the one wrong word that explains `syndrome`, which depends on the mistake alone.
fn wrong_word(syndrome: u32, count: usize) -> Option<usize> {
    (1..1024).find_map(|mistake| {
        let moved = std::iter::successors(Some(mistake), |&moved| Some(step(moved, 0)));
        moved
            .take(count)
            .position(|moved| moved == syndrome)
            .map(|from_end| count - 1 - from_end)
    })
}
