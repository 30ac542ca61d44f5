//! The fields that records are made of. Each value has exactly one encoding.

use crate::format::terms::is_plain;
use crate::outcome::Fault;
use crate::support::SecretBytes;
use crate::value::{Purpose, Seat};

/// A value that is part of a record.
pub(crate) trait Field: Sized {
    fn put(&self, out: &mut Writer);
    fn get(from: &mut Reader<'_>) -> Result<Self, Fault>;
}

#[derive(Default)]
pub(crate) struct Writer(pub(crate) SecretBytes);

impl Writer {
    pub(crate) fn put(&mut self, field: &impl Field) -> &mut Self {
        field.put(self);
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// A count or a parameter that is known to be at most 255.
    pub(crate) fn small(&mut self, value: usize) -> &mut Self {
        self.put(&u8::try_from(value).expect("counts are checked before they are written"))
    }
}

/// The version of a record's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    First = 1,
    /// Only the messages of a reshare with more than k dealers have this one.
    CheckedReshare = 2,
}

pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    pub(crate) version: Version,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self::of_version(bytes, Version::First)
    }

    pub(super) fn of_version(bytes: &'a [u8], version: Version) -> Self {
        Self {
            rest: bytes,
            version,
        }
    }

    pub(crate) fn get<F: Field>(&mut self) -> Result<F, Fault> {
        F::get(self)
    }

    pub(crate) fn bytes(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        self.rest
            .split_off(..len)
            .ok_or(Fault::Malformed("a field runs past the end"))
    }

    pub(crate) fn small(&mut self) -> Result<usize, Fault> {
        self.get::<u8>().map(usize::from)
    }

    pub(crate) fn many<F: Field>(&mut self, count: usize) -> Result<Vec<F>, Fault> {
        (0..count).map(|_| self.get()).collect()
    }

    /// Runs `parse` on `bytes`, which it must use up.
    pub(crate) fn all<T>(
        bytes: &'a [u8],
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        Self::new(bytes).use_up(parse)
    }

    pub(super) fn use_up<T>(
        mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let value = parse(&mut self)?;
        require(self.rest.is_empty(), "bytes are left over")?;
        Ok(value)
    }
}

pub(crate) fn require(condition: bool, problem: &'static str) -> Result<(), Fault> {
    if condition {
        Ok(())
    } else {
        Err(Fault::Malformed(problem))
    }
}

pub(crate) fn encode(field: &impl Field) -> SecretBytes {
    let mut out = Writer::default();
    out.put(field);
    out.0
}

impl<const N: usize> Field for [u8; N] {
    fn put(&self, out: &mut Writer) {
        out.bytes(self);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(from
            .bytes(N)?
            .try_into()
            .expect("exactly N bytes were taken"))
    }
}

macro_rules! little_endian {
    ($($integer:ty),*) => {$(
        impl Field for $integer {
            fn put(&self, out: &mut Writer) {
                out.bytes(&self.to_le_bytes());
            }

            fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
                from.get().map(Self::from_le_bytes)
            }
        }
    )*};
}
little_endian!(u8, u16, u32, u64);

impl Field for Seat {
    fn put(&self, out: &mut Writer) {
        out.put(&Seat::get(*self));
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Self::new(from.get()?).ok_or(Fault::Malformed("there is no seat 0"))
    }
}

impl Field for String {
    fn put(&self, out: &mut Writer) {
        out.small(self.len()).bytes(self.as_bytes());
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let len = from.small()?;
        let text = std::str::from_utf8(from.bytes(len)?)
            .ok()
            .filter(|text| is_plain(text));
        text.map(str::to_owned)
            .ok_or(Fault::Malformed("a name or label is not plain UTF-8 text"))
    }
}

impl<F: Field> Field for Option<F> {
    fn put(&self, out: &mut Writer) {
        match self {
            None => out.put(&0u8),
            Some(field) => out.put(&1u8).put(field),
        };
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        match from.get::<u8>()? {
            0 => Ok(None),
            1 => from.get().map(Some),
            _ => Err(Fault::Malformed("a flag is neither 0 nor 1")),
        }
    }
}

/// A list of up to 255 items.
impl<F: Field> Field for Vec<F> {
    fn put(&self, out: &mut Writer) {
        self.iter().fold(out.small(self.len()), Writer::put);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let count = from.small()?;
        from.many(count)
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn put(&self, out: &mut Writer) {
        out.put(&self.0).put(&self.1);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok((from.get()?, from.get()?))
    }
}

impl Field for Purpose {
    fn put(&self, out: &mut Writer) {
        out.put(&(*self as u8));
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let found = from.get::<u8>()?;
        [Self::Repair, Self::Reshare, Self::Foreign]
            .into_iter()
            .find(|&known| known as u8 == found)
            .ok_or(Fault::Newer)
    }
}
