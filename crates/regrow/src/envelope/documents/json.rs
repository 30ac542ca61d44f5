//! The strings of a JSON file, such as the exports of Bitwarden and 1Password.
//!
//! No tree is built, so a large export costs no more than its strings. Several values may follow one
//! another, as in a log.

use super::budget::{DEEPEST_ELEMENT, check_depth};
use super::unpacker::{Outcome, Unpacker};
use super::{DocumentFault, DocumentFormat, Step};

/// The key by which Bitwarden checks the password of an encrypted export.
const ENCRYPTED_EXPORT: &str = "encKeyValidation_DO_NOT_EDIT";

enum Token<'a> {
    Mark(char),
    /// With its escapes still in it.
    String(&'a str),
    /// A number, `true`, `false` or `null`.
    Literal,
    /// What JSON does not have.
    Stray,
}

enum Container {
    List { item: usize },
    Object { key: Option<Step>, awaits_key: bool },
}

pub(super) fn read(unpacker: &mut Unpacker, source: &str) -> Outcome {
    if tokens(source).any(|token| matches!(token, Token::Stray)) {
        return unpacker.text(source.as_bytes());
    }
    let mut open = Vec::new();
    for token in tokens(source) {
        match (token, open.last_mut()) {
            (Token::Mark('['), _) => open.push(Container::List { item: 1 }),
            (Token::Mark('{'), _) => open.push(Container::Object {
                key: None,
                awaits_key: true,
            }),
            (Token::Mark(']' | '}'), _) => drop(open.pop()),
            (Token::Mark(','), Some(Container::List { item })) => *item += 1,
            (Token::Mark(','), Some(Container::Object { awaits_key, .. })) => *awaits_key = true,
            (Token::String(name), Some(Container::Object { key, awaits_key })) if *awaits_key => {
                if name == ENCRYPTED_EXPORT {
                    return Err(DocumentFault::Encrypted(DocumentFormat::Export));
                }
                *key = Step::field(name);
                *awaits_key = false;
            }
            (Token::String(value), _) => {
                let steps = open.iter().filter_map(|container| match container {
                    Container::List { item } => Some(Step::Item(*item)),
                    Container::Object { key, .. } => key.clone(),
                });
                unpacker.value(steps, &unescape(value))?;
            }
            _ => {}
        }
        check_depth(open.len(), DEEPEST_ELEMENT)?;
    }
    Ok(())
}

fn tokens(mut rest: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (token, len) = match rest.chars().next()? {
            mark @ ('[' | ']' | '{' | '}' | ',' | ':') => (Token::Mark(mark), 1),
            '"' => match string_len(&rest[1..]) {
                Some(len) => (Token::String(&rest[1..=len]), len + 2),
                None => (Token::Stray, rest.len()),
            },
            _ => {
                let len = rest
                    .find(|c: char| c.is_whitespace() || ",]}".contains(c))
                    .unwrap_or(rest.len());
                let word = &rest[..len];
                let is_literal =
                    matches!(word, "true" | "false" | "null") || word.parse::<f64>().is_ok();
                (
                    if is_literal {
                        Token::Literal
                    } else {
                        Token::Stray
                    },
                    len,
                )
            }
        };
        rest = &rest[len..];
        Some(token)
    })
}

/// How far it is to the closing quote.
fn string_len(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let mut chars = after.chars();
        text.extend(chars.next().map(|escape| match escape {
            'n' | 'f' => '\n',
            'r' => '\r',
            't' => '\t',
            'b' => '\u{8}',
            // Halves of surrogate pairs are not joined, as no share has such a character.
            'u' => {
                let digits: String = chars.by_ref().take(4).collect();
                let code = u32::from_str_radix(&digits, 16).ok();
                code.and_then(char::from_u32).unwrap_or('?')
            }
            other => other,
        }));
        rest = chars.as_str();
    }
    text + rest
}
