//! Private keys, and decrypting with them.

#![allow(
    deprecated,
    reason = "age prefers post-quantum keys, but holders have the others too"
)]

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;
use std::io::{Cursor, Read, Seek};

use age::DecryptError;
use age::secrecy::{ExposeSecret, SecretString};
use bech32::{Bech32m, Hrp};
use regrow_core::engine::Wanted;
use regrow_core::format::wire::{Reader, encode};
use regrow_core::format::{SEAL_COMMENT, SealId};
use regrow_core::outcome::{Error, ErrorKind, Fault, Mistake, Reason};
use regrow_core::support::{SecretBytes, read_whole};
use regrow_core::value::{Kind, Purpose};
use zeroize::Zeroizing;

use super::grammar::KeyFileKind;
use super::plugins::PluginPermission;
use super::recipient::Key;
use super::ticket::{LEN as TICKET_LEN, PREFIX as TICKET};
use super::tokens::{Word, each_word, has_letters};
use super::{
    Decrypted, Keeping, LONGEST_FILE, Opener, Plugins, Recipient, Ticket, decrypt, is_encrypted,
    ssh, unusable,
};
use crate::text::armor;

/// The highest scrypt work factor accepted: memory is 2^this KiB. age's own choice is 18.
const MOST_WORK: u8 = 22;
const MOST_KEYS: usize = 1024;

/// Private keys: age keys, post-quantum or not, SSH ed25519 keys, and those of age plugins.
#[derive(Default)]
pub struct Identity {
    keys: Vec<PrivateKey>,
    tickets: Vec<Ticket>,
    /// `Some` if the file's comments mark it as a box key, with the seal id if they give one.
    of_box: Option<Option<SealId>>,
    /// The names of the plugins that some of the keys need.
    plugins: BTreeSet<String>,
    /// The plugins that are not installed. Their keys are left out of `keys`.
    missing_plugins: BTreeSet<String>,
}

struct PrivateKey {
    key: Box<dyn age::Identity + Send + Sync>,
    /// `None` for a plugin's key, since a plugin does not reveal the public key.
    public: Option<Recipient>,
    /// Whether this is a request's one-time key: a post-quantum key that follows a ticket.
    is_one_time: bool,
}

/// Every private key that is parsed or named, and every ticket, begins with words that have one of these.
const KEY_LETTERS: [&[u8; 8]; 5] = [
    b"AGESECRE",
    b"AGEPLUGI",
    b"PRIVATEK",
    b"PUTTYUSE",
    b"OWREQUES",
];

impl PrivateKey {
    fn opener(&self) -> Opener {
        match &self.public {
            _ if self.is_one_time => Opener::OneTime,
            Some(public) => Opener::Lasting(public.clone()),
            None => Opener::Plugin,
        }
    }
}

impl Identity {
    /// Reads an identity file. `passphrase` is called only if the file, or an SSH key in it, is
    /// encrypted.
    ///
    /// Runs no age plugin. Use `regrow::inputs::identity` to allow plugins.
    pub fn parse(
        text: &[u8],
        passphrase: impl FnMut() -> Option<SecretBytes>,
    ) -> Result<Self, Error> {
        Self::parse_with(text, passphrase, None)
    }

    #[doc(hidden)]
    pub fn parse_with(
        text: &[u8],
        mut passphrase: impl FnMut() -> Option<SecretBytes>,
        plugins: Option<&Plugins>,
    ) -> Result<Self, Error> {
        let permission = PluginPermission::of(plugins);
        if is_encrypted(text) && !text.starts_with(b"-") {
            // age authenticates every byte of a binary file, so only the plaintext needs the
            // grammar check.
            return Self::parse_plain(
                &unlock(text, 1, &mut passphrase)?,
                &mut passphrase,
                &permission,
            );
        }
        let plain = Self::parse_plain(text, &mut passphrase, &permission);
        let is_keyless = plain.as_ref().is_err_and(holds_no_private_key);
        match is_keyless
            .then(|| armor::blocks(text).into_iter().next())
            .flatten()
            .transpose()?
        {
            Some(block) => Self::parse_plain(
                &unlock(&block.bytes, block.line, &mut passphrase)?,
                &mut passphrase,
                &permission.within(text, KeyFileKind::LockedIdentity),
            ),
            None => plain,
        }
    }

    fn parse_plain(
        text: &[u8],
        passphrase: &mut impl FnMut() -> Option<SecretBytes>,
        permission: &PluginPermission<'_>,
    ) -> Result<Self, Error> {
        let permission = permission.within(text, KeyFileKind::Identity);
        let mut identity = Self::default();
        let mut unusable = unusable::is_der(text).then(|| Fault::text(1, Mistake::Pkcs8Key));
        let mut last_ticket = None;
        each_word(text, |word, _| {
            let line = word.line;
            if let Some(key) = word.plugin_identity() {
                if !word.is_in_comment {
                    identity.take_plugin_key(&key, line, &permission)?;
                }
                return Ok(true);
            }
            if unusable.is_none() {
                unusable = unusable::as_private(word).map(|mistake| Fault::text(line, mistake));
            }
            let tickets = identity.tickets.len();
            let is_taken = identity.take(word, passphrase);
            if identity.tickets.len() > tickets {
                last_ticket = Some(line);
            }
            is_taken.map_err(|mistake| Fault::text(line, mistake).into())
        })?;
        if identity.keys.is_empty() {
            identity.require_plugins()?;
            // A request's key follows its ticket, so a ticket with no key means a truncated file.
            let unusable =
                unusable.or(last_ticket.map(|line| Fault::text(line, Mistake::MistypedKey)));
            return Err(unusable.map_or_else(|| Error::invalid(Reason::NoPrivateKey), Error::from));
        }
        let seal = super::comment(text, SEAL_COMMENT).and_then(|id| SealId::parse(&id));
        let is_of_box = seal.is_some() || super::comment(text, super::BOX_KEY_COMMENT).is_some();
        identity.of_box = is_of_box.then_some(seal);
        Ok(identity)
    }

    /// Whether `text` holds a private key, even one that cannot be used.
    #[doc(hidden)]
    pub fn is_one(text: &[u8]) -> bool {
        // Parsing tries every word, which takes a hundred times as long as this.
        let may_be_one = unusable::is_der(text) || has_letters(text, &KEY_LETTERS);
        let parse = || Self::parse_plain(text, &mut || None, &PluginPermission::of(None));
        may_be_one && !parse().is_err_and(|error| holds_no_private_key(&error))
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
        if self.keys.len() + self.tickets.len() > MOST_KEYS {
            return Err(Mistake::TooManyKeys);
        } else if let Some(key) = whole("AGE-SECRET-KEY-PQ-1", word, 58) {
            let key = key.parse::<age::pq::Identity>().map_err(mistyped)?;
            let one_time = self.keys.iter().filter(|key| key.is_one_time).count();
            self.keys.push(PrivateKey {
                public: Some(Recipient::post_quantum(key.to_public())),
                key: Box::new(key),
                is_one_time: self.tickets.len() > one_time,
            });
        } else if let Some(key) = whole("AGE-SECRET-KEY-1", word, 58) {
            let key = key.parse::<age::x25519::Identity>().map_err(mistyped)?;
            self.push_lasting(Some(Key::X25519(key.to_public())), key);
        } else if let Some(ticket) = whole(&format!("{TICKET}1"), word, TICKET_LEN) {
            let ticket = bech32::decode(&ticket)
                .ok()
                .and_then(|(_, bytes)| Reader::all(&bytes, Reader::get).ok());
            self.tickets.push(ticket.ok_or(Mistake::MistypedTicket)?);
        } else if word.take("BEGINOPENSSHPRIVATEKEY-") {
            let (key, public) = ssh::private_key(word, passphrase)?;
            self.push_lasting(Some(Key::Ssh(Box::new(public))), key);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn push_lasting(
        &mut self,
        public: Option<Key>,
        key: impl age::Identity + Send + Sync + 'static,
    ) {
        self.keys.push(PrivateKey {
            key: Box::new(key),
            public: public.map(Recipient::new),
            is_one_time: false,
        });
    }

    #[cfg_attr(not(feature = "plugins"), expect(unused_variables))]
    fn take_plugin_key(
        &mut self,
        key: &str,
        line: usize,
        permission: &PluginPermission<'_>,
    ) -> Result<(), Error> {
        // Without the `plugins` feature no `Plugins` value can exist, so this always fails.
        let plugins = permission.for_key(line)?;
        #[cfg(feature = "plugins")]
        {
            if self.keys.len() + self.missing_plugins.len() > MOST_KEYS {
                return Err(Fault::text(line, Mistake::TooManyKeys).into());
            }
            let key: age::plugin::Identity = key
                .parse()
                .map_err(|_| Fault::text(line, Mistake::MistypedKey))?;
            let name = key.plugin().to_owned();
            if let Some(key) = plugins.identity(key) {
                self.push_lasting(None, key);
                self.plugins.insert(name);
            } else {
                self.missing_plugins.insert(name);
            }
        }
        Ok(())
    }

    /// Fails if a plugin is not installed. Called only when no other key can be used.
    fn require_plugins(&self) -> Result<(), Error> {
        match self.missing_plugins.first() {
            Some(name) => Err(Error::refused(Reason::PluginMissing(name.clone()))),
            None => Ok(()),
        }
    }

    /// The identity file of a request: its one-time `key`, with `ticket` in a comment.
    #[doc(hidden)]
    pub fn text(key: &SecretString, ticket: &Ticket) -> SecretBytes {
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
    #[doc(hidden)]
    pub fn merge(&mut self, other: Self) {
        self.keys.extend(other.keys);
        self.tickets.extend(other.tickets);
        self.of_box = self.of_box.or(other.of_box);
        self.plugins.extend(other.plugins);
        self.missing_plugins.extend(other.missing_plugins);
    }

    /// The purpose of this identity's request, if it belongs to exactly one request.
    #[doc(hidden)]
    pub fn purpose(&self) -> Option<Purpose> {
        self.only_ticket().map(|ticket| ticket.purpose)
    }

    /// Whether this identity belongs to at least one request.
    #[doc(hidden)]
    pub fn has_ticket(&self) -> bool {
        !self.tickets.is_empty()
    }

    /// Whether any of this identity's requests is for a recovery.
    #[doc(hidden)]
    pub fn is_for_recovery(&self) -> bool {
        (self.tickets.iter()).any(|ticket| ticket.purpose == Purpose::Recovery)
    }

    /// The public key that boxes are encrypted to, if this identity is a single post-quantum key.
    #[doc(hidden)]
    pub fn lock(&self) -> Option<Recipient> {
        match &self.keys[..] {
            [only] => only.public.clone().filter(Recipient::is_post_quantum),
            _ => None,
        }
    }

    /// Whether the file's comments mark it as a box key, which tells it from a holder's own key.
    #[doc(hidden)]
    pub fn is_of_box(&self) -> bool {
        self.of_box.is_some()
    }

    /// The seal id in a box key's comments.
    #[doc(hidden)]
    pub fn seal(&self) -> Option<SealId> {
        self.of_box.flatten()
    }

    /// The age file key from the first of this identity's keys that opens one of `stanzas`.
    #[doc(hidden)]
    pub fn unwrap(
        &self,
        stanzas: &[age_core::format::Stanza],
    ) -> Option<age_core::format::FileKey> {
        (self.keys.iter()).find_map(|key| key.key.unwrap_stanzas(stanzas)?.ok())
    }

    #[doc(hidden)]
    pub fn only_ticket(&self) -> Option<&Ticket> {
        self.tickets
            .first()
            .filter(|first| self.tickets.iter().all(|ticket| ticket == *first))
    }

    /// The ticket of this identity's only request. Fails if the request is not for `purpose`.
    #[doc(hidden)]
    pub fn ticket(&self, purpose: Purpose) -> Result<Option<&Ticket>, Error> {
        match self.only_ticket() {
            Some(ticket) if ticket.purpose == Purpose::Reshare => {
                Err(Fault::OldReshare(Kind::BoardKey).into())
            }
            Some(Ticket { purpose: own, .. }) if *own != purpose => {
                Err(Error::refused(Reason::IdentityForOtherPurpose {
                    made_for: *own,
                    used_for: purpose,
                }))
            }
            ticket => Ok(ticket),
        }
    }

    /// The filter for pieces that answer this identity's request. With no single request, any pass.
    pub fn wanted(&self) -> Result<Wanted, Error> {
        let wanted = |ticket: &Ticket| Wanted {
            set: ticket.set,
            seat: ticket.seat,
            request: Some(ticket.request),
            ..Wanted::any()
        };
        Ok(self
            .ticket(Purpose::Repair)?
            .map_or_else(Wanted::any, wanted))
    }

    /// The filter for shares that answer this identity's recovery request. With none, any pass.
    #[doc(hidden)]
    pub fn wanted_in_recovery(&self) -> Wanted {
        match self.only_ticket() {
            Some(ticket) if ticket.purpose == Purpose::Recovery => Wanted {
                set: ticket.set,
                secret: ticket.secret,
                ..Wanted::any()
            },
            _ => Wanted::any(),
        }
    }

    /// Fails if `keeping` would encrypt a share to a request's one-time key, which gets deleted.
    #[doc(hidden)]
    pub fn allow_keeping(&self, keeping: &Keeping) -> Result<(), Error> {
        let is_its = |key: &PrivateKey| key.is_one_time && key.public.as_ref() == keeping.key();
        match self.keys.iter().any(is_its) {
            true => Err(Error::refused(Reason::KeyOfRequest)),
            false => Ok(()),
        }
    }

    /// Opens an age file, binary or armored.
    pub fn decrypt<R: Read + Seek>(&self, file: R) -> Result<Decrypted<R>, Error> {
        self.open(file).map(|(opened, _)| opened)
    }

    /// Like `decrypt`, and also returns which key opened the file.
    #[cfg_attr(not(feature = "plugins"), expect(unused_mut))]
    #[doc(hidden)]
    pub fn open<R: Read + Seek>(&self, mut file: R) -> Result<(Decrypted<R>, Opener), Error> {
        #[cfg(feature = "plugins")]
        let tagged = (self.plugins.first()).and_then(|_| decrypt::tagged_stanza(&mut file));
        // age tries the keys in order, and stops at the first that fits.
        let last_tried = Cell::new(None);
        let keys = self.keys.iter().inspect(|&key| last_tried.set(Some(key)));
        let opened = decrypt::open(file, keys.map(|key| &*key.key as &dyn age::Identity));
        let opener = last_tried.get().map_or(Opener::Plugin, PrivateKey::opener);
        opened
            .map(|opened| (opened, opener))
            .map_err(|error| match error {
                DecryptError::NoMatchingKeys => {
                    #[cfg(feature = "plugins")]
                    if let Err(error) = self.blame_plugins(tagged) {
                        return error;
                    }
                    Fault::OtherKey.into()
                }
                DecryptError::Io(error) => Fault::io(&error).into(),
                #[cfg(feature = "plugins")]
                DecryptError::Plugin(_) => {
                    Error::refused(Reason::PluginFailed(error.to_string().trim().into()))
                }
                _ => Fault::DamagedHeader.into(),
            })
    }

    /// Fails if a plugin may be why no key fits: it is missing, cannot start, or may be too old for
    /// the file's `tagged` stanza.
    #[cfg(feature = "plugins")]
    fn blame_plugins(&self, tagged: Option<&'static str>) -> Result<(), Error> {
        self.require_plugins()?;
        for name in &self.plugins {
            Plugins::try_start(name)?;
        }
        tagged.map_or(Ok(()), |stanza| {
            let plugins = self.plugins.iter().cloned().collect();
            Err(Error::refused(Reason::PluginMayBeOld { plugins, stanza }))
        })
    }
}

fn holds_no_private_key(error: &Error) -> bool {
    let is_public = |mistake| {
        matches!(
            mistake,
            Mistake::PublicKeyAsPrivate | Mistake::RequestAsIdentity
        )
    };
    error.reason() == Some(&Reason::NoPrivateKey)
        || matches!(error.kind(), ErrorKind::Input(Fault::Text { mistake, .. }) if is_public(*mistake))
}

/// Decrypts a passphrase-encrypted identity file. `line` is where it begins, for error messages.
fn unlock(
    file: &[u8],
    line: usize,
    passphrase: &mut impl FnMut() -> Option<SecretBytes>,
) -> Result<SecretBytes, Fault> {
    let at_line = |mistake| Fault::text(line, mistake);
    let start = &file[..file.len().min(decrypt::LONGEST_HEADER)];
    decrypt::check_header(start).map_err(|error| Fault::io(&error))?;
    let header = age::Decryptor::new_buffered(age::armor::ArmoredReader::new(start));
    if !header.map_err(|_| Fault::DamagedHeader)?.is_scrypt() {
        return Err(at_line(Mistake::EncryptedToKey));
    }
    let passphrase = passphrase().ok_or(at_line(Mistake::NoPassphrase))?;
    let passphrase =
        std::str::from_utf8(&passphrase).map_err(|_| at_line(Mistake::PassphraseNotUtf8))?;
    let mut key = age::scrypt::Identity::new(passphrase.into());
    key.set_max_work_factor(MOST_WORK);
    let mut opened = decrypt::open(Cursor::new(file), std::iter::once(&key as _)).map_err(
        |error| match error {
            DecryptError::DecryptionFailed | DecryptError::NoMatchingKeys => {
                at_line(Mistake::WrongPassphrase)
            }
            DecryptError::ExcessiveWork { .. } => at_line(Mistake::TooMuchWork),
            _ => Fault::DamagedHeader,
        },
    )?;
    read_whole(&mut opened, LONGEST_FILE)
        .map_err(|error| Fault::io(&error))?
        .ok_or(at_line(Mistake::TooLong))
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Identity({} keys)", self.keys.len())
    }
}
