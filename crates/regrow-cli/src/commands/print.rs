//! `regrow print`.

use std::io::{self, Read};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use regrow::paper::{self, LONGEST_SHARE, Size};
use regrow::{Kind, SecretBytes};

use crate::cli::{Force, Keys};
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form, Loader, Source};
use crate::talk;

#[derive(ValueEnum, Clone, Copy)]
enum Paper {
    /// 210 by 297 mm
    A4,
    /// 8.5 by 11 inches
    Letter,
}

#[derive(Args)]
pub(crate) struct Print {
    /// Your share, of up to 64 KiB
    share: PathBuf,
    /// The size of the paper
    #[arg(long, value_enum, default_value = "a4", ignore_case = true)]
    paper: Paper,
    /// Where the PDF goes
    #[arg(short, long, value_name = "SHEET.pdf")]
    output: PathBuf,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Print {
    pub(crate) fn run(self) -> Result {
        let mut source = Loader::new(&self.keys)?.one(&self.share, Kind::Share)?;
        let (set, seat) = source.share()?;
        let output = Destination::new(&self.output, Form::Binary, self.force)?;
        let size = match self.paper {
            Paper::A4 => Size::A4,
            Paper::Letter => Size::Letter,
        };
        let sheet =
            paper::print(&read(&mut source)?, size).map_err(Failure::about(&source.name))?;
        output.write(&sheet.pdf)?;

        talk::say(format!(
            "Wrote {}, {} with {}: the share of {}\nin {}.",
            output.name,
            talk::count(sheet.pages, "page"),
            talk::count(sheet.codes, "code"),
            talk::seat(set.terms(), seat),
            talk::set(&set)
        ));
        if !sheet.unprintable.is_empty() {
            talk::warn(format!(
                "these characters of the label or the names cannot be printed, so the sheet shows their numbers:\n\
                 {}. The share itself keeps them; you may write them on the sheet by hand.",
                talk::list(
                    sheet
                        .unprintable
                        .iter()
                        .map(|&c| format!("{c} [U+{:04X}]", u32::from(c)))
                )
            ));
        }
        if source.was_encrypted {
            talk::warn(format!(
                "{} is encrypted, but the sheet is NOT",
                source.name
            ));
        }
        talk::say(
            "Next: print it at full size, on a printer that keeps no copy. Check pictures of the paper with\n  \
             regrow scan PICTURE... -o check.regrow\n\
             Then delete the PDF, the pictures and check.regrow: each is a copy of the share.",
        );
        Ok(())
    }
}

/// The whole share, unless it is too long for paper.
fn read(source: &mut Source) -> Result<SecretBytes> {
    let mut share = SecretBytes::new();
    let copied = io::copy(
        &mut source.rewound()?.take(LONGEST_SHARE as u64 + 1),
        &mut share,
    );
    copied.map_err(|error| Failure::at(&source.name, error))?;
    if share.len() > LONGEST_SHARE {
        let cause = format!(
            "too long for paper, which holds a share of up to {}",
            talk::size(LONGEST_SHARE as u64)
        );
        return Err(Failure::at(&source.name, cause).hint(
            "keep it on a disk. Or encrypt the secret, as with age, then split the key and print those shares;\n\
             or split it with --compact, which makes shares smaller",
        ));
    }
    Ok(share)
}
