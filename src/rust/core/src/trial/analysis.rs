//! The intervals of a simulated trial, found as those of a real one are.

use super::closed::{Inversion, Record};
use super::design::Design;
use super::guard::coarse_t_for;
use super::history::History;
use super::rule::{Action, Decision};
use super::subgroups::{SubgroupSet, Weights};
use super::tally::Sums;
use super::{Conditioning, Trial};
use crate::error::{Error, Result};
use crate::law::Path;
use crate::numerics::normal::{density, upper_quantile, SplitTail};
use crate::solve::hybrid::Hybrid;
use crate::solve::inference::{Inference, Procedure};
use crate::solve::level::Level;
use crate::solve::observation::Alternative;

const PATH: Path = Path::Coarse;

/// A way to get an estimate and an interval.
#[derive(Clone, Debug)]
pub enum Interval {
    /// One that allows for the decisions.
    Adjusted(Procedure),
    /// The naive estimate, with limits so many standard errors below and above it, by the look
    /// that ended the trial.
    Normal(Vec<[f64; 2]>),
    /// The same, but on the side of benefit in the test's standard errors, if that is further.
    Tested(Vec<[f64; 2]>),
    /// The naive estimate, with a closed test's limits at this multiple of its boundaries. It is the
    /// whole line for a population that is no claim.
    Closed(Inversion, f64),
}

/// What is reported after one last decision.
#[derive(Clone, Debug)]
pub struct Ending {
    /// That decision. One that resizes to `NaN` stands for any size.
    pub decision: Decision,
    /// The population that it selected or, for a stop, any that was settled before it.
    pub selection: SubgroupSet,
    /// The error rate of each interval.
    pub alpha: f64,
    /// The populations to report.
    pub populations: Vec<Weights>,
    /// Their intervals, in the order of their [`Sums`].
    pub intervals: Vec<Interval>,
}

/// How trials are analysed.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// One for every way in which a trial can end. A stop may be left out.
    pub endings: Vec<Ending>,
    /// Before the first look and after each, the populations whose selection is then settled.
    pub settled: Vec<Vec<SubgroupSet>>,
    /// What is held fixed.
    pub conditioning: Conditioning,
    /// The sides of each interval.
    pub alternative: Alternative,
    /// The effect that is rejected when an interval excludes it.
    pub null: f64,
}

impl Analysis {
    /// Appends what each of a trial's intervals adds to the `sums` of its ending.
    pub(super) fn analyse(
        &self,
        ending: &Ending,
        history: &History,
        settling: usize,
        effect: &[f64],
        sums: &mut Vec<Sums>,
    ) -> Result<()> {
        let Self { conditioning, alternative, null, .. } = *self;
        let needs_law = ending.intervals.iter().any(|i| matches!(i, Interval::Adjusted(_)));
        let interims = if needs_law { history.interims()? } else { Vec::new() };
        let is_normal =
            ending.intervals.iter().all(|i| matches!(i, Interval::Normal(_) | Interval::Tested(_)));
        let record = if is_normal { None } else { history.record()? };
        let trial = Trial { looks: &history.looks, interims: &interims, closed: record.as_ref() };
        for weights in &ending.populations {
            let mut given_decisions = None;
            let truth = weights.apply(effect);
            let df = history.degrees_of_freedom(weights);
            let solve = |law: &Inference, procedure| {
                let procedure = self.with_student(procedure, ending.alpha, df)?;
                let estimate =
                    law.estimate_for(procedure, alternative)?.ok_or(Error::NoConvergence)?;
                Ok((estimate, law.interval(procedure, alternative)?))
            };
            for interval in &ending.intervals {
                let (estimate, [low, high]) = match interval {
                    &Interval::Adjusted(procedure @ Procedure::Sequential(_)) => {
                        solve(&trial.sequential(weights, settling, PATH)?, procedure)?
                    }
                    &Interval::Adjusted(procedure) => match &mut given_decisions {
                        Some(law) => solve(law, procedure)?,
                        none => solve(
                            none.insert(trial.infer(weights, conditioning, PATH)?),
                            procedure,
                        )?,
                    },
                    Interval::Normal(margins) | Interval::Tested(margins) => {
                        let margins =
                            *margins.get(history.last_look()).ok_or(Error::Invalid("margins"))?;
                        let last = history.looks.last();
                        let (estimate, se) = (weights.apply(last.estimate), weights.se(last.se));
                        let mut reach = margins.map(|margin| se * coarse_t_for(margin, df));
                        if let (Interval::Tested(_), Some(seen)) = (interval, history.seen.last()) {
                            let side = usize::from(history.design.benefit < 0.0);
                            let tested =
                                seen.guard().raise(margins[side], weights.terms(), seen.se());
                            let naive = se * coarse_t_for(self.z(ending.alpha), df);
                            reach[side] = naive.max(tested * weights.se(seen.se()));
                        }
                        (estimate, [estimate - reach[0], estimate + reach[1]])
                    }
                    &Interval::Closed(inversion, scale) => {
                        let record = trial.closed.ok_or(Error::Invalid("closed test"))?;
                        let limits =
                            self.closed_limits(history.design, record, weights, inversion, scale)?;
                        (weights.apply(history.looks.last().estimate), limits)
                    }
                };
                let count = |holds: bool| f64::from(u8::from(holds));
                let error = estimate - truth;
                sums.push(Sums {
                    // A limit that is the null effect itself excludes it.
                    covered: count(low < truth && truth < high),
                    above: count(low >= null),
                    below: count(high <= null),
                    width: high - low,
                    error,
                    squared_error: error * error,
                });
            }
        }
        Ok(())
    }

    fn sides(&self) -> f64 {
        if self.alternative == Alternative::TwoSided {
            2.0
        } else {
            1.0
        }
    }

    fn z(&self, alpha: f64) -> f64 {
        upper_quantile(alpha / self.sides())
    }

    /// With estimated variances, a t quantile stands for the normal one.
    fn with_student(&self, procedure: Procedure, alpha: f64, df: f64) -> Result<Procedure> {
        if df == f64::INFINITY {
            return Ok(procedure);
        }
        let t = coarse_t_for(self.z(alpha), df);
        let alpha = self.sides() * SplitTail::new(t, density(t)).value();
        Ok(match procedure {
            Procedure::Conditional(method, _) => {
                Procedure::Conditional(method, Level::from_alpha(alpha)?)
            }
            Procedure::Sequential(_) => Procedure::Sequential(Level::from_alpha(alpha)?),
            Procedure::Hybrid(hybrid) => Procedure::Hybrid(Hybrid::new(alpha, hybrid.sequences)?),
        })
    }

    fn closed_limits(
        &self,
        design: &Design,
        record: &Record,
        weights: &Weights,
        inversion: Inversion,
        scale: f64,
    ) -> Result<[f64; 2]> {
        let Design { test, benefit, null, .. } = design;
        let is_own = |set: &SubgroupSet| set.members().eq(weights.0.iter().map(|term| term.0));
        let distances = match test.claims.iter().position(is_own) {
            Some(claim) => record.limits(claim, inversion, scale)?,
            None => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let [a, b] = distances.map(|distance| null + benefit * distance);
        Ok(match self.alternative {
            Alternative::TwoSided => [a.min(b), a.max(b)],
            Alternative::Greater => [a.min(b), f64::INFINITY],
            Alternative::Less => [f64::NEG_INFINITY, a.max(b)],
        })
    }
}

impl Ending {
    pub(super) fn is_for(&self, decision: Decision) -> bool {
        match (self.decision.action, decision.action) {
            (Action::Resize(any), Action::Resize(_)) if any.is_nan() => {
                self.decision.selected == decision.selected
            }
            _ => self.decision == decision,
        }
    }

    pub(super) fn cells(&self) -> usize {
        self.populations.len() * self.intervals.len()
    }
}
