//! Which of the private keys on a desk may be used.
//!
//! A stranger's key would open that stranger's pieces, and undo the set that a request has fixed.

use std::io::{Cursor, SeekFrom};

use super::{Entry, Source};
use crate::envelope::keys::{Identity, is_encrypted};
use crate::front::inputs::{self, File, Inputs, Lookalike, Reject};
use crate::outcome::{Error, ErrorKind, Fault, Mistake, Reason};
use crate::support::SecretBytes;
use crate::value::Kind;

/// The longest file that is searched for private keys.
const LONGEST_KEY: u64 = 1 << 20;

/// A file with a key, by its entry and its name.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) entry: usize,
    pub(super) name: String,
}

/// The private keys on a desk.
#[derive(Debug, Default)]
pub struct Keys {
    identity: Identity,
    /// Files that are keys and nothing else.
    places: Vec<Place>,
    /// Files whose key cannot be read or is not trusted, and why.
    pub(super) unusable: Vec<(Place, Error)>,
    has_request: bool,
    are_in_doubt: bool,
}

impl Keys {
    pub(super) fn find<S: Source>(entries: &[Entry<S>], passphrase: Option<&[u8]>) -> Self {
        let mut keys = Self::default();
        let mut of_requests = Vec::new();
        for (entry, Entry { files, .. }) in entries.iter().enumerate() {
            for (name, file) in files {
                let name = name.clone();
                let place = Place { entry, name };
                let Some(found) = keys.read(&place, file, passphrase) else {
                    continue;
                };
                keys.places.push(place.clone());
                if found.has_ticket() {
                    of_requests.push((place, found));
                } else {
                    keys.identity.merge(found);
                }
            }
        }
        keys.admit(of_requests);
        keys
    }

    /// The keys in `file`, if it has some and nothing else.
    fn read(
        &mut self,
        place: &Place,
        file: &impl Source,
        passphrase: Option<&[u8]>,
    ) -> Option<Identity> {
        let text = key_source(file.clone())?;
        let passphrase = || Some(SecretBytes::from(passphrase?.to_vec()));
        let error = match inputs::identity(&text, passphrase, None) {
            Ok(found) => {
                self.has_request |= found.has_ticket();
                if !holds_more(file.clone(), &found) {
                    return Some(found);
                }
                // This one may still be the user's own, and the others not.
                self.are_in_doubt |= found.has_ticket();
                Error::refused(Reason::KeyAmongFiles)
            }
            Err(error) if is_about_a_key(&error, &text) => error,
            Err(_) => return None,
        };
        self.unusable.push((place.clone(), error));
        None
    }

    /// Takes in the keys of requests, if all are of one. Other keys stay in use whatever comes, or a
    /// stranger could lock the user's own share away again.
    fn admit(&mut self, of_requests: Vec<(Place, Identity)>) {
        let mut tickets = of_requests.iter().map(|(_, key)| key.only_ticket());
        if let Some(first) = tickets.next() {
            self.are_in_doubt |= first.is_none() || tickets.any(|ticket| ticket != first);
        }
        for (place, key) in of_requests {
            if self.are_in_doubt {
                let doubt = Error::refused(Reason::KeysOfSeveralRequests);
                self.unusable.push((place, doubt));
            } else {
                self.identity.merge(key);
            }
        }
    }

    /// The keys that may be used.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The names of the files that are keys and nothing else.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.places.iter().map(|place| place.name.as_str())
    }

    /// Whether no request's key is used, as they may not all be the user's.
    pub fn are_in_doubt(&self) -> bool {
        self.are_in_doubt
    }

    /// Whether any key, used or not, is that of a request.
    pub fn has_request(&self) -> bool {
        self.has_request
    }

    /// Whether a key that is not used could be that of a request, as one for TLS or PGP cannot.
    pub(super) fn may_miss_a_request(&self) -> bool {
        use Mistake::{NotEd25519, PgpKey, Pkcs8Key, PuttyKey, RsaKey};
        self.unusable.iter().any(|(_, error)| {
            !matches!(
                error.kind(),
                ErrorKind::Input(Fault::Text {
                    mistake: NotEd25519 | PgpKey | Pkcs8Key | PuttyKey | RsaKey,
                    ..
                })
            )
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub(super) fn in_entry(&self, entry: usize) -> impl Iterator<Item = &str> {
        let places = self.places.iter().filter(move |place| place.entry == entry);
        places.map(|place| place.name.as_str())
    }
}

/// Whether `file` also holds regrow files, plain or opened by its own `key`. A request belongs there.
fn holds_more(file: impl Source, key: &Identity) -> bool {
    let mut inputs = Inputs::any().with_identity(key);
    inputs.add("", file);
    let is_more = |file: &File<'_>| file.kind() != Some(Kind::Request);
    inputs.files().iter().any(is_more)
}

/// A request and an encrypted piece are no keys, though they fail as keys with errors of their own.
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
            inputs.rejects().iter().any(is_lookalike)
                || !is_encrypted(text) && Identity::is_one(text)
        }
    }
}

/// Whether `reject` is of an age file that no key here opens.
pub(super) fn is_locked(reject: &Reject) -> bool {
    matches!(reject.fault, Fault::Locked | Fault::OtherKey)
}

/// Whether `reject` is of something that looks like a key.
pub(super) fn is_lookalike(reject: &Reject) -> bool {
    reject.lookalike == Some(Lookalike::Identity)
}

/// The bytes of `file`, if it is of a size and a sort that may have a private key.
fn key_source(mut file: impl Source) -> Option<SecretBytes> {
    let len = file.seek(SeekFrom::End(0)).ok();
    let mut bytes = SecretBytes::from(vec![0; len.filter(|&len| len <= LONGEST_KEY)? as usize]);
    let cut = bytes.len().min(inputs::START);
    let (start, rest) = bytes.split_at_mut(cut);
    file.rewind().and_then(|()| file.read_exact(start)).ok()?;
    // Unpacking a PDF searches its pictures, which is too slow to do twice.
    if start.starts_with(b"%PDF") || inputs::longest(start).is_none() && !is_encrypted(start) {
        return None;
    }
    file.read_exact(rest).ok()?;
    Some(bytes)
}
