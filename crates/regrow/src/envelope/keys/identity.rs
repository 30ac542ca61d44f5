//! Private keys, and decrypting with them.

#![allow(
    deprecated,
    reason = "age prefers post-quantum keys, but holders have the others too"
)]

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use age::armor::ArmoredReader;
use age::secrecy::{ExposeSecret, SecretString};
use age::stream::StreamReader;
use age::{DecryptError, ssh};
use bech32::{Bech32m, Hrp};
use zeroize::Zeroizing;

use super::tokens::{Word, each_word};
use crate::engine::Wanted;
use crate::format::Id;
use crate::format::wire::{Field, Reader, Writer, encode};
use crate::outcome::{Error, Fault, Mistake, Reason};
use crate::support::SecretBytes;
use crate::value::{Purpose, Seat, SetId};

/// age reads a header of any length. A post-quantum recipient takes 1.6 kB of it.
const LONGEST_HEADER: usize = 1 << 18;
const LONGEST_SSH_KEY: usize = 1 << 14;
const TICKET: &str = "REGROW-REQUEST-";
/// The characters of a ticket after its prefix and the separator: 34 bytes and a checksum.
const TICKET_LEN: usize = 61;

/// What an identity remembers of the request that it was made for. It stands in a comment, so that
/// the file is an ordinary age identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ticket {
    pub(crate) purpose: Purpose,
    pub(crate) seat: Option<Seat>,
    pub(crate) request: Id,
    pub(crate) set: Option<SetId>,
}

/// Zeros stand for what is absent, which keeps the length fixed.
impl Field for Ticket {
    fn put(&self, out: &mut Writer) {
        out.put(&self.purpose)
            .put(&self.seat.map_or(0, Seat::get))
            .put(&self.request);
        match &self.set {
            Some(set) => out.put(set),
            None => out.put(&Id::default()),
        };
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        let purpose = from.get()?;
        let seat = Seat::new(from.get()?);
        let request = from.get()?;
        let set = from.get::<Id>()?;
        Ok(Self {
            purpose,
            seat,
            request,
            set: (set != Id::default())
                .then(|| Reader::new(&set).get())
                .transpose()?,
        })
    }
}

/// Private keys: age keys, post-quantum or not, and SSH ed25519 keys.
#[derive(Default)]
pub struct Identity {
    keys: Vec<Box<dyn age::Identity + Send + Sync>>,
    tickets: Vec<Ticket>,
}

impl Identity {
    /// Reads an identity file. `passphrase` is asked only for an SSH key that has one.
    pub fn parse(
        text: &[u8],
        mut passphrase: impl FnMut() -> Option<SecretBytes>,
    ) -> Result<Self, Error> {
        let mut identity = Self::default();
        each_word(text, |word, _| {
            let line = word.line;
            identity
                .take(word, &mut passphrase)
                .map_err(|mistake| Fault::text(line, mistake).into())
        })?;
        if identity.keys.is_empty() {
            return Err(Error::invalid(Reason::NoPrivateKey));
        }
        Ok(identity)
    }

    /// Whether `text` holds a private key, even one that cannot be used.
    pub(crate) fn is_one(text: &[u8]) -> bool {
        !Self::parse(text, || None)
            .is_err_and(|error| error.reason() == Some(&Reason::NoPrivateKey))
    }

    fn take(
        &mut self,
        word: &mut Word<'_>,
        passphrase: &mut impl FnMut() -> Option<SecretBytes>,
    ) -> Result<bool, Mistake> {
        let mistyped = |_| Mistake::MistypedKey;
        let whole = |prefix: &str, word: &mut Word<'_>, len| {
            word.take(prefix)
                .then(|| Zeroizing::new([prefix, &word.run(len, true)].concat()))
        };
        if self.keys.len() + self.tickets.len() > 1024 {
            return Err(Mistake::TooManyKeys);
        } else if let Some(key) = whole("AGE-SECRET-KEY-PQ-1", word, 58) {
            self.keys.push(Box::new(
                key.parse::<age::pq::Identity>().map_err(mistyped)?,
            ));
        } else if let Some(key) = whole("AGE-SECRET-KEY-1", word, 58) {
            self.keys.push(Box::new(
                key.parse::<age::x25519::Identity>().map_err(mistyped)?,
            ));
        } else if let Some(ticket) = whole(&format!("{TICKET}1"), word, TICKET_LEN) {
            let ticket = bech32::decode(&ticket)
                .ok()
                .and_then(|(_, bytes)| Reader::all(&bytes, Reader::get).ok());
            self.tickets.push(ticket.ok_or(Mistake::MistypedTicket)?);
        } else if word.take("BEGINOPENSSHPRIVATEKEY-") {
            self.keys.push(Box::new(ssh_key(word, passphrase)?));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The text of a request's identity.
    pub(crate) fn text(key: &SecretString, ticket: &Ticket) -> SecretBytes {
        let line = bech32::encode_upper::<Bech32m>(Hrp::parse_unchecked(TICKET), &encode(ticket));
        let line = line.expect("a ticket is short");
        let purpose = ticket.purpose;
        let comment =
            format!("# PRIVATE: the key of one regrow {purpose}. Send it to nobody.\n# {line}\n");
        let mut text = SecretBytes::from(comment.into_bytes());
        text.extend_from_slice(key.expose_secret().as_bytes());
        text.push(b'\n');
        text
    }

    /// Adds the keys of `other`.
    pub fn merge(&mut self, other: Self) {
        self.keys.extend(other.keys);
        self.tickets.extend(other.tickets);
    }

    /// What this identity's request was for, if it belongs to exactly one.
    pub fn purpose(&self) -> Option<Purpose> {
        self.only_ticket().map(|ticket| ticket.purpose)
    }

    fn only_ticket(&self) -> Option<&Ticket> {
        self.tickets
            .first()
            .filter(|first| self.tickets.iter().all(|ticket| ticket == *first))
    }

    /// The request that this identity was made for, which must be for `purpose`.
    pub(crate) fn ticket(&self, purpose: Purpose) -> Result<Option<&Ticket>, Error> {
        match self.only_ticket() {
            Some(Ticket { purpose: own, .. }) if *own != purpose => {
                Err(Error::refused(Reason::IdentityForOtherPurpose {
                    made_for: *own,
                    used_for: purpose,
                }))
            }
            ticket => Ok(ticket),
        }
    }

    /// The pieces that answer this identity's request; any, if it has none.
    pub fn wanted(&self) -> Result<Wanted, Error> {
        let wanted = |ticket: &Ticket| Wanted {
            set: ticket.set,
            seat: ticket.seat,
            request: Some(ticket.request),
        };
        Ok(self
            .ticket(Purpose::Repair)?
            .map_or_else(Wanted::any, wanted))
    }

    /// Opens an age file, binary or armored.
    pub fn decrypt<R: Read + Seek>(&self, mut file: R) -> Result<Decrypted<R>, Error> {
        file.rewind().map_err(|error| Fault::io(&error))?;
        let allowance = Arc::new(AtomicUsize::new(LONGEST_HEADER));
        let reader = ArmoredReader::new(Rationed {
            file,
            allowance: allowance.clone(),
        });
        let keys = self.keys.iter().map(|key| &**key as &dyn age::Identity);
        match age::Decryptor::new_buffered(reader).and_then(|decryptor| decryptor.decrypt(keys)) {
            Ok(reader) => {
                allowance.store(usize::MAX, Relaxed);
                Ok(Decrypted(reader))
            }
            Err(DecryptError::NoMatchingKeys) => Err(Fault::OtherKey.into()),
            Err(DecryptError::Io(error)) => Err(Fault::io(&error).into()),
            Err(_) => Err(Fault::DamagedHeader.into()),
        }
    }
}

fn ssh_key(
    word: &mut Word<'_>,
    passphrase: &mut impl FnMut() -> Option<SecretBytes>,
) -> Result<ssh::Identity, Mistake> {
    while word.take("-") {}
    let run = word.clone().run(LONGEST_SSH_KEY, false);
    let body = run.split('-').next().unwrap_or_default();
    word.run(body.len(), false);
    let mut pem = SecretBytes::from(b"-----BEGIN OPENSSH PRIVATE KEY-----\n".to_vec());
    for line in body
        .as_bytes()
        .chunks(70)
        .chain([&b"-----END OPENSSH PRIVATE KEY-----"[..]])
    {
        pem.extend_from_slice(line);
        pem.push(b'\n');
    }
    let key = match ssh::Identity::from_buffer(&*pem, None) {
        Ok(key @ ssh::Identity::Unencrypted(_)) => key,
        Ok(ssh::Identity::Encrypted(key)) => {
            let passphrase = passphrase().ok_or(Mistake::NoPassphrase)?;
            let passphrase =
                std::str::from_utf8(&passphrase).map_err(|_| Mistake::PassphraseNotUtf8)?;
            key.decrypt(passphrase.into())
                .map_err(|_| Mistake::WrongPassphrase)?
                .into()
        }
        Ok(ssh::Identity::Unsupported(_)) => {
            return Err(Mistake::UnusableSshKey);
        }
        Err(_) => return Err(Mistake::MistypedSshKey),
    };
    // The `rsa` crate does not decrypt in constant time.
    match ssh::Recipient::try_from(key.clone()) {
        Ok(ssh::Recipient::SshEd25519(..)) => Ok(key),
        _ => Err(Mistake::NotEd25519),
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Identity({} keys)", self.keys.len())
    }
}

/// A file of which only so much may be read, until its header has ended.
struct Rationed<R> {
    file: R,
    allowance: Arc<AtomicUsize>,
}

impl<R: Read> Read for Rationed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let spend = |left: usize| {
            if left == usize::MAX {
                Some(left)
            } else {
                left.checked_sub(count)
            }
        };
        let spent = self.allowance.fetch_update(Relaxed, Relaxed, spend);
        spent
            .map(|_| count)
            .map_err(|_| io::Error::other("its age header is longer than 256 KiB"))
    }
}

impl<R: Seek> Seek for Rationed<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// The plain contents of an age file.
pub struct Decrypted<R>(StreamReader<ArmoredReader<io::BufReader<Rationed<R>>>>);

fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::InvalidData => {
            io::Error::new(error.kind(), "its encryption is damaged or cut off")
        }
        _ => error,
    }
}

impl<R: Read> Read for Decrypted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(explain)
    }
}

impl<R: Read + Seek> Seek for Decrypted<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to).map_err(explain)
    }
}

impl<R> fmt::Debug for Decrypted<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Decrypted")
    }
}
