//! What a dealer chooses: parameters, a label and the holders' names.

use unicode_normalization::UnicodeNormalization;

use crate::outcome::{Caption, Error, Reason, Warning};
use crate::value::{Mode, Params, Seat};

const LONGEST_LABEL: usize = 255;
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
            label: clean(Caption::Label, label)?,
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
            .map(|name| clean(Caption::HolderName, name.as_ref()));
        let mut holders = names.collect::<Result<Vec<_>, _>>()?;
        let given = holders.len();
        let n = self.params.n();
        if given != n {
            return Err(Error::invalid(Reason::NameCount { given, seats: n }));
        }
        for (i, name) in holders.iter().enumerate() {
            if !name.is_empty() && holders[..i].iter().any(|earlier| same_name(earlier, name)) {
                return Err(Error::invalid(Reason::SameName(name.clone())));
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

    /// The seat whose holder has this name, whatever its case, spacing and accents' composition.
    pub fn seat_of(&self, name: &str) -> Option<Seat> {
        self.params.seats().find(|&seat| {
            self.holder(seat)
                .is_some_and(|holder| same_name(holder, name))
        })
    }

    /// The seat's number and its holder's name, as in `4-dee`, for the name of a file. A name may be in
    /// any script, but it never picks a folder or means something to a shell.
    pub fn slug(&self, seat: Seat) -> String {
        let is_kept = |c: char| c.is_alphanumeric() || !c.is_ascii() && !c.is_whitespace();
        let parts = self.holder(seat).unwrap_or_default().split(|c| !is_kept(c));
        parts
            .filter(|part| !part.is_empty())
            .fold(seat.to_string(), |slug, part| slug + "-" + part)
    }

    /// What may surprise the holders of a set with these terms.
    pub fn warnings(&self) -> Vec<Warning> {
        let params = &self.params;
        let mut warnings = Vec::new();
        if params.d() == params.n() {
            warnings.push(match params.spare() {
                0 => Warning::NothingRepairable { n: params.n() },
                _ => Warning::RepairNeedsSpare { d: params.d() },
            });
        }
        if params.leak(params.k() - 1) > 0 {
            warnings.push(Warning::RepairsLeak {
                holders: params.k() - 1,
            });
        }
        if params.mode() == Mode::Unconditional && params.d() + 1 >= params.n() {
            warnings.push(Warning::LiarUncatchable);
        }
        warnings
    }
}

/// Whether `text` stays text wherever it is shown: it has no control characters, line breaks or
/// overrides of the writing direction. The list is part of the format, so it cannot follow Unicode.
pub(crate) fn is_plain(text: &str) -> bool {
    !text.chars().any(|c| matches!(c, '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'))
}

/// `text` without white space at its ends, if it is fit to be this `caption`.
pub(crate) fn clean(caption: Caption, text: &str) -> Result<String, Error> {
    let text = text.trim();
    let limit = if caption == Caption::Label {
        LONGEST_LABEL
    } else {
        LONGEST_NAME
    };
    if text.len() > limit {
        return Err(Error::invalid(Reason::CaptionTooLong {
            caption,
            len: text.len(),
            limit,
        }));
    }
    if !is_plain(text) {
        return Err(Error::invalid(Reason::CaptionNotPlain(caption)));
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
