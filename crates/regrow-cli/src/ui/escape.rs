//! Users' text stays text: no control character from a file or its name reaches a terminal.

use std::path::Path;

use crate::os::windows_syntax;

/// Whether `c` could move the cursor or turn the text round.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with anything unsafe spelt out.
pub(crate) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match is_unsafe(c) {
            true => plain.extend(c.escape_default()),
            false => plain.push(c),
        }
    }
    plain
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
    if cfg!(windows) {
        windows_syntax::quoted(&shown)
    } else {
        shlex::try_quote(&shown).map_or_else(|_| shown.clone(), String::from)
    }
}
