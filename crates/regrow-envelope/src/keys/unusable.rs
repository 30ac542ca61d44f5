//! Recognises common key formats that regrow cannot use, so that the error can name the format.

use regrow_core::outcome::Mistake;

use super::tokens::Word;

/// The prefixes of unusable private keys, as [`Word::take`] sees them: upper case, without spaces.
const PRIVATE: [(&str, Mistake); 7] = [
    ("BEGINRSAPRIVATEKEY", Mistake::RsaKey),
    ("BEGINPRIVATEKEY", Mistake::Pkcs8Key),
    ("BEGINENCRYPTEDPRIVATEKEY", Mistake::Pkcs8Key),
    ("BEGINECPRIVATEKEY", Mistake::Pkcs8Key),
    ("BEGINDSAPRIVATEKEY", Mistake::Pkcs8Key),
    ("PUTTY-USER-KEY-FILE", Mistake::PuttyKey),
    ("BEGINPGPPRIVATEKEY", Mistake::PgpKey),
];
const PUBLIC: [(&str, Mistake); 9] = [
    ("SSH-RSA", Mistake::RsaKey),
    ("BEGINRSAPUBLICKEY", Mistake::RsaKey),
    ("SSH-DSS", Mistake::NotEd25519),
    ("ECDSA-SHA2-", Mistake::NotEd25519),
    ("SK-SSH-", Mistake::NotEd25519),
    ("SK-ECDSA-", Mistake::NotEd25519),
    ("BEGINPUBLICKEY", Mistake::Pkcs8Key),
    ("BEGINSSH2PUBLICKEY", Mistake::PuttyKey),
    ("BEGINPGPPUBLICKEY", Mistake::PgpKey),
];

fn find(word: &Word<'_>, known: &[(&str, Mistake)]) -> Option<Mistake> {
    known
        .iter()
        .find(|(start, _)| word.clone().take(start))
        .map(|&(_, mistake)| mistake)
}

fn starts_with_any(word: &Word<'_>, starts: &[&str]) -> bool {
    word.clone().take_any(starts)
}

/// Why the key at `word` cannot serve as a private key, if its format is recognised.
pub(super) fn as_private(word: &Word<'_>) -> Option<Mistake> {
    // "age 1" is prose.
    let is_age = word.is_unspaced(12) && starts_with_any(word, &["AGE1"]);
    if is_age || starts_with_any(word, &["SSH-ED25519"]) || find(word, &PUBLIC).is_some() {
        Some(Mistake::PublicKeyAsPrivate)
    } else if starts_with_any(word, &["BEGINREGROWREQUEST"]) {
        Some(Mistake::RequestAsIdentity)
    } else if is_like_plugin_identity(word) {
        Some(Mistake::MistypedKey)
    } else {
        find(word, &PRIVATE)
    }
}

/// Whether `AGE-PLUGIN-NAME-1` comes next, outside a comment.
fn is_like_plugin_identity(word: &Word<'_>) -> bool {
    let mut ahead = word.clone();
    !word.is_in_comment && ahead.take("AGE-PLUGIN-") && ahead.run(32, true).contains("-1")
}

/// Why the key at `word` cannot serve as a public key, if its format is recognised.
pub(super) fn as_public(word: &Word<'_>) -> Option<Mistake> {
    let is_private = starts_with_any(word, &["AGE-SECRET-KEY-", "BEGINOPENSSHPRIVATEKEY"])
        || word.clone().plugin_identity().is_some();
    if is_private || find(word, &PRIVATE).is_some() {
        Some(Mistake::PrivateKeyAsPublic)
    } else {
        find(word, &PUBLIC)
    }
}

/// Whether `file` is a private key in DER, OpenSSL's binary form: a sequence that starts with version 0 or 1.
pub(super) fn is_der(file: &[u8]) -> bool {
    matches!(
        file,
        [0x30, 0..=0x7f, 2, 1, 0 | 1, ..]
            | [0x30, 0x81, _, 2, 1, 0 | 1, ..]
            | [0x30, 0x82, _, _, 2, 1, 0 | 1, ..]
    )
}

#[cfg(test)]
mod tests {
    use super::super::Identity;

    #[test]
    fn every_unusable_private_key_counts_as_one() {
        for (start, _) in super::PRIVATE {
            assert!(Identity::is_one(start.as_bytes()), "{start}");
        }
    }
}
