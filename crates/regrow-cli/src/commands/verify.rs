//! `regrow verify`.

use std::path::PathBuf;

use clap::Args;
use regrow::stream::{self, Verified};
use regrow::{Kind, SetId};

use crate::cli::Keys;
use crate::failure::{Failure, Result};
use crate::files::Loader;
use crate::talk;

#[derive(Args)]
pub(crate) struct Verify {
    /// Files or folders
    #[arg(value_name = "SHARE", required = true)]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// The set that they must belong to [default: any, but all to the same]
    #[arg(long, value_name = "ID")]
    set: Option<SetId>,
}

impl Verify {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let (mut sound, mut faults) = (Vec::<(String, Verified)>::new(), Vec::new());
        for source in self
            .shares
            .iter()
            .flat_map(|path| loader.find(path, Some(Kind::Share)))
        {
            let checked = source.and_then(|mut source| {
                Ok((source.parse(|share| stream::verify(share))?, source.name))
            });
            match checked {
                Ok((verified, name)) => sound.push((name, verified)),
                Err(failure) => faults.push(failure),
            }
        }
        let total = sound.len() + faults.len();

        // A forger can make a share that is sound in itself. It then stands out by its set's id.
        let support = |id: SetId| {
            sound
                .iter()
                .filter(|(_, other)| other.set.id() == id)
                .count()
        };
        let usual = sound
            .iter()
            .rev()
            .map(|(_, verified)| &verified.set)
            .max_by_key(|set| support(set.id()));
        for (
            name,
            Verified {
                set,
                seat,
                fingerprinted,
                ..
            },
        ) in &sound
        {
            match (self.set, usual) {
                (Some(wanted), _) if wanted != set.id() => {
                    faults.push(Failure::at(
                        name,
                        format!("intact, but from set {}, not {wanted}", set.id()),
                    ));
                }
                (None, Some(usual)) if usual != set => {
                    let failure =
                        Failure::at(name, format!("intact, but {}", set.fault_among(usual)));
                    faults.push(failure.hint("verify each set's shares on their own"));
                }
                _ => {
                    let limit = if *fingerprinted {
                        ""
                    } else {
                        " (undamaged; no fingerprint can be checked from this share alone)"
                    };
                    talk::print(format!(
                        "{name}: ok, {} of {}{limit}",
                        talk::seat(set.terms(), *seat),
                        talk::set(set)
                    ))?;
                }
            }
        }
        match (total, faults.pop()) {
            (_, None) => Ok(()),
            (1, Some(only)) => Err(only),
            (_, Some(last)) => {
                faults
                    .iter()
                    .chain([&last])
                    .for_each(|failure| _ = failure.report());
                Err(Failure::new(format!(
                    "{} of {total} failed",
                    faults.len() + 1
                )))
            }
        }
    }
}
