//! A [`Reading`] as bytes, so that documents can be read in a process that is not trusted.
//!
//! Both ends must be of one build. Numbers are 32 bits, low byte first; a list or a string follows its length.

use crate::fault::Fault;
use crate::limits::{DEEPEST_FILE, LONGEST_FILE, LONGEST_TEXT, MOST_BYTES, MOST_PARTS};
use crate::part::{Bytes, Content, Part, Reading, Rendering, Step};

/// The most that an answer has, and that its parts take in memory. A file's own text, in two forms,
/// is not among the [`MOST_BYTES`] that are unpacked.
pub const LONGEST: usize = MOST_BYTES + 2 * LONGEST_TEXT;

const MAGIC: &[u8] = concat!("documents ", env!("CARGO_PKG_VERSION"), "\n").as_bytes();
/// A text may come in two forms, with a reason beside them.
const MOST_LISTED: usize = 4 * MOST_PARTS;

/// The bytes that [`decode`] takes.
pub fn encode(reading: &Reading) -> Bytes {
    let mut out = Writer(MAGIC.to_vec().into());
    match reading {
        Ok(None) => out.numbers([0]),
        Err(fault) => out.numbers([1, *fault as usize]),
        Ok(Some(parts)) => {
            out.numbers([2, parts.len()]);
            parts.iter().for_each(|part| out.part(part));
        }
    }
    out.0
}

/// What `answer` says, or [`Fault::ReaderFailed`] if it is malformed or passes a limit.
pub fn decode(answer: &[u8]) -> Reading {
    let read = || {
        let mut from = Reader {
            rest: answer.strip_prefix(MAGIC)?,
            memory: LONGEST,
        };
        let reading = match from.number()? {
            0 => Ok(None),
            1 => Err(from.fault()?),
            2 => Ok(Some(from.list(Reader::part)?)),
            _ => return None,
        };
        from.rest.is_empty().then_some(reading)
    };
    read().unwrap_or(Err(Fault::ReaderFailed))
}

struct Writer(Bytes);

impl Writer {
    fn numbers<const N: usize>(&mut self, numbers: [usize; N]) {
        for number in numbers {
            let number = u32::try_from(number).unwrap_or(u32::MAX);
            self.0.extend(number.to_le_bytes());
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.numbers([bytes.len()]);
        self.0.extend_from_slice(bytes);
    }

    fn tagged(&mut self, tag: usize, bytes: &[u8]) {
        self.numbers([tag]);
        self.bytes(bytes);
    }

    fn part(&mut self, part: &Part) {
        self.numbers([part.place.len()]);
        part.place.iter().for_each(|step| self.step(step));
        match &part.content {
            Content::Text(text) => self.tagged(0, text),
            Content::File(file) => self.tagged(1, file),
            Content::Codes(codes) => {
                self.numbers([2, codes.len()]);
                codes.iter().for_each(|code| self.bytes(code));
            }
            Content::Unreadable(fault) => self.numbers([3, *fault as usize]),
        }
        self.numbers([part.renderings.len()]);
        for rendering in &part.renderings {
            self.numbers([rendering.content, rendering.form]);
        }
        match part.doubt {
            None => self.numbers([0]),
            Some(fault) => self.numbers([1, fault as usize]),
        }
        self.numbers([usize::from(part.is_in_pdf)]);
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::File(ref name) => self.tagged(0, name.as_bytes()),
            Step::Field(ref name) => self.tagged(1, name.as_bytes()),
            Step::Attachment(number) => self.numbers([2, number]),
            Step::Message(number) => self.numbers([3, number]),
            Step::Page(number) => self.numbers([4, number]),
            Step::Picture(number) => self.numbers([5, number]),
            Step::Item(number) => self.numbers([6, number]),
            Step::Line(number) => self.numbers([7, number]),
            Step::Cell { row, column } => self.numbers([8, row, column]),
        }
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    /// How much may still be allocated.
    memory: usize,
}

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<usize> {
        let (number, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(u32::from_le_bytes(*number) as usize)
    }

    fn bytes(&mut self, longest: usize) -> Option<&'a [u8]> {
        let len = self.number().filter(|&len| len <= longest)?;
        self.memory = self.memory.checked_sub(len)?;
        self.rest.split_off(..len)
    }

    fn owned(&mut self, longest: usize) -> Option<Bytes> {
        Some(self.bytes(longest)?.to_vec().into())
    }

    fn name(&mut self) -> Option<&'a str> {
        str::from_utf8(self.bytes(LONGEST_TEXT)?).ok()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let most = MOST_LISTED.min(self.rest.len() / 4);
        let len = self.number().filter(|&len| len <= most)?;
        self.memory = self.memory.checked_sub(len * size_of::<T>())?;
        let mut list = Vec::with_capacity(len);
        for _ in 0..len {
            list.push(item(self)?);
        }
        Some(list)
    }

    fn fault(&mut self) -> Option<Fault> {
        Fault::ALL.get(self.number()?).copied()
    }

    fn part(&mut self) -> Option<Part> {
        Some(Part {
            place: self.list(Self::step)?,
            content: match self.number()? {
                0 => Content::Text(self.owned(LONGEST_TEXT)?),
                1 => Content::File(self.owned(LONGEST_FILE)?),
                2 => Content::Codes(self.list(|from| from.owned(LONGEST_TEXT))?),
                3 => Content::Unreadable(self.fault()?),
                _ => return None,
            },
            renderings: self
                .list(|from| {
                    Some(Rendering {
                        content: from.number()?,
                        form: from.number()?,
                    })
                })
                // The caller compares them pair by pair.
                .filter(|renderings| renderings.len() <= 4 * DEEPEST_FILE)?,
            doubt: match self.number()? {
                0 => None,
                1 => Some(self.fault()?),
                _ => return None,
            },
            is_in_pdf: self.number().filter(|&flag| flag <= 1)? == 1,
        })
    }

    /// Names are made safe again, as the other end may not have.
    fn step(&mut self) -> Option<Step> {
        Some(match self.number()? {
            0 => Step::file(self.name()?),
            1 => Step::field(self.name()?)?,
            2 => Step::Attachment(self.number()?),
            3 => Step::Message(self.number()?),
            4 => Step::Page(self.number()?),
            5 => Step::Picture(self.number()?),
            6 => Step::Item(self.number()?),
            7 => Step::Line(self.number()?),
            8 => Step::Cell {
                row: self.number()?,
                column: self.number()?,
            },
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FAILED: Reading = Err(Fault::ReaderFailed);

    fn part(place: Vec<Step>, content: Content) -> Part {
        Part {
            place,
            content,
            renderings: vec![Rendering {
                content: 3,
                form: 1,
            }],
            doubt: Some(Fault::RecognisedText),
            is_in_pdf: true,
        }
    }

    fn sample() -> Reading {
        let bytes = || Bytes::from(b"abc".to_vec());
        let numbered = [
            Step::Attachment,
            Step::Message,
            Step::Page,
            Step::Picture,
            Step::Item,
            Step::Line,
        ];
        Ok(Some(vec![
            part(numbered.map(|step| step(7)).into(), Content::Text(bytes())),
            part(
                vec![Step::file("Zoë"), Step::Field("notes".into())],
                Content::File(bytes()),
            ),
            part(
                vec![Step::Cell { row: 2, column: 6 }],
                Content::Codes(vec![bytes(), bytes()]),
            ),
            part(Vec::new(), Content::Unreadable(Fault::Heic)),
        ]))
    }

    #[test]
    fn every_reading_comes_back() {
        let faults = Fault::ALL.iter().map(|&fault| Err(fault));
        for reading in faults.chain([Ok(None), Ok(Some(Vec::new())), sample()]) {
            assert!(decode(&encode(&reading)) == reading);
        }
    }

    #[test]
    fn a_cut_or_lengthened_answer_is_refused() {
        let answer = encode(&sample());
        for len in 0..answer.len() {
            assert!(decode(&answer[..len]) == FAILED, "{len}");
        }
        assert!(decode(&[&answer[..], &[0]].concat()) == FAILED);
    }

    #[test]
    fn an_answer_is_held_to_the_limits() {
        let one = |place, content| decode(&encode(&Ok(Some(vec![part(place, content)]))));
        let text = |len| Content::Text(vec![b' '; len].into());
        assert!(one(Vec::new(), text(LONGEST_TEXT)).is_ok());
        assert!(one(Vec::new(), text(LONGEST_TEXT + 1)) == FAILED);
        assert!(one(vec![Step::Field("\x1b[2J".into())], text(1)) == FAILED);
        let parts = one(vec![Step::File("\x1b[2J\u{202e}".into())], text(1));
        assert_eq!(
            parts.ok().flatten().unwrap()[0].place,
            [Step::File("[2J".into())]
        );
        let many = [MAGIC, &2u32.to_le_bytes(), &u32::MAX.to_le_bytes()].concat();
        assert!(decode(&many) == FAILED);
    }
}
