//! Noticing that a file changed while it was read.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::time::{Duration, SystemTime};

use zeroize::Zeroizing;

use super::identity::{FileId, protect};
use super::spool::copy;

/// FAT keeps times to two seconds, so a second change that soon after the first may leave no trace.
const BLIND: Duration = Duration::from_secs(3);

/// A plain file that is read once, from its start to its end.
pub(super) struct Steady {
    file: File,
    pub(super) before: Metadata,
    count: u64,
    /// Whether a read has come short at the length that the file had.
    has_ended: bool,
    /// Of what was read, if the file's times may miss a change.
    hasher: Option<Zeroizing<blake3::Hasher>>,
}

/// What any write changes. A program can set the first time back, and not the second.
fn stamp(found: &Metadata) -> (u64, Option<SystemTime>, (i64, i64)) {
    #[cfg(unix)]
    let changed = {
        use std::os::unix::fs::MetadataExt;
        (found.ctime(), found.ctime_nsec())
    };
    #[cfg(not(unix))]
    let changed = (0, 0);
    (found.len(), found.modified().ok(), changed)
}

impl Steady {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let before = file.metadata()?;
        protect(FileId::with(&before, &file, path));
        let age = before.modified().ok().and_then(|time| time.elapsed().ok());
        Ok(Self {
            file,
            before,
            count: 0,
            has_ended: false,
            hasher: age.is_none_or(|age| age < BLIND).then(Default::default),
        })
    }

    pub(super) fn has_changed(mut self) -> io::Result<bool> {
        if let Some(first) = self.hasher {
            let mut second = Zeroizing::new(blake3::Hasher::new());
            self.file
                .rewind()
                .and_then(|()| copy(&self.file, &mut *second))?;
            if first.finalize() != second.finalize() {
                return Ok(true);
            }
        }
        Ok(self.count != self.before.len() || stamp(&self.file.metadata()?) != stamp(&self.before))
    }
}

impl Read for Steady {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_ended {
            return Ok(0);
        }
        // A file that grows for ever must still end.
        let left = (self.before.len() + 1).saturating_sub(self.count);
        let count = (&self.file).take(left).read(buffer)?;
        self.count += count as u64;
        self.has_ended = count < buffer.len() && self.count == self.before.len();
        (self.hasher.iter_mut()).for_each(|hasher| _ = hasher.update(&buffer[..count]));
        Ok(count)
    }
}
