//! Writing a box's age file, with its header last.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Cursor, Seek, Write};

use age::secrecy::ExposeSecret;
use age::stream::StreamWriter;
use age_core::format::{FileKey, Stanza};
use ed25519_dalek::SigningKey;
use regrow_core::outcome::{Error, Fault};
use regrow_envelope::keys::OneTimeKey;

use super::Time;
use super::header::{LONGEST_SMALL, Seal, text_of, with_mac};
use super::outlet::Outlet;
use super::runs::{RunHasher, Runs};
use super::salvage::Mark;

/// The destination of a box. The seal stands at the box's start, but is known only at the end.
pub trait BoxOutput: Write {
    /// Replaces the first bytes that were written. Nothing is written after this.
    fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()>;
}

impl BoxOutput for Vec<u8> {
    fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        Cursor::new(self).write_all(bytes)
    }
}

impl BoxOutput for File {
    fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.rewind().and_then(|()| self.write_all(bytes))
    }
}

impl<W: BoxOutput> BoxOutput for &mut W {
    fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        (**self).rewrite_start(bytes)
    }
}

/// Wraps a recipient to capture the file key and the stanza, which the age crate does not expose.
struct CapturingRecipient<'a> {
    key: &'a OneTimeKey,
    captured: RefCell<Option<(FileKey, Vec<u8>)>>,
}

impl age::Recipient for CapturingRecipient<'_> {
    fn wrap_file_key(
        &self,
        file_key: &FileKey,
    ) -> Result<(Vec<Stanza>, HashSet<String>), age::EncryptError> {
        let (stanzas, labels) = self.key.as_age().wrap_file_key(file_key)?;
        let copy = FileKey::init_with_mut(|copy| copy.copy_from_slice(file_key.expose_secret()));
        self.captured
            .replace(Some((copy, stanzas.iter().flat_map(text_of).collect())));
        Ok((stanzas, labels))
    }
}

/// A box that has been begun.
pub(super) struct Started<W> {
    pub(super) plaintext: StreamWriter<Outlet<W>>,
    pub(super) outlet: Outlet<W>,
    /// The mark for its entries.
    pub(super) mark: Mark,
}

/// Takes the age crate's output, and writes its payload under a sealed header.
pub(super) struct Sealer<W> {
    output: W,
    file_key: FileKey,
    recipient: Vec<u8>,
    /// `None` for an unsealed box.
    signer: Option<SigningKey>,
    time: Time,
    /// The current line of age's own header, which is discarded. `None` once that header has ended.
    dropped_line: Option<Vec<u8>>,
    /// The start of the payload, held back until it exceeds `LONGEST_SMALL`. Later only its nonce
    /// is used.
    held: Vec<u8>,
    is_passed_on: bool,
    hasher: RunHasher,
}

impl<W: BoxOutput> Sealer<W> {
    pub(super) fn start(
        key: &OneTimeKey,
        signer: Option<SigningKey>,
        time: Time,
        output: W,
    ) -> Result<Started<W>, Error> {
        let capturing = CapturingRecipient {
            key,
            captured: RefCell::default(),
        };
        let encryptor = age::Encryptor::with_recipients(std::iter::once(&capturing as _)).ok();
        let (encryptor, (file_key, recipient)) = (encryptor.zip(capturing.captured.take()))
            .ok_or(Fault::Malformed("nothing can be encrypted to this key"))?;
        let mark = Mark::of(&file_key);
        let sealer = Self {
            output,
            file_key,
            recipient,
            signer,
            time,
            dropped_line: Some(Vec::new()),
            held: Vec::new(),
            is_passed_on: false,
            hasher: RunHasher::default(),
        };
        let outlet = Outlet::to(sealer);
        let plaintext = encryptor
            .wrap_output(outlet.clone())
            .map_err(Error::write(0))?;
        Ok(Started {
            plaintext,
            outlet,
            mark,
        })
    }

    fn header(&self, runs: &Runs) -> Vec<u8> {
        let nonce = *self.held.first_chunk().expect("age writes its nonce first");
        let seal = |signer| {
            Seal::sign(
                signer,
                self.time,
                self.recipient.clone(),
                nonce,
                runs.clone(),
            )
        };
        let stanzas = self.signer.as_ref().map(|signer| seal(signer).stanzas());
        with_mac(stanzas.as_ref().unwrap_or(&self.recipient), &self.file_key)
    }

    /// Ends the box, and returns the output, the header and the runs' hashes.
    pub(super) fn finish(mut self) -> io::Result<(W, Vec<u8>, Runs)> {
        let runs = std::mem::take(&mut self.hasher).finish();
        let header = self.header(&runs);
        match self.is_passed_on {
            true => self.output.rewrite_start(&header)?,
            false => self.output.write_all(&[&header[..], &self.held].concat())?,
        }
        self.output.flush().map(|()| (self.output, header, runs))
    }
}

impl<W: BoxOutput> Write for Sealer<W> {
    fn write(&mut self, all: &[u8]) -> io::Result<usize> {
        let mut bytes = all;
        while let (Some(line), Some((&byte, rest))) = (&mut self.dropped_line, bytes.split_first())
        {
            match byte {
                b'\n' if line.starts_with(b"---") => self.dropped_line = None,
                b'\n' => line.clear(),
                _ => line.push(byte),
            }
            bytes = rest;
        }
        self.hasher.update(bytes);
        if self.is_passed_on {
            return self.output.write_all(bytes).map(|()| all.len());
        }
        self.held.extend_from_slice(bytes);
        if self.hasher.len() > LONGEST_SMALL {
            let (len, hashes) = (self.hasher.len(), Vec::new());
            let room = vec![0; self.header(&Runs { len, hashes }).len()];
            self.output.write_all(&room)?;
            self.output.write_all(&self.held)?;
            self.is_passed_on = true;
        }
        Ok(all.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
