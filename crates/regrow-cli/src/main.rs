//! The `regrow` command: arguments, files, prompts and progress around the `regrow` library.

#![cfg_attr(not(windows), forbid(unsafe_code))]
// The one exception is os/win32.rs.
#![cfg_attr(windows, deny(unsafe_code))]

// The layers, from the lowest up: failure, os, ui, args, files, commands, cli.
mod args;
mod cli;
mod commands;
mod failure;
mod files;
mod os;
mod ui;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    if let Some(status) = files::serve_as_reader() {
        return status;
    }
    files::read_documents_apart();
    // Without a thread to wait for an interrupt, the next run sweeps up after it.
    let _ = os::interrupt::watch();
    let progress = os::interrupt::Undo::new(ui::progress::clear);
    let result = match cli::Cli::try_parse_from(os::arguments()) {
        Ok(cli) => os::protect_memory().and_then(|()| cli.command.run()),
        Err(error) if error.use_stderr() => {
            ui::say(error.to_string().trim_end());
            return ExitCode::from(2);
        }
        Err(help) => ui::print(help.to_string().trim_end()),
    };
    // An interrupt that has come ends the program here, and not as the failure that it may have caused.
    drop(progress);
    result.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
