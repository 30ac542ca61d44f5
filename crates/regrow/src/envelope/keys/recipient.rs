//! Public keys, and encrypting to them.

#![allow(
    deprecated,
    reason = "age prefers post-quantum keys, but holders have the others too"
)]

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};

use age::stream::StreamWriter;

use super::tokens::{Word, each_word};
use super::{bytes_of, is_weak};
use crate::format::Terms;
use crate::outcome::{Error, Fault, Mistake, Reason, Warning};
use crate::value::Seat;

#[derive(Clone)]
pub(super) enum Key {
    PostQuantum(Box<age::pq::Recipient>),
    X25519(age::x25519::Recipient),
    Ssh(Box<age::ssh::Recipient>),
}

impl Key {
    fn is_weak(&self) -> bool {
        match self {
            Self::PostQuantum(key) => is_weak(&bytes_of(key)),
            Self::X25519(key) => is_weak(&bytes_of(key)),
            Self::Ssh(key) => {
                matches!(&**key, age::ssh::Recipient::SshEd25519(_, point) if point.is_small_order())
            }
        }
    }
}

/// A holder's public key: an age key, post-quantum or not, or an SSH ed25519 key.
///
/// It is displayed in its usual form.
#[derive(Clone)]
pub struct Recipient(pub(super) Key);

impl Recipient {
    /// The key of each issued seat, from a list such as
    ///
    /// ```text
    /// # comment
    /// Ana: age1...
    /// Bo: ssh-ed25519 AAAA... bo@laptop
    /// ```
    ///
    /// Keys go to seats in order, unless each has its holder's name before it.
    pub fn parse_list(text: &[u8], terms: &Terms) -> Result<Vec<Self>, Error> {
        let holder = |lead: &str| {
            let name = lead.trim_matches(|c: char| c.is_whitespace() || ">|:=,;\"'-*".contains(c));
            terms.seat_of(name)
        };
        let mut found: Vec<(Self, usize, Option<Seat>)> = Vec::new();
        each_word(text, |word, lead| {
            let is_comment = lead
                .trim_start_matches(|c: char| c.is_whitespace() || c == '>')
                .starts_with('#');
            // An SSH key's own comment may well be "ben@age1.example".
            if is_comment || lead.ends_with(['@', '.', '/', '_']) {
                return Ok(false);
            }
            let line = word.line;
            let key = take_key(word)
                .transpose()
                .map_err(|mistake| Fault::text(line, mistake))?;
            if key.as_ref().is_some_and(Key::is_weak) {
                return Err(Fault::text(line, Mistake::WeakKey).into());
            }
            if found.len() > usize::from(u8::MAX) {
                return Err(Error::invalid(Reason::TooManyRecipients));
            }
            Ok(key
                .map(|key| found.push((Self(key), line, holder(lead))))
                .is_some())
        })?;

        let count = found.len();
        let n = terms.params().n();
        if count != n {
            return Err(Error::invalid(Reason::RecipientCount {
                holders: n,
                keys: count,
            }));
        }
        if found.iter().all(|(.., seat)| seat.is_some()) {
            found.sort_by_key(|&(.., seat)| seat);
        }
        let check = |((key, line, named), seat): ((Self, usize, Option<Seat>), Seat)| match named {
            Some(named) if named != seat => Err(Fault::text(line, Mistake::MisplacedName).into()),
            _ => Ok(key),
        };
        found
            .into_iter()
            .zip(terms.params().seats())
            .map(check)
            .collect()
    }

    /// What a dealer should know of a `list` of holders' keys.
    pub fn warnings(list: &[Self]) -> Vec<Warning> {
        let different: HashSet<_> = list.iter().map(Self::to_string).collect();
        Vec::from_iter((different.len() < list.len()).then_some(Warning::KeyListedTwice))
    }

    /// Starts an age file in `output`.
    pub fn encrypt<W: Write>(&self, output: W) -> Result<Encrypted<W>, Error> {
        let key: &dyn age::Recipient = match &self.0 {
            Key::PostQuantum(key) => &**key,
            Key::X25519(key) => key,
            Key::Ssh(key) => &**key,
        };
        let encryptor = age::Encryptor::with_recipients(std::iter::once(key));
        let encryptor =
            encryptor.map_err(|_| Fault::Malformed("nothing can be encrypted to this key"))?;
        Ok(Encrypted(
            encryptor.wrap_output(output).map_err(Error::write(0))?,
        ))
    }
}

fn take_key(word: &mut Word<'_>) -> Option<Result<Key, Mistake>> {
    let mistyped = Mistake::MistypedKey;
    let lower = |prefix: &str, word: &mut Word<'_>, len| {
        format!("{prefix}{}", word.run(len, true).to_ascii_lowercase())
    };
    // "age 1" is prose.
    if !word.is_unspaced(4) {
        None
    } else if word.take("AGE1PQ1") {
        Some(
            lower("age1pq1", word, 1952)
                .parse()
                .map(|key| Key::PostQuantum(Box::new(key)))
                .map_err(|_| mistyped),
        )
    } else if word.take("AGE1") {
        let key = lower("age1", word, 58).parse().map(Key::X25519);
        Some(key.map_err(|_| Mistake::MistypedKey))
    } else if word.take("SSH-ED25519") {
        let key = format!("ssh-ed25519 {}", *word.run(68, false)).parse();
        Some(
            key.map(|key| Key::Ssh(Box::new(key)))
                .map_err(|_| Mistake::MistypedSshKey),
        )
    } else if word.take("AGE-SECRET-KEY-") || word.take("BEGINOPENSSHPRIVATEKEY") {
        Some(Err(Mistake::PrivateKeyAsPublic))
    } else if ["SSH-RSA", "SSH-DSS", "ECDSA-SHA2-", "SK-SSH-", "SK-ECDSA-"]
        .iter()
        .any(|kind| word.take(kind))
    {
        Some(Err(Mistake::NotEd25519))
    } else {
        None
    }
}

impl fmt::Display for Recipient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Key::PostQuantum(key) => f.pad(&key.to_string()),
            Key::X25519(key) => f.pad(&key.to_string()),
            Key::Ssh(key) => f.pad(&key.to_string()),
        }
    }
}

impl fmt::Debug for Recipient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Recipient({self})")
    }
}

/// An age file that is being written. It is whole only after [`finish`](Self::finish).
#[must_use]
pub struct Encrypted<W>(StreamWriter<W>);

impl<W: Write> Encrypted<W> {
    /// Ends the file, and gives the output back.
    pub fn finish(self) -> Result<W, Error> {
        self.0
            .finish()
            .and_then(|mut output| output.flush().map(|()| output))
            .map_err(Error::write(0))
    }
}

impl<W: Write> Write for Encrypted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> fmt::Debug for Encrypted<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Encrypted")
    }
}

/// Has `write` fill one age file for each of `recipients`, in `outputs`.
pub(crate) fn encrypt_each<W: Write, T>(
    recipients: &[Recipient],
    outputs: &mut [W],
    write: impl FnOnce(&mut [Encrypted<&mut W>]) -> Result<T, Error>,
) -> Result<T, Error> {
    if outputs.len() != recipients.len() {
        return Err(Error::invalid(Reason::OutputCount {
            given: outputs.len(),
            seats: recipients.len(),
        }));
    }
    let mut files = Vec::new();
    for (place, (recipient, output)) in recipients.iter().zip(outputs).enumerate() {
        files.push(
            recipient
                .encrypt(output)
                .map_err(|error| error.at_output(place))?,
        );
    }
    let result = write(&mut files)?;
    for (place, file) in files.into_iter().enumerate() {
        file.finish().map_err(|error| error.at_output(place))?;
    }
    Ok(result)
}
