//! The lock that the owner keeps.

use std::fmt;
use std::sync::LazyLock;

use ed25519_dalek::SigningKey;
use memchr::memmem::Finder;
use regrow_core::format::record::Message;
use regrow_core::format::wire::{Field, Reader, Writer};
use regrow_core::format::{SealId, Set, Terms};
use regrow_core::outcome::{Error, Fault, Reason};
use regrow_core::support::SecretBytes;
use regrow_core::value::{Kind, Params, SecretId};
use regrow_envelope::keys::{Identity, OneTimeKey, Recipient, comment};
use regrow_envelope::text::{self, write};
use zeroize::Zeroizing;

use super::attributes::Time;
use super::pack::Packer;
use super::sealer::{BoxOutput, Sealer};

const PREAMBLE: &str = "PRIVATE: the lock of a regrow box. It opens nothing, but whoever has it can make a box\n\
                        that your heirs will take for yours. If it is lost, it takes a new split to make one.\n";

/// The owner's private file for making boxes: the recipient and the signing key. The label, the
/// owner and the secret id only help the owner to recognise the file.
#[derive(Clone)]
pub struct Lock {
    recipient: OneTimeKey,
    /// `None` in a lock of regrow 0.2, which makes unsealed boxes.
    signer: Option<SigningKey>,
    /// The earliest time that a new box may have.
    since: Time,
    label: Option<String>,
    owner: Option<String>,
    secret_id: Option<SecretId>,
}

impl Lock {
    pub(super) fn new(recipient: OneTimeKey, signer: SigningKey, set: &Set) -> Self {
        Self {
            recipient,
            signer: Some(signer),
            since: Time::default(),
            label: set.terms().label().map(String::from),
            owner: set.terms().owner().map(String::from),
            secret_id: set.secret_id(),
        }
    }

    /// Records when the first box is locked. The lock then makes no box with an earlier time.
    #[must_use]
    #[doc(hidden)]
    pub fn since(self, since: Time) -> Self {
        Self { since, ..self }
    }

    /// Reads a lock from its own file or from the owner's key file. Two different locks are
    /// refused.
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let blocks = text::decode(text)?.into_iter();
        let mut locks = Vec::new();
        for block in blocks {
            match Self::from_record(&*block?.bytes) {
                Err(Fault::WrongKind { .. }) => {}
                lock => locks.push(lock?),
            }
        }
        locks.extend(Self::parse_unsealed(text, locks.is_empty())?);
        let mut records = locks.iter().map(Message::to_record);
        match records.next() {
            None => Err(Error::invalid(Reason::NotALock)),
            Some(first) if records.all(|other| other == first) => Ok(locks.swap_remove(0)),
            Some(_) => Err(Fault::Several(Kind::Lock).into()),
        }
    }

    /// Reads a lock of regrow 0.2, which is the box's recipient or its identity. `is_alone` says
    /// that `text` has no lock record.
    fn parse_unsealed(text: &[u8], is_alone: bool) -> Result<Option<Self>, Error> {
        let recipient = match Identity::parse(text, || None) {
            Ok(key) if key.seal().is_some() && is_alone => {
                return Err(Error::invalid(Reason::KeyIsNoLock));
            }
            Ok(key) if key.seal().is_some() => None,
            Ok(key) if !key.has_ticket() => key.lock(),
            _ => match Recipient::parse_list(text, &Terms::new(Params::solo(1))) {
                Err(error)
                    if matches!(
                        error.reason(),
                        Some(Reason::RecipientCount { keys: 2.., .. })
                    ) =>
                {
                    return Err(Fault::Several(Kind::Lock).into());
                }
                Err(error) if error.reason().is_none() && is_alone => return Err(error),
                list => list.ok().and_then(|mut list| list.pop()),
            },
        };
        Ok(recipient.and_then(OneTimeKey::of).map(|recipient| Self {
            recipient,
            signer: None,
            since: Time::default(),
            label: comment(text, "# Label:"),
            owner: comment(text, "# Owner:"),
            secret_id: comment(text, "# Secret id:").and_then(|id| id.parse().ok()),
        }))
    }

    /// The lock's private file. Neither age nor regrow 0.2 accepts the file, so nobody makes an
    /// unsealed box with it by mistake.
    pub fn to_text(&self) -> SecretBytes {
        let id = self.secret_id.map(|id| id.to_string());
        let mut lines = PREAMBLE.to_owned();
        for (name, value) in [
            ("Label", &self.label),
            ("Owner", &self.owner),
            ("Secret id", &id),
        ] {
            let value = value
                .as_ref()
                .filter(|value| !write::imitates_marker(value));
            lines.extend(value.map(|value| format!("{name}: {value}\n")));
        }
        let mut text = SecretBytes::from((lines + "\n").into_bytes());
        write::block(
            Kind::Lock,
            &self.to_record(),
            write::Spacing::Lines,
            &mut text,
        );
        text
    }

    /// The label of the lock's set.
    #[doc(hidden)]
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The owner of the lock's set.
    #[doc(hidden)]
    pub fn owner(&self) -> Option<&str> {
        self.owner.as_deref()
    }

    /// The secret id of the lock's set, which reshares preserve.
    #[doc(hidden)]
    pub fn secret_id(&self) -> Option<SecretId> {
        self.secret_id
    }

    /// The id of the seal on this lock's boxes. `None` for a lock of regrow 0.2.
    #[doc(hidden)]
    pub fn seal(&self) -> Option<SealId> {
        Some(SealId::of(&self.signer.as_ref()?.verifying_key()))
    }

    /// Whether the `start` of a file holds the lock of this `seal`, as regrow wrote it.
    fn is_in(start: &[u8], seal: SealId) -> bool {
        static FIRST_LINE: LazyLock<Finder<'_>> =
            LazyLock::new(|| Finder::new(PREAMBLE.lines().next().unwrap_or_default()));
        if FIRST_LINE.find(start).is_none() {
            return false;
        }
        let Ok(blocks) = text::decode(start) else {
            return false;
        };
        blocks.into_iter().flatten().any(|block| {
            Self::from_record(&*block.bytes).is_ok_and(|lock| lock.seal() == Some(seal))
        })
    }

    /// Records that a box of this `time` exists, so that every new box is dated later.
    #[doc(hidden)]
    pub fn follow(&mut self, time: Time) {
        self.since = self.since.max(Time::from_millis(time.millis() + 1));
    }

    /// Refuses a clock that is behind the last box, since heirs open the box with the latest date.
    #[doc(hidden)]
    pub fn allow(&self, now: Time) -> Result<(), Error> {
        if now < self.since {
            let (now, last) = (now.to_string(), self.since.to_string());
            return Err(Error::refused(Reason::ClockBehind { now, last }));
        }
        Ok(())
    }

    /// Starts a box in `output`, dated `now`. Fails unless that time is [allowed](Lock::allow).
    pub fn pack<W: BoxOutput>(&self, now: Time, output: W) -> Result<Packer<W>, Error> {
        self.allow(now)?;
        let started = Sealer::start(&self.recipient, self.signer.clone(), now, output)?;
        Ok(Packer::new(started, self.seal(), Self::is_in, now))
    }
}

impl Message for Lock {
    const KIND: Kind = Kind::Lock;
}

impl Field for Lock {
    fn put(&self, out: &mut Writer) {
        let seed = self.signer.as_ref().map(SigningKey::to_bytes);
        out.put(&self.recipient).put(&*Zeroizing::new(seed));
        out.put(&self.since.millis())
            .put(&self.secret_id.map(|id| id.0));
        out.put(&self.label).put(&self.owner);
    }

    fn get(from: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self {
            recipient: from.get()?,
            signer: Zeroizing::new(from.get::<Option<[u8; 32]>>()?)
                .as_ref()
                .map(SigningKey::from_bytes),
            since: Time::from_millis(from.get()?),
            secret_id: from.get::<Option<_>>()?.map(SecretId),
            label: from.get()?,
            owner: from.get()?,
        })
    }
}

impl fmt::Debug for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lock")
            .field("secret_id", &self.secret_id)
            .finish_non_exhaustive()
    }
}
