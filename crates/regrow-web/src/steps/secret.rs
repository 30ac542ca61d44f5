//! Splitting a secret, and recovering it.

use regrow::stream;
use regrow::{Kind, Mode, Params, Terms};
use serde::Deserialize;
use serde_json::json;

use super::{require_room, require_small_secret};
use crate::desk::{Desk, origins};
use crate::host::{Input, Sink};
use crate::notice::{Failure, Notice, Result};
use crate::view;

/// What the dealer chose.
#[derive(Deserialize)]
struct Choices {
    k: usize,
    /// One name for each seat, which may be empty.
    holders: Vec<String>,
    label: String,
    compact: bool,
}

impl Choices {
    fn terms(&self) -> Result<Terms> {
        let mode = if self.compact {
            Mode::Compact
        } else {
            Mode::Perfect
        };
        let params = Params::builder(self.k, self.holders.len())
            .mode(mode)
            .build()?;
        Ok(Terms::new(params)
            .with_label(&self.label)?
            .with_holders(&self.holders)?)
    }
}

#[derive(Deserialize)]
pub(crate) struct Plan {
    choices: Choices,
    len: u64,
}

impl Plan {
    pub(super) fn take(self) -> Result {
        let terms = self.choices.terms()?;
        Ok(json!({
            "terms": view::terms(&terms),
            "shareLen": require_room(&terms, self.len, terms.params().n())?,
            "warnings": Notice::of_warnings(terms.warnings()),
        }))
    }
}

#[derive(Deserialize)]
pub(crate) struct Split {
    choices: Choices,
    secret: Input,
}

impl Split {
    pub(super) fn take(self, desk: &Desk<'_>) -> Result {
        let terms = self.choices.terms()?;
        let params = terms.params();
        require_room(&terms, self.secret.len, params.n())?;
        let mut sinks: Vec<_> = (0..params.n()).map(|_| Sink::new(desk.host)).collect();
        let set = stream::split(&terms, self.secret.open(desk.host), &mut sinks)?;
        let shares = params
            .seats()
            .zip(sinks)
            .map(|(seat, sink)| sink.finish(Kind::Share, &format!("share-{}", terms.slug(seat))));
        Ok(json!({
            "set": view::set(&set),
            "shares": shares.collect::<Result<Vec<_>>>()?,
            "warnings": Notice::of_warnings(set.warnings()),
        }))
    }
}

pub(super) fn combine(desk: &Desk<'_>) -> Result {
    let mut shares = desk.files.answers(Kind::Share)?;
    let sets = shares
        .inputs
        .files_mut()
        .iter_mut()
        .filter_map(|file| file.share().ok());
    require_small_secret(sets.map(|(set, _)| set.secret_len()).max().unwrap_or(0))?;
    let origins = origins(&shares.inputs);
    let combined = shares
        .combine(|| Ok(Sink::new(desk.host)))
        .map_err(Failure::among(&origins))?;
    Ok(json!({
        "set": view::set(&combined.set),
        "secret": combined.output.verbatim("secret"),
        "findings": Notice::of_findings(&combined.findings, &origins),
        "warnings": Notice::of_warnings(combined.warnings),
    }))
}
