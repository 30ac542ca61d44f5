//! From the paths on the command line to binary, decrypted, seekable regrow files.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use regrow::keys::{self, Identity};
use regrow::text::{self, Block};
use regrow::{Error, ErrorKind, Fault, Kind, SecretBytes};

use super::spool::{Spool, copy};
use super::{Inputs, Seekable, Source, input_name, is_dash, open, open_unprotected, protect};
use crate::cli::Keys;
use crate::failure::{Failure, Result};
use crate::progress::Watched;
use crate::talk;
use crate::terminal::Terminal;

/// Enough to tell what sort of file it is.
const START: u64 = 64;

fn read_at_most(reader: impl Read, limit: u64, into: &mut SecretBytes) -> io::Result<()> {
    copy(reader.take(limit), into)
}

/// The whole of a file that may be up to `limit` bytes long.
pub(crate) fn read_small(path: &Path, limit: usize) -> Result<SecretBytes> {
    let (file, mut bytes) = (open(path)?, SecretBytes::new());
    rest_of(&file, limit, &mut bytes).map_err(|error| Failure::at(input_name(path), error))?;
    Ok(bytes)
}

fn rest_of(file: &File, limit: usize, bytes: &mut SecretBytes) -> io::Result<()> {
    let size = file.metadata()?.len();
    if size <= limit as u64 {
        // Growing step by step would need up to three times the memory.
        let mut sized = SecretBytes::from(Vec::with_capacity(size as usize));
        sized.extend_from_slice(bytes);
        *bytes = sized;
        read_at_most(file, (limit + 1 - bytes.len()) as u64, bytes)?;
    }
    if size > limit as u64 || bytes.len() > limit {
        let problem = format!(
            "too long for a text, which may have {}",
            talk::size(limit as u64)
        );
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, problem));
    }
    Ok(())
}

/// Finds regrow files, with the keys that open them.
#[derive(Default)]
pub(crate) struct Loader {
    pub(crate) identity: Option<Identity>,
    /// Hand over a text with no regrow file in it as it is: it may be another tool's share.
    pub(crate) other_texts: bool,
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
            let identity = Identity::parse(&read_small(path, keys::LONGEST_FILE)?, passphrase);
            loader
                .identity
                .get_or_insert_default()
                .merge(identity.map_err(Failure::about(&name))?);
        }
        Ok(loader)
    }

    /// The one file of this `kind` at `path`.
    pub(crate) fn one(&self, path: &Path, kind: Kind) -> Result<Source> {
        let (mut found, mut failures) = (Vec::new(), Vec::new());
        for source in self.find(path, Some(kind)) {
            source.map_or_else(
                |failure| failures.push(failure),
                |source| found.push(source),
            );
        }
        match (found.pop(), failures.pop()) {
            (None, Some(failure)) => Err(failure),
            (Some(source), failure) if found.is_empty() => {
                failures.iter().chain(&failure).for_each(Failure::warn);
                Ok(source)
            }
            _ => Err(
                Failure::at(input_name(path), format!("holds more than one {kind}"))
                    .hint("keep each in a file of its own"),
            ),
        }
    }

    /// The files of this `kind` at `paths`. What cannot be used is told of, and left out.
    pub(crate) fn all(&self, paths: &[PathBuf], kind: Kind) -> Inputs {
        let has_absentee = paths.iter().any(|path| !is_dash(path) && !path.exists());
        let mut inputs = Inputs {
            has_absentee,
            ..Inputs::default()
        };
        for source in paths.iter().flat_map(|path| self.find(path, Some(kind))) {
            inputs.has_unopened |= source.is_err();
            source.map_or_else(|failure| failure.warn(), |source| inputs.push(source));
        }
        inputs
    }

    /// The messages of this `kind` at `paths`, and their names. `bad` decides whether to go on past
    /// one that cannot be used.
    pub(crate) fn messages<T>(
        &self,
        paths: &[PathBuf],
        kind: Kind,
        read: impl Fn(&mut dyn Seekable) -> std::result::Result<T, Error>,
        bad: impl Fn(Failure) -> Result,
    ) -> Result<(Vec<String>, Vec<T>)> {
        let mut found = Vec::new();
        for source in paths.iter().flat_map(|path| self.find(path, Some(kind))) {
            match source.and_then(|mut source| Ok((source.parse(&read)?, source.name))) {
                Ok((message, name)) => found.push((name, message)),
                Err(failure) => bad(failure)?,
            }
        }
        Ok(found.into_iter().unzip())
    }

    /// Every file at `path`, or why it cannot be used; never nothing. Files that are not of this
    /// `kind` are passed over in a folder, and in a text that also holds some that are.
    pub(crate) fn find(&self, path: &Path, kind: Option<Kind>) -> Vec<Result<Source>> {
        let is_folder = !is_dash(path) && path.is_dir();
        let name = input_name(path);
        let found = if is_folder {
            self.in_folder(path)
        } else {
            open(path).and_then(|file| self.in_file(&name, file))
        };
        let found = found.unwrap_or_else(|failure| vec![Err(failure)]);

        let (mut wanted, mut others) = (Vec::new(), Vec::new());
        for mut source in found {
            let own = source
                .as_mut()
                .ok()
                .and_then(|source| Kind::of(&mut source.reader).ok());
            if own.zip(kind).is_some_and(|(own, kind)| own != kind) {
                &mut others
            } else {
                &mut wanted
            }
            .push(source);
        }
        let what = kind.map_or("regrow file".into(), |kind| kind.to_string());
        match (wanted.is_empty(), is_folder) {
            (false, _) => wanted,
            (true, true) => vec![Err(Failure::at(
                name,
                format!("there is no {what} in this folder"),
            ))],
            (true, false) if others.is_empty() => vec![Err(not_regrow(path, &name))],
            (true, false) => others,
        }
    }

    fn in_folder(&self, folder: &Path) -> Result<Vec<Result<Source>>> {
        let entries = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> =
            entries.map_err(|error| Failure::at(talk::path(folder), error))?;
        // Shorter names first, so that share-2 comes before share-10.
        paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
        let mut found = Vec::new();
        for path in paths.iter().filter(|path| {
            path.is_file() && path.extension().is_none_or(|ending| ending != "partial")
        }) {
            let name = talk::path(path);
            let inside = open_unprotected(path).and_then(|file| {
                let inside = self.in_file(
                    &name,
                    file.try_clone()
                        .map_err(|error| Failure::at(&name, error))?,
                )?;
                if !inside.is_empty() {
                    protect(&file);
                }
                Ok(inside)
            });
            match inside {
                // Rot may have taken the magic.
                Ok(inside)
                    if inside.is_empty()
                        && path.extension().is_some_and(|ending| ending == "regrow") =>
                {
                    found.push(Err(Failure::at(name, Fault::NotRegrow)));
                }
                Ok(inside) => found.extend(inside),
                Err(failure) => found.push(Err(failure)),
            }
        }
        Ok(found)
    }

    fn in_file(&self, name: &str, mut file: File) -> Result<Vec<Result<Source>>> {
        let failure = |error| Failure::at(name, error);
        let seekable = file.metadata().is_ok_and(|file| file.is_file())
            && file.stream_position().is_ok_and(|at| at == 0);
        let mut start = SecretBytes::new();
        read_at_most(&file, START, &mut start).map_err(failure)?;
        if !text::is_binary(&start) && !keys::is_encrypted(&start) {
            return match rest_of(&file, text::LONGEST_TEXT, &mut start) {
                Ok(()) => match self.in_text(name, &start)? {
                    found if found.is_empty() && self.other_texts => Ok(vec![self.source(
                        name.into(),
                        Box::new(Cursor::new(start)),
                        false,
                        true,
                    )]),
                    found => Ok(found),
                },
                Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Ok(Vec::new()),
                Err(error) => Err(failure(error)),
            };
        }
        let (len, reader): (_, Box<dyn Seekable>) = if seekable {
            (file.metadata().map_err(failure)?.len(), Box::new(file))
        } else {
            let mut spool = Spool::default();
            copy(start.chain(file), &mut spool).map_err(failure)?;
            (spool.len(), spool.into_reader().map_err(failure)?)
        };
        Ok(vec![self.source(
            name.into(),
            Box::new(Watched::new(reader, len)),
            keys::is_encrypted(&start),
            false,
        )])
    }

    pub(crate) fn in_text(&self, name: &str, text: &[u8]) -> Result<Vec<Result<Source>>> {
        let blocks = text::decode(text).map_err(Failure::about(name))?;
        let several = blocks.len() > 1;
        let source = |block: std::result::Result<Block, Fault>| {
            let block = block.map_err(|fault| Failure::of_fault(name, &fault))?;
            report_corrections(name, &block);
            let name = if several {
                format!("{name}, line {}", block.line)
            } else {
                name.into()
            };
            let encrypted = keys::is_encrypted(&block.bytes);
            let source = self.source(name, Box::new(Cursor::new(block.bytes)), encrypted, true)?;
            Ok(Source {
                line: several.then_some(block.line),
                ..source
            })
        };
        Ok(blocks.into_iter().map(source).collect())
    }

    fn source(
        &self,
        name: String,
        mut reader: Box<dyn Seekable>,
        was_encrypted: bool,
        was_text: bool,
    ) -> Result<Source> {
        if was_encrypted {
            let locked = || {
                Failure::at(&name, "is encrypted (an age file)")
                    .hint("pass the identity that opens it with -i")
            };
            let opened = self.identity.as_ref().ok_or_else(locked)?.decrypt(reader);
            reader = Box::new(opened.map_err(|error| match error.kind() {
                ErrorKind::Input(fault @ Fault::OtherKey) => Failure::at(&name, fault),
                _ => Failure::about(&name)(error),
            })?);
        }
        Ok(Source {
            name,
            line: None,
            reader,
            was_text,
            was_encrypted,
        })
    }
}

fn not_regrow(path: &Path, name: &str) -> Failure {
    let (failure, mut start) = (Failure::at(name, Fault::NotRegrow), SecretBytes::new());
    // A pipe cannot be read again.
    let is_read = path.is_file()
        && File::open(path)
            .and_then(|file| read_at_most(file, 1 << 14, &mut start))
            .is_ok();
    match super::stranger::advice(&start).filter(|_| is_read) {
        Some(advice) => failure.hint(advice),
        None => failure,
    }
}

fn report_corrections(name: &str, block: &Block) {
    const MOST_LISTED: usize = 24;
    for at in block.corrections.iter().take(MOST_LISTED) {
        talk::warn(format!(
            "{name}: corrected a mistyped character at line {}, column {}",
            at.line, at.column
        ));
    }
    if block.corrections.len() > MOST_LISTED {
        talk::warn(format!(
            "{name}: corrected more mistyped characters after those"
        ));
    }
}
