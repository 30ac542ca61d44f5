//! The sheet's layout: the title, the set's details, the instructions, the QR codes, the text form,
//! and the commands.

use regrow_core::format::Set;
use regrow_core::outcome::Error;
use regrow_core::support::SecretBytes;
use regrow_core::value::{Kind, Language, Seat};
use regrow_envelope::documents::sheet_id;
use regrow_envelope::text::write::{Spacing, block, marker};

use super::canvas::{Canvas, Colour, Style};
use super::fonts::{Letter, Typeface, letters};
use super::qr::QrSymbol;
use super::{Drawing, Sheet, Size, lettering, qr, wording};
use crate::texts::HolderTexts;

const BLACK: Colour = [0.0; 3];
const GREY: Colour = [0.33; 3];
const GREEN: Colour = [0.07, 0.33, 0.22];
const PALE: Colour = [0.93, 0.955, 0.935];
const HAIRLINE: Colour = [0.66, 0.74, 0.69];

const TITLE: Style = Style::new(Typeface::Bold, 17.0, GREEN);
const FACT: Style = Style::new(Typeface::Bold, 10.0, BLACK);
const HEADING: Style = Style::new(Typeface::Bold, 8.0, GREEN);
const PROSE: Style = Style::new(Typeface::Regular, 8.0, BLACK);
const NOTE: Style = Style::new(Typeface::Regular, 7.5, GREY);
const COMMAND: Style = Style::new(Typeface::Mono, 7.5, BLACK);
const ID: Style = Style::new(Typeface::Mono, 9.0, BLACK);

/// The width of the printed area, which is the same on both paper sizes.
const WIDTH: f32 = 510.0;
/// The width of the headings' column.
const INDENT: f32 = 88.0;
const TOP: f32 = 34.0;
/// From the paper's lower edge to the last line, and to the footer's baseline.
const BOTTOM: f32 = 42.0;
const FOOTER: f32 = 28.0;
/// The height of a line, in font sizes.
const LEADING: f32 = 1.24;
/// The height of a section's rule and heading.
const SECTION: f32 = 26.0;

const CODES_IN_ROW: usize = 3;
const CODE_SIDE: f32 = 154.0;
/// The least white between a code of that size and anything else: its caption, or the heading above.
const CODE_MARGIN: f32 = 8.5;
/// The modules of white that a reader needs on each side of a code.
const QUIET_ZONE: f32 = 4.0;
const CODE_ROW: f32 = CODE_SIDE + 24.0;
/// This gap keeps a page to nine codes: zbarimg can miss a code on a page of twelve.
const BETWEEN_ROWS: f32 = 24.0;

/// The height of a line of the share's text, and the least that it shrinks to, to save a page.
const TEXT_LINE: f32 = 12.0;
const TIGHT_TEXT_LINE: f32 = 7.8;

/// What a kit's sheet may add to, or change in, the default sheet.
#[derive(Clone, Copy, Default)]
pub(crate) struct SheetOptions<'a> {
    pub(crate) language: Language,
    /// The SHA-256 of the offline page that goes with the sheet.
    pub(crate) page_hash: Option<&'a str>,
    pub(crate) drawings: &'a [Drawing],
}

struct SheetLayout<'a> {
    texts: HolderTexts<'a>,
    drawings: &'a [Drawing],
    canvas: Canvas,
    left: f32,
    /// How far down the last page is filled.
    y: f32,
    unprintable: Vec<char>,
    /// The lines that contain `unprintable` characters.
    unprintable_lines: Vec<String>,
}

pub(super) fn compose(
    share: &[u8],
    set: &Set,
    seat: Seat,
    size: Size,
    options: SheetOptions<'_>,
) -> Result<Sheet, Error> {
    let language = options.language;
    let texts = HolderTexts {
        language,
        set,
        seat,
    };
    let mut layout = SheetLayout::new(texts, size, options.drawings)?;
    let symbols = qr::symbols(share)?;
    let commands = wording::commands(texts, options.page_hash);
    layout.masthead();
    layout.facts();
    layout.tasks();
    layout.codes(&symbols);
    layout.share_text(share, commands_height(&commands));
    layout.commands(&commands);
    layout.footers();
    Ok(Sheet {
        pages: layout.canvas.pages(),
        pdf: layout
            .canvas
            .finish(&wording::title(texts), language.tag(), sheet_id(share))?,
        codes: symbols.len(),
        unprintable: layout.unprintable,
    })
}

pub(crate) fn unprintable_lines(texts: HolderTexts<'_>) -> Result<Vec<String>, Error> {
    let mut layout = SheetLayout::new(texts, Size::A4, &[])?;
    layout.masthead();
    layout.facts();
    Ok(layout.unprintable_lines)
}

fn commands_height(commands: &[String]) -> f32 {
    8.0 + LEADING * (NOTE.size + COMMAND.size * commands.len() as f32)
}

/// The side of a QR code that is this many `modules` wide. A code with large modules is drawn
/// smaller, to keep its quiet zone.
fn code_side(modules: usize) -> f32 {
    let modules = modules as f32;
    CODE_SIDE.min((CODE_SIDE + 2.0 * CODE_MARGIN) * modules / (modules + 2.0 * QUIET_ZONE))
}

impl<'a> SheetLayout<'a> {
    fn new(texts: HolderTexts<'a>, size: Size, drawings: &'a [Drawing]) -> Result<Self, Error> {
        let (width, height) = match size {
            Size::A4 => (595.28, 841.89),
            Size::Letter => (612.0, 792.0),
        };
        Ok(Self {
            texts,
            drawings,
            canvas: Canvas::new(width, height)?,
            left: (width - WIDTH) / 2.0,
            y: TOP,
            unprintable: Vec::new(),
            unprintable_lines: Vec::new(),
        })
    }

    fn room(&self) -> f32 {
        self.canvas.height - BOTTOM - self.y
    }

    fn new_page(&mut self) {
        self.canvas.turn_to(self.canvas.pages());
        self.y = TOP;
    }

    fn need(&mut self, height: f32) {
        if self.room() < height {
            self.new_page();
        }
    }

    fn rule(&mut self, thickness: f32, colour: Colour) {
        self.canvas
            .fill(self.left, self.y, WIDTH, thickness, colour);
    }

    /// Draws one line of `text`. `share` is the fraction of the spare width that goes to its left:
    /// 0 is flush left, 1 is flush right.
    fn aligned(&mut self, share: f32, baseline: f32, text: &str, style: Style) {
        let text = letters(text);
        let x = self.left + share * (WIDTH - self.canvas.measure(&text, style));
        self.canvas.text(x, baseline, &text, style);
    }

    /// A paragraph, with `heading` beside its first line.
    fn entry(&mut self, heading: &str, text: &[Letter], style: Style) {
        for (i, line) in self
            .canvas
            .wrap(text, style, WIDTH - INDENT)
            .into_iter()
            .enumerate()
        {
            self.need(LEADING * style.size);
            let baseline = self.y + 0.92 * style.size;
            if i == 0 && !heading.is_empty() {
                self.aligned(0.0, baseline, heading, HEADING);
            }
            self.canvas.text(self.left + INDENT, baseline, line, style);
            self.y += LEADING * style.size;
        }
    }

    fn masthead(&mut self) {
        let texts = self.texts;
        self.aligned(0.0, self.y + 15.0, &wording::title(texts), TITLE);
        if let Some(date) = texts.set.terms().date() {
            self.aligned(1.0, self.y + 15.0, &date.to_string(), TITLE);
        }
        self.y += 21.0;
        self.rule(1.5, GREEN);
        self.y += 5.0;
        let rule = format!("{} {}", texts.rule(), texts.say("sheet.private"));
        self.fact(&texts.say("sheet.what"), &rule, Style { size: 8.0, ..FACT });
        self.y += 2.0;
    }

    fn is_printable(&self, text: &str, style: Style) -> bool {
        let mut unprintable = Vec::new();
        lettering::spell(text, self.canvas.font(style), &mut unprintable);
        unprintable.is_empty()
    }

    /// As [`Self::entry`], for the user's text, which may be in any script.
    fn fact(&mut self, heading: &str, text: &str, style: Style) {
        if !self.is_printable(text, style) {
            if let Some(drawing) = self.drawings.iter().find(|drawing| drawing.text == text) {
                let pixel = style.size / Drawing::FONT_SIZE as f32;
                let height = pixel * drawing.height() as f32;
                self.need(height);
                self.aligned(0.0, self.y + style.size, heading, HEADING);
                self.canvas
                    .runs(self.left + INDENT, self.y, pixel, drawing.dark_runs());
                self.y += height;
                return;
            }
            self.unprintable_lines.push(text.into());
        }
        let text = lettering::spell(text, self.canvas.font(style), &mut self.unprintable);
        self.entry(heading, &text, style);
    }

    fn facts(&mut self) {
        let texts = self.texts;
        for (heading, text) in texts.facts() {
            self.fact(&heading, &text, FACT);
        }
        if let Some(id) = texts.set.secret_id() {
            self.entry(&texts.say("secretId"), &letters(&id.to_string()), ID);
        }
        self.entry(&texts.say("set"), &letters(&texts.set_id()), ID);
        self.y += 1.0;
        self.fact(
            &texts.say("note"),
            texts.set.terms().note().unwrap_or_default(),
            PROSE,
        );
        for (heading, mut lines) in texts.others() {
            if lines.iter().all(|line| self.is_printable(line, PROSE)) {
                lines = vec![lines.join("; ")];
            }
            for (i, line) in lines.iter().enumerate() {
                self.fact(if i == 0 { &heading } else { "" }, line, PROSE);
            }
        }
        if !self.unprintable.is_empty() {
            self.entry("", &letters(&texts.say("sheet.unprintable")), NOTE);
        }
    }

    fn tasks(&mut self) {
        self.y += 4.0;
        self.rule(0.5, HAIRLINE);
        self.y += 1.0;
        for (heading, prose) in wording::tasks(self.texts) {
            self.y += 4.0;
            self.entry(&heading, &letters(&prose), PROSE);
        }
    }

    fn commands(&mut self, commands: &[String]) {
        self.need(commands_height(commands) - 0.1);
        self.y += 4.0;
        self.rule(0.5, HAIRLINE);
        self.y += 3.0;
        let (heading, lead) = (
            self.texts.say("sheet.commands"),
            self.texts.say("sheet.program"),
        );
        self.entry(&heading, &letters(&lead), NOTE);
        for command in commands {
            self.entry("", &letters(command), COMMAND);
        }
    }

    /// Starts a section, on a new page unless `height` points of its body fit on this one.
    fn section(&mut self, heading: &str, note: &str, height: f32) {
        self.need(SECTION + height);
        let top = self.y;
        self.y += 7.0;
        self.rule(0.5, HAIRLINE);
        self.y += 6.0;
        self.entry(heading, &letters(note), PROSE);
        self.y = self.y.max(top + SECTION);
    }

    fn codes(&mut self, symbols: &[QrSymbol]) {
        const PITCH: f32 = (WIDTH - CODE_SIDE) / (CODES_IN_ROW - 1) as f32;
        let count = symbols.len();
        let texts = self.texts;
        let about = texts.say_with("sheet.aboutCodes", &[("count", &count)]);
        self.section(&texts.say("sheet.codes"), &about, CODE_ROW);
        for (row, symbols) in symbols.chunks(CODES_IN_ROW).enumerate() {
            self.y += if row > 0 { BETWEEN_ROWS } else { 0.0 };
            self.need(CODE_ROW);
            for (column, symbol) in symbols.iter().enumerate() {
                let x = self.left + PITCH * column as f32;
                let y = self.y + 6.0;
                let side = code_side(symbol.width());
                let inset = (CODE_SIDE - side) / 2.0;
                let module = side / symbol.width() as f32;
                self.canvas
                    .runs(x + inset, y + inset, module, symbol.dark_runs());
                let number = CODES_IN_ROW * row + column + 1;
                let caption =
                    texts.say_with("sheet.code", &[("number", &number), ("count", &count)]);
                let caption = letters(&caption);
                let x = x + (CODE_SIDE - self.canvas.measure(&caption, NOTE)) / 2.0;
                self.canvas.text(x, y + CODE_SIDE + 14.5, &caption, NOTE);
            }
            self.y += CODE_ROW;
        }
    }

    /// Draws the share's text form, leaving `after` points of room below it.
    ///
    /// Whatever stands between the markers is read as data. So nothing is drawn beside these lines,
    /// and each page's footer comes between BREAK and RESUME markers.
    fn share_text(&mut self, share: &[u8], after: f32) {
        let mut text = SecretBytes::new();
        block(Kind::Share, share, Spacing::Lines, &mut text);
        let lines: Vec<_> = text.trim_ascii_end().split(|&byte| byte == b'\n').collect();
        let pause = marker("BREAK", Kind::Share);
        let resume = marker("RESUME", Kind::Share);

        // Keep the text on one page if it fits one.
        let whole = lines.len() as f32 * TIGHT_TEXT_LINE + after;
        let fits_a_page = whole + SECTION <= self.canvas.height - TOP - BOTTOM;
        let least = if fits_a_page { whole } else { 8.0 * TEXT_LINE };
        self.section(
            &self.texts.say("sheet.text"),
            &self.texts.say("sheet.aboutText"),
            least,
        );
        if fits_a_page {
            return self.text_lines(
                &lines,
                TEXT_LINE.min((self.room() - after) / lines.len() as f32),
            );
        }
        let mut rest = &lines[..];
        let mut page = Vec::new();
        loop {
            let room = (self.room() / TEXT_LINE) as usize - page.len();
            if rest.len() <= room {
                page.extend(rest);
                return self.text_lines(&page, TEXT_LINE);
            }
            page.extend(&rest[..room - 1]);
            page.push(pause.as_bytes());
            self.text_lines(&page, TEXT_LINE);
            self.new_page();
            (rest, page) = (&rest[room - 1..], vec![resume.as_bytes()]);
        }
    }

    /// Every other line is shaded, to guide the eye of someone who types them in.
    fn text_lines(&mut self, lines: &[&[u8]], height: f32) {
        let style = Style {
            size: (height / 1.1).min(9.4),
            ..ID
        };
        for (i, line) in lines.iter().enumerate() {
            if i % 2 == 1 {
                self.canvas
                    .fill(self.left + INDENT, self.y, WIDTH - INDENT, height, PALE);
            }
            let line: Vec<_> = line.iter().map(|&byte| char::from(byte).into()).collect();
            self.canvas.text(
                self.left + INDENT + 5.0,
                self.y + height / 2.0 + 0.36 * style.size,
                &line,
                style,
            );
            self.y += height;
        }
    }

    fn footers(&mut self) {
        let footer = &wording::footer(self.texts);
        let pages = self.canvas.pages();
        let baseline = self.canvas.height - FOOTER;
        for page in 0..pages {
            self.canvas.turn_to(page);
            self.aligned(0.0, baseline, footer, NOTE);
            self.aligned(
                1.0,
                baseline,
                &self
                    .texts
                    .say_with("sheet.page", &[("number", &(page + 1)), ("count", &pages)]),
                NOTE,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_of_every_version_have_four_modules_of_white() {
        for modules in (21..=97).step_by(4) {
            let side = code_side(modules);
            let white = CODE_MARGIN + (CODE_SIDE - side) / 2.0;
            assert!(white / (side / modules as f32) > 3.999, "{modules}");
        }
    }
}
