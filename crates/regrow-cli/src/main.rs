//! The `regrow` command: arguments, files, prompts and progress around the `regrow` library.

#![forbid(unsafe_code)]

mod cli;
mod commands;
mod failure;
mod files;
mod progress;
mod talk;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let result = match cli::Cli::try_parse() {
        Ok(cli) => protect_memory().and_then(|()| cli.command.run()),
        Err(error) if error.use_stderr() => {
            talk::say(error.to_string().trim_end());
            return ExitCode::from(2);
        }
        Err(help) => talk::print(help.to_string().trim_end()),
    };
    progress::clear();
    result.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}

/// Keeps secrets out of core dumps, and on Linux away from the user's other processes.
#[cfg(unix)]
fn protect_memory() -> failure::Result {
    use rustix::process::{self, Resource, Rlimit};
    let off = process::setrlimit(
        Resource::Core,
        Rlimit {
            current: Some(0),
            maximum: Some(0),
        },
    );
    // The limit does not hold when dumps are piped to a program, as they are under systemd.
    #[cfg(any(target_os = "linux", target_os = "android"))]
    let off =
        off.and_then(|()| process::set_dumpable_behavior(process::DumpableBehavior::NotDumpable));

    // 255 shares are open at once, and macOS starts with 256 descriptors.
    let files = process::getrlimit(Resource::Nofile);
    if files.current.is_some_and(|current| current < 1024) {
        let current = Some(files.maximum.map_or(1024, |maximum| maximum.min(1024)));
        let _ = process::setrlimit(Resource::Nofile, Rlimit { current, ..files });
    }
    off.map_err(|error| failure::Failure::new(format!("cannot turn core dumps off: {error}")))
}

#[cfg(not(unix))]
fn protect_memory() -> failure::Result {
    Ok(())
}
