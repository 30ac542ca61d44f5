//! Private files that appear whole or not at all.
//!
//! On Linux a file has no name until it is complete, so even a kill leaves nothing behind. Elsewhere,
//! and on file systems such as FAT, it starts as a hidden file beside its final place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::private;
use crate::failure::{Failure, Result};
use crate::{os, ui};

pub(super) fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub(super) fn hidden() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".regrow-").suffix(".partial");
    builder
}

/// Makes the names in `folder` survive a crash.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| os::sync(&folder)) {
        // Some file systems cannot, Windows does not open folders, and a drop box cannot be read.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported | PermissionDenied) => {
            Ok(())
        }
        result => result,
    }
}

/// Renames `temporary` to `path`, and fails if that name is taken.
fn rename_to_new(temporary: TempPath, path: &Path) -> io::Result<()> {
    match temporary.persist_noclobber(path) {
        Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists => {
            claim_and_rename(refusal.path, path)
        }
        result => Ok(result?),
    }
}

/// For file systems that have neither hard links nor a rename that does not replace, as FAT and
/// exFAT often do not. They can still create a file only if its name is free, so an empty file claims
/// the name, and is all that the rename replaces.
fn claim_and_rename(temporary: TempPath, path: &Path) -> io::Result<()> {
    drop(private::create_file(path)?);
    temporary.persist(path).map_err(|refusal| {
        let _ = fs::remove_file(path);
        refusal.error
    })
}

/// A file that is being written. Dropping it discards it.
pub(crate) struct Pending {
    file: File,
    /// `None` while it has no name at all.
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl Pending {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        // A link is followed, so that the file behind it is what gets replaced.
        let path = match path.read_link() {
            Ok(target) if !path.try_exists()? => parent(path).join(target),
            Ok(_) => path.canonicalize()?,
            Err(_) => path.to_owned(),
        };
        let folder = parent(&path);
        let (file, temporary) = match unnamed::create(folder) {
            Some(file) => (file, None),
            None => {
                let (file, name) = hidden().make_in(folder, private::create_file)?.into_parts();
                (file, Some(name))
            }
        };
        private::warn_if_exposed(&file, folder);
        Ok(Self {
            file,
            temporary,
            path,
        })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file its name. [`os::sync`] must have succeeded.
    pub(crate) fn publish(self, replace: bool) -> io::Result<()> {
        let Self {
            file,
            temporary,
            path,
        } = self;
        match temporary {
            Some(temporary) if replace => temporary.persist(&path)?,
            Some(temporary) => rename_to_new(temporary, &path)?,
            None => match unnamed::link(&file, &path) {
                Err(error) if replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    hidden()
                        .make_in(parent(&path), |name| unnamed::link(&file, name))?
                        .into_temp_path()
                        .persist(&path)?;
                }
                result => result?,
            },
        }
        // Windows syncs no folder, and its rename does not wait for the disk.
        if cfg!(windows) {
            os::sync(&file)?;
        }
        sync_folder(parent(&path))
    }
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub(super) fn create(folder: &Path) -> Option<File> {
        let file = rustix::fs::open(
            folder,
            OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
            Mode::RUSR | Mode::WUSR,
        );
        // Without /proc, it could never be given a name.
        file.ok()
            .map(File::from)
            .filter(|file| handle(file).exists())
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            handle(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// A folder for outputs. What had to be created is removed again if it is still empty at the end.
pub(crate) struct Folder {
    path: PathBuf,
    /// Innermost first.
    created: Vec<PathBuf>,
}

impl Folder {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if super::is_dash(path) {
            return Err(Failure::usage(
                "this command writes several files, so -o must name a folder",
            ));
        }
        let missing = path
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        let folder = Self {
            path: path.to_owned(),
            created: missing.map(Path::to_owned).collect(),
        };
        let made = private::create_folders(path);
        let synced = made.and_then(|()| {
            folder
                .created
                .iter()
                .try_for_each(|created| sync_folder(parent(created)))
        });
        synced.map_err(|error| {
            Failure::at(ui::path(path), format!("cannot make this folder: {error}"))
        })?;
        Ok(folder)
    }

    /// The path of an output in this folder. The user did not name it, so it must not lead elsewhere.
    pub(crate) fn join(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
        let path = self.path.join(name);
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return Err(
                Failure::at(ui::path(&path), "exists, and is not a plain file")
                    .hint("choose another folder"),
            );
        }
        Ok(path)
    }

    /// Gives it the name `path`, which must be free or an empty folder's.
    pub(crate) fn rename(self, path: &Path) -> Result {
        // Windows would not replace it.
        let _ = fs::remove_dir(path);
        let renamed = fs::rename(&self.path, path).and_then(|()| sync_folder(parent(path)));
        renamed.map_err(|error| Failure::at(ui::path(path), format!("cannot write: {error}")))
    }

    /// As [`Folder::join`], for a folder in this one.
    pub(crate) fn join_folder(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
        let path = self.path.join(name);
        if path.symlink_metadata().is_ok_and(|found| !found.is_dir()) {
            return Err(
                Failure::at(ui::path(&path), "exists, and is not a plain folder")
                    .hint("choose another folder"),
            );
        }
        Ok(path)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = self.created.iter().try_for_each(fs::remove_dir);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_takes_a_free_name_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("share");
        let publish = |text: &str| {
            let temporary = hidden().tempfile_in(&folder).unwrap().into_temp_path();
            fs::write(&temporary, text).unwrap();
            claim_and_rename(temporary, &path).map_err(|error| error.kind())
        };
        assert_eq!(publish("first"), Ok(()));
        assert_eq!(publish("second"), Err(io::ErrorKind::AlreadyExists));
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
