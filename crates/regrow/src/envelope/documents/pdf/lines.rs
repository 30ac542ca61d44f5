//! From placed letters to lines, and from the lines of all pages to one text.
//!
//! Letters are taken in the order in which they are drawn, which keeps columns and cells apart.

use std::collections::BTreeMap;

use super::geometry::Point;

/// In sizes of the font: a smaller gap between letters is kerning, and not a space.
const NARROWEST_SPACE: f64 = 0.17;
/// In sizes of the font: a smaller step up or down stays on the line.
const LEAST_LEADING: f64 = 0.5;
/// In sizes of the font: after a wider gap, or a longer step back, another column begins.
const WIDEST_SPACE: f64 = 4.0;
/// How many heights at each end of a page may belong to its header or its footer.
const MARGIN_LINES: usize = 2;

#[derive(Default)]
pub(super) struct Lines {
    lines: Vec<Line>,
    /// Where the last letter ended.
    pen: Point,
}

struct Line {
    text: String,
    /// In whole points, across the direction of writing.
    height: i32,
}

impl Lines {
    /// Adds a letter. `em` points in the direction of writing, and is as long as the font is large.
    /// Returns whether it began a line.
    pub(super) fn add(&mut self, letter: &str, start: Point, end: Point, em: Point) -> bool {
        let step = start.minus(std::mem::replace(&mut self.pen, end));
        let gap = step.along(em) / em.along(em);
        let rise = step.across(em) / em.along(em);
        match self.lines.last_mut() {
            Some(line) if rise.abs() < LEAST_LEADING && gap.abs() < WIDEST_SPACE => {
                if gap > NARROWEST_SPACE && letter != " " && !line.text.ends_with(' ') {
                    line.text.push(' ');
                }
                line.text.push_str(letter);
                false
            }
            _ => {
                let height = (start.across(em) / em.length()).round() as i32;
                self.lines.push(Line {
                    text: letter.to_owned(),
                    height,
                });
                true
            }
        }
    }

    /// Whether the page has text, and its fonts say what most of it means.
    #[cfg(feature = "sheets")]
    pub(super) fn is_legible(&self) -> bool {
        let chars = || self.lines.iter().flat_map(|line| line.text.chars());
        2 * chars().filter(char::is_ascii_alphanumeric).count() > chars().count()
    }

    /// The lines at the top and at the bottom.
    fn margins(&self) -> impl Iterator<Item = &Line> {
        let mut heights: Vec<_> = self.lines.iter().map(|line| line.height).collect();
        heights.sort_unstable();
        heights.dedup();
        let inner = heights
            .get(MARGIN_LINES..heights.len().saturating_sub(MARGIN_LINES))
            .unwrap_or_default();
        let inner = inner
            .first()
            .zip(inner.last())
            .map(|(&low, &high)| low..=high);
        self.lines.iter().filter(move |line| {
            !inner
                .as_ref()
                .is_some_and(|inner| inner.contains(&line.height))
        })
    }
}

impl Line {
    /// What stays the same from page to page in a header or a footer: all but the page's number.
    fn pattern(&self) -> (i32, String) {
        (
            self.height,
            self.text
                .chars()
                .filter(|c| !c.is_ascii_digit() && !c.is_whitespace())
                .collect(),
        )
    }

    /// A sheet's BREAK and RESUME lines recur too, but belong to the share.
    fn is_marker(&self) -> bool {
        self.text.trim_start().starts_with("---")
    }
}

pub(super) fn whole_text(pages: &[Lines]) -> String {
    join(pages.iter().flat_map(|page| &page.lines))
}

/// The text without headers and footers, which break into a share that runs over the end of a page.
pub(super) fn body_text(pages: &[Lines]) -> String {
    // The first page that has each pattern, and whether another has it too.
    let mut seen = BTreeMap::new();
    for (number, page) in pages.iter().enumerate() {
        for line in page.margins().filter(|line| !line.is_marker()) {
            let (first_page, recurs) = seen.entry(line.pattern()).or_insert((number, false));
            *recurs |= *first_page != number;
        }
    }
    let recurs = |line: &Line| seen.get(&line.pattern()).is_some_and(|&(_, recurs)| recurs);
    join(
        pages
            .iter()
            .flat_map(|page| &page.lines)
            .filter(|line| !recurs(line)),
    )
}

fn join<'a>(lines: impl Iterator<Item = &'a Line>) -> String {
    const LIGATURES: [&str; 7] = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];
    let mut text = String::new();
    for line in lines {
        for c in line.text.trim_end().chars() {
            match c {
                '\u{fb00}'..='\u{fb06}' => text.push_str(LIGATURES[c as usize - 0xfb00]),
                '\u{a0}' => text.push(' '),
                // What is drawn is seen, whichever hyphen the font calls it.
                '\u{ad}' | '\u{2010}' | '\u{2011}' | '\u{2212}' => text.push('-'),
                _ => text.push(c),
            }
        }
        text.push('\n');
    }
    text
}
