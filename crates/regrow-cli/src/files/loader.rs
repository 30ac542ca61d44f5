//! From the paths on the command line to the library's front door.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use regrow::inputs::{self, Inputs};
use regrow::keys::{self, Identity, Plugins, Recipient};
use regrow::{Error, Kind, SecretBytes, Set, Terms};

use super::identity::{FileId, protect};
use super::loaded::{Loaded, Source};
use super::open::{input_name, is_dash, open_unprotected, read_small};
use super::spool::{Seekable, Spool, copy};
use crate::args::{Keys, Mine};
use crate::failure::{Failure, Result};
use crate::ui;
use crate::ui::progress::Watched;
use crate::ui::terminal::Terminal;

/// Finds regrow files, with the keys that open them.
#[derive(Default)]
pub(crate) struct Loader {
    pub(crate) identity: Option<Identity>,
}

impl Loader {
    pub(crate) fn new(keys: &Keys) -> Result<Self> {
        let mut loader = Self::default();
        for path in &keys.identity {
            // The folder that `request` made will do.
            let path = &if path.is_dir() {
                path.join("identity.txt")
            } else {
                path.clone()
            };
            let name = input_name(path);
            let passphrase = || {
                Terminal::open()?
                    .hidden(&format!("Passphrase of {name}: "))
                    .ok()?
            };
            let identity = inputs::identity(
                &read_small(path, keys::LONGEST_FILE)?,
                passphrase,
                Some(&Plugins::new(ui::PluginPrompts)),
            );
            loader
                .identity
                .get_or_insert_default()
                .merge(identity.map_err(Failure::about(&name))?);
        }
        Ok(loader)
    }

    /// What there is at `paths`, of this `kind` or of any. Nothing is said of it yet.
    pub(crate) fn find(&self, paths: &[impl AsRef<Path>], kind: Option<Kind>) -> Inputs<'_> {
        self.fill(kind.map_or_else(Inputs::any, Inputs::of), paths)
    }

    /// Adds what there is at `paths` to `inputs`.
    pub(crate) fn fill<'a>(
        &'a self,
        mut inputs: Inputs<'a>,
        paths: &[impl AsRef<Path>],
    ) -> Inputs<'a> {
        if let Some(identity) = &self.identity {
            inputs = inputs.with_identity(identity);
        }
        for path in paths.iter().map(AsRef::as_ref) {
            let added = ui::quietly(|| {
                if !is_dash(path) && path.is_dir() {
                    add_folder(&mut inputs, path)
                } else {
                    add_file(&mut inputs, path)
                }
            });
            added.unwrap_or_else(|error| inputs.add_unreadable(&input_name(path), &error));
        }
        inputs
    }

    /// The one file of this `kind` at `path`.
    pub(crate) fn one(&self, path: &Path, kind: Kind) -> Result<Source<'_>> {
        Source::only(self.find(&[path], Some(kind)))
    }

    /// The one draft at `path`, unless it may have been sent.
    pub(crate) fn draft(&self, path: &Path) -> Result<Source<'_>> {
        let mut inputs = self.find(&[path], None);
        inputs
            .keep_draft()
            .map_err(Failure::about(&input_name(path)))?;
        Source::only(inputs)
    }

    /// The user's own share, if they have named it.
    pub(crate) fn mine(&self, mine: &Mine) -> Result<Option<Source<'_>>> {
        let path = mine.mine.as_deref();
        path.map(|path| self.one(path, Kind::Share)).transpose()
    }

    /// Its set.
    pub(crate) fn own_set(&self, mine: &Mine) -> Result<Option<Set>> {
        let share = self.mine(mine)?.map(|mut share| share.share());
        Ok(share.transpose()?.map(|(set, _)| set))
    }

    /// The files of this `kind` at `paths`. What cannot be used is told of, and left out.
    pub(crate) fn all(&self, paths: &[impl AsRef<Path>], kind: Kind) -> Loaded<'_> {
        Loaded::reported(self.find(paths, Some(kind)))
    }

    /// The names and the messages of this `kind` at `paths`, none of which may be left out.
    pub(crate) fn messages<T>(
        &self,
        paths: &[PathBuf],
        kind: Kind,
        read: impl Fn(&mut inputs::File<'_>) -> std::result::Result<T, Error>,
    ) -> Result<(Vec<String>, Vec<T>)> {
        let mut inputs = self.find(paths, Some(kind));
        let messages = inputs.read_all(read)?;
        Ok((Loaded::reported(inputs).names(), messages))
    }
}

/// The holders' keys, from a list that the user has named.
pub(crate) fn read_recipients(path: &Path, terms: &Terms) -> Result<Vec<Recipient>> {
    let list = read_small(path, keys::LONGEST_FILE)?;
    inputs::recipients(&list, terms, Some(&Plugins::new(ui::PluginPrompts)))
        .map_err(Failure::about(&input_name(path)))
}

fn add_file(inputs: &mut Inputs<'_>, path: &Path) -> io::Result<()> {
    let file = open_unprotected(path)?;
    protect(FileId::of(&file, path));
    inputs.add(&input_name(path), seekable(file)?);
    Ok(())
}

fn add_folder(inputs: &mut Inputs<'_>, folder: &Path) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    // A kit is a share, though it is a folder.
    let is_kit = |path: &&PathBuf| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"kit-"))
    };
    let in_kits = paths
        .iter()
        .filter(is_kit)
        .flat_map(fs::read_dir)
        .flatten()
        .flatten();
    paths.extend(in_kits.map(|entry| entry.path()).collect::<Vec<_>>());
    paths.retain(|path| path.is_file());
    // Shorter names first, so that share-2 comes before share-10.
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));

    let open = |path: &PathBuf| {
        let source = File::open(path).and_then(|file| {
            protect(FileId::of(&file, path));
            seekable(file)
        });
        (ui::path(path), source)
    };
    inputs.add_folder(&ui::path(folder), paths.iter().map(open));
    Ok(())
}

/// `file` itself if it can be read again from its start, and otherwise a copy.
fn seekable(mut file: File) -> io::Result<Watched<Box<dyn Seekable>>> {
    if let Some(len) = crate::os::plain_len(&file)
        && file.stream_position().is_ok_and(|at| at == 0)
    {
        return Ok(Watched::new(Box::new(file), len));
    }
    let mut start = SecretBytes::new();
    copy((&file).take(inputs::START as u64), &mut start)?;
    let most = inputs::longest(&start).map_or(u64::MAX, |longest| longest as u64 + 1);
    let mut spool = Spool::default();
    copy(start.chain(file).take(most), &mut spool)?;
    let len = spool.len();
    Ok(Watched::new(spool.into_reader()?, len))
}
