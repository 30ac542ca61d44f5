//! A Unix terminal. The kernel's line editor drops what comes after 4096 bytes, so lines are put together here.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};

use regrow::{SecretBytes, text};
use rustix::fs::{OFlags, fcntl_getfl};
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use zeroize::Zeroizing;

pub(super) struct Device {
    tty: File,
    saved: Termios,
    after_return: bool,
}

impl Device {
    pub(super) fn open() -> io::Result<Self> {
        // Standard input may be busy with a share, or open for reading only.
        let is_two_way = |mode: OFlags| mode & OFlags::ACCMODE == OFlags::RDWR;
        let tty = if io::stdin().is_terminal() && fcntl_getfl(io::stdin()).is_ok_and(is_two_way) {
            crate::os::unbuffered(io::stdin())?
        } else {
            File::options().read(true).write(true).open("/dev/tty")?
        };
        let saved = termios::tcgetattr(&tty)?;
        let mut raw = saved.clone();
        // Ctrl-C comes as a byte, so that the echo is turned on again.
        raw.local_modes -=
            LocalModes::ECHO | LocalModes::ICANON | LocalModes::ISIG | LocalModes::IEXTEN;
        raw.input_modes -= InputModes::ICRNL;
        raw.special_codes[SpecialCodeIndex::VMIN] = 1;
        raw.special_codes[SpecialCodeIndex::VTIME] = 0;
        termios::tcsetattr(&tty, OptionalActions::Now, &raw)?;
        let mut device = Self {
            tty,
            saved,
            after_return: false,
        };
        // Asks the terminal to mark where a paste begins and ends.
        device.show("\x1b[?2004h")?;
        Ok(device)
    }

    pub(super) fn show(&mut self, text: &str) -> io::Result<()> {
        self.tty.write_all(text.as_bytes())
    }

    /// The next byte, with any line end as one `\n`.
    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = Zeroizing::new([0]);
        self.tty.read_exact(&mut *byte)?;
        match (
            std::mem::replace(&mut self.after_return, byte[0] == b'\r'),
            byte[0],
        ) {
            (true, b'\n') => self.byte(),
            (_, b'\r') => Ok(b'\n'),
            (_, byte) => Ok(byte),
        }
    }

    /// Takes the rest of an escape sequence, and says whether it begins or ends a paste.
    fn escape(&mut self) -> io::Result<Option<bool>> {
        let mut sequence = vec![self.byte()?];
        while matches!(sequence[..], [b'[' | b'O'] | [b'[', .., 0x20..=0x3f]) && sequence.len() < 16
        {
            sequence.push(self.byte()?);
        }
        Ok([b"[201~", b"[200~"]
            .iter()
            .position(|mark| sequence == *mark)
            .map(|begins| begins == 1))
    }

    pub(super) fn line(
        &mut self,
        echo: bool,
        paste_ends_it: bool,
    ) -> io::Result<Option<SecretBytes>> {
        let mut line = SecretBytes::new();
        let mut pasting = false;
        while line.len() <= text::LONGEST_TEXT {
            let byte = self.byte()?;
            // Only control characters reach the `match`.
            if std::hint::black_box(!byte.is_ascii_control())
                || byte == b'\t'
                || pasting && byte != 0x1b
            {
                line.extend_from_slice(&[byte]);
                if echo && byte.is_ascii_graphic() {
                    self.tty.write_all(&[byte])?;
                }
                continue;
            }
            match byte {
                b'\n' => return Ok(Some(line)),
                0x03 => return Err(io::ErrorKind::Interrupted.into()),
                0x04 => return Ok((!line.is_empty()).then_some(line)),
                0x15 => line.truncate(0),
                0x08 | 0x7f if !line.is_empty() => {
                    line.truncate(
                        line.iter()
                            .rposition(|byte| byte & 0xc0 != 0x80)
                            .unwrap_or(0),
                    );
                    self.show(if echo { "\x08 \x08" } else { "" })?;
                }
                0x1b => match self.escape()? {
                    Some(false) if paste_ends_it => return Ok(Some(line)),
                    mark => pasting = mark.unwrap_or(pasting),
                },
                _ => {}
            }
        }
        Err(io::Error::other("more than 32 MiB were pasted"))
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        let _ = self.show("\x1b[?2004l");
        // What is left of a paste must not reach the shell, so it is read until it stops coming.
        let mut draining = termios::tcgetattr(&self.tty).unwrap_or_else(|_| self.saved.clone());
        draining.special_codes[SpecialCodeIndex::VMIN] = 0;
        draining.special_codes[SpecialCodeIndex::VTIME] = 1;
        if termios::tcsetattr(&self.tty, OptionalActions::Now, &draining).is_ok() {
            while self
                .tty
                .read(&mut *Zeroizing::new([0; 256]))
                .is_ok_and(|count| count > 0)
            {}
        }
        let _ = termios::tcsetattr(&self.tty, OptionalActions::Flush, &self.saved);
    }
}
