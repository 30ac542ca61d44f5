//! The values of an XML file, such as KeePass's export.

use super::budget::{DEEPEST_ELEMENT, check_depth};
use super::markup::{Dialect, Token, Tokens};
use super::sniff::{self, Kind};
use super::unpacker::{Outcome, Unpacker};
use super::{Step, codings, office};

/// The elements in which KeePass, Evernote and Apple's property lists keep files, in base64.
const FILE_ELEMENTS: [&str; 2] = ["Binary", "data"];

pub(super) fn read(unpacker: &mut Unpacker, source: &str) -> Outcome {
    let mut tokens = Tokens::new(source, Dialect::Xml);
    let mut open: Vec<&str> = Vec::new();
    let mut value = String::new();
    let mut line = 1;
    let mut value_line = 1;
    loop {
        let before = tokens.rest();
        let token = tokens.next();
        let passed = &before[..before.len() - tokens.rest().len()];
        line += passed.bytes().filter(|&byte| byte == b'\n').count();
        if let Some(Token::Text(text)) = &token {
            value.push_str(text);
            continue;
        }
        read_value(
            unpacker,
            open.last().copied().unwrap_or_default(),
            value_line,
            &value,
        )?;
        value.clear();
        value_line = line;
        match token {
            Some(Token::Open(tag)) if open.is_empty() && office::is_flat_root(tag.name) => {
                return office::read_xml(unpacker, source);
            }
            Some(Token::Open(tag)) => {
                for (name, value) in tag
                    .attributes()
                    .filter(|(name, _)| !name.starts_with("xmlns"))
                {
                    read_value(unpacker, name, line, &value)?;
                }
                if !tag.is_empty {
                    open.push(tag.name);
                    check_depth(open.len(), DEEPEST_ELEMENT)?;
                }
            }
            Some(_) => drop(open.pop()),
            None => return Ok(()),
        }
    }
}

fn read_value(unpacker: &mut Unpacker, name: &str, line: usize, value: &str) -> Outcome {
    let steps = || {
        [Some(Step::Line(line)), Step::field(name)]
            .into_iter()
            .flatten()
    };
    let is_base64 = |byte: u8| byte.is_ascii_alphanumeric() || b"+/= \t\n".contains(&byte);
    if FILE_ELEMENTS.contains(&name) && value.bytes().all(is_base64) {
        let file = codings::base64(value.as_bytes());
        // A Vault key is base64 too, but of bytes that are no file.
        let kind = sniff::kind(&file);
        if kind != Kind::Unknown && (kind != Kind::Text || str::from_utf8(&file).is_ok()) {
            return unpacker.at(steps(), |unpacker| unpacker.file_of_kind(kind, &file));
        }
    }
    unpacker.value(steps(), value)
}
