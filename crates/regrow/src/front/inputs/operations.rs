//! The operations that take several shares or pieces, with each sender as one voice.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{File, Held, Inputs};
use crate::ceremony::groups::Gathering;
use crate::ceremony::stream;
use crate::engine::cohort::Cohort;
use crate::engine::combine::{Aim, combine};
use crate::engine::repair::repair_cohort;
use crate::engine::select::Selection;
use crate::engine::{Combined, Repaired, Salvaged, Verified, Wanted};
use crate::format::Set;
use crate::outcome::{Error, ErrorKind, Fault, Finding, Reason, Warning};
use crate::value::Kind;

impl Inputs<'_> {
    /// Recovers and verifies the secret, as [`stream::combine`] does.
    ///
    /// Unless a set, a secret id or the user's own share is given, more voices must speak for the set
    /// that is used than against it.
    pub fn combine<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        self.recover(wanted, Aim::Secret, open)?.verified()
    }

    /// Verifies the secret without giving it out, and fails if anything is wrong with any source, or
    /// with what any holder reported in the reshare that made the set.
    pub fn check(&mut self, wanted: &Wanted) -> Result<Combined<io::Sink>, Error> {
        let combined = self
            .recover(wanted, Aim::Check, || Ok(io::sink()))?
            .verified()?;
        if !combined.findings.is_empty() || !self.rejects().is_empty() {
            return Err(Error::new(ErrorKind::NotAllSound, combined.findings));
        }
        for warning in &combined.warnings {
            if let Warning::ReshareMisfits(seats) = warning {
                return Err(Error::refused(Reason::SeatsMisfit(seats.clone())));
            }
        }
        Ok(combined)
    }

    /// As [`Inputs::combine`], but as a last resort it gives bytes that are not verified.
    pub fn salvage<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        self.recover(wanted, Aim::Salvage, open)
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
        let wanted = self.narrowed(wanted);
        let (cohort, _, warning) = self.select(Kind::Piece, &wanted)?;
        let mut repaired = repair_cohort(cohort, None, open)?;
        repaired.warnings.extend(warning);
        Ok(repaired)
    }

    /// Checks every byte of each file, as a share of the wanted set, or else of the one that most are of.
    ///
    /// A forger can make a share that is sound in itself. It then stands out by its set's id.
    pub fn verify(&mut self, wanted: &Wanted) -> Vec<Result<Verified, Error>> {
        let results: Vec<_> = self.files.iter_mut().map(stream::verify).collect();
        let sets = || results.iter().flatten().map(|verified| &verified.set);
        let usual = |among: &dyn Fn(&Set) -> bool| {
            // Of equals, `max_by_key` takes the last; the first should win.
            let all = sets().rev().filter(|set| among(set));
            all.max_by_key(|set| sets().filter(|other| other == set).count())
        };
        let wanted = self.narrowed(wanted);
        let is_named = wanted.names_set() || wanted.own.is_some();
        let reference = usual(&|set| !is_named || wanted.admits_set(set, false).is_ok());
        let compare = |set: &Set| {
            // The other groups of a policy have sets of their own, for which one set's id cannot vouch.
            let is_sibling =
                !is_named && reference.is_some_and(|reference| reference.is_beside(set));
            let usual = match is_sibling {
                true => usual(&|other| other.is_of_same_group(set)),
                false => wanted
                    .admits_set(set, false)
                    .map(|()| reference.filter(|_| !is_named))?,
            };
            match usual {
                Some(usual) if usual != set => Err(set.fault_among(usual)),
                _ => Ok(()),
            }
        };
        let verdicts = results
            .iter()
            .flatten()
            .map(|verified| compare(&verified.set));
        let mut verdicts = Vec::from_iter(verdicts).into_iter();
        let mut judge = |verified| Ok(verdicts.next().transpose().map(|_| verified)?);
        results
            .into_iter()
            .map(|result| result.and_then(&mut judge))
            .collect()
    }

    fn narrowed(&self, wanted: &Wanted) -> Wanted {
        self.own
            .as_ref()
            .map_or(*wanted, |own| wanted.mine(&own.set))
    }

    fn recover<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        aim: Aim,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        let wanted = self.narrowed(wanted);
        let (mut salvaged, warning) = match Gathering::of(&mut self.files, &wanted)? {
            Some(groups) => {
                let combined = groups.combine(&mut self.files, aim, open)?;
                (Salvaged::Verified(combined), None)
            }
            None => {
                let (cohort, rest, warning) = self.select(Kind::Share, &wanted)?;
                (combine(cohort, rest, &wanted, aim, open)?, warning)
            }
        };
        if let Salvaged::Verified(combined) = &mut salvaged {
            combined.warnings.extend(warning);
            // It is no fault of the user's own share to be of another set, or to be among the others too.
            let mut is_excused = |finding: &Finding| {
                self.own.as_ref().is_some_and(|own| match finding.fault {
                    Fault::Repeated => (self.files[finding.input].share())
                        .is_ok_and(|(set, seat)| set == own.set && seat == own.seat),
                    ref fault => Some(finding.input) == own.place && fault.is_other_set(),
                })
            };
            combined.findings.retain(|finding| !is_excused(finding));
        }
        Ok(salvaged)
    }

    /// The inputs of the best set, the other inputs, and what to say of that choice.
    fn select(
        &mut self,
        kind: Kind,
        wanted: &Wanted,
    ) -> Result<(Cohort<'_>, Selection<'_>, Option<Warning>), Error> {
        let voice = |file: &File<'_>| self.voices.of(file.origin().source);
        let voices: Vec<_> = self.files.iter().map(voice).collect();
        let voice_of = |input: usize| if self.is_one_voice { 0 } else { voices[input] };
        let mut selection = Selection::open(kind, &mut self.files, voice_of, wanted);
        let cohort = selection.best()?;
        let warning = if wanted.settles(kind) {
            None
        } else {
            require_majority(&cohort, &voices)?
        };
        Ok((cohort, selection, warning))
    }
}

/// Refuses a set that was not asked for, unless most voices speak for it. One holder can paste a whole
/// made-up set into one text.
fn require_majority(cohort: &Cohort<'_>, voices: &[usize]) -> Result<Option<Warning>, Error> {
    let strangers = cohort
        .findings
        .iter()
        .filter(|finding| finding.fault.is_other_set());
    let against: BTreeSet<_> = strangers.map(|finding| voices[finding.input]).collect();
    let in_favour: BTreeSet<_> = cohort
        .members
        .iter()
        // Only its trailer says which set a file is of.
        .filter(|member| member.file.trailer.is_ok())
        .map(|member| voices[member.place])
        .collect();
    let id = cohort.set.id();
    if against.len() >= in_favour.len() {
        return Err(Error::refused(Reason::NoMajority(id)).blaming(cohort.findings.clone()));
    }
    Ok((!against.is_empty()).then_some(Warning::SeveralSets(id)))
}
