//! Taking regrow files out of whatever they came in.

use std::io::Cursor;
use std::marker::PhantomData;

use super::file::{File, Origin, Seekable, Wrapping};
use super::reject::Reject;
#[cfg(feature = "age")]
use crate::envelope::keys::Identity;
use crate::envelope::{is_encrypted, text};
use crate::outcome::Fault;
use crate::support::{SecretBytes, read_up_to, read_whole};

/// How many bytes at the start of a source tell what sort it is.
pub const START: usize = 64;

/// The most that is read of a source that begins with `start`, or `None` if it is streamed at any size.
///
/// A front end that must store a pipe before it can seek in it need keep only one byte more.
pub fn longest(start: &[u8]) -> Option<usize> {
    (!text::is_binary(start) && !is_encrypted(start)).then_some(text::LONGEST_TEXT)
}

pub(super) type Found<'a> = Result<File<'a>, Reject>;

#[derive(Debug, Default)]
pub(super) struct Unwrapper<'a> {
    #[cfg(feature = "age")]
    pub(super) identity: Option<&'a Identity>,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Unwrapper<'a> {
    /// Every file in `source`, or why it cannot be used; never nothing.
    pub(super) fn unwrap(&self, origin: Origin, source: Box<dyn Seekable + 'a>) -> Vec<Found<'a>> {
        self.try_unwrap(&origin, source)
            .unwrap_or_else(|fault| vec![Err(Reject::new(origin, fault))])
    }

    fn try_unwrap(
        &self,
        origin: &Origin,
        mut source: Box<dyn Seekable + 'a>,
    ) -> Result<Vec<Found<'a>>, Fault> {
        let mut start = SecretBytes::from(vec![0; START]);
        let filled = source
            .rewind()
            .and_then(|()| read_up_to(&mut source, &mut start));
        start.truncate(filled.map_err(|error| Fault::io(&error))?);
        let Some(limit) = longest(&start) else {
            return Ok(vec![self.file(
                origin.clone(),
                Wrapping::default(),
                &start,
                source,
            )]);
        };
        let text = read_whole(&mut source, limit)
            .map_err(|error| Fault::io(&error))?
            .ok_or(Fault::NotRegrow)?;
        let blocks = text::decode(&text).map_err(|error| error.into_fault())?;
        if blocks.is_empty() {
            return Ok(vec![Err(Reject::stranger(origin.clone(), &text))]);
        }
        let are_several = blocks.len() > 1;
        let file = |block: Result<text::Block, Fault>| {
            let block = block.map_err(|fault| Reject::new(origin.clone(), fault))?;
            let origin = Origin {
                line: are_several.then_some(block.line),
                ..origin.clone()
            };
            let wrapping = Wrapping {
                is_text: true,
                corrections: block.corrections,
                ..Wrapping::default()
            };
            let start = SecretBytes::from(block.bytes[..START.min(block.bytes.len())].to_vec());
            self.file(origin, wrapping, &start, Box::new(Cursor::new(block.bytes)))
        };
        Ok(blocks.into_iter().map(file).collect())
    }

    fn file(
        &self,
        origin: Origin,
        wrapping: Wrapping,
        start: &[u8],
        reader: Box<dyn Seekable + 'a>,
    ) -> Found<'a> {
        if !is_encrypted(start) {
            return Ok(File::new(origin, wrapping, reader));
        }
        match self.decrypt(reader) {
            Ok(reader) => Ok(File::new(
                origin,
                Wrapping {
                    is_encrypted: true,
                    ..wrapping
                },
                reader,
            )),
            Err(fault) => Err(Reject::new(origin, fault)),
        }
    }

    #[cfg(feature = "age")]
    fn decrypt(&self, file: Box<dyn Seekable + 'a>) -> Result<Box<dyn Seekable + 'a>, Fault> {
        let opened = self.identity.ok_or(Fault::Locked)?.decrypt(file);
        Ok(Box::new(opened.map_err(|error| error.into_fault())?))
    }

    #[cfg(not(feature = "age"))]
    fn decrypt(&self, _: Box<dyn Seekable + 'a>) -> Result<Box<dyn Seekable + 'a>, Fault> {
        Err(Fault::Locked)
    }
}
