//! The key that is split, and the lock that the owner keeps.

use std::fmt;
use std::io::Write;

use age::secrecy::ExposeSecret;

use super::attributes::Time;
use super::pack::Packer;
use crate::envelope::keys::{Identity, OneTimeKey, Recipient};
use crate::envelope::text::chars::Chars;
use crate::format::wire::is_plain;
use crate::format::{Set, Terms};
use crate::outcome::{Error, Reason};
use crate::support::SecretBytes;
use crate::value::{Params, SecretId};

pub(crate) const KEY_COMMENT: &str =
    "# PRIVATE: the key of a regrow box. It opens every box alone, with no share.";
const LOCK_COMMENT: &str = "# The lock of a regrow box. It opens nothing, but whoever has it can make a box\n\
                            # that your heirs will take for yours. Keep it to yourself.";

/// A fresh key for boxes. It is the secret that is split, with [`Terms::for_box`].
pub struct Key {
    secret: SecretBytes,
    recipient: Recipient,
}

impl Key {
    /// Makes one.
    pub fn generate() -> Self {
        let (public, line) = OneTimeKey::generate();
        let mut secret = SecretBytes::new();
        secret.extend_from_slice(line.expose_secret().as_bytes());
        secret.push(b'\n');
        Self {
            secret,
            recipient: public.recipient(),
        }
    }

    /// What is split: an age identity, as its usual line of text.
    pub fn secret(&self) -> &[u8] {
        &self.secret
    }

    /// Its lock, which says that the key was split into `set`, or by the policy that `set` belongs to.
    pub fn lock(&self, set: &Set) -> Lock {
        Lock {
            recipient: self.recipient.clone(),
            label: set.terms().label().map(String::from),
            owner: set.terms().owner().map(String::from),
            secret_id: set.secret_id(),
        }
    }

    /// An identity file, for an owner who chooses to keep the key. It serves as a lock too.
    pub fn to_text(&self, set: &Set) -> SecretBytes {
        let comments = format!("{KEY_COMMENT}\n{}", self.lock(set).comments());
        let mut text = SecretBytes::from(comments.into_bytes());
        text.extend_from_slice(&self.secret);
        text
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key")
    }
}

/// What it takes to make a box. What it says of its set comes from its comments, which nothing checks.
///
/// It is displayed as its file, which `age -R` takes too.
#[derive(Clone)]
pub struct Lock {
    recipient: Recipient,
    label: Option<String>,
    owner: Option<String>,
    secret_id: Option<SecretId>,
}

impl Lock {
    /// Reads a lock, or takes it from the key.
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let recipient = match Identity::parse(text, || None) {
            Ok(key) if !key.has_ticket() => key.lock(),
            _ => match Recipient::parse_list(text, &Terms::new(Params::solo(1))) {
                Err(error) if error.reason().is_none() => return Err(error),
                list => list.ok().and_then(|mut list| list.pop()),
            },
        };
        let recipient = recipient.filter(Recipient::is_post_quantum);
        Ok(Self {
            recipient: recipient.ok_or_else(|| Error::invalid(Reason::NotALock))?,
            label: comment(text, "# Label:"),
            owner: comment(text, "# Owner:"),
            secret_id: comment(text, "# Secret id:").and_then(|id| id.parse().ok()),
        })
    }

    /// The label of its set.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The owner of its set.
    pub fn owner(&self) -> Option<&str> {
        self.owner.as_deref()
    }

    /// The secret id of its set, and of all that are reshared from it.
    pub fn secret_id(&self) -> Option<SecretId> {
        self.secret_id
    }

    /// Starts a box in `output` that is dated `now`.
    pub fn pack<W: Write>(&self, now: Time, output: W) -> Result<Packer<W>, Error> {
        Ok(Packer::new(self.recipient.encrypt(output)?, now))
    }

    fn comments(&self) -> String {
        let id = self.secret_id.map(|id| id.to_string());
        let all = [
            ("Label", &self.label),
            ("Owner", &self.owner),
            ("Secret id", &id),
        ];
        let lines = all.map(|(name, value)| Some(format!("# {name}: {}\n", value.as_ref()?)));
        lines.into_iter().flatten().collect()
    }
}

/// The rest of the first line that has `lead`. No other part of `text`, which may be a key, is copied.
fn comment(text: &[u8], lead: &str) -> Option<String> {
    let mut chars = Chars::new(text).map(|(c, _)| c);
    let mut rest = lead;
    while !rest.is_empty() {
        let c = chars.next()?;
        rest = (rest.strip_prefix(c).or(lead.strip_prefix(c))).unwrap_or(lead);
    }
    let line = chars.take_while(|&c| c != '\n' && c != '\r').take(256);
    let line = String::from_iter(line).trim().to_owned();
    (is_plain(&line) && !line.contains("AGE-SECRET-KEY")).then_some(line)
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{LOCK_COMMENT}\n{}{}", self.comments(), self.recipient)
    }
}

impl fmt::Debug for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lock")
            .field("secret_id", &self.secret_id)
            .finish_non_exhaustive()
    }
}
