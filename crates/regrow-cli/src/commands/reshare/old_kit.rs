//! What lies beside an old share, and should outlast it.

use std::path::Path;

use regrow::inputs::Inputs;
use regrow::{Kind, Language, kit};

use crate::files::{self, Loader};

const LONGEST_README: usize = 1 << 20;

/// The kit that `share` is, or lies in.
fn folder(share: &Path) -> Option<&Path> {
    let is_kit = |folder: &&Path| {
        let name = folder.file_name().unwrap_or_default();
        name.as_encoded_bytes().starts_with(b"kit-")
    };
    match share.is_dir() {
        true => Some(share),
        false => share.parent().filter(is_kit),
    }
}

/// What is in the kit of `share`, which may be zipped. With no kit, the box beside it.
pub(super) fn boxes<'a>(loader: &'a Loader, share: &Path) -> Inputs<'a> {
    let beside = share.with_file_name(kit::BOX);
    let beside = Some(&*beside).filter(|path| path.is_file());
    let place = folder(share).or(beside).unwrap_or(share);
    loader.find(&[place], Some(Kind::Share))
}

pub(super) fn language(share: &Path) -> Option<Language> {
    let readme = folder(share)?.join(kit::README);
    kit::language(&files::read_small(&readme, LONGEST_README).ok()?)
}
