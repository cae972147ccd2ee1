//! The intervals of a simulated trial, found as those of a real one are.

use super::closed::{Inversion, Record};
use super::design::Design;
use super::history::History;
use super::rule::Decision;
use super::subgroups::{SubgroupSet, Weights};
use super::tally::Sums;
use super::{Conditioning, Trial};
use crate::error::{Error, Result};
use crate::law::Path;
use crate::solve::inference::{Inference, Procedure};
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
    /// The naive estimate, with a closed test's limits at this multiple of its boundaries. It is the
    /// whole line for a population that is no claim.
    Closed(Inversion, f64),
}

/// What is reported after one last decision.
#[derive(Clone, Debug)]
pub struct Ending {
    /// That decision.
    pub decision: Decision,
    /// The population that it selected or, for a stop, any that was settled before it.
    pub selection: SubgroupSet,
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
    /// Adds a trial's intervals to the `sums` of its ending.
    pub(super) fn analyse(
        &self,
        ending: &Ending,
        history: &History,
        settling: usize,
        effect: &[f64],
        sums: &mut [Sums],
    ) -> Result<()> {
        let Self { conditioning, alternative, null, .. } = *self;
        let needs_law = ending.intervals.iter().any(|i| matches!(i, Interval::Adjusted(_)));
        let interims = if needs_law { history.interims()? } else { Vec::new() };
        let is_normal = ending.intervals.iter().all(|i| matches!(i, Interval::Normal(_)));
        let record = if is_normal { None } else { history.record()? };
        let trial = Trial { looks: &history.looks, interims: &interims, closed: record.as_ref() };
        let mut sums = sums.iter_mut();
        for weights in &ending.populations {
            let mut given_decisions = None;
            let truth = weights.apply(effect);
            let solve = |law: &Inference, procedure| {
                let estimate =
                    law.estimate_for(procedure, alternative)?.ok_or(Error::NoConvergence)?;
                Ok((estimate, law.interval(procedure, alternative)?))
            };
            for (interval, sums) in ending.intervals.iter().zip(&mut sums) {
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
                    Interval::Normal(margins) => {
                        let [below, above] = margins
                            .get(history.looks.count() - 1)
                            .ok_or(Error::Invalid("margins"))?;
                        let last = history.looks.last();
                        let (estimate, se) = (weights.apply(last.estimate), weights.se(last.se));
                        (estimate, [estimate - below * se, estimate + above * se])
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
                *sums += Sums {
                    // A limit that is the null effect itself excludes it.
                    covered: count(low < truth && truth < high),
                    above: count(low >= null),
                    below: count(high <= null),
                    width: high - low,
                    error,
                    squared_error: error * error,
                };
            }
        }
        Ok(())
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
    pub(super) fn cells(&self) -> usize {
        self.populations.len() * self.intervals.len()
    }
}
