//! Finds the private keys among the user's own files. Received files are never searched for keys.
//!
//! An attacker's key would decrypt the attacker's pieces, and bypass the set that a request names.

use std::io::{self, Cursor, SeekFrom};

use regrow_core::outcome::{Error, ErrorKind, Fault, Mistake, Reason};
use regrow_core::support::SecretBytes;
use regrow_core::value::SetId;
use regrow_envelope::documents::share_on_sheet;
use regrow_envelope::keys::{Identity, Keeping, is_encrypted};

use super::{Entry, Source};
use crate::inputs::{self, Inputs, Reject, SeemsToBe};

/// The longest file that is searched for private keys.
const LONGEST_KEY: u64 = 1 << 20;

/// A key file: the index of its entry, and its name.
#[derive(Clone, Debug)]
pub(super) struct KeyFile {
    pub(super) entry: usize,
    pub(super) name: String,
}

/// The user's private keys.
#[derive(Debug, Default)]
pub struct OwnKeys {
    identity: Identity,
    places: Vec<KeyFile>,
    /// Files whose key is unreadable or obsolete, each with the reason.
    pub(super) unusable: Vec<(KeyFile, Error)>,
    /// The sets that the keys' requests name.
    pub(super) named_sets: Vec<SetId>,
    names_for_recovery: Vec<String>,
}

impl OwnKeys {
    pub(super) fn find<S: Source>(entries: &[Entry<S>], passphrase: Option<&[u8]>) -> Self {
        let mut keys = Self::default();
        let mine = entries.iter().enumerate().filter(|(_, one)| one.is_mine);
        for (entry, Entry { files, .. }) in mine {
            for (name, file) in files {
                let name = name.clone();
                keys.read(KeyFile { entry, name }, file.clone(), passphrase);
            }
        }
        keys
    }

    fn read(&mut self, place: KeyFile, file: impl Source, passphrase: Option<&[u8]>) {
        let Some(text) = key_source(file) else {
            return;
        };
        let passphrase = || Some(SecretBytes::from(passphrase?.to_vec()));
        match inputs::identity(&text, passphrase, None) {
            Ok(found) => {
                let named = found.only_ticket().and_then(|ticket| ticket.set);
                self.named_sets
                    .extend(named.filter(|_| !found.is_for_recovery()));
                // Keep an obsolete reshare key, so that its parcels can be decrypted and reported.
                let retired = found.wanted().err().filter(is_of_old_reshare);
                self.unusable
                    .extend(retired.map(|error| (place.clone(), error)));
                self.names_for_recovery
                    .extend(found.is_for_recovery().then(|| place.name.clone()));
                self.places.push(place);
                self.identity.merge(found);
            }
            Err(error) if is_about_a_key(&error, &text) => self.unusable.push((place, error)),
            Err(_) => {}
        }
    }

    /// All the keys, merged into one identity.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Whether any key file is marked as a box key, which tells it from a holder's own key.
    pub fn has_box_key(&self) -> bool {
        self.identity.is_of_box()
    }

    /// The names of the key files.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.places.iter().map(|place| place.name.as_str())
    }

    /// The names of the key files made for a recovery from afar, which should be deleted after it.
    #[doc(hidden)]
    pub fn names_for_recovery(&self) -> &[String] {
        &self.names_for_recovery
    }

    /// Fails if the keys belong to different requests, since answers are checked against one
    /// request.
    pub fn require_one_request(&self) -> Result<(), Error> {
        if self.identity.has_ticket() && self.identity.only_ticket().is_none() {
            return Err(Error::refused(Reason::KeysOfSeveralRequests));
        }
        Ok(())
    }

    /// Whether these keys can read back a share that is stored as `keeping` says.
    pub fn open(&self, keeping: &Keeping) -> Result<bool, Error> {
        self.identity.allow_keeping(keeping)?;
        let mut sample = Vec::new();
        keeping.copy(io::empty(), &mut sample)?;
        Ok(keeping.key().is_none() || self.identity.decrypt(Cursor::new(sample)).is_ok())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub(super) fn in_entry(&self, entry: usize) -> impl Iterator<Item = &str> {
        let places = self.places.iter().filter(move |place| place.entry == entry);
        places.map(|place| place.name.as_str())
    }
}

pub(super) fn is_of_old_reshare(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Input(Fault::OldReshare(_)))
}

/// Whether a key that failed with `error` could be a request's key. A TLS or PGP key cannot.
pub(super) fn may_be_of_a_request(error: &Error) -> bool {
    use Mistake::{NotEd25519, PgpKey, Pkcs8Key, PuttyKey, RsaKey};
    !matches!(
        error.kind(),
        ErrorKind::Input(Fault::Text {
            mistake: NotEd25519 | PgpKey | Pkcs8Key | PuttyKey | RsaKey,
            ..
        })
    )
}

/// Whether `error` is about a real key, and not a request or an encrypted piece tried as a key.
fn is_about_a_key(error: &Error, text: &[u8]) -> bool {
    use Mistake::{NoPassphrase, TooMuchWork, WrongPassphrase};
    match error.kind() {
        _ if error.reason() == Some(&Reason::NoPrivateKey) => false,
        ErrorKind::Input(Fault::Text {
            mistake: NoPassphrase | WrongPassphrase | TooMuchWork,
            ..
        }) => true,
        _ => {
            let mut inputs = Inputs::any();
            inputs.add("", Cursor::new(text));
            inputs.rejects().iter().any(looks_like_key)
                || !is_encrypted(text) && Identity::is_one(text)
        }
    }
}

/// Whether `reject` is an age file, other than a box, that none of the user's keys opens.
pub(super) fn is_locked(reject: &Reject) -> bool {
    matches!(reject.fault, Fault::Locked | Fault::OtherKey) && !is_box(reject)
}

/// Whether `reject` seems to be a box, by its name or its seal.
pub(super) fn is_box(reject: &Reject) -> bool {
    reject.seems_to_be == Some(SeemsToBe::Box)
}

/// Whether `reject` seems to be a private key.
pub(super) fn looks_like_key(reject: &Reject) -> bool {
    reject.seems_to_be == Some(SeemsToBe::Identity)
}

/// The contents of `file`, if its size and first bytes allow it to hold a private key.
fn key_source(mut file: impl Source) -> Option<SecretBytes> {
    let len = file.seek(SeekFrom::End(0)).ok();
    let mut bytes = SecretBytes::from(vec![0; len.filter(|&len| len <= LONGEST_KEY)? as usize]);
    let cut = bytes.len().min(inputs::START);
    let (start, rest) = bytes.split_at_mut(cut);
    file.rewind().and_then(|()| file.read_exact(start)).ok()?;
    if inputs::longest(start).is_none() && !is_encrypted(start) {
        return None;
    }
    file.read_exact(rest).ok()?;
    // A kit's sheet holds no key, and is slow to read.
    share_on_sheet(&bytes).is_none().then_some(bytes)
}
