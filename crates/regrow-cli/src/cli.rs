//! The commands, and the arguments that several of them share.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use regrow::{Code, Mode, Params, ParamsBuilder, ParamsError, Seat};

use crate::commands::*;
use crate::failure::{Failure, Result};

/// Secret sharing whose lost shares grow back, with no dealer and without anyone seeing the secret.
#[derive(Parser)]
#[command(name = "regrow", version, max_term_width = 100, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const AFTER_HELP: &str = "New here? Run `regrow demo`.\n\n\
    `-` stands for standard input or output, and a folder for the regrow files in it. \
    The exit status is 0 on success, 1 on failure and 2 on wrong usage.";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Split a secret into n shares, of which any k give it back
    Split(split::Split),
    /// Get the secret back from k shares
    Combine(combine::Combine),
    /// Check every byte of some shares
    Verify(verify::Verify),
    /// Show what a file is
    Inspect(inspect::Inspect),
    /// Ask for a lost share, or for a seat in a reshare
    Request(request::Request),
    /// Make a piece for someone whose share is lost
    Assist(assist::Assist),
    /// Rebuild a lost share from d pieces
    Repair(repair::Repair),
    /// Show what a choice of k, n and d costs and gives
    Plan(plan::Plan),
    /// Split, lose a share, repair it and combine, in a scratch folder
    Demo(demo::Demo),
    /// Change the holders or the threshold without putting the secret together
    #[command(subcommand)]
    Reshare(reshare::Reshare),
    /// Help to repair a share of Vault, OpenBao, a SLIP-39 wallet, ssss or gfshare
    #[command(subcommand)]
    Foreign(foreign::Foreign),
    /// Answer a roll call: prove that you still have your share
    Prove(rollcall::Prove),
    /// Check the other holders' proofs
    Rollcall(rollcall::Rollcall),
    /// Make a PDF of a share, to keep on paper
    Print(print::Print),
    /// Read a share back from scans or photos of its sheet
    Scan(scan::Scan),
    /// Give pieces for one seat on standard input and output, as an OpenSSH forced command
    Serve(serve::Serve),
    /// Check a share, and repair it from servers over OpenSSH if it needs it
    Heal(heal::Heal),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Print the manual page, or write one for each command
    Man(manual::Man),
}

impl Command {
    pub(crate) fn run(self) -> Result {
        match self {
            Self::Split(command) => command.run(),
            Self::Combine(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Request(command) => command.run(),
            Self::Assist(command) => command.run(),
            Self::Repair(command) => command.run(),
            Self::Plan(command) => command.run(),
            Self::Demo(command) => command.run(),
            Self::Reshare(command) => command.run(),
            Self::Foreign(command) => command.run(),
            Self::Prove(command) => command.run(),
            Self::Rollcall(command) => command.run(),
            Self::Print(command) => command.run(),
            Self::Scan(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Heal(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

pub(crate) fn seat(text: &str) -> std::result::Result<Seat, &'static str> {
    text.trim()
        .parse()
        .ok()
        .and_then(Seat::new)
        .ok_or("a seat is a number from 1 to 255")
}

#[derive(Args)]
pub(crate) struct Keys {
    /// A private key that opens encrypted inputs: a request's identity.txt, an age key or an SSH key
    #[arg(short, long, value_name = "IDENTITY")]
    pub(crate) identity: Vec<PathBuf>,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Force {
    /// Replace files that exist
    #[arg(long)]
    pub(crate) force: bool,
}

#[derive(ValueEnum, Clone, Copy)]
enum CodeName {
    /// A repair reveals the lost share and nothing else
    Mbr,
    /// Smaller shares, but repairs reveal more; needs d >= 2k-2
    Msr,
}

/// The parameters of a new set, apart from n and the mode.
#[derive(Args)]
pub(crate) struct Shape {
    /// How many shares give the secret
    #[arg(short, long = "threshold", value_name = "K")]
    k: usize,
    /// How many helpers a repair needs; more make shares smaller [default: K]
    #[arg(short, long = "helpers", value_name = "D")]
    d: Option<usize>,
    /// Reserve this many seats for newcomers
    #[arg(long, value_name = "N", default_value_t = 0)]
    spare: usize,
    /// The regenerating code
    #[arg(long, value_enum, default_value = "mbr")]
    code: CodeName,
    /// Payload symbols in a stripe; 1 is the paper's scheme [default: d-k+1 for MBR, 1 for MSR]
    #[arg(long, value_name = "W")]
    pack: Option<usize>,
    /// Allow an MSR set whose repairs can leak the secret to fewer than k holders
    #[arg(long)]
    accept_repair_leak: bool,
}

impl Shape {
    pub(crate) fn builder(&self, n: usize, mode: Mode) -> ParamsBuilder {
        let code = match self.code {
            CodeName::Mbr => Code::Mbr,
            CodeName::Msr => Code::Msr,
        };
        let builder = Params::builder(self.k, n)
            .d(self.d.unwrap_or(self.k))
            .spare(self.spare)
            .code(code)
            .mode(mode);
        self.pack
            .map_or(builder, |pack| builder.pack(pack))
            .accept_repair_leak(self.accept_repair_leak)
    }
}

/// The parameters, or why they cannot work and the nearest that do.
pub(crate) fn build(builder: ParamsBuilder) -> Result<Params> {
    builder.build().map_err(|error| {
        if matches!(error, ParamsError::RepairLeak { .. }) {
            let hint = "use the default code, whose repairs leak nothing, or a larger -d; or pass --accept-repair-leak";
            return Failure::usage(error).hint(hint);
        }
        let Some(near) = builder.accept_repair_leak(true).nearest() else { return Failure::usage(error) };
        let mut flags = format!("-k {} -n {} -d {}", near.k(), near.n(), near.d());
        if near.spare() > 0 {
            flags += &format!(" --spare {}", near.spare());
        }
        if matches!(error, ParamsError::Pack { .. }) {
            flags += &format!(" --pack {}", near.pack());
        }
        Failure::usage(error).hint(format!("the nearest parameters that work are {flags}"))
    })
}

#[derive(Args)]
pub(crate) struct Secrecy {
    /// For large files: encrypt the secret and share its key, so that shares are smaller than it
    #[arg(long, conflicts_with = "unconditional")]
    compact: bool,
    /// Secrecy against any computing power; only spare pieces can then catch a lying helper
    #[arg(long)]
    unconditional: bool,
}

impl Secrecy {
    pub(crate) fn mode(&self) -> Mode {
        match (self.compact, self.unconditional) {
            (true, _) => Mode::Compact,
            (_, true) => Mode::Unconditional,
            _ => Mode::Perfect,
        }
    }
}
