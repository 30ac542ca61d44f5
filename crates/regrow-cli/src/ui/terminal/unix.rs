//! A Unix terminal, as a source of bytes that are neither shown nor edited.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};

use rustix::fs::{OFlags, fcntl_getfl};
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex};
use zeroize::Zeroizing;

use crate::os::interrupt::{Undo, uninterrupted};

const MARK_PASTES: &str = "\x1b[?2004h";
const MARK_NO_PASTES: &str = "\x1b[?2004l";

pub(super) struct Device {
    tty: File,
    _restoration: Undo,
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
        let mut twin = tty.try_clone()?;
        let _restoration = Undo::new(move || {
            let _ = twin.write_all(MARK_NO_PASTES.as_bytes());
            let _ = termios::tcsetattr(&twin, OptionalActions::Flush, &saved);
        });
        let mut device = Self { tty, _restoration };
        uninterrupted(|| {
            termios::tcsetattr(&device.tty, OptionalActions::Now, &raw)?;
            device.show(MARK_PASTES)
        })?;
        Ok(device)
    }

    pub(super) fn show(&mut self, text: &str) -> io::Result<()> {
        self.tty.write_all(text.as_bytes())
    }

    pub(super) fn byte(&mut self) -> io::Result<u8> {
        let mut byte = Zeroizing::new([0]);
        self.tty.read_exact(&mut *byte)?;
        Ok(byte[0])
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // What is left of a paste must not reach the shell, so it is read until it stops coming.
        let Ok(mut draining) = termios::tcgetattr(&self.tty) else {
            return;
        };
        draining.special_codes[SpecialCodeIndex::VMIN] = 0;
        draining.special_codes[SpecialCodeIndex::VTIME] = 1;
        if uninterrupted(|| termios::tcsetattr(&self.tty, OptionalActions::Now, &draining)).is_ok()
        {
            while self
                .tty
                .read(&mut *Zeroizing::new([0; 256]))
                .is_ok_and(|count| count > 0)
            {}
        }
    }
}
