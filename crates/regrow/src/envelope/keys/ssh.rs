//! OpenSSH's private keys.

#![allow(
    deprecated,
    reason = "age prefers post-quantum keys, but holders have these too"
)]

use age::ssh;

use super::tokens::Word;
use crate::outcome::Mistake;
use crate::support::SecretBytes;

const LONGEST_SSH_KEY: usize = 1 << 14;

/// Takes the rest of a key whose BEGIN line has been taken.
pub(super) fn private_key(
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
    // The `rsa` crate does not decrypt in constant time, so no RSA key gets past here.
    match ssh::Recipient::try_from(key.clone()) {
        Ok(ssh::Recipient::SshEd25519(..)) => Ok(key),
        Ok(ssh::Recipient::SshRsa(..)) => Err(Mistake::RsaKey),
        _ => Err(Mistake::NotEd25519),
    }
}
