//! The search for a pass that gives a true result, and the blame for those that do not.
//!
//! A false member, whose digests fit its lies, shows only in the result. Then the pass is repeated
//! with some members benched.

use std::collections::{BTreeSet, VecDeque};

use super::judge::direct_print;
use super::pass::{Pass, Rigour};
use super::quorum::{Quorum, count_seats};
use crate::secret::same;
use crate::{Error, ErrorKind, Fault, Finding, Kind};

/// Enough for one false input among any number, two among 80, or three among 25.
const MOST_PASSES: usize = 4096;

/// What one pass found.
struct Report<T> {
    /// `None` if the result failed its check.
    result: Result<Option<T>, Error>,
    used: Vec<usize>,
    forged: BTreeSet<usize>,
    findings: Vec<Finding>,
}

impl<'a> Quorum<'a> {
    fn pass<T>(
        &mut self,
        benched: &BTreeSet<usize>,
        rigour: Rigour,
        attempt: &mut impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Report<T> {
        let pass = Pass::new(self, benched, rigour);
        let result = attempt(&pass);
        let ends = pass.finish();

        // The tag covers neither noise nor padding, so a share that was used may be false although the
        // secret is right. Then honest shares disagree, and only a majority of the spare ones can tell.
        let dissent = ends.iter().filter(|(seen, _)| seen.disagrees).count();
        let is_settled =
            self.kind != Kind::Share || self.seats_without(&BTreeSet::new()) >= self.needed + 2 * dissent;

        let mut report =
            Report { result, used: Vec::new(), forged: BTreeSet::new(), findings: self.findings.clone() };
        for (i, (member, (seen, print))) in self.members.iter().zip(ends).enumerate() {
            let comparable = self.kind == Kind::Share && report.result.is_ok();
            let expected = direct_print(&self.set, member.sender()).filter(|_| comparable);
            let fault = if let Some((_, fault)) = seen.damage {
                // A lost trailer has been reported, and explains the rest.
                member.file.trailer.is_ok().then_some(fault)
            } else if expected.is_some_and(|expected| !same(expected, &print)) {
                report.forged.insert(i);
                Some(Fault::Forged)
            } else {
                // Disagreeing with a wrong result is no fault.
                let fault = if is_settled || benched.contains(&i) { Fault::Disagrees } else { Fault::AtOdds };
                (seen.disagrees && matches!(report.result, Ok(Some(_)))).then_some(fault)
            };
            report.findings.extend(fault.map(|fault| member.finding(fault)));
            report.used.extend(seen.used.then_some(i));
        }
        report.findings.sort_by_key(|finding| finding.input);
        report
    }

    fn seats_without(&self, benched: &BTreeSet<usize>) -> usize {
        count_seats(
            self.members.iter().enumerate().filter(|(i, _)| !benched.contains(i)).map(|(_, member)| member),
        )
    }

    /// Makes a single pass. Returns its result, if that passed its check, and all findings.
    pub(crate) fn try_once<T>(
        &mut self,
        rigour: Rigour,
        mut attempt: impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Result<Option<(T, Vec<Finding>)>, Error> {
        let Report { result, findings, .. } = self.pass(&BTreeSet::new(), rigour, &mut attempt);
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::TooFew { .. }) => Ok(None),
            result => Ok(result?.map(|result| (result, findings))),
        }
    }

    /// Repeats `attempt`, benching ever more members, until it gives a result. It gives `None` for
    /// one that failed its check. Also returns everything found wrong with the inputs.
    pub(crate) fn search<T>(
        &mut self,
        mut attempt: impl FnMut(&Pass<'_, 'a>) -> Result<Option<T>, Error>,
    ) -> Result<(T, Vec<Finding>), Error> {
        let (kind, needed) = (self.kind, self.needed);
        let mut queue = VecDeque::from([BTreeSet::new()]);
        let mut queued = BTreeSet::new();
        let mut failure = None;
        while let Some(benched) = queue.pop_front() {
            let Report { result, used, forged, findings } = self.pass(&benched, Rigour::Full, &mut attempt);
            match result {
                Ok(Some(result)) => return Ok((result, findings)),
                Ok(None) => {}
                Err(error) if matches!(error.kind(), ErrorKind::TooFew { .. }) => {
                    failure.get_or_insert(error.with_findings(findings));
                    continue;
                }
                Err(error) => return Err(error),
            }
            let cause = match self.seats_without(&forged) {
                good if good < needed => ErrorKind::TooFew { kind, needed, good },
                _ => ErrorKind::Unverified(kind),
            };
            failure.get_or_insert(Error::new(cause, findings));

            // A known forger goes first. Otherwise, one of those that were used is false.
            let next: Vec<BTreeSet<usize>> = if forged.is_subset(&benched) {
                used.iter().map(|&member| benched.iter().copied().chain([member]).collect()).collect()
            } else {
                vec![&benched | &forged]
            };
            for benched in next {
                if queued.len() < MOST_PASSES
                    && self.seats_without(&benched) >= needed
                    && queued.insert(benched.clone())
                {
                    queue.push_back(benched);
                }
            }
        }
        Err(failure.expect("the first pass either returns or records its failure"))
    }
}
