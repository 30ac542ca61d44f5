//! Following a page's drawing commands, as far as is needed to place its letters and pictures.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::file::{File, Page};
use super::font::{self, Font};
use super::geometry::Matrix;
#[cfg(feature = "sheets")]
use super::graphics::Graphics;
use super::lines::Lines;
use super::syntax::{Dictionary, OBJECT_COST, Object, Parser, Stream, is_space};
use crate::envelope::documents::DocumentFault;
use crate::envelope::documents::budget::{Budget, DEEPEST_ELEMENT, DEEPEST_FILE, check_depth};
use crate::envelope::documents::unpacker::Outcome;

/// No command that matters here takes more.
const MOST_OPERANDS: usize = 8;
/// What drawing a form counts against the budget beside its length, so that empty ones are not free.
const FORM_COST: usize = 1024;
/// What a letter counts, so that a PDF has no more text than a text file may have.
const LETTER_COST: usize = 16;

/// The fonts that have been loaded, by their objects' identities.
pub(super) type Fonts = BTreeMap<usize, Rc<Font>>;

/// What a page shows.
#[derive(Default)]
pub(super) struct Drawn<'a> {
    pub(super) lines: Lines,
    pub(super) images: Vec<Image<'a>>,
    #[cfg(feature = "sheets")]
    pub(super) graphics: Graphics,
}

#[cfg_attr(
    not(feature = "sheets"),
    expect(dead_code, reason = "pictures are then only counted")
)]
pub(super) struct Image<'a> {
    pub(super) source: Source<'a>,
    /// From the unit square to the page.
    pub(super) matrix: Matrix,
    pub(super) resources: &'a Object,
}

#[cfg_attr(
    not(feature = "sheets"),
    expect(dead_code, reason = "pictures are then only counted")
)]
pub(super) enum Source<'a> {
    Shared(&'a Object),
    Inline { stream: Object, data: Vec<u8> },
}

/// What `q` saves and `Q` restores.
#[derive(Clone)]
struct State {
    matrix: Matrix,
    font: Option<Rc<Font>>,
    font_size: f64,
    letter_spacing: f64,
    word_spacing: f64,
    stretch: f64,
    leading: f64,
    fills_dark: bool,
}

struct Interpreter<'a, 'b> {
    file: &'a File<'a>,
    budget: &'b mut Budget,
    fonts: &'b mut Fonts,
    state: State,
    /// From the space of the next letter, and from that of its line's start, to the user's.
    letter_matrix: Matrix,
    line_matrix: Matrix,
    drawn: Drawn<'a>,
}

pub(super) fn draw<'a>(
    file: &'a File<'a>,
    page: &Page<'a>,
    fonts: &mut Fonts,
    budget: &mut Budget,
) -> Result<Drawn<'a>, DocumentFault> {
    // A command may run on from one of the page's streams into the next.
    let mut content = Vec::new();
    for stream in file.get(page.dictionary, "Contents").list() {
        budget.spend(OBJECT_COST)?;
        content.append(&mut file.data(file.resolve(stream), budget)?);
        content.push(b'\n');
    }
    let state = State {
        matrix: Matrix::IDENTITY,
        font: None,
        font_size: 1.0,
        letter_spacing: 0.0,
        word_spacing: 0.0,
        stretch: 1.0,
        leading: 0.0,
        fills_dark: true,
    };
    let mut interpreter = Interpreter {
        file,
        budget,
        fonts,
        state,
        letter_matrix: Matrix::IDENTITY,
        line_matrix: Matrix::IDENTITY,
        drawn: Drawn::default(),
    };
    interpreter.run(&content, page.resources, 0)?;
    Ok(interpreter.drawn)
}

impl<'a> Interpreter<'a, '_> {
    fn run(&mut self, content: &[u8], resources: &'a Object, depth: usize) -> Outcome {
        check_depth(depth, DEEPEST_FILE)?;
        let mut parser = Parser::new(content);
        let mut operands = Vec::new();
        let mut saved = Vec::new();
        while let Some(object) = parser.next(self.budget)? {
            let Object::Keyword(command) = object else {
                if operands.len() < MOST_OPERANDS {
                    operands.push(object);
                }
                continue;
            };
            let name = operands.first().map_or(&[][..], Object::name);
            match &command[..] {
                b"q" => {
                    saved.push(self.state.clone());
                    check_depth(saved.len(), DEEPEST_ELEMENT)?;
                }
                b"Q" => {
                    if let Some(state) = saved.pop() {
                        self.state = state;
                    }
                }
                b"cm" => self.state.matrix = Matrix::of(&operands).then(self.state.matrix),
                b"g" | b"rg" | b"k" | b"sc" | b"scn" => self.state.fills_dark = is_dark(&operands),
                b"Do" => self.draw_object(name, resources, depth)?,
                b"BI" => self.inline_image(&mut parser, resources)?,
                b"Tf" => {
                    self.state.font = Some(self.font(name, resources)?);
                    self.state.font_size = operands.last().and_then(Object::number).unwrap_or(1.0);
                }
                b"BT" | b"'" | b"\"" | [b'T', _] => self.text_command(&command, &operands)?,
                #[cfg(feature = "sheets")]
                _ => self.drawn.graphics.follow(
                    &command,
                    &operands,
                    self.state.matrix,
                    self.state.fills_dark,
                ),
                #[cfg(not(feature = "sheets"))]
                _ => {}
            }
            operands.clear();
        }
        Ok(())
    }

    fn font(&mut self, name: &[u8], resources: &'a Object) -> Result<Rc<Font>, DocumentFault> {
        let object = self.file.get(self.file.get(resources, "Font"), name);
        if let Some(font) = self.fonts.get(&object.identity()) {
            return Ok(font.clone());
        }
        let font = Rc::new(Font::load(self.file, object, self.budget)?);
        self.fonts.insert(object.identity(), font.clone());
        Ok(font)
    }

    fn text_command(&mut self, command: &[u8], operands: &[Object]) -> Outcome {
        let number = |index: usize| operands.get(index).and_then(Object::number).unwrap_or(0.0);
        match command {
            b"BT" => self.begin_line(Matrix::IDENTITY),
            b"Tm" => self.begin_line(Matrix::of(operands)),
            b"Td" => self.move_line(number(0), number(1)),
            b"TD" => {
                self.state.leading = -number(1);
                self.move_line(number(0), number(1));
            }
            b"T*" | b"'" => self.move_line(0.0, -self.state.leading),
            b"\"" => {
                self.state.word_spacing = number(0);
                self.state.letter_spacing = number(1);
                self.move_line(0.0, -self.state.leading);
            }
            b"Tc" => self.state.letter_spacing = number(0),
            b"Tw" => self.state.word_spacing = number(0),
            b"Tz" => self.state.stretch = number(0) / 100.0,
            b"TL" => self.state.leading = number(0),
            _ => {}
        }
        if matches!(command, b"Tj" | b"TJ" | b"'" | b"\"") {
            for element in operands.last().map_or(&[][..], Object::list) {
                match element {
                    Object::String(codes) => self.show(codes)?,
                    Object::Number(back) => self.advance(-back / 1000.0 * self.state.font_size),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn begin_line(&mut self, matrix: Matrix) {
        self.line_matrix = matrix;
        self.letter_matrix = matrix;
    }

    fn move_line(&mut self, x: f64, y: f64) {
        self.begin_line(Matrix::shift(x, y).then(self.line_matrix));
    }

    fn advance(&mut self, distance: f64) {
        self.letter_matrix =
            Matrix::shift(distance * self.state.stretch, 0.0).then(self.letter_matrix);
    }

    fn show(&mut self, codes: &[u8]) -> Outcome {
        let Some(font) = self.state.font.clone() else {
            return Ok(());
        };
        self.budget.spend(LETTER_COST.saturating_mul(codes.len()))?;
        let mut letter = String::new();
        for bytes in codes.chunks(font.code_len) {
            let code = font::code(bytes);
            letter.clear();
            font.write(code, &mut letter);

            let size = self.state.font_size;
            let width = font.width(code) * size + self.state.letter_spacing;
            let to_page = self.letter_matrix.then(self.state.matrix);
            let start = to_page.apply(0.0, 0.0);
            let end = to_page.apply(width * self.state.stretch, 0.0);
            if self
                .drawn
                .lines
                .add(&letter, start, end, to_page.apply(size, 0.0).minus(start))
            {
                self.budget.spend(2 * OBJECT_COST)?;
            }
            self.advance(
                width
                    + if bytes == b" " {
                        self.state.word_spacing
                    } else {
                        0.0
                    },
            );
        }
        Ok(())
    }

    fn draw_object(&mut self, name: &[u8], resources: &'a Object, depth: usize) -> Outcome {
        let file = self.file;
        let object = file.get(file.get(resources, "XObject"), name);
        match file.get(object, "Subtype").name() {
            b"Image" => self.add_image(Source::Shared(object), resources),
            b"Form" => {
                self.budget.spend(FORM_COST)?;
                let content = file.data(object, self.budget)?;
                let own = Some(file.get(object, "Resources")).filter(|own| !own.is_null());
                let outer = self.state.clone();
                self.state.matrix =
                    Matrix::of(file.get(object, "Matrix").list()).then(outer.matrix);
                self.run(&content, own.unwrap_or(resources), depth + 1)?;
                self.state = outer;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Its data has no stated length, and ends at an `EI` that text follows.
    fn inline_image(&mut self, parser: &mut Parser<'_>, resources: &'a Object) -> Outcome {
        let dictionary = Dictionary::new(parser.elements("ID", self.budget, 0)?);
        let rest = parser.rest().get(1..).unwrap_or_default();
        let ends_at = |&at: &usize| {
            let Some(after) = rest[at..].strip_prefix(b"EI") else {
                return false;
            };
            after.first().is_none_or(|&byte| is_space(byte))
                && (at == 0 || is_space(rest[at - 1]) || rest[at - 1] == b'>')
                && after
                    .iter()
                    .take(8)
                    .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        };
        let len = (0..rest.len()).find(ends_at).unwrap_or(rest.len());
        parser.at += 1 + len;
        let stream = Object::Stream(Box::new(Stream {
            dictionary,
            data: 0..len,
        }));
        self.add_image(
            Source::Inline {
                stream,
                data: rest[..len].to_vec(),
            },
            resources,
        )
    }

    fn add_image(&mut self, source: Source<'a>, resources: &'a Object) -> Outcome {
        self.budget.spend(2 * size_of::<Image<'_>>())?;
        self.drawn.images.push(Image {
            source,
            matrix: self.state.matrix,
            resources,
        });
        Ok(())
    }
}

/// A colour of four numbers gives amounts of ink, and any other gives amounts of light.
fn is_dark(colour: &[Object]) -> bool {
    let strongest = colour.iter().filter_map(Object::number).fold(0.0, f64::max);
    if colour.len() == 4 {
        strongest > 0.5
    } else {
        strongest < 0.5
    }
}
