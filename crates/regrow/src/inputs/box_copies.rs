//! Groups the files that may be boxes into copies of the same box, and sets aside the unreadable
//! ones.

use std::io::{Read, Seek, SeekFrom};

use regrow_boxes::SealedHeader;
use regrow_core::format::SealId;
use regrow_core::outcome::Fault;
use regrow_envelope::keys::Identity;

use super::file::PossibleBox;
use super::possible_box::BoxMatch;
use super::{Inputs, Reject};

/// The copies of one box. Any of them may be damaged.
pub(super) struct BoxCopies<'a> {
    /// `None` for an unsealed box.
    pub(super) header: Option<SealedHeader>,
    pub(super) copies: Vec<PossibleBox<'a>>,
    /// The header of each copy with a valid seal. These differ at most in their MACs.
    headers: Vec<SealedHeader>,
}

#[derive(Default)]
pub(super) struct SortedBoxes<'a> {
    pub(super) boxes: Vec<BoxCopies<'a>>,
    /// Unreadable files that may be further boxes of the set.
    pub(super) doubts: Vec<Reject>,
    /// The boxes of other secrets.
    pub(super) others: Vec<Reject>,
}

/// The first bytes, which identify an unsealed box because its recipient stanza is random.
fn beginning(copy: &PossibleBox<'_>) -> Vec<u8> {
    copy.start().bytes().iter().take(256).copied().collect()
}

/// The offset and bytes of the last AEAD tag, which identify a copy whose header is damaged.
fn ending(copy: &PossibleBox<'_>) -> Option<(u64, [u8; 16])> {
    let (mut file, mut tag) = (copy.bytes.clone(), [0; 16]);
    let place = file.seek(SeekFrom::End(-16)).ok()?;
    file.read_exact(&mut tag).ok().map(|()| (place, tag))
}

impl<'a> BoxCopies<'a> {
    /// Whether `stray`, whose header is damaged, is another copy of this box.
    fn has_copy_in(&self, stray: &PossibleBox<'a>, key: Option<&Identity>) -> bool {
        let start = stray.start();
        // An interrupted overwrite leaves a newer box's stanza in front of an older box's body.
        let is_another = || key.is_some_and(|key| key.unwrap(&start.stanzas().0).is_some());
        match &self.header {
            Some(header) => {
                header.shares_recipient_with(&start)
                    || !is_another() && header.has_run_in(&mut stray.bytes.clone())
            }
            None => ending(stray).is_some_and(|end| {
                end.1 != [0; 16] && self.copies.iter().any(|copy| ending(copy) == Some(end))
            }),
        }
    }
}

impl<'a> SortedBoxes<'a> {
    fn add(&mut self, header: Option<SealedHeader>, copy: &PossibleBox<'a>) {
        let is_its = |one_box: &&mut BoxCopies<'a>| match (&one_box.header, &header) {
            (Some(known), Some(new)) => known.seal.id() == new.seal.id(),
            (None, None) => beginning(&one_box.copies[0]) == beginning(copy),
            _ => false,
        };
        let Some(one_box) = self.boxes.iter_mut().find(is_its) else {
            let copies = vec![copy.clone()];
            let headers = Vec::from_iter(header.clone());
            return self.boxes.push(BoxCopies {
                header,
                copies,
                headers,
            });
        };
        one_box.copies.push(copy.clone());
        one_box.headers.extend(header);
    }
}

impl<'a> Inputs<'a> {
    /// Groups the boxes of the set with this `seal` id. `seal` and `key` are as in
    /// `PossibleBox::judge`.
    pub(super) fn sort_boxes(
        &self,
        seal: Option<SealId>,
        key: Option<&Identity>,
    ) -> SortedBoxes<'a> {
        let mut sorted = SortedBoxes::default();
        let mut strays = Vec::new();
        for candidate in &self.unwrapper.candidates {
            let reject = |fault| Reject::new(candidate.origin.clone(), fault);
            match candidate.judge(seal, key) {
                BoxMatch::Sealed(header) => sorted.add(Some(*header), candidate),
                BoxMatch::Unsealed => sorted.add(None, candidate),
                BoxMatch::Others => sorted.others.push(reject(Fault::OtherBox)),
                BoxMatch::Doubt(fault) => strays.push((candidate, reject(fault))),
                BoxMatch::Unrelated => {}
            }
        }
        for one_box in &mut sorted.boxes {
            one_box.header = SealedHeader::likeliest(&one_box.headers).cloned();
        }
        for (stray, doubt) in strays {
            match sorted
                .boxes
                .iter_mut()
                .find(|one_box| one_box.has_copy_in(stray, key))
            {
                Some(one_box) => one_box.copies.push(stray.clone()),
                None => sorted.doubts.push(doubt),
            }
        }
        sorted.doubts.extend(self.unread_boxes().cloned());
        sorted
    }

    /// The rejects that may hide a box: unreadable `.age` files, and archives that were not
    /// searched.
    pub(super) fn unread_boxes(&self) -> impl Iterator<Item = &Reject> {
        let is_unread = |reject: &&Reject| {
            reject.fault.may_hide_files()
                || matches!(reject.fault, Fault::Unreadable(_))
                    && reject.origin.may_be_of_box()
                    && !reject.origin.file_name().starts_with("share-")
        };
        self.rejects.iter().filter(is_unread)
    }
}
