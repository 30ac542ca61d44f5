//! The check words that the page writes on the first line of a request's key, to show them again.

use serde::Serialize;

use crate::desk::Desk;

/// What starts that line.
pub(crate) const WORDS_NOTE: &str = "# Check words: ";

/// The check words that a key's file claims. Only its user knows whether they saved that file.
#[derive(Serialize)]
pub(crate) struct NotedWords<'a> {
    source: &'a str,
    words: Vec<String>,
}

/// The words on the keys that are in use, if those agree.
pub(crate) fn noted<'a>(desk: &'a Desk<'_>) -> Option<NotedWords<'a>> {
    let on_key = |source| {
        let words = words_in(&desk.input(source)?.bytes(desk.host).ok()?)?;
        Some(NotedWords { source, words })
    };
    let keys = desk.files.keys();
    let mut noted: Vec<_> = keys.names().filter_map(on_key).collect();
    let last = noted.pop()?;
    (!keys.are_in_doubt() && noted.iter().all(|one| one.words == last.words)).then_some(last)
}

fn words_in(key: &[u8]) -> Option<Vec<String>> {
    let line = key
        .strip_prefix(WORDS_NOTE.as_bytes())?
        .split(|&byte| byte == b'\n')
        .next()?;
    let words = str::from_utf8(line).ok()?.split_whitespace();
    Some(words.map(String::from).collect())
}
