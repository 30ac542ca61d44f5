//! What is shown to people. Results go to standard output, and talk to standard error.
//!
//! Nothing here panics on a closed pipe, and no control character from a file or its name gets out.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use regrow::{Code, Mode, Params, Plan, Seat, Set, Terms, Words};

use crate::failure::{Failure, Result};
use crate::progress;

/// Whether `c` could move the cursor or turn the text round.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with anything unsafe spelt out.
pub(crate) fn plain(text: &str) -> String {
    text.chars()
        .map(|c| {
            if is_unsafe(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

fn lines(text: impl Display) -> String {
    text.to_string()
        .split('\n')
        .map(|line| plain(line) + "\n")
        .collect()
}

pub(crate) fn say(text: impl Display) {
    progress::clear();
    let width = terminal_size::terminal_size_of(io::stderr())
        .map_or(usize::MAX, |(width, _)| width.0.into());
    let _ = io::stderr().write_all(refill(&lines(text), width).as_bytes());
}

/// Prose is written for 110 columns. For a narrower terminal, this fills its paragraphs anew.
/// Indented lines, which are commands, tables and check words, stay as they are.
fn refill(text: &str, width: usize) -> String {
    const WRITTEN: usize = 110;
    if width >= WRITTEN {
        return text.into();
    }
    let (mut filled, mut column) = (String::new(), 0);
    for line in text.lines() {
        let is_prose = !line.is_empty() && (!line.starts_with(' ') || line.starts_with("  hint"));
        if column > 0 && !(is_prose && line.starts_with(char::is_lowercase)) {
            (filled, column) = (filled + "\n", 0);
        }
        if !is_prose {
            filled += &format!("{line}\n");
            continue;
        }
        for word in line.split_whitespace() {
            let len = word.chars().count();
            let gap = if column == 0 {
                ""
            } else if column + 1 + len < width {
                " "
            } else {
                "\n"
            };
            column = if gap == " " { column + 1 + len } else { len };
            filled += &format!("{gap}{word}");
        }
    }
    filled + if column > 0 { "\n" } else { "" }
}

pub(crate) fn warn(text: impl Display) {
    say(format!("warning: {text}"));
}

pub(crate) fn print(text: impl Display) -> Result {
    progress::clear();
    let mut stdout = io::stdout();
    let written = stdout
        .write_all(lines(text).as_bytes())
        .and_then(|()| stdout.flush());
    written.map_err(|error| Failure::at("standard output", error))
}

pub(crate) fn print_json(value: &serde_json::Value) -> Result {
    // JSON's own escapes keep the value the same and the terminal safe.
    let escape = |c: char| {
        if is_unsafe(c) && c != '\n' {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    print(format!("{value:#}").chars().map(escape).collect::<String>())
}

pub(crate) fn path(path: &Path) -> String {
    plain(&path.to_string_lossy())
}

/// `path` as it must be typed into a shell.
pub(crate) fn quoted(path: &Path) -> String {
    let shown = self::path(path);
    let shown = if shown.starts_with('-') {
        format!("./{shown}")
    } else {
        shown
    };
    shlex::try_quote(&shown).map_or_else(|_| shown.clone(), String::from)
}

/// "1 share", "2 shares".
pub(crate) fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

pub(crate) fn size(bytes: u64) -> String {
    if bytes < 10_000 {
        count(bytes as usize, "byte")
    } else {
        bytesize::ByteSize(bytes).display().iec().to_string()
    }
}

pub(crate) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

/// "seat 4 (Ana)".
pub(crate) fn seat(terms: &Terms, seat: Seat) -> String {
    match terms.holder(seat) {
        Some(name) => format!("seat {seat} ({name})"),
        None if terms.params().is_spare(seat) => format!("spare seat {seat}"),
        None => format!("seat {seat}"),
    }
}

/// "set 1234… "label"".
pub(crate) fn set(set: &Set) -> String {
    format!(
        "set {}{}",
        set.id(),
        set.terms()
            .label()
            .map(|label| format!(" \"{label}\""))
            .unwrap_or_default()
    )
}

/// "any 3 of 5 give the secret; 3 helpers repair a share".
pub(crate) fn rule(terms: &Terms) -> String {
    let params = terms.params();
    let spare = if params.spare() > 0 {
        format!(" (and {})", count(params.spare(), "spare seat"))
    } else {
        String::new()
    };
    let repair = if params.d() < params.n() + params.spare() {
        format!("{} helpers repair a share", params.d())
    } else {
        "nothing can be repaired".into()
    };
    format!(
        "any {} of {}{spare} give the secret; {repair}",
        params.k(),
        params.n()
    )
}

/// Check words, eight to a line.
pub(crate) fn words(words: &Words) -> String {
    words
        .as_slice()
        .chunks(8)
        .map(|line| format!("    {}", line.join(" ")))
        .collect::<Vec<_>>()
        .join("\n")
}

/// For a result of an unconditional set, which came from these `inputs`.
pub(crate) fn warn_of_bare_id(inputs: &str) {
    warn(format!(
        "this set is unconditional, so its id vouches for no data. The result is the dealer's only if\n\
         the {inputs} came from their true holders."
    ));
}

/// What pieces are worth in the wrong hands.
pub(crate) fn stakes(params: &Params) -> String {
    let pieces = params.stray_pieces(1);
    let all = count(*pieces.end(), "piece");
    if pieces.start() == pieces.end() {
        format!("{all} meant for other seats can give one holder the secret")
    } else {
        format!(
            "{all} meant for other seats can give one holder the secret, and {} part of it",
            pieces.start()
        )
    }
}

/// Warns of what may surprise the holders of a new set.
pub(crate) fn caveats(terms: &Terms) {
    let params = terms.params();
    if params.d() == params.n() && params.spare() == 0 {
        warn(format!(
            "all {} shares are needed, so nothing can be repaired: one lost share loses the secret",
            params.n()
        ));
    } else if params.d() == params.n() {
        warn(format!(
            "a repair needs {} helpers, so nothing can be repaired until a spare seat is filled",
            params.d()
        ));
    }
    if params.code() == Code::Msr
        && Plan::new(terms, 0).is_ok_and(|plan| plan.leak.iter().any(|&leak| leak > 0))
    {
        warn(format!(
            "repairs of this MSR set can LEAK the secret to {}; `regrow plan` shows how",
            count(params.k() - 1, "holder")
        ));
    }
    if params.mode() == Mode::Unconditional && params.d() + 1 >= params.n() {
        warn(
            "this set has no fingerprints and no helper to spare, so a repair could not catch a lying helper",
        );
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn prose_is_refilled_and_commands_are_not() {
        let text =
            "Call them and have\nthem read.\nNext: run\n  regrow repair a b c d e f\n\nDone.\n";
        let narrow =
            "Call them and\nhave them read.\nNext: run\n  regrow repair a b c d e f\n\nDone.\n";
        assert_eq!(
            (super::refill(text, 16), super::refill(text, 110)),
            (narrow.into(), text.into())
        );
    }
}
