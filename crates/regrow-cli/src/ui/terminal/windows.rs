//! A Windows console, as a source of UTF-8 bytes that are neither shown nor edited.

use std::fs::File;
use std::io;
use std::thread;
use std::time::Duration;

use crossterm_winapi::{Console, ConsoleMode, Handle, InputRecord};
use zeroize::Zeroizing;

use crate::os::interrupt::{Undo, uninterrupted};
use crate::os::win32;

/// Ctrl-C as a signal, the console's line editor, its echo, and escape sequences for special keys.
const COOKED: u32 = 0x1 | 0x2 | 0x4 | 0x200;
/// A paste is over once nothing has come for this long.
const QUIET: Duration = Duration::from_millis(100);

pub(super) struct Device {
    keyboard: File,
    /// The same keyboard, as the events that wait to be read.
    queue: Console,
    screen: Console,
    _restoration: Undo,
    /// A key's UTF-16 unit, and how many more times it counts.
    held: Zeroizing<(u16, u16)>,
    /// The current character in UTF-8, and which of its bytes are still to be handed over.
    character: Zeroizing<[u8; 4]>,
    unread: std::ops::Range<usize>,
}

impl Device {
    pub(super) fn open() -> io::Result<Self> {
        // These are the console itself, even if the standard streams lead elsewhere.
        let keyboard = File::options().read(true).write(true).open("CONIN$")?;
        let queue = Handle::current_in_handle()?;
        let screen = Handle::current_out_handle()?;
        let mode = ConsoleMode::from(queue.clone());
        let saved = mode.mode()?;
        let _restoration = Undo::new(move || {
            let mode = Handle::current_in_handle().map(ConsoleMode::from);
            let _ = mode.and_then(|mode| mode.set_mode(saved));
        });
        uninterrupted(|| mode.set_mode(saved & !COOKED))?;
        Ok(Self {
            keyboard,
            queue: queue.into(),
            screen: screen.into(),
            _restoration,
            held: Zeroizing::default(),
            character: Zeroizing::default(),
            unread: 0..0,
        })
    }

    pub(super) fn show(&mut self, text: &str) -> io::Result<()> {
        self.screen.write_char_buffer(text.as_bytes()).map(drop)
    }

    fn unit(&mut self) -> io::Result<u16> {
        if self.held.1 == 0 {
            *self.held = win32::next_key(&self.keyboard)?.ok_or(io::ErrorKind::Interrupted)?;
        }
        self.held.1 -= 1;
        Ok(self.held.0)
    }

    pub(super) fn byte(&mut self) -> io::Result<u8> {
        loop {
            if let Some(at) = self.unread.next() {
                return Ok(self.character[at]);
            }
            let first = self.unit()?;
            let is_half = first & 0xfc00 == 0xd800;
            let second = is_half.then(|| self.unit()).transpose()?;
            let Some(Ok(character)) = char::decode_utf16([first].into_iter().chain(second)).next()
            else {
                return Err(io::Error::other("it sent half a character"));
            };
            self.unread = 0..character.encode_utf8(&mut *self.character).len();
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // What is left of a paste must not reach the shell, so it is read until it stops coming.
        loop {
            thread::sleep(QUIET);
            let events = self.queue.read_console_input().unwrap_or_default();
            let is_typing = |event: &InputRecord| matches!(event, InputRecord::KeyEvent(key) if key.u_char != 0);
            if !events.iter().any(is_typing) {
                break;
            }
        }
    }
}
