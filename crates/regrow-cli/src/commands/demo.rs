//! `regrow demo`: the real commands, in a scratch folder.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;

use crate::failure::{Failure, Result};
use crate::files::{self, Staged};
use crate::os::interrupt::uninterrupted;
use crate::ui;

const SAMPLE: &str = "Whoever reads this has three of the five shares.\n";

#[derive(Args)]
pub(crate) struct Demo {
    /// A file to use as the secret. Its shares are written to the temporary folder, and deleted
    file: Option<PathBuf>,
}

fn digest(path: &Path) -> Result<blake3::Hash> {
    let hashed =
        File::open(path).and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
    hashed.map_err(|error| Failure::at(ui::path(path), error))
}

/// Runs regrow with `words`, in which FILE stands for `secret`.
fn step(folder: &Path, secret: &Path, words: &str) -> Result {
    let shown = secret.strip_prefix(folder).unwrap_or(secret);
    ui::print(format!(
        "   $ regrow {}",
        words.replace("FILE", &ui::quoted(shown))
    ))?;
    let arguments = words.split(' ').map(|word| {
        if word == "FILE" {
            secret.as_os_str()
        } else {
            word.as_ref()
        }
    });
    let run = |program| {
        Command::new(program)
            .args(arguments)
            .current_dir(folder)
            .stdin(Stdio::null())
            .output()
    };
    let output = std::env::current_exe()
        .and_then(run)
        .map_err(|error| Failure::at("cannot run regrow", error))?;
    if output.status.success() {
        return Ok(());
    }
    ui::say(String::from_utf8_lossy(&output.stderr).trim_end());
    Err(Failure::new("the demo stopped there"))
}

fn compare(what: &str, found: &Path, expected: blake3::Hash) -> Result {
    if digest(found)? != expected {
        return Err(Failure::new(format!("the result differs from {what}")));
    }
    ui::print(format!("   It is {what}, byte for byte."))
}

impl Demo {
    pub(crate) fn run(self) -> Result {
        let in_scratch = |error: io::Error| Failure::at("the scratch folder", error);
        // It is never published, so it is removed however the demo ends.
        let temporary = std::env::temp_dir();
        let scratch = Staged::create(&temporary.join("regrow-demo"))?;
        let folder = scratch.folder().path();
        let secret = match &self.file {
            Some(file) => {
                std::path::absolute(file).map_err(|error| Failure::at(ui::path(file), error))?
            }
            None => uninterrupted(|| fs::write(folder.join("secret.txt"), SAMPLE))
                .map(|()| folder.join("secret.txt"))
                .map_err(in_scratch)?,
        };
        let original = digest(&secret)?;
        let step = |words: &str| step(folder, &secret, words);

        ui::print("1. Split a secret among five holders, so that any three can get it back.")?;
        step("split FILE -k 3 -n 5 -o shares")?;
        let path = folder.join("shares/share-4.regrow");
        let lost = digest(&path)?;
        let len = fs::metadata(&path).map_err(in_scratch)?.len();

        ui::print(format!(
            "\n2. Holder 4 loses their share of {}.\n   $ rm shares/share-4.regrow",
            ui::size(len)
        ))?;
        fs::remove_file(&path).map_err(in_scratch)?;

        ui::print(
            "\n3. They ask for help, and three holders each send a piece that only they can open.",
        )?;
        step("request --seat 4 -o ask")?;
        for helper in [1, 2, 5] {
            step(&format!(
                "assist shares/share-{helper}.regrow --request ask/request.txt --yes -o piece-{helper}"
            ))?;
        }

        ui::print("\n4. The share grows back. Nobody has seen the secret.")?;
        step("repair piece-1 piece-2 piece-5 -i ask/identity.txt -o share-4.regrow")?;
        compare("the lost share", &folder.join("share-4.regrow"), lost)?;

        ui::print("\n5. With two other shares, it gives the secret.")?;
        step("combine share-4.regrow shares/share-2.regrow shares/share-3.regrow -o recovered")?;
        compare("the secret", &folder.join("recovered"), original)?;
        drop(scratch);
        // This fails if the folder could not be removed.
        files::sweep(&temporary)?;
        ui::print("\nAll of that really ran, in a scratch folder that is now deleted.")
    }
}
