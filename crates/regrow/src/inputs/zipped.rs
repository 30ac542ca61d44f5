//! Which members of a zip file are read in place as boxes, and not by the document reader.

use std::io::Read;

use regrow_boxes::{FileStart, shows_seal, unzip_boxes};
use regrow_core::outcome::{DocumentFault, DocumentFormat, Fault};
use regrow_core::support::SecretBytes;
use regrow_envelope::documents::{self, LONGEST_DOCUMENT, Step};

use super::file::{Origin, Shared};
use super::reject::{Reject, is_private_key};
use super::unpacked::{longest, start_of};

/// A shorter member is looked into only if its name is that of an age file.
const LONG_MEMBER: u64 = 16 << 20;

/// The boxes in the zip file at `origin`, and a zip file of its other members. `None` if it is to be
/// read as a whole.
pub(super) fn take_boxes<'a>(
    origin: &Origin,
    zip: Shared<'a>,
) -> Option<(Vec<(Origin, Shared<'a>)>, SecretBytes)> {
    let within = |path: &str| {
        let mut origin = origin.clone();
        origin.place.push(Step::file(path));
        origin
    };
    let unzipped = unzip_boxes(zip, LONGEST_DOCUMENT, &|path, len, member| {
        is_box(&within(path), len, member)
    })?;
    let boxes = unzipped.boxes.into_iter();
    let boxes = boxes.map(|(path, member)| (within(&path), Shared::new(Box::new(member))));
    Some((boxes.collect(), unzipped.rest))
}

/// The reject for a file that gave nothing, if only its name shows it to be a zip file, as after damage
/// or a failed download. It may stand for a newer box.
pub(super) fn without_start(origin: &Origin, mut file: Shared<'_>) -> Option<Reject> {
    if !origin.file_name().to_ascii_lowercase().ends_with(".zip") {
        return None;
    }
    let start = &start_of(&mut file).ok()?;
    let is_other = !start.starts_with(b"PK")
        && longest(start).is_some()
        && documents::format_of(start) != Some(DocumentFormat::Archive);
    let fault = Fault::Document(DocumentFault::Damaged(DocumentFormat::Archive));
    is_other.then(|| Reject::new(origin.clone(), fault))
}

fn is_box(origin: &Origin, len: u64, member: &mut dyn Read) -> bool {
    if !origin.may_be_of_box() && len < LONG_MEMBER {
        return false;
    }
    let start = FileStart::read(member);
    let sniffed = &start.bytes()[..start.bytes().len().min(documents::SNIFFED)];
    // Without the key, only the zip's CRC shows damage to an unsealed box, and the reader checks that.
    let is_for_reader = documents::is_document(sniffed)
        || is_private_key(sniffed)
        || start.is_of_unsealed_box() && len <= LONGEST_DOCUMENT as u64;
    !is_for_reader && (shows_seal(start.bytes()) || origin.is_named_as_box())
}
