//! Where the age crate's output goes: to the sealer, or into a buffer while the two work on
//! different cores.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use either::Either;
use regrow_core::support::pipeline::lock;

use super::sealer::{BoxOutput, Sealer};

/// Clones lead to the same place.
pub(super) struct Outlet<W>(Arc<Mutex<Either<Sealer<W>, Vec<u8>>>>);

impl<W> Outlet<W> {
    pub(super) fn to(sealer: Sealer<W>) -> Self {
        Self(Arc::new(Mutex::new(Either::Left(sealer))))
    }

    /// Takes the sealer out. From now on, what is written waits for [`Outlet::drain`].
    pub(super) fn divert(&self) -> Sealer<W> {
        let sealer = std::mem::replace(&mut *lock(&self.0), Either::Right(Vec::new()));
        sealer.left().expect("every diversion is restored")
    }

    /// Moves all that waits into `bytes`, in place of what is there.
    pub(super) fn drain(&self, bytes: &mut Vec<u8>) {
        bytes.clear();
        if let Either::Right(waiting) = &mut *lock(&self.0) {
            std::mem::swap(bytes, waiting);
        }
    }

    pub(super) fn restore(&self, sealer: Sealer<W>) {
        *lock(&self.0) = Either::Left(sealer);
    }
}

impl<W> Clone for Outlet<W> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<W: BoxOutput> Write for Outlet<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
