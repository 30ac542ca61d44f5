//! The tags and text of HTML and XML. Nothing is refused, as mail programs write all sorts.
//!
//! A document's own entities are never expanded, and nothing that it links to is fetched.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Html,
    Xml,
}

pub(super) enum Token<'a> {
    Open(Tag<'a>),
    Close(&'a str),
    /// With its entities resolved.
    Text(Cow<'a, str>),
}

pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    /// Whether it closes itself.
    pub(super) is_empty: bool,
    attributes: &'a str,
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    dialect: Dialect,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a str, dialect: Dialect) -> Self {
        Self {
            rest: source,
            dialect,
        }
    }

    /// What has not been read yet.
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// Takes all up to and with `end`, or all that is left, and returns it without `end`.
    fn take_until(&mut self, end: &str) -> &'a str {
        let (taken, rest) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = rest;
        taken
    }

    fn take_prefix(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take_tag(&mut self) -> Tag<'a> {
        let name_len = self
            .rest
            .find(|c: char| c.is_whitespace() || c == '>' || c == '/');
        let (name, rest) = self.rest.split_at(name_len.unwrap_or(self.rest.len()));
        let mut quote = None;
        let mut after_equals = false;
        let end = rest.bytes().position(|byte| {
            match (quote, byte) {
                (None, b'>') => return true,
                (None, b'"' | b'\'') if after_equals => quote = Some(byte),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            after_equals = byte == b'=' || after_equals && byte.is_ascii_whitespace();
            false
        });
        let attributes = &rest[..end.unwrap_or(rest.len())];
        self.rest = rest.get(attributes.len() + 1..).unwrap_or_default();
        Tag {
            name,
            is_empty: attributes.ends_with('/'),
            attributes,
        }
    }

    /// Goes on to the end of an element whose content is not markup and is not shown.
    fn skip_content(&mut self, name: &str) {
        let closes = |&at: &usize| {
            self.rest[at + 2..]
                .get(..name.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(name))
        };
        let end = self.rest.match_indices("</").map(|(at, _)| at).find(closes);
        self.rest = &self.rest[end.unwrap_or(self.rest.len())..];
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            if self.take_prefix("<!--") {
                self.take_until("-->");
            } else if self.take_prefix("<![CDATA[") {
                return Some(Token::Text(self.take_until("]]>").into()));
            } else if self.take_prefix("<!") || self.take_prefix("<?") {
                let declaration = self.take_until(">");
                if declaration.starts_with("DOCTYPE")
                    && declaration.contains('[')
                    && !declaration.ends_with(']')
                {
                    self.take_until("]>");
                }
            } else if self.take_prefix("</") {
                return Some(Token::Close(self.take_until(">").trim()));
            } else {
                break;
            }
        }
        let mut chars = self.rest.chars();
        let first = chars.next()?;
        if first == '<'
            && chars
                .as_str()
                .starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            self.rest = chars.as_str();
            let tag = self.take_tag();
            let is_unshown = ["script", "style", "title"]
                .iter()
                .any(|name| tag.name.eq_ignore_ascii_case(name));
            if self.dialect == Dialect::Html && is_unshown && !tag.is_empty {
                self.skip_content(tag.name);
            }
            return Some(Token::Open(tag));
        }
        let len = chars
            .as_str()
            .find('<')
            .map_or(self.rest.len(), |at| at + first.len_utf8());
        let (text, rest) = self.rest.split_at(len);
        self.rest = rest;
        Some(Token::Text(resolve_entities(text)))
    }
}

impl<'a> Tag<'a> {
    /// The name and the value of each attribute that has one.
    pub(super) fn attributes(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        let mut rest = self.attributes;
        std::iter::from_fn(move || {
            let (before, after) = rest.split_once('=')?;
            let name = before.split_whitespace().next_back().unwrap_or_default();
            let after = after.trim_start();
            let split = match after.chars().next() {
                Some(quote @ ('"' | '\'')) => after[1..].split_once(quote),
                _ => after.split_once(char::is_whitespace),
            };
            let (value, following) = split.unwrap_or((after, ""));
            rest = following;
            Some((name, resolve_entities(value)))
        })
    }
}

fn resolve_entities(text: &str) -> Cow<'_, str> {
    let Some((before, rest)) = text.split_once('&') else {
        return text.into();
    };
    let mut resolved = before.to_owned();
    for piece in rest.split('&') {
        let name_len = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '#');
        let (name, after) = piece.split_at(name_len.unwrap_or(piece.len()));
        match entity(name) {
            Some(c) => {
                resolved.push(c);
                resolved.push_str(after.strip_prefix(';').unwrap_or(after));
            }
            None => {
                resolved.push('&');
                resolved.push_str(piece);
            }
        }
    }
    resolved.into()
}

/// Only the entities that can stand in a share or a key, or space it. Others are left as they are.
fn entity(name: &str) -> Option<char> {
    if let Some(number) = name.strip_prefix('#') {
        let code = match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => number.parse(),
        };
        return match code.ok()? {
            // Browsers take these as Windows-1252.
            0x96 | 0x97 => Some('\u{2014}'),
            code => char::from_u32(code),
        };
    }
    Some(match name {
        "amp" | "AMP" => '&',
        "lt" | "LT" => '<',
        "gt" | "GT" => '>',
        "quot" | "QUOT" | "ldquo" | "rdquo" | "bdquo" => '"',
        "apos" | "lsquo" | "rsquo" => '\'',
        "nbsp" | "ensp" | "emsp" | "thinsp" | "numsp" | "hairsp" => '\u{a0}',
        "shy" | "zwnj" | "zwj" | "lrm" | "rlm" | "ZeroWidthSpace" | "NoBreak" => '\u{200b}',
        "hyphen" | "dash" | "minus" => '-',
        "ndash" => '\u{2013}',
        "mdash" => '\u{2014}',
        "NewLine" => '\n',
        "Tab" => '\t',
        "plus" => '+',
        "sol" => '/',
        "equals" => '=',
        "colon" => ':',
        "comma" => ',',
        "period" => '.',
        "lowbar" => '_',
        _ => return None,
    })
}
