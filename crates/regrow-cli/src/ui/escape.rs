//! Users' text stays text: no control character from a file or its name reaches a terminal.

use std::path::Path;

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
        quoted_for_windows(&shown)
    } else {
        shlex::try_quote(&shown).map_or_else(|_| shown.clone(), String::from)
    }
}

/// For cmd and PowerShell, in which a backslash is plain. No file's name has a double quote.
fn quoted_for_windows(path: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || r"\/:._-".contains(c);
    if !path.is_empty() && path.chars().all(is_plain) {
        return path.into();
    }
    // A backslash just before the closing quote would escape it.
    let guard = if path.ends_with('\\') { "." } else { "" };
    format!("\"{path}{guard}\"")
}

#[cfg(test)]
mod tests {
    #[test]
    fn windows_paths_keep_their_backslashes() {
        for (path, typed) in [
            (r"C:\ask\request.txt", r"C:\ask\request.txt"),
            (r"my keys\a&b.txt", r#""my keys\a&b.txt""#),
            (r"my keys\", r#""my keys\.""#),
        ] {
            assert_eq!(super::quoted_for_windows(path), typed);
        }
    }
}
