//! From k shares to the secret: which shares to try, and whom to blame.
//!
//! A quick pass settles the usual case, in which nothing is wrong. Otherwise each share is surveyed on
//! its own, the forged ones are dropped, and the rest are tried from the most trusted down.

use std::fmt;
use std::io::{self, Write};

use super::fingerprint::needs_pieces;
use super::pass::{DigestPolicy, Lineup, Report};
use super::quorum::Quorum;
use super::recover::{Recovery, Witness, recover};
use super::search::{Excluded, MOST_PASSES, Search};
use super::survey::{Survey, Trust, survey};
use super::verdict::{self, Accepted, Doubt, Unverified, Verdict};
use crate::format::Set;
use crate::format::payload::Tag;
use crate::outcome::{Error, ErrorKind, Fault, Finding, Warning};
use crate::support::{ct_eq, subsets};
use crate::value::{Kind, Mode};

/// What [`combine`](crate::stream::combine) gives.
#[non_exhaustive]
pub struct Combined<W> {
    /// The output that holds the verified secret.
    pub output: W,
    /// The set that it came from.
    pub set: Set,
    /// Shares that were damaged, false or set aside. They did not affect the secret.
    pub findings: Vec<Finding>,
    /// What else the user should know.
    pub warnings: Vec<Warning>,
}

impl<W> Combined<W> {
    fn new(accepted: Accepted<W>, set: &Set, findings: Vec<Finding>) -> Self {
        Self {
            warnings: accepted.warnings,
            output: accepted.output,
            set: set.clone(),
            findings,
        }
    }
}

impl<W> fmt::Debug for Combined<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Combined")
            .field("set", &self.set)
            .field("findings", &self.findings)
            .finish_non_exhaustive()
    }
}

/// What a salvage gives.
#[non_exhaustive]
pub enum Salvaged<W> {
    /// There was no need: the secret is verified.
    Verified(Combined<W>),
    /// Bytes that pass their tag, and that nothing ties to the set. **A forger may have chosen them.**
    #[non_exhaustive]
    Unverified {
        /// The output that holds them.
        output: W,
        /// Why they could not be verified.
        cause: Error,
    },
}

impl<W> fmt::Debug for Salvaged<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verified(combined) => f.debug_tuple("Verified").field(combined).finish(),
            Self::Unverified { cause, .. } => {
                f.debug_struct("Unverified").field("cause", cause).finish()
            }
        }
    }
}

pub(crate) fn combine_quorum<W: Write + Send>(
    quorum: Quorum<'_>,
    open: impl FnMut() -> io::Result<W>,
) -> Result<Combined<W>, Error> {
    Combiner::new(quorum, open, false).run()
}

pub(crate) fn salvage_quorum<W: Write + Send>(
    quorum: Quorum<'_>,
    open: impl FnMut() -> io::Result<W>,
) -> Result<Salvaged<W>, Error> {
    let mut combiner = Combiner::new(quorum, open, true);
    match (combiner.run(), combiner.salvage) {
        (Ok(combined), _) => Ok(Salvaged::Verified(combined)),
        (Err(cause), Some(secret))
            if matches!(cause.kind(), ErrorKind::Untied | ErrorKind::Disputed(_)) =>
        {
            Ok(Salvaged::Unverified {
                output: secret.salvage(),
                cause,
            })
        }
        (Err(error), _) => Err(error),
    }
}

struct Combiner<'a, W, F> {
    quorum: Quorum<'a>,
    open: F,
    keeps_salvage: bool,
    /// The first result that passed its tag and no more.
    salvage: Option<Unverified<W>>,
}

impl<'a, W: Write + Send, F: FnMut() -> io::Result<W>> Combiner<'a, W, F> {
    fn new(quorum: Quorum<'a>, open: F, keeps_salvage: bool) -> Self {
        Self {
            quorum,
            open,
            keeps_salvage,
            salvage: None,
        }
    }

    fn run(&mut self) -> Result<Combined<W>, Error> {
        if let Some(combined) = self.try_quickly()? {
            return Ok(combined);
        }
        let Quorum {
            members,
            set,
            layout,
            ..
        } = &mut self.quorum;
        let surveys = members
            .iter_mut()
            .map(|member| survey(&mut member.file, set, layout));
        let surveys = surveys.collect::<Result<Vec<_>, _>>()?;
        self.search(&surveys)
    }

    /// Takes the first k seats, and gives up unless all the shares are sound.
    fn try_quickly(&mut self) -> Result<Option<Combined<W>>, Error> {
        let all = self.quorum.all();
        let usable = self.quorum.first_seats(&all);
        let is_checkable =
            |&member: &usize| !needs_pieces(&self.quorum.set, self.quorum.members[member].sender());
        let witness = if usable.iter().all(is_checkable) {
            Witness::UsedShares
        } else {
            Witness::EncodedAgain
        };
        let compared = all
            .into_iter()
            .filter(|member| !usable.contains(member))
            .collect();
        let lineup = Lineup {
            usable,
            compared,
            policy: DigestPolicy::HashOnlyUsed,
        };
        let recovery = self.recover(&lineup, witness)?;
        if !recovery.report.is_clean {
            return Ok(None);
        }
        let (verdict, _) = self.decide(&lineup, recovery)?;
        let Verdict::Accepted(accepted) = verdict else {
            return Ok(None);
        };
        let findings = self.quorum.findings_with(&self.quorum.all(), |_| None);
        Ok(Some(Combined::new(accepted, &self.quorum.set, findings)))
    }

    fn search(&mut self, surveys: &[Survey]) -> Result<Combined<W>, Error> {
        let needed = self.quorum.needed;
        let too_few = |good| ErrorKind::TooFew {
            kind: Kind::Share,
            needed,
            good,
        };
        let mut ranked = self.quorum.all();
        ranked.sort_by_key(|&member| surveys[member].trust);
        let without = |excluded: &Excluded| -> Vec<usize> {
            let is_left = |member: &usize| {
                surveys[*member].trust != Trust::Forged && !excluded.contains(member)
            };
            ranked.iter().copied().filter(is_left).collect()
        };

        let mut search = Search::new();
        let mut cause = None;
        while let Some(excluded) =
            search.next(|excluded| self.quorum.first_seats(&without(excluded)).len() == needed)
        {
            let (lineup, witness) =
                self.lineup(without(&excluded), &without(&Excluded::new()), surveys);
            let recovery = self.recover(&lineup, witness)?;
            let (verdict, report) = self.decide(&lineup, recovery)?;
            let (doubt, secret) = match verdict {
                Verdict::Doubted(doubt, secret) => (doubt, secret),
                Verdict::Accepted(accepted) => {
                    let blame = |member| self.blame(member, &surveys[member], Some(&report));
                    let findings = self.quorum.findings_with(&ranked, blame);
                    return Ok(Combined::new(accepted, &self.quorum.set, findings));
                }
            };
            if doubt == Doubt::Wrong {
                cause.get_or_insert(
                    report
                        .shortage
                        .map_or(ErrorKind::Unverified(Kind::Share), too_few),
                );
            } else {
                cause = Some(if doubt == Doubt::Untied {
                    ErrorKind::Untied
                } else {
                    ErrorKind::Disputed(Kind::Share)
                });
                self.salvage = self.salvage.take().or(self.keeps_salvage.then_some(secret));
            }
            if doubt == Doubt::Deadlocked {
                break;
            } else if !report.is_complete {
                // Leaving more out cannot help.
                continue;
            }
            for member in lineup
                .usable
                .into_iter()
                .filter(|&member| report.seen[member].used)
            {
                // A share that matches its fingerprint is wrong only if it was spoilt in a reshare.
                let is_likely = surveys[member].trust != Trust::Proven;
                if is_likely || self.quorum.set.epoch() > 0 {
                    search.suspect(&excluded, member, is_likely);
                }
            }
        }

        let cause = cause
            .unwrap_or_else(|| too_few(self.quorum.first_seats(&without(&Excluded::new())).len()));
        Err(self
            .quorum
            .failure(cause, |member| self.blame(member, &surveys[member], None)))
    }

    /// k proven shares if `usable` has them, and otherwise all that it has. The rest of `all` is compared.
    fn lineup(&self, usable: Vec<usize>, all: &[usize], surveys: &[Survey]) -> (Lineup, Witness) {
        let first = self.quorum.first_seats(&usable);
        let (usable, witness) = match first
            .iter()
            .all(|&member| surveys[member].trust == Trust::Proven)
        {
            true => (first, Witness::UsedShares),
            false => (usable, Witness::EncodedAgain),
        };
        let compared = all
            .iter()
            .copied()
            .filter(|member| !usable.contains(member))
            .collect();
        (
            Lineup {
                usable,
                compared,
                policy: DigestPolicy::UseDamaged,
            },
            witness,
        )
    }

    fn recover(&mut self, lineup: &Lineup, witness: Witness) -> Result<Recovery<W>, Error> {
        let output = (self.open)().map_err(Error::write(0))?;
        recover(&mut self.quorum, lineup, witness, output)
    }

    fn decide(
        &mut self,
        lineup: &Lineup,
        recovery: Recovery<W>,
    ) -> Result<(Verdict<W>, Report), Error> {
        let Recovery {
            secret,
            tag,
            evidence,
            report,
        } = recovery;
        let set = self.quorum.set.clone();
        let has_rival = || {
            tag.map_or(Ok(true), |tag| {
                has_rival(&mut self.quorum, lineup, &tag, &report)
            })
        };
        Ok((
            verdict::decide_secret(&set, secret, &evidence, has_rival)?,
            report,
        ))
    }

    /// What is wrong with a share. Disagreeing counts only against a `verified` result.
    fn blame(&self, member: usize, survey: &Survey, verified: Option<&Report>) -> Option<Fault> {
        let params = self.quorum.set.params();
        match verified.filter(|report| report.seen[member].disagrees) {
            _ if survey.trust == Trust::Forged => Some(Fault::Forged),
            None => survey.damage.clone(),
            Some(_) if survey.trust <= Trust::DigestsProven => Some(Fault::Misdealt),
            // The tag covers neither noise nor padding, so liars can give the right secret and make
            // honest shares disagree. It takes k honest voices to fix those too.
            Some(report)
                if params.mode() == Mode::Unconditional
                    && report.vote.support < 2 * params.k() - 1 =>
            {
                Some(Fault::AtOdds)
            }
            Some(_) => Some(Fault::Disagrees),
        }
    }
}

/// Whether some k shares of `lineup`, a dissenter among them, give a valid secret other than that of `tag`.
fn has_rival(
    quorum: &mut Quorum<'_>,
    lineup: &Lineup,
    tag: &Tag,
    report: &Report,
) -> Result<bool, Error> {
    let mut members = [&lineup.usable[..], &lineup.compared].concat();
    members.sort_by_key(|&member| (!report.seen[member].disagrees, member));
    let vote = report.vote;
    let choices =
        subsets(members.len(), quorum.needed).take_while(|choice| choice[0] < vote.dissent);
    for (tries, choice) in choices.enumerate() {
        if tries == MOST_PASSES {
            // A rival has the dissenters and at most k-1 of the rest, so it could not have more voices.
            return Ok(vote.support < quorum.needed + vote.dissent);
        }
        // The others stand in where a chosen share is damaged.
        let others = (0..members.len()).filter(|place| !choice.contains(place));
        let usable = choice
            .iter()
            .copied()
            .chain(others)
            .map(|place| members[place])
            .collect();
        let lineup = Lineup {
            usable,
            compared: Vec::new(),
            policy: DigestPolicy::UseDamaged,
        };
        let other = recover(quorum, &lineup, Witness::EncodedAgain, io::sink())?;
        if other.tag.is_some_and(|other| !ct_eq(&*other, &**tag))
            && other.evidence.ties_secret_to(&quorum.set)
        {
            return Ok(true);
        }
    }
    Ok(false)
}
