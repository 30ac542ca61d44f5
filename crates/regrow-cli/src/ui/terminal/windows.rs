//! A Windows console.

use std::io::{self, Write};

use regrow::SecretBytes;

pub(super) struct Device;

impl Device {
    pub(super) fn open() -> io::Result<Self> {
        Ok(Self)
    }

    pub(super) fn show(&mut self, text: &str) -> io::Result<()> {
        io::stderr().write_all(text.as_bytes())
    }

    pub(super) fn line(
        &mut self,
        _echo: bool,
        _paste_ends_it: bool,
    ) -> io::Result<Option<SecretBytes>> {
        rpassword::read_password().map(|line| Some(line.into_bytes().into()))
    }
}
