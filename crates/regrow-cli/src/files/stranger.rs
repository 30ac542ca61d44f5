//! What to say of a file that was given as a regrow file, and is something else.

use regrow::foreign::Share;
use regrow::keys::Identity;

/// What `start`, the beginning of such a file, seems to be, and what to do about it.
pub(crate) fn advice(start: &[u8]) -> Option<String> {
    let has = |words: &[u8]| {
        start
            .windows(words.len())
            .any(|window| window.eq_ignore_ascii_case(words))
    };
    let is_group = |word: &[u8]| word.len() == 5 && word.iter().all(u8::is_ascii_alphanumeric);
    let is_data = |line: &[u8]| {
        line.split(u8::is_ascii_whitespace)
            .filter(|word| is_group(word))
            .count()
            == 12
    };
    let advice = if start.starts_with(b"%PDF") {
        "it is a PDF. If it is a sheet, `pdftotext -layout` gives its share as text"
    } else if start.starts_with(b"\x89PNG") || start.starts_with(b"\xff\xd8\xff") {
        "it is a picture. If it is of a sheet, `regrow scan` reads it"
    } else if Identity::parse(start, || None).is_ok() {
        "it is a private key, which goes after -i. If someone sent it to you, they must make a new request"
    } else if has(b"Content-Transfer-Encoding: base64") {
        "it is an encoded mail. Save its attachment, or copy its text into a file"
    } else if start.split(|&byte| byte == b'\n').any(is_data) {
        "it looks like regrow's text without its BEGIN and END lines, which are needed"
    } else {
        let format = Share::recognise(start).ok()??.header().format();
        return Some(format!(
            "it is a {format} share. That tool combines it; to help with a repair, see `regrow foreign join`"
        ));
    };
    Some(advice.into())
}
