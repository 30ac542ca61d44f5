//! Pages to draw on, and the PDF that they make. Lengths are in points, from the top left corner.
//!
//! The PDF holds no date, nothing random and no compressed stream.

use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use regrow_core::outcome::Error;
use regrow_core::support::SecretBytes;

use super::fonts::{Font, Letter, Typeface};

/// Red, green and blue.
pub(super) type Colour = [f32; 3];

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) typeface: Typeface,
    pub(super) size: f32,
    pub(super) colour: Colour,
}

impl Style {
    pub(super) const fn new(typeface: Typeface, size: f32, colour: Colour) -> Self {
        Self {
            typeface,
            size,
            colour,
        }
    }
}

/// The column, row and length of each run of 1s in a bitmap that has one byte for each pixel.
pub(super) fn dark_runs(
    bitmap: &[u8],
    width: usize,
) -> impl Iterator<Item = (usize, usize, usize)> {
    bitmap.chunks(width).enumerate().flat_map(|(row, pixels)| {
        let mut end = 0;
        pixels.chunk_by(|a, b| a == b).filter_map(move |run| {
            end += run.len();
            (run[0] == 1).then_some((end - run.len(), row, run.len()))
        })
    })
}

pub(super) struct Canvas {
    pub(super) width: f32,
    pub(super) height: f32,
    fonts: [Font; 3],
    pages: Vec<Content>,
    current: usize,
}

impl Canvas {
    /// One empty page.
    pub(super) fn new(width: f32, height: f32) -> Result<Self, Error> {
        let [regular, bold, mono] = Typeface::ALL.map(Font::new);
        Ok(Self {
            width,
            height,
            fonts: [regular?, bold?, mono?],
            pages: vec![Content::new()],
            current: 0,
        })
    }

    pub(super) fn pages(&self) -> usize {
        self.pages.len()
    }

    /// Makes the page with this index current, adding pages if needed.
    pub(super) fn turn_to(&mut self, page: usize) {
        self.pages
            .resize_with(self.pages.len().max(page + 1), Content::new);
        self.current = page;
    }

    pub(super) fn font(&self, style: Style) -> &Font {
        &self.fonts[style.typeface as usize]
    }

    pub(super) fn measure(&self, text: &[Letter], style: Style) -> f32 {
        self.font(style).width(text, style.size)
    }

    /// Breaks `text` into lines that fit `width`, at spaces where possible.
    pub(super) fn wrap<'a>(
        &self,
        mut text: &'a [Letter],
        style: Style,
        width: f32,
    ) -> Vec<&'a [Letter]> {
        let mut lines = Vec::new();
        while !text.is_empty() {
            let mut used = 0.0;
            let overflow = text.iter().position(|letter| {
                used += self.measure(&[*letter], style);
                used > width
            });
            let (end, next) = match overflow {
                None => (text.len(), text.len()),
                Some(at) => match text[..=at].iter().rposition(|letter| letter.drawn == ' ') {
                    Some(space) => (space, space + 1),
                    None => (at.max(1), at.max(1)),
                },
            };
            lines.push(&text[..end]);
            text = &text[next..];
        }
        lines
    }

    pub(super) fn text(&mut self, x: f32, baseline: f32, text: &[Letter], style: Style) {
        let string = self.fonts[style.typeface as usize].encode(text);
        let [red, green, blue] = style.colour;
        self.pages[self.current]
            .set_fill_rgb(red, green, blue)
            .begin_text()
            .set_font(Name(style.typeface.name().as_bytes()), style.size)
            .next_line(x, self.height - baseline)
            .show(Str(&string))
            .end_text();
    }

    pub(super) fn fill(
        &mut self,
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        [red, green, blue]: Colour,
    ) {
        self.pages[self.current]
            .set_fill_rgb(red, green, blue)
            .rect(x, self.height - y - height, width, height)
            .fill_nonzero();
    }

    /// Draws dark `runs` of square modules as one path, so that no seams show between them.
    pub(super) fn runs(
        &mut self,
        x: f32,
        y: f32,
        module: f32,
        runs: impl Iterator<Item = (usize, usize, usize)>,
    ) {
        let page = &mut self.pages[self.current];
        page.save_state().set_fill_gray(0.0).transform([
            module,
            0.0,
            0.0,
            -module,
            x,
            self.height - y,
        ]);
        for (column, row, len) in runs {
            page.rect(column as f32, row as f32, len as f32, 1.0);
        }
        page.fill_nonzero().restore_state();
    }

    pub(super) fn finish(
        self,
        title: &str,
        language: &str,
        id: Vec<u8>,
    ) -> Result<SecretBytes, Error> {
        let mut pdf = Pdf::new();
        pdf.set_file_id((id.clone(), id));
        let mut next = Ref::new(1);
        let [catalog, tree, info] = [(); 3].map(|()| next.bump());
        pdf.catalog(catalog).pages(tree).lang(TextStr(language));
        pdf.document_info(info)
            .title(TextStr(title))
            .creator(TextStr("regrow"));
        let fonts = self
            .fonts
            .iter()
            .map(|font| font.embed(&mut pdf, &mut next));
        let fonts = fonts.collect::<Result<Vec<_>, _>>()?;

        let mut pages = Vec::new();
        for content in self.pages {
            let [id, stream] = [(); 2].map(|()| next.bump());
            let mut page = pdf.page(id);
            page.parent(tree)
                .media_box(Rect::new(0.0, 0.0, self.width, self.height))
                .contents(stream);
            let names = Typeface::ALL.map(|typeface| Name(typeface.name().as_bytes()));
            page.resources()
                .fonts()
                .pairs(names.into_iter().zip(fonts.iter().copied()));
            page.finish();
            pdf.stream(stream, &SecretBytes::from(content.finish().into_vec()));
            pages.push(id);
        }
        pdf.pages(tree).count(pages.len() as i32).kids(pages);
        Ok(pdf.finish().into())
    }
}
