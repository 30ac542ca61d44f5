//! The private keys among what the user has given.
//!
//! The command knows its user's keys by `-i`. Here they come in with what others have sent, and a
//! stranger's key would open that stranger's pieces and undo the set that a request has fixed.

use std::io::Read;

use regrow::inputs::{self, File, Inputs};
use regrow::keys::Identity;
use regrow::{Error, Kind, Reason, SecretBytes};
use serde::Serialize;

use crate::host::{Host, Input};
use crate::notice::Refusal;

/// The longest file that is searched for private keys.
const LONGEST_KEY: u64 = 1 << 20;

/// What starts the line, in a key's file, that has the check words of its request.
pub(crate) const WORDS_NOTE: &str = "# Check words: ";

/// The check words that a key's file claims. Only its user knows whether they saved that file.
#[derive(Serialize)]
pub(crate) struct NotedWords {
    source: String,
    words: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Keys {
    /// Those that may be used.
    pub(crate) identity: Identity,
    /// The names of the files that are keys.
    pub(crate) sources: Vec<String>,
    /// Files that seem to have a key, and why it cannot be read.
    pub(crate) unreadable: Vec<(String, Error)>,
    /// Files whose key is not used, and why.
    pub(crate) distrusted: Vec<(String, Refusal)>,
    pub(crate) words: Option<NotedWords>,
}

impl Keys {
    pub(crate) fn find<'a>(
        files: impl Iterator<Item = &'a Input>,
        passphrase: Option<&str>,
        host: &dyn Host,
    ) -> Self {
        let passphrase = || Some(SecretBytes::from(passphrase?.as_bytes().to_vec()));
        let mut keys = Self::default();
        let mut has_request = false;
        // A key that is not used may still be the user's own, and the others not.
        let mut has_rival = false;
        let mut noted = Vec::new();
        for file in files {
            let Some(text) = key_source(file, host) else {
                continue;
            };
            let source = file.name.clone();
            match inputs::identity(&text, passphrase, None) {
                Ok(found) if holds_more(file, &found, host) => {
                    has_rival |= found.purpose().is_some();
                    keys.distrusted.push((source, Refusal::KeyAmongFiles));
                }
                Ok(found) => {
                    has_request |= found.purpose().is_some();
                    noted.extend(words_in(&text).map(|words| NotedWords {
                        source: source.clone(),
                        words,
                    }));
                    keys.identity.merge(found);
                    keys.sources.push(source);
                }
                Err(error) if error.reason() != Some(&Reason::NoPrivateKey) => {
                    keys.unreadable.push((source, error));
                }
                _ => {}
            }
        }
        if has_rival || has_request && keys.identity.purpose().is_none() {
            let refusal = |source: &String| (source.clone(), Refusal::KeysOfSeveralRequests);
            keys.distrusted.extend(keys.sources.iter().map(refusal));
            keys.identity = Identity::default();
        } else if noted.iter().all(|one| one.words == noted[0].words) {
            keys.words = noted.pop();
        }
        keys
    }
}

/// Whether `file` also holds regrow files, plain or opened by its own `key`. A request belongs there.
fn holds_more(file: &Input, key: &Identity, host: &dyn Host) -> bool {
    let mut inputs = Inputs::any().with_identity(key);
    inputs.add(&file.name, file.open(host));
    let is_more = |file: &File<'_>| file.kind() != Some(Kind::Request);
    inputs.files().iter().any(is_more)
}

/// The bytes of `file`, if it is of a size and a sort that may have a private key.
fn key_source(file: &Input, host: &dyn Host) -> Option<SecretBytes> {
    let mut start = SecretBytes::from(vec![0; file.len.min(inputs::START as u64) as usize]);
    file.open(host).read_exact(&mut start).ok()?;
    // Unpacking a PDF searches its pictures, which is too slow to do twice.
    inputs::longest(&start).filter(|_| file.len <= LONGEST_KEY && !start.starts_with(b"%PDF"))?;
    file.bytes(host).ok()
}

fn words_in(key: &[u8]) -> Option<Vec<String>> {
    let line = key
        .strip_prefix(WORDS_NOTE.as_bytes())?
        .split(|&byte| byte == b'\n')
        .next()?;
    let words = str::from_utf8(line).ok()?.split_whitespace();
    Some(words.map(String::from).collect())
}
