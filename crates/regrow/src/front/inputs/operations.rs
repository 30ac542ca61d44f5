//! The operations that take several shares or pieces, with each source as one voice.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{File, Held, Inputs};
use crate::ceremony::stream;
use crate::engine::combine::{combine_quorum, salvage_quorum};
use crate::engine::quorum::Quorum;
use crate::engine::repair::repair_quorum;
use crate::engine::{Combined, Repaired, Salvaged, Verified, Wanted};
use crate::outcome::{Error, ErrorKind, Fault, Reason, Warning};
use crate::value::Kind;

impl Inputs<'_> {
    /// Recovers and verifies the secret, as [`stream::combine`] does.
    ///
    /// Unless `wanted` names a set, more sources must speak for the one that is used than against it.
    pub fn combine<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        let (quorum, warning) = self.quorum(Kind::Share, wanted)?;
        let mut combined = combine_quorum(quorum, open)?;
        combined.warnings.extend(warning);
        Ok(combined)
    }

    /// Verifies the secret without giving it out, and fails if anything is wrong with any source.
    pub fn check(&mut self, wanted: &Wanted) -> Result<Combined<io::Sink>, Error> {
        let combined = self.combine(wanted, || Ok(io::sink()))?;
        if combined.findings.is_empty() && self.rejects().is_empty() {
            Ok(combined)
        } else {
            Err(Error::new(ErrorKind::NotAllSound, combined.findings))
        }
    }

    /// As [`Inputs::combine`], but as a last resort it gives bytes that are not verified.
    pub fn salvage<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        let (quorum, warning) = self.quorum(Kind::Share, wanted)?;
        let mut salvaged = salvage_quorum(quorum, open)?;
        if let Salvaged::Verified(combined) = &mut salvaged {
            combined.warnings.extend(warning);
        }
        Ok(salvaged)
    }

    /// Verifies the secret for an output that cannot take bytes back, such as a pipe or a screen.
    /// [`Inputs::release`] then sends it.
    pub fn hold(&mut self, wanted: &Wanted) -> Result<Combined<Held>, Error> {
        self.combine(wanted, || Ok(Held::new()))
    }

    /// Writes a secret that [`Inputs::hold`] verified. No other byte leaves, even if the shares change.
    pub fn release(
        &mut self,
        held: &Combined<Held>,
        output: impl Write + Send,
    ) -> Result<(), Error> {
        let release = held.output.release_to(output);
        if held.output.whole().is_none() {
            self.combine(&Wanted::any().set(held.set.id()), || Ok(release.attempt()))?;
        }
        release.finish()
    }

    /// Rebuilds a share, as [`stream::repair`] does, under the same rule as [`Inputs::combine`].
    pub fn repair<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Repaired<W>, Error> {
        let (quorum, warning) = self.quorum(Kind::Piece, wanted)?;
        let mut repaired = repair_quorum(quorum, None, open)?;
        repaired.warnings.extend(warning);
        Ok(repaired)
    }

    /// Checks every byte of each file, as a share of the wanted set, or else of the one that most are of.
    ///
    /// A forger can make a share that is sound in itself. It then stands out by its set's id.
    pub fn verify(&mut self, wanted: &Wanted) -> Vec<Result<Verified, Error>> {
        let results: Vec<_> = self.files.iter_mut().map(stream::verify).collect();
        let sets = || results.iter().flatten().map(|verified| &verified.set);
        // Of equals, `max_by_key` takes the last; the first should win.
        let usual = sets()
            .rev()
            .max_by_key(|set| sets().filter(|other| other == set).count())
            .cloned();
        let compare = |verified: Verified| match (wanted.set, &usual) {
            (Some(id), _) if id != verified.set.id() => {
                Err(Fault::OtherSet(verified.set.id()).into())
            }
            (None, Some(usual)) if *usual != verified.set => {
                Err(verified.set.fault_among(usual).into())
            }
            _ => Ok(verified),
        };
        results
            .into_iter()
            .map(|result| result.and_then(compare))
            .collect()
    }

    fn quorum(
        &mut self,
        kind: Kind,
        wanted: &Wanted,
    ) -> Result<(Quorum<'_>, Option<Warning>), Error> {
        let sources: Vec<_> = self
            .files
            .iter()
            .map(|file: &File<'_>| file.origin().source)
            .collect();
        let voice_of = |input: usize| if self.is_one_voice { 0 } else { sources[input] };
        let quorum = Quorum::open(kind, &mut self.files, voice_of, wanted)?;
        let warning = if wanted.names_set() {
            None
        } else {
            require_file_majority(&quorum, &sources)?
        };
        Ok((quorum, warning))
    }
}

/// Refuses a set that was not asked for by its id, unless most sources speak for it. One holder can
/// paste a whole made-up set into one text.
fn require_file_majority(quorum: &Quorum<'_>, sources: &[usize]) -> Result<Option<Warning>, Error> {
    let strangers = quorum
        .findings
        .iter()
        .filter(|finding| finding.fault.is_other_set());
    let against: BTreeSet<_> = strangers.map(|finding| sources[finding.input]).collect();
    let in_favour: BTreeSet<_> = quorum
        .members
        .iter()
        .map(|member| sources[member.place])
        .collect();
    let id = quorum.set.id();
    if against.len() >= in_favour.len() {
        return Err(Error::refused(Reason::NoMajority(id)).blaming(quorum.findings.clone()));
    }
    Ok((!against.is_empty()).then_some(Warning::SeveralSets(id)))
}
