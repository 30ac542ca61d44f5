//! The age header of a box: the recipient's stanza, the seal, and the MAC.
//!
//! The age tool ignores the seal, as it does any unknown stanza. The MAC covers the seal, so the
//! seal cannot sign the MAC. Once the seal is verified, regrow does not depend on the MAC.

use std::io::{Read, Seek};

use age::secrecy::ExposeSecret;
use age_core::format::{FileKey, Stanza, read, write};
use base64ct::{Base64Unpadded, Encoding};
use ed25519_dalek::{Signer, SigningKey};
use hmac::{Hmac, KeyInit, Mac};
use regrow_core::format::wire::{Reader, Writer};
use regrow_core::format::{Digest, SealId, SignedHead, hash};
use regrow_core::support::read_up_to;
use regrow_core::value::BoxId;
use sha2::Sha256;
use zeroize::Zeroizing;

use super::Time;
use super::runs::{CHUNK, MOST_RUNS, NONCE, RunLayout, Runs};

const FIRST_LINE: &[u8] = b"age-encryption.org/v1\n";
const RECIPIENT: &str = "mlkem768x25519";
const SEAL: &str = "regrow-seal-1";
const MAC_LINE: usize = 48;
const NO_MAC: &[u8; MAC_LINE] = b"--- AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA\n";
/// An upper bound on the length of a box's header.
const LONGEST: usize = 36 << 10;
/// The longest payload whose seal has no padding. A longer payload's seal has room for every
/// possible run, so that the header's length is known before the payload has ended.
pub(super) const LONGEST_SMALL: u64 = NONCE + 16 * CHUNK;

/// The first bytes of a file that may be a box.
pub struct FileStart(Vec<u8>);

impl FileStart {
    /// Reads the start of `file`. A file that cannot be read gives no bytes.
    pub fn of(file: &mut (impl Read + Seek)) -> Self {
        match file.rewind() {
            Ok(()) => Self::read(file),
            Err(_) => Self(Vec::new()),
        }
    }

    /// As [`FileStart::of`], for a file that is at its start.
    pub fn read(mut file: impl Read) -> Self {
        let mut bytes = vec![0; LONGEST];
        let filled = read_up_to(&mut file, &mut bytes);
        bytes.truncate(filled.unwrap_or(0));
        Self(bytes)
    }

    /// The bytes that were read.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The age stanzas, as far as they can be parsed, and the bytes that follow them.
    pub fn stanzas(&self) -> (Vec<Stanza>, &[u8]) {
        let mut rest = self.0.strip_prefix(FIRST_LINE).unwrap_or_default();
        let mut stanzas = Vec::new();
        while let Ok((after, stanza)) = read::age_stanza(rest) {
            stanzas.push(stanza.into());
            rest = after;
        }
        (stanzas, rest)
    }

    /// Whether the file starts with a complete age header.
    pub fn is_of_age(&self) -> bool {
        let (stanzas, rest) = self.stanzas();
        !stanzas.is_empty() && rest.starts_with(b"--- ")
    }

    /// Whether the header is that of an unsealed box: one post-quantum recipient, besides age's
    /// grease.
    pub fn is_of_unsealed_box(&self) -> bool {
        let (mut stanzas, rest) = self.stanzas();
        stanzas.retain(|stanza| !stanza.tag.ends_with("-grease"));
        matches!(&stanzas[..], [only] if only.tag == RECIPIENT) && rest.starts_with(b"--- ")
    }
}

/// Whether a file with this `start` has a seal stanza, valid or not.
pub fn shows_seal(start: &[u8]) -> bool {
    let line = format!("-> {SEAL} ");
    let mut places = start[..start.len().min(2048)].windows(line.len());
    places.any(|place| place == line.as_bytes())
}

pub(super) fn text_of(stanza: &Stanza) -> Vec<u8> {
    let write = write::age_stanza(&stanza.tag, &stanza.args, &stanza.body);
    cookie_factory::gen_simple(write, Vec::new()).expect("a vector takes any bytes")
}

/// The complete age header with these `stanzas`, ending in the MAC of the age specification.
pub(super) fn with_mac(stanzas: &[u8], file_key: &FileKey) -> Vec<u8> {
    let mut header = [FIRST_LINE, stanzas, b"---"].concat();
    let key = Zeroizing::new(age_core::primitives::hkdf(
        &[],
        b"header",
        file_key.expose_secret(),
    ));
    let mac = Hmac::<Sha256>::new_from_slice(&*key).expect("HMAC takes a key of any length");
    let mac = mac.chain_update(&header).finalize().into_bytes();
    header.extend(format!(" {}\n", Base64Unpadded::encode_string(&mac)).bytes());
    header
}

/// The owner's signature on a box, with all that it covers.
#[derive(Clone, Debug)]
pub struct Seal {
    /// The verifying key, the time, the digest and the signature.
    pub head: SignedHead,
    /// The recipient's stanza, as it is written.
    pub(super) recipient: Vec<u8>,
    /// A copy of age's payload nonce, so that damage to the first run loses only that run.
    pub(super) nonce: [u8; NONCE as usize],
    pub(super) runs: Runs,
}

impl Seal {
    pub(super) fn sign(
        key: &SigningKey,
        time: Time,
        recipient: Vec<u8>,
        nonce: [u8; 16],
        runs: Runs,
    ) -> Self {
        let mut seal = Self {
            head: SignedHead {
                key: key.verifying_key().to_bytes(),
                millis: time.millis(),
                digest: [0; 32],
                signature: [0; 64],
            },
            recipient,
            nonce,
            runs,
        };
        seal.head.digest = seal.digest();
        seal.head.signature = key.sign(&seal.head.message()).to_bytes();
        seal
    }

    fn digest(&self) -> [u8; 32] {
        let mut fields = Writer::default();
        fields.put(&self.nonce).put(&self.runs.len);
        hash(
            "box runs",
            &[&fields.0, self.runs.hashes.as_flattened(), &self.recipient],
        )
    }

    /// When the box was locked.
    pub fn time(&self) -> Time {
        Time::from_millis(self.head.millis)
    }

    /// The id that all copies of the box have in common.
    pub fn id(&self) -> BoxId {
        BoxId(self.head.message())
    }

    /// The header's two stanzas.
    pub(super) fn stanzas(&self) -> Vec<u8> {
        let mut body = Writer::default();
        body.put(&self.head.millis)
            .put(&self.nonce)
            .put(&self.runs.len);
        body.put(&self.head.signature)
            .bytes(self.runs.hashes.as_flattened());
        if self.runs.len > LONGEST_SMALL {
            let unused = MOST_RUNS - self.runs.hashes.len();
            body.bytes(&vec![0; unused * size_of::<Digest>()]);
        }
        let seal = Stanza {
            tag: SEAL.into(),
            args: vec![Base64Unpadded::encode_string(&self.head.key)],
            body: body.0.to_vec(),
        };
        [self.recipient.clone(), text_of(&seal)].concat()
    }

    fn parse(recipient: &Stanza, seal: &Stanza) -> Option<Self> {
        let mut key = [0; 32];
        Base64Unpadded::decode(seal.args.first()?, &mut key).ok()?;
        let mut from = Reader::new(&seal.body);
        let ((millis, nonce), (len, signature)) = from.get().ok()?;
        let is_possible = (NONCE + 16..1 << 60).contains(&len);
        let hashes = from
            .many(is_possible.then(|| RunLayout(len).run_count())?)
            .ok()?;
        let mut seal = Self {
            head: SignedHead {
                key,
                millis,
                digest: [0; 32],
                signature,
            },
            recipient: text_of(recipient),
            nonce,
            runs: Runs { len, hashes },
        };
        seal.head.digest = seal.digest();
        Some(seal)
    }
}

/// The header of a box whose seal is validly signed. The caller must check that `signer` is the
/// owner.
#[derive(Clone, Debug)]
pub struct SealedHeader {
    /// The verified seal.
    pub seal: Seal,
    /// The id of the key that signed the seal.
    pub signer: SealId,
    /// The header as it was read. The signature covers all but the last line, which is the MAC.
    pub(super) bytes: Vec<u8>,
}

impl SealedHeader {
    /// Parses a header, and verifies its signature.
    pub fn parse(start: &FileStart) -> Option<Self> {
        let (stanzas, _) = start.stanzas();
        let seal = Seal::parse(stanzas.first()?, stanzas.get(1)?)?;
        let signed = [FIRST_LINE, &seal.stanzas()].concat();
        // A seal has exactly one encoding, so this comparison refuses any extra bytes in the two
        // stanzas.
        let bytes = start.0.get(..signed.len() + MAC_LINE)?;
        bytes.starts_with(&signed).then_some(Self {
            signer: seal.head.signer()?,
            bytes: bytes.to_vec(),
            seal,
        })
    }

    pub(super) fn recipient(&self) -> Stanza {
        FileStart(self.bytes.clone()).stanzas().0.swap_remove(0)
    }

    /// Whether the last line has the form of a MAC. Verifying the MAC takes the box's key.
    fn has_mac(&self) -> bool {
        let line = &self.bytes[self.bytes.len() - MAC_LINE..];
        let mac = line
            .strip_prefix(b"--- ")
            .and_then(|mac| mac.strip_suffix(b"\n"));
        mac.is_some_and(|mac| Base64Unpadded::decode(mac, &mut [0; 32]).is_ok())
    }

    /// Among the `headers` of one box's copies, the header whose MAC is most likely intact. Only
    /// the age tool needs the MAC.
    pub fn likeliest(headers: &[Self]) -> Option<&Self> {
        headers.iter().rev().max_by_key(|header| {
            let same = headers.iter().filter(|other| other.bytes == header.bytes);
            (
                header.has_mac() && !header.bytes.ends_with(NO_MAC),
                same.count(),
            )
        })
    }

    /// Replaces a malformed MAC line by a MAC of zeros. regrow opens such a box, but the age tool
    /// does not.
    pub fn mended(mut self) -> Self {
        if !self.has_mac() {
            self.bytes.truncate(self.bytes.len() - MAC_LINE);
            self.bytes.extend(NO_MAC);
        }
        self
    }

    /// Whether `file` is an undamaged copy of this box.
    pub fn is_whole_in(&self, file: &mut (impl Read + Seek + Send)) -> bool {
        self.has_mac() && self.seal.runs.matches_file(file, &self.bytes)
    }

    /// Whether a file with this `start` has the same recipient stanza as this box.
    pub fn shares_recipient_with(&self, start: &FileStart) -> bool {
        let rest = start.0.get(FIRST_LINE.len()..);
        rest.is_some_and(|rest| rest.starts_with(&self.seal.recipient))
    }

    /// Whether `file` has at least one intact run of this box.
    pub fn has_run_in(&self, file: &mut (impl Read + Seek)) -> bool {
        let (runs, payload) = (&self.seal.runs, self.bytes.len() as u64);
        (0..runs.hashes.len()).any(|run| runs.read_run(file, payload, run, drop).is_some())
    }
}
