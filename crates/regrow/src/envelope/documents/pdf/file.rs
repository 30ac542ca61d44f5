//! A PDF's objects by their numbers, and its pages in order.
//!
//! The file is read from start to end, and its table of offsets is ignored. That table is the first
//! thing to break when a file is mailed as text or cut short, and a later definition of an object
//! replaces an earlier one either way.

use std::collections::{BTreeMap, BTreeSet};

use super::syntax::{OBJECT_COST, Object, Parser, Stream};
use super::{DAMAGED, filters};
use crate::envelope::documents::budget::{Budget, MOST_PAGES};
use crate::envelope::documents::{DocumentFault, DocumentFormat, find};

pub(super) struct File<'a> {
    pub(super) bytes: &'a [u8],
    objects: BTreeMap<u32, Object>,
    root: Option<u32>,
}

pub(super) struct Page<'a> {
    pub(super) dictionary: &'a Object,
    /// Its own, or those that it inherits.
    pub(super) resources: &'a Object,
}

impl<'a> File<'a> {
    pub(super) fn parse(bytes: &'a [u8], budget: &mut Budget) -> Result<Self, DocumentFault> {
        let mut file = Self {
            bytes,
            objects: BTreeMap::new(),
            root: None,
        };
        let mut parser = Parser::new(bytes);
        // An object's number and generation come before the word `obj`.
        let mut numbers = [None; 2];
        while let Some(token) = parser.next(budget)? {
            if let [Some(number), Some(_)] = numbers
                && token.is_keyword("obj")
            {
                let object = indirect_object(&mut parser, budget)?;
                file.add(number, object, budget)?;
            } else {
                file.note_trailer(&token)?;
            }
            numbers = [numbers[1], token.count()];
        }
        Ok(file)
    }

    fn add(
        &mut self,
        number: u32,
        object: Object,
        budget: &mut Budget,
    ) -> Result<(), DocumentFault> {
        budget.spend(2 * OBJECT_COST)?;
        match object.entry("Type").name() {
            b"XRef" => self.note_trailer(&object),
            b"ObjStm" => match self.add_packed(&object, budget) {
                // In an encrypted file it is noise, and the trailer that says so is yet to come.
                Err(fault) if !fault.is_fatal() => Ok(()),
                outcome => outcome,
            },
            _ => {
                self.objects.insert(number, object);
                Ok(())
            }
        }
    }

    fn note_trailer(&mut self, trailer: &Object) -> Result<(), DocumentFault> {
        if !trailer.entry("Encrypt").is_null() {
            return Err(DocumentFault::Encrypted(DocumentFormat::Pdf));
        }
        if let Object::Reference(root) = trailer.entry("Root") {
            self.root = Some(*root);
        }
        Ok(())
    }

    /// Adds the objects of an object stream, which begins with the number and the offset of each.
    fn add_packed(&mut self, stream: &Object, budget: &mut Budget) -> Result<(), DocumentFault> {
        let data = self.data(stream, budget)?;
        let first = self.get(stream, "First").count().ok_or(DAMAGED)?;
        let (index, packed) = data.split_at_checked(first as usize).ok_or(DAMAGED)?;
        let mut index = Parser::new(index);
        while let (Some(number), Some(offset)) = (index.next(budget)?, index.next(budget)?) {
            let offset = offset.count().ok_or(DAMAGED)? as usize;
            let mut parser = Parser::new(packed.get(offset..).ok_or(DAMAGED)?);
            let object = parser.next(budget)?.ok_or(DAMAGED)?;
            // Offsets may repeat, so each reading is paid for.
            budget.spend(2 * OBJECT_COST + parser.at)?;
            self.objects.insert(number.count().ok_or(DAMAGED)?, object);
        }
        Ok(())
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = &Object> {
        self.objects.values()
    }

    pub(super) fn resolve<'b>(&'b self, object: &'b Object) -> &'b Object {
        match object {
            Object::Reference(number) => self.objects.get(number).unwrap_or(&Object::Null),
            direct => direct,
        }
    }

    /// An entry of a dictionary or a stream, or null.
    pub(super) fn get<'b>(&'b self, object: &'b Object, key: impl AsRef<[u8]>) -> &'b Object {
        self.resolve(object.entry(key))
    }

    /// An entry that goes by a shorter name in an inline image.
    pub(super) fn get_either<'b>(
        &'b self,
        object: &'b Object,
        long: &str,
        short: &str,
    ) -> &'b Object {
        match self.get(object, long) {
            Object::Null => self.get(object, short),
            found => found,
        }
    }

    /// An element of a list, or null.
    pub(super) fn element<'b>(&'b self, list: &'b Object, index: usize) -> &'b Object {
        list.list()
            .get(index)
            .map_or(&Object::Null, |element| self.resolve(element))
    }

    /// The decoded data of a stream that is no picture. It counts against the budget.
    pub(super) fn data(
        &self,
        stream: &Object,
        budget: &mut Budget,
    ) -> Result<Vec<u8>, DocumentFault> {
        let stored = self.stored(stream).ok_or(DAMAGED)?;
        budget.spend(stored.len())?;
        let decoded = filters::decode(self, stream, stored, filters::LONGEST_STREAM, &mut |len| {
            budget.spend(len)
        })?;
        if decoded.remaining.is_some() {
            Err(DAMAGED)
        } else {
            Ok(decoded.bytes)
        }
    }

    pub(super) fn stored(&self, stream: &Object) -> Option<&'a [u8]> {
        self.bytes.get(stream.stream()?.data.clone())
    }

    pub(super) fn pages(&self, budget: &mut Budget) -> Result<Vec<Page<'_>>, DocumentFault> {
        let of_type = |name: &'static [u8]| {
            self.objects()
                .filter(move |object| object.entry("Type").name() == name)
        };
        let root = self
            .root
            .and_then(|root| self.objects.get(&root))
            .or_else(|| of_type(b"Catalog").last());
        let tree = root.map_or(&Object::Null, |root| self.get(root, "Pages"));
        // Without a tree, as in a file that was cut short, the pages are taken in the order of their numbers.
        let mut waiting: Vec<_> = if tree.is_null() {
            of_type(b"Page")
                .map(|page| (page, self.get(self.get(page, "Parent"), "Resources")))
                .collect()
        } else {
            vec![(tree, &Object::Null)]
        };
        waiting.reverse();

        let mut pages = Vec::new();
        let mut seen = BTreeSet::new();
        while let Some((node, inherited)) = waiting.pop() {
            if node.is_null() || !seen.insert(node.identity()) {
                continue;
            }
            let resources = Some(self.get(node, "Resources"))
                .filter(|own| !own.is_null())
                .unwrap_or(inherited);
            match self.get(node, "Kids") {
                Object::Null if pages.len() == MOST_PAGES => {
                    return Err(DocumentFault::TooManyPages { limit: MOST_PAGES });
                }
                Object::Null => pages.push(Page {
                    dictionary: node,
                    resources,
                }),
                kids => {
                    budget.spend(OBJECT_COST.saturating_mul(kids.list().len()))?;
                    waiting.extend(
                        kids.list()
                            .iter()
                            .rev()
                            .map(|kid| (self.resolve(kid), resources)),
                    );
                }
            }
        }
        if pages.is_empty() {
            Err(DAMAGED)
        } else {
            Ok(pages)
        }
    }
}

/// What follows the word `obj`.
fn indirect_object(parser: &mut Parser<'_>, budget: &mut Budget) -> Result<Object, DocumentFault> {
    let object = parser.next(budget)?.unwrap_or(Object::Null);
    let claimed_len = object.entry("Length").count();
    match object {
        Object::Dictionary(dictionary) if parser.take("stream") => {
            let line_end = [&b"\r\n"[..], b"\n", b"\r"]
                .into_iter()
                .find(|end| parser.rest().starts_with(end));
            parser.at += line_end.map_or(0, <[u8]>::len);
            let start = parser.at;
            parser.at += stream_len(parser.rest(), claimed_len);
            Ok(Object::Stream(Box::new(Stream {
                dictionary,
                data: start..parser.at,
            })))
        }
        other => Ok(other),
    }
}

/// The length may be wrong, or stand in an object that is yet to come.
fn stream_len(rest: &[u8], claimed: Option<u32>) -> usize {
    const END: &[u8] = b"endstream";
    let ends_there = |&len: &usize| {
        let after = rest.get(len..).unwrap_or_default();
        find(&after[..after.len().min(END.len() + 4)], END).is_some()
    };
    claimed
        .map(|len| len as usize)
        .filter(ends_there)
        .unwrap_or_else(|| {
            let data = &rest[..find(rest, END).unwrap_or(rest.len())];
            data.strip_suffix(b"\n").unwrap_or(data).len()
        })
}
