//! `regrow completions` and `regrow man`, both made from the parser.

use std::path::{Path, PathBuf};

use clap::{Args, Command};
use clap_complete::Shell;

use crate::args::Force;
use crate::failure::{Failure, Result};
use crate::files::{Destination, Folder, Form};

fn print(bytes: &[u8]) -> Result {
    Destination::new(Path::new("-"), Form::Verbatim, Force { force: false })?.write(bytes)
}

#[derive(Args)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, mut root: Command) -> Result {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "regrow", &mut script);
        print(&script)
    }
}

#[derive(Args)]
pub(crate) struct Man {
    /// Print this command's page, such as `split` or `reshare join`
    #[arg(conflicts_with = "output")]
    command: Vec<String>,
    /// Write every page to this folder, such as /usr/local/share/man/man1
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
}

/// A page's file name and text.
fn page(command: &Command) -> Result<(String, Vec<u8>)> {
    let page = clap_mangen::Man::new(command.clone());
    let mut text = Vec::new();
    page.render(&mut text).map_err(Failure::new)?;
    Ok((page.get_filename(), text))
}

impl Man {
    pub(crate) fn run(self, root: Command) -> Result {
        let mut root = root.disable_help_subcommand(true);
        root.build();
        let Some(folder) = &self.output else {
            let command = self
                .command
                .iter()
                .try_fold(&root, |command, name| command.find_subcommand(name));
            return print(
                &page(command.ok_or_else(|| Failure::usage("there is no such command"))?)?.1,
            );
        };
        let folder = Folder::create(folder)?;
        let mut commands = vec![&root];
        while let Some(command) = commands.pop() {
            let (name, text) = page(command)?;
            let path = folder.join(name)?;
            Destination::repeatable(&path, Form::Verbatim, self.force)?.write(&text)?;
            #[cfg(unix)]
            make_public(&path).map_err(|error| Failure::at(crate::ui::path(&path), error))?;
            commands.extend(command.get_subcommands());
        }
        Ok(())
    }
}

/// Unlike every other output, the manual is for all of the machine's users.
#[cfg(unix)]
fn make_public(path: &std::path::Path) -> std::io::Result<()> {
    use std::io::ErrorKind::{PermissionDenied, Unsupported};
    match std::fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o644)) {
        // FAT has no modes, and its drivers refuse in either way.
        Err(error) if matches!(error.kind(), PermissionDenied | Unsupported) => Ok(()),
        result => result,
    }
}
