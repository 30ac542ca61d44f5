//! `regrow combine`.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use regrow::stream::{Combined, Salvaged, Wanted};
use regrow::{ErrorKind, Fault, Kind, Mode, SecretBytes, Set, SetId, text};

use crate::cli::{Force, Keys};
use crate::failure::{Failure, Result, describe};
use crate::files::{Destination, Digests, Form, Inputs, Loader, Source};
use crate::talk;
use crate::terminal::Terminal;

#[derive(Args)]
pub(crate) struct Combine {
    /// Files or folders. Without any: standard input, or pasted one by one on a terminal
    #[arg(value_name = "SHARE")]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// Where the secret goes [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Verify the secret and every share, and write nothing
    #[arg(long, conflicts_with = "output")]
    check: bool,
    /// As a last resort, write what passes the tag even if it cannot be verified; the status is then 1
    #[arg(long, requires = "output")]
    salvage: bool,
    /// Use only shares of this set
    #[arg(long, value_name = "ID")]
    set: Option<SetId>,
    #[command(flatten)]
    force: Force,
}

impl Combine {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let wanted = self.set.map_or(Wanted::any(), |set| Wanted::any().set(set));
        let given = match self.shares[..] {
            [] if io::stdin().is_terminal() => None,
            [] => Some(loader.all(&["-".into()], Kind::Share)),
            _ => Some(loader.all(&self.shares, Kind::Share)),
        };
        let output = Destination::new(
            self.output.as_deref().unwrap_or(Path::new("-")),
            Form::Verbatim,
            self.force,
        )?;
        let shares = given.map_or_else(|| ask_for_shares(&loader, &wanted), Ok)?;
        if shares.has_absentee && output.is_terminal() && !self.check {
            let hint = "if that file is where the secret should go, put -o before it";
            return Err(Failure::new(
                "a file that you named is not there, so the secret is not shown",
            )
            .hint(hint));
        }
        if self.output.as_deref().is_some_and(holds_share) {
            return Err(
                Failure::at(&output.name, "is a share, which the secret never replaces")
                    .hint("name another file after -o"),
            );
        }
        let mut job = Job {
            shares,
            wanted,
            output: &output,
        };

        let set = match output.stream() {
            _ if self.check => job.check()?,
            Some(_) if self.salvage => {
                return Err(Failure::usage("--salvage writes only to a file"));
            }
            None if self.salvage => job.salvage()?,
            Some(stream) => job.send_down(stream)?,
            None => {
                let combined = job.reported(|| output.open())?;
                output.commit(combined.output)?;
                combined.set
            }
        };
        let fate = if self.check {
            "Nothing was written".into()
        } else {
            format!("Wrote them to {}", output.name)
        };
        let size = talk::size(set.secret_len());
        if set.params().mode() == Mode::Unconditional {
            talk::say(format!(
                "Recovered the {size} of {}; their tag holds.\n{fate}.",
                talk::set(&set)
            ));
            talk::warn_of_bare_id("shares");
        } else {
            talk::say(format!(
                "Verified the {size} of {}.\n{fate}.",
                talk::set(&set)
            ));
        }
        Ok(())
    }
}

struct Job<'a> {
    shares: Inputs,
    wanted: Wanted,
    output: &'a Destination,
}

impl Job<'_> {
    fn combine<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>> {
        let combined = self.shares.sourced().combine(&self.wanted, open);
        combined.map_err(|error| self.shares.failure(&error, &self.output.name))
    }

    fn reported<W: Write + Send>(
        &mut self,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>> {
        let combined = self.combine(open)?;
        self.report(combined)
    }

    fn report<W>(&self, combined: Combined<W>) -> Result<Combined<W>> {
        self.shares.warn(&combined.findings);
        if !self.wanted.names_set() {
            self.shares.weigh(&combined.findings, &combined.set)?;
        }
        Ok(combined)
    }

    fn check(&mut self) -> Result<Set> {
        let checked = self.shares.sourced().check(&self.wanted);
        let set = checked.map_err(|error| self.shares.failure(&error, &self.output.name))?;
        if self.shares.has_unopened {
            return Err(Failure::new(ErrorKind::NotAllSound).hint("see to the warnings above"));
        }
        Ok(set)
    }

    fn salvage(&mut self) -> Result<Set> {
        let salvaged = self
            .shares
            .sourced()
            .salvage(&self.wanted, || self.output.open());
        match salvaged.map_err(|error| self.shares.failure(&error, &self.output.name))? {
            Salvaged::Verified(combined) => {
                let Combined { output, set, .. } = self.report(combined)?;
                self.output.commit(output).map(|()| set)
            }
            Salvaged::Unverified { output, cause, .. } => {
                self.output.commit(output)?;
                Err(self.shares.failure(&cause, &self.output.name).hint(format!(
                    "{} holds that result, UNVERIFIED. A forger may have chosen it: test it before you trust it",
                    self.output.name
                )))
            }
            _ => Err(Failure::new(
                "the library gave an answer that this command does not know",
            )),
        }
    }

    fn send_down(&mut self, stream: &File) -> Result<Set> {
        let Combined {
            output: digests,
            set,
            ..
        } = self.reported(|| Ok(Digests::default()))?;
        let is_terminal = self.output.is_terminal();
        if is_terminal && !digests.whole().is_some_and(is_readable) {
            return Err(Failure::new(
                "the secret is binary or very long, so it is not shown on a terminal",
            )
            .hint("name a file with -o"));
        }
        let release = digests.release_to(stream);
        if digests.whole().is_none() {
            self.combine(|| Ok(release.attempt()))?;
        }
        release
            .finish()
            .map_err(|error| self.output.failure(error))?;
        if is_terminal
            && digests
                .whole()
                .is_some_and(|secret| !secret.ends_with(b"\n"))
        {
            talk::say("");
        }
        Ok(set)
    }
}

/// A shell pattern after -o, with the output's name forgotten, makes the first share the output.
fn holds_share(path: &Path) -> bool {
    let is_share =
        |mut source: Source| Kind::of(&mut source.reader).is_ok_and(|kind| kind == Kind::Share);
    path.is_file()
        && Loader::default()
            .find(path, Some(Kind::Share))
            .into_iter()
            .flatten()
            .any(is_share)
}

/// Whether a terminal would show `secret`, and not obey it. This looks at the secret's bytes, but
/// only when they are about to be put on a screen.
fn is_readable(secret: &[u8]) -> bool {
    let harmless = |line: &str| !line.chars().any(|c| talk::is_unsafe(c) && c != '\t');
    std::str::from_utf8(secret).is_ok_and(|text| text.lines().all(harmless))
}

/// Takes pasted shares until they are enough.
fn ask_for_shares(loader: &Loader, wanted: &Wanted) -> Result<Inputs> {
    let mut terminal = Terminal::open().ok_or_else(|| {
        Failure::new("cannot ask on this terminal").hint("name the shares' files")
    })?;
    let mut shares = Inputs::default();
    talk::say("Paste a share, from its BEGIN line to its END line. It will not be shown.");
    for number in 1.. {
        let Some(text) = one_paste(&mut terminal)? else {
            break;
        };
        let known = shares.names.len();
        for source in loader.in_text(&format!("paste {number}"), &text)? {
            source.map_or_else(|failure| failure.warn(), |source| shares.push(source));
        }
        let Err(error) = shares.sourced().combine(wanted, || Ok(io::sink())) else {
            break;
        };
        let news = error
            .findings()
            .iter()
            .filter(|finding| finding.input >= known);
        news.for_each(|finding| talk::warn(describe(finding, &shares.names)));
        talk::say(match error.kind() {
            ErrorKind::TooFew { needed, good, .. } => {
                format!(
                    "{good} of {needed}: {} more needed. Paste the next share.",
                    needed - good
                )
            }
            ErrorKind::NoneUsable(_) => "Paste a share.".into(),
            other => format!("{other}. Paste another share, or press Ctrl-D to give up."),
        });
    }
    Ok(shares)
}

/// Lines up to the end of a share's text, or `None` if the person gives up.
fn one_paste(terminal: &mut Terminal) -> Result<Option<SecretBytes>> {
    let (mut text, mut lines) = (SecretBytes::new(), 0);
    loop {
        let status = if lines == 0 {
            String::new()
        } else {
            format!(
                "({} so far; a share goes from BEGIN to END)",
                talk::count(lines, "line")
            )
        };
        let Some(line) = terminal.pasted(&status)? else {
            return Ok((!text.trim_ascii().is_empty()).then_some(text));
        };
        text.extend_from_slice(&line);
        text.extend_from_slice(b"\n");
        lines += line
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_empty())
            .count();
        // Every marker has an O, and no line of data does.
        if line.iter().any(|byte| byte | 0x20 == b'o') || text.len() > text::LONGEST_TEXT {
            let blocks = text::decode(&text).map_err(Failure::about("the paste"))?;
            if blocks.last().is_some_and(|last| {
                !matches!(
                    last,
                    Err(Fault::Unfinished { .. } | Fault::MissingCodes { .. })
                )
            }) {
                return Ok(Some(text));
            }
        }
    }
}
