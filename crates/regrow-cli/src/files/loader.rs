//! From the paths on the command line to the library's front door.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use regrow::inputs::{self, Inputs, OwnKit};
use regrow::{Error, Kind, SecretBytes};
use regrow_envelope::keys::{self, Identity, KeyList, Plugins};
use regrow_paper::kit;

use super::atomic::parent;
use super::identity::{FileId, protect};
use super::listing::{Listing, Sparing};
use super::loaded::{Loaded, Source, report_corrections};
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
    pub(crate) fn fill<'a>(&'a self, inputs: Inputs<'a>, paths: &[impl AsRef<Path>]) -> Inputs<'a> {
        let mut inputs = self.gather(inputs, paths);
        ui::quietly(|| inputs.read_documents());
        inputs
    }

    /// As [`Loader::fill`], but documents wait for [`Loaded::read_for`].
    pub(crate) fn gather<'a>(
        &'a self,
        mut inputs: Inputs<'a>,
        paths: &[impl AsRef<Path>],
    ) -> Inputs<'a> {
        inputs.put_off_documents();
        if let Some(identity) = &self.identity {
            inputs = inputs.with_identity(identity);
        }
        for path in paths.iter().map(AsRef::as_ref) {
            let added = ui::quietly(|| {
                if !is_dash(path) && path.is_dir() {
                    add_folder(&mut inputs, path, |_| true);
                    Ok(())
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

    /// The user's own share at `path`.
    pub(crate) fn own(&self, path: &Path) -> Result<Source<'_>> {
        let kit = reported(self.find(&[path], Some(Kind::Share)).into_kit()?);
        Ok(Source {
            name: kit.share.origin().to_string(),
            file: kit.share,
        })
    }

    /// The share at `path`, with the boxes in its kit or beside it.
    pub(crate) fn kit(&self, path: &Path) -> Result<OwnKit<'_>> {
        let mut kit = reported(self.fill(Inputs::for_boxes(), &[path]).into_kit()?);
        if path.is_file() && !is_dash(path) {
            let is_there = |name| path.with_file_name(name).is_file();
            if !kit.set.terms().is_box() {
                kit.add_beside([entry(path.with_file_name(kit::README), None)]);
                return Ok(kit);
            }
            kit.add_beside(beside(path)?);
            for origin in kit.boxes() {
                protect(FileId::at(&path.with_file_name(origin.file_name())));
            }
            if is_there(kit::README) && is_there(kit::PAGE) {
                kit.add_boxes(self.fill(Inputs::for_boxes(), &[parent(path)]));
            }
        }
        Ok(kit)
    }

    /// The user's own share, if they have named it.
    pub(crate) fn mine(&self, mine: &Mine) -> Result<Option<Source<'_>>> {
        let path = mine.mine.as_deref();
        path.map(|path| self.own(path)).transpose()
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

/// Tells of what could not be used beside a kit's share, and of what had to be mended in it.
fn reported(mut kit: OwnKit<'_>) -> OwnKit<'_> {
    (kit.rejects.drain(..)).for_each(|reject| Failure::from(reject).warn());
    report_corrections(&kit.share);
    kit
}

/// The holders' keys, from a list that the user has named.
pub(crate) fn read_key_list(path: &Path) -> Result<KeyList> {
    let list = read_small(path, keys::LONGEST_FILE)?;
    let list = inputs::key_list(&list, Some(&Plugins::new(ui::PluginPrompts)));
    match list.map_err(Failure::about(&input_name(path)))? {
        list if list.count() == 0 => Err(Failure::at(input_name(path), "has no public key")
            .hint("put each holder's key on a line, as in \"Ana: age1...\"")),
        list => Ok(list),
    }
}

type Entry = (String, io::Result<Sparing>);

fn entry(path: PathBuf, error: Option<io::Error>) -> Entry {
    let file = error.map_or_else(|| File::open(&path), Err);
    (ui::path(&path), file.map(|file| Sparing::new(file, &path)))
}

/// The files in the folder of `file`. They are not protected as inputs.
pub(crate) fn beside(file: &Path) -> Result<impl Iterator<Item = Entry> + use<>> {
    let folder = parent(file);
    let listing = Listing::down_to(folder, 1);
    let listing = listing.ok_or_else(|| {
        Failure::at(
            ui::path(folder),
            "is too large a folder to look through for boxes",
        )
        .hint("use a smaller one")
    })?;
    Ok((listing.files.into_iter()).map(|(path, error)| entry(path, error)))
}

fn add_file(inputs: &mut Inputs<'_>, path: &Path) -> io::Result<()> {
    let file = open_unprotected(path)?;
    protect(FileId::of(&file, path));
    inputs.add(&input_name(path), seekable(file, path)?);
    Ok(())
}

/// Adds the files below `folder` whose names `is_read` accepts.
pub(crate) fn add_folder(
    inputs: &mut Inputs<'_>,
    folder: &Path,
    mut is_read: impl FnMut(&str) -> bool,
) {
    let name = ui::path(folder);
    let Some(listing) = Listing::of(folder) else {
        return inputs.add_too_large(&name);
    };
    let open = |(path, error): (PathBuf, Option<io::Error>)| {
        let name = Some(ui::path(&path)).filter(|name| is_read(name))?;
        let file = error.map_or_else(|| File::open(&path), Err);
        let source = file.and_then(|file| {
            protect(FileId::of(&file, &path));
            seekable(file, &path)
        });
        Some((name, source))
    };
    inputs.add_folder(&name, listing.files.into_iter().filter_map(open));
}

/// `file` itself if it can be read again from its start, and otherwise a copy.
fn seekable(mut file: File, path: &Path) -> io::Result<Watched<Box<dyn Seekable>>> {
    if let Some(len) = crate::os::plain_len(&file)
        && file.stream_position().is_ok_and(|at| at == 0)
    {
        let file: Box<dyn Seekable> = match is_dash(path) {
            true => Box::new(file),
            false => Box::new(Sparing::new(file, path)),
        };
        return Ok(Watched::new(file, len));
    }
    let mut start = SecretBytes::new();
    copy((&file).take(inputs::START as u64), &mut start)?;
    let most = inputs::longest(&start).map_or(u64::MAX, |longest| longest as u64 + 1);
    let mut spool = Spool::default();
    copy(start.chain(file).take(most), &mut spool)?;
    let len = spool.len();
    Ok(Watched::new(spool.into_reader()?, len))
}
