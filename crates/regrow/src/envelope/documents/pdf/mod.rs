//! PDFs: their text, their pictures, their notes and their attachments.

mod content;
mod file;
mod filters;
mod font;
mod geometry;
#[cfg(feature = "sheets")]
mod graphics;
#[cfg(feature = "sheets")]
mod images;
mod lines;
mod syntax;

use encoding_rs::WINDOWS_1252;

use self::file::{File, Page};
use self::syntax::{OBJECT_COST, Object};
use super::unpacker::{Outcome, Unpacker};
use super::{DocumentFault, DocumentFormat, Step};

const DAMAGED: DocumentFault = DocumentFault::Damaged(DocumentFormat::Pdf);

pub(super) fn read(unpacker: &mut Unpacker, bytes: &[u8]) -> Outcome {
    let file = File::parse(bytes, &mut unpacker.budget)?;
    let pages = file.pages(&mut unpacker.budget)?;
    read_pages(unpacker, &file, &pages)?;
    for (number, page) in (1..).zip(&pages) {
        unpacker.at([Step::Page(number)], |unpacker| {
            read_notes(unpacker, &file, page)
        })?;
    }
    read_attachments(unpacker, &file)
}

/// The text is one part, as a share may run from page to page. A scanner's text is only its guess at
/// what the pictures show, so the two are alternatives.
fn read_pages(unpacker: &mut Unpacker, file: &File<'_>, pages: &[Page<'_>]) -> Outcome {
    let mut fonts = content::Fonts::new();
    let mut texts = Vec::new();
    #[cfg(feature = "sheets")]
    let mut seen = std::collections::BTreeSet::new();
    let pictures = unpacker.mark();
    for (number, page) in (1..).zip(pages) {
        unpacker.at([Step::Page(number)], |unpacker| {
            let drawn = content::draw(file, page, &mut fonts, &mut unpacker.budget)?;
            #[cfg(feature = "sheets")]
            let outcome = images::read(unpacker, file, &drawn, &mut seen);
            #[cfg(not(feature = "sheets"))]
            let outcome = if drawn.images.is_empty() {
                Ok(())
            } else {
                Err(super::unpacker::NEEDS_PAPER)
            };
            texts.push(drawn.lines);
            outcome
        })?;
    }
    let text = unpacker.mark();
    unpacker.text_and_trimmed(&lines::whole_text(&texts), &lines::body_text(&texts))?;
    unpacker.alternatives(&[pictures, text]);
    Ok(())
}

/// What was typed onto the page, or into a form's fields.
fn read_notes(unpacker: &mut Unpacker, file: &File<'_>, page: &Page<'_>) -> Outcome {
    for (number, note) in (1..).zip(file.get(page.dictionary, "Annots").list()) {
        unpacker.budget.spend(OBJECT_COST)?;
        if let Object::String(text) = file.get_either(file.resolve(note), "V", "Contents") {
            unpacker.budget.spend(text.len())?;
            unpacker.value([Step::Item(number)], &text_string(text))?;
        }
    }
    Ok(())
}

fn read_attachments(unpacker: &mut Unpacker, file: &File<'_>) -> Outcome {
    // A file's description is an object of its own, or stands in a note or in a list of names.
    for object in file.objects() {
        let lists = [
            object,
            object.entry("EmbeddedFiles"),
            object.entry("Names").entry("EmbeddedFiles"),
        ];
        let listed = lists
            .into_iter()
            .flat_map(|list| list.entry("Names").list());
        for description in [object, object.entry("FS")].into_iter().chain(listed) {
            let stream = file.get_either(file.get(description, "EF"), "F", "UF");
            if stream.stream().is_none() {
                continue;
            }
            let step = match file.get_either(description, "UF", "F") {
                Object::String(name) => Step::file(&text_string(&name[..name.len().min(512)])),
                _ => Step::Attachment(1),
            };
            unpacker.at([step], |unpacker| {
                let attached = file.data(stream, &mut unpacker.budget)?;
                unpacker.file(&attached)
            })?;
        }
    }
    Ok(())
}

/// A string that is meant for people. A byte-order mark overrides the encoding.
fn text_string(bytes: &[u8]) -> String {
    WINDOWS_1252
        .decode(bytes)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}
