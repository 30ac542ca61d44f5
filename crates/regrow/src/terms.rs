//! What a dealer chooses: parameters, a label and the holders' names.

use unicode_normalization::UnicodeNormalization;

use crate::{Error, ErrorKind, Params, Seat};

pub(crate) const LONGEST_LABEL: usize = 255;
pub(crate) const LONGEST_NAME: usize = 128;

/// What a dealer chooses. All of it is public, and stands in every share and piece.
///
/// ```
/// use regrow::{Params, Seat, Terms};
///
/// let terms = Terms::new(Params::new(2, 3)?).with_label("root CA")?.with_holders(["Ana", "Bo", "千代"])?;
/// assert_eq!(terms.holder(Seat::new(3).unwrap()), Some("千代"));
/// # Ok::<(), regrow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    pub(crate) params: Params,
    pub(crate) label: String,
    /// Empty, or one entry for each issued seat, of which at least one is not empty.
    pub(crate) holders: Vec<String>,
}

impl Terms {
    /// Terms with no label and no names.
    pub fn new(params: Params) -> Self {
        Self {
            params,
            label: String::new(),
            holders: Vec::new(),
        }
    }

    /// Says what the secret is: one line of up to 255 bytes.
    pub fn with_label(self, label: &str) -> Result<Self, Error> {
        Ok(Self {
            label: clean("the label", label, LONGEST_LABEL)?,
            ..self
        })
    }

    /// Names the holders of the `n` issued seats, in order: different names of up to 128 bytes.
    /// An empty name leaves its seat unnamed.
    pub fn with_holders(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let names = names
            .into_iter()
            .map(|name| clean("a name", name.as_ref(), LONGEST_NAME));
        let mut holders = names.collect::<Result<Vec<_>, _>>()?;
        let (given, n) = (holders.len(), self.params.n());
        if given != n {
            return Err(
                ErrorKind::Invalid(format!("{given} names were given for {n} seats")).into(),
            );
        }
        for (i, name) in holders.iter().enumerate() {
            if !name.is_empty() && holders[..i].iter().any(|earlier| same_name(earlier, name)) {
                return Err(ErrorKind::Invalid(format!("two holders are named \"{name}\"")).into());
            }
        }
        if holders.iter().all(String::is_empty) {
            holders.clear();
        }
        Ok(Self { holders, ..self })
    }

    /// The parameters.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The label, if there is one. It holds no control characters.
    pub fn label(&self) -> Option<&str> {
        Some(self.label.as_str()).filter(|label| !label.is_empty())
    }

    /// The name of `seat`'s holder, if there is one. It holds no control characters.
    pub fn holder(&self, seat: Seat) -> Option<&str> {
        self.holders
            .get(seat.index())
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }
}

/// Whether `text` stays text wherever it is shown: it has no control characters, line breaks or
/// overrides of the writing direction. The list is part of the format, so it cannot follow Unicode.
pub(crate) fn is_plain(text: &str) -> bool {
    !text.chars().any(|c| matches!(c, '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'))
}

pub(crate) fn clean(what: &str, text: &str, longest: usize) -> Result<String, Error> {
    let text = text.trim();
    if text.len() > longest {
        let problem = format!(
            "{what} is {} bytes long, but the limit is {longest}",
            text.len()
        );
        return Err(ErrorKind::Invalid(problem).into());
    }
    if !is_plain(text) {
        return Err(ErrorKind::Invalid(format!(
            "{what} holds a control character or a line break"
        ))
        .into());
    }
    Ok(text.to_owned())
}

/// Text as people compare it: whatever the case, the spacing and the composition of accents.
pub(crate) fn folded(text: &str) -> String {
    text.nfkd()
        .flat_map(char::to_uppercase)
        .filter(|c| !c.is_whitespace())
        .collect()
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}
