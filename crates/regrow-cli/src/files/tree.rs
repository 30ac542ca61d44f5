//! A new private folder of files, which appears whole or not at all.

use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};

use filetime::FileTime;
use regrow_boxes::Attributes;

use super::atomic::{parent, rename_folder, sync_folder};
use super::partial::HiddenFolder;
use super::private;
use super::sweep::sweep_once;
use crate::failure::{Failure, Result};
use crate::os::interrupt::uninterrupted;
use crate::{os, ui};

/// It grows inside a hidden folder beside its final place. Dropping it discards it, as an interrupt does.
pub(crate) struct Tree {
    path: PathBuf,
    hidden: HiddenFolder,
    /// Their times are set last, since every file that is added changes them.
    folders: Vec<(PathBuf, FileTime)>,
    /// The folder of the last file, which the next is likely to share.
    last_folder: Option<PathBuf>,
}

fn modified(attributes: Attributes) -> Option<FileTime> {
    let seconds = i64::try_from(attributes.modified?.millis() / 1000).ok()?;
    Some(FileTime::from_unix_time(seconds, 0))
}

impl Tree {
    /// Fails unless `path` is free to become a folder.
    pub(crate) fn check(path: &Path) -> Result {
        if super::is_dash(path) {
            return Err(Failure::usage(
                "a box is opened into a folder, so -o must name one",
            ));
        }
        sweep_once(parent(path));
        if path.symlink_metadata().is_ok() {
            Err(Failure::at(ui::path(path), "exists already")
                .hint("name a new folder: nothing is ever replaced"))
        } else if !parent(path).is_dir() {
            Err(Failure::at(ui::path(path), "its folder does not exist")
                .hint("make the folder first"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        // Windows takes paths of over 260 characters only in this form.
        let whole = parent(path).canonicalize().ok().filter(|_| cfg!(windows));
        Ok(Self {
            path: path.to_owned(),
            hidden: HiddenFolder::create(whole.as_deref().unwrap_or(parent(path)))?,
            folders: Vec::new(),
            last_folder: None,
        })
    }

    fn root(&self) -> &Path {
        self.hidden.path()
    }

    /// The library has made `path` safe. This holds it to that once more, by this system's own rules.
    fn below(&self, path: &str) -> io::Result<PathBuf> {
        match Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
        {
            true => Ok(self.root().join(path)),
            false => Err(io::Error::other("the name leads out of the folder")),
        }
    }

    pub(crate) fn add_folder(&mut self, path: &str, attributes: Attributes) -> io::Result<()> {
        let path = self.below(path)?;
        uninterrupted(|| private::create_folders(&path))?;
        self.folders
            .extend(modified(attributes).map(|time| (path, time)));
        Ok(())
    }

    /// A new, empty file, to be [closed](Self::close).
    pub(crate) fn add_file(&mut self, path: &str) -> io::Result<File> {
        let path = self.below(path)?;
        let folder = parent(&path);
        if self.last_folder.as_deref().map(Path::as_os_str) == Some(folder.as_os_str()) {
            return uninterrupted(|| private::create_file(&path));
        }
        let file = uninterrupted(|| {
            private::create_folders(folder)?;
            private::create_file(&path)
        })?;
        self.last_folder = Some(folder.to_owned());
        private::warn_if_exposed(&file, &self.path);
        Ok(file)
    }

    /// A file system that keeps no times or modes, as FAT, is no reason to fail.
    pub(crate) fn close(&self, file: File, attributes: Attributes) -> io::Result<()> {
        let _ = filetime::set_file_handle_times(&file, None, modified(attributes));
        #[cfg(unix)]
        if attributes.is_executable {
            let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        }
        // Linux syncs them all at once.
        if cfg!(target_os = "linux") {
            Ok(())
        } else {
            os::sync(&file)
        }
    }

    /// Takes back a file that was added.
    pub(crate) fn discard(&self, file: File, path: &str) -> io::Result<()> {
        drop(file);
        std::fs::remove_file(self.below(path)?)
    }

    pub(crate) fn publish(self) -> io::Result<()> {
        for (folder, time) in &self.folders {
            let _ = filetime::set_file_mtime(folder, *time);
        }
        #[cfg(target_os = "linux")]
        rustix::fs::syncfs(File::open(self.root())?)?;
        if self.path.symlink_metadata().is_ok() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        rename_folder(self.root(), &self.path)?;
        sync_folder(parent(&self.path))
    }
}
