//! Operating characteristics, by analysing simulated trials as real ones are analysed.

use crate::error::{require, Error, Result};
use crate::numerics::normal::upper_quantile;
use crate::solve::level::Level;
use crate::solve::observation::{Alternative, Method, Observation};
use crate::solve::Path;
use crate::trial::population::Population;
use crate::trial::rule::Rule;
use crate::trial::subgroups::{SubgroupSet, Subgroups};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;
use std::ops::Range;

/// Trials are tallied in blocks of this many. Adding the blocks in order gives the same sums,
/// to the last bit, however they were shared among threads.
pub const BLOCK_SIZE: u64 = 200;

/// A way to get an estimate and an interval.
#[derive(Clone, Copy, Debug)]
pub enum Procedure {
    /// Conditional on the decision.
    Conditional(Method),
    /// The ordinary interval, with its standard error multiplied by this factor.
    Normal(f64),
}

/// What is reported for each population.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The procedures, in the order of their [`Sums`].
    pub procedures: Vec<Procedure>,
    /// The sides of each interval.
    pub alternative: Alternative,
    /// The effect that is rejected when an interval excludes it.
    pub null: f64,
}

/// What follows one decision.
#[derive(Clone, Debug)]
pub struct Continuation {
    /// The subgroups that continue.
    pub selected: SubgroupSet,
    /// Every subgroup's stage 2 standard error, infinite if it was dropped.
    pub se2: Vec<f64>,
    /// The populations to report.
    pub populations: Vec<Population>,
    /// The level of their intervals.
    pub level: Level,
}

/// Sums over trials, for one decision, population and procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    /// Intervals that held the true effect.
    pub covered: f64,
    /// Intervals that excluded the null value.
    pub rejected: f64,
    /// Their widths.
    pub width: f64,
    /// The estimates' errors.
    pub error: f64,
    /// Those errors squared.
    pub squared_error: f64,
}

impl std::ops::AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.covered += other.covered;
        self.rejected += other.rejected;
        self.width += other.width;
        self.error += other.error;
        self.squared_error += other.squared_error;
    }
}

/// The outcome of some trials.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// The number of trials for each continuation.
    pub counts: Vec<u64>,
    /// For each continuation, by population and, within that, by procedure.
    pub sums: Vec<Vec<Sums>>,
}

impl Tally {
    /// Adds the outcome of other trials of the same study.
    pub fn add(&mut self, other: &Self) {
        for (count, more) in self.counts.iter_mut().zip(&other.counts) {
            *count += more;
        }
        for (sums, more) in self.sums.iter_mut().flatten().zip(other.sums.iter().flatten()) {
            *sums += *more;
        }
    }
}

/// A design under one set of true effects.
#[derive(Clone, Debug)]
pub struct Study {
    subgroups: Subgroups,
    rule: Rule,
    continuations: Vec<Continuation>,
    analysis: Analysis,
    effect: Vec<f64>,
    generator: Pcg64,
}

impl Study {
    /// `continuations` must cover every decision of `rule` other than a stop.
    pub fn new(
        subgroups: Subgroups,
        rule: Rule,
        continuations: Vec<Continuation>,
        analysis: Analysis,
        effect: &[f64],
        seed: u64,
    ) -> Result<Self> {
        require(
            effect.len() == subgroups.count() && effect.iter().all(|x| x.is_finite()),
            "effects",
        )?;
        let generator = Pcg64::seed_from_u64(seed);
        Ok(Self { subgroups, rule, continuations, analysis, effect: effect.to_vec(), generator })
    }

    /// The standard normal errors of each of these trials: stage 1's, then stage 2's.
    /// A trial's errors depend only on the seed and its number.
    pub fn errors(&self, trials: Range<u64>) -> Vec<f64> {
        let per_trial = 2 * self.effect.len() as u64;
        let mut generator = self.generator.clone();
        generator.advance(u128::from(trials.start * per_trial));
        let mut uniform = || ((generator.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON;
        (trials.start * per_trial..trials.end * per_trial)
            .map(|_| upper_quantile(uniform()))
            .collect()
    }

    /// Simulates and analyses these trials.
    pub fn run(&self, trials: Range<u64>) -> Result<Tally> {
        let cells = |plan: &Continuation| plan.populations.len() * self.analysis.procedures.len();
        let mut tally = Tally {
            counts: vec![0; self.continuations.len()],
            sums: self
                .continuations
                .iter()
                .map(|plan| vec![Sums::default(); cells(plan)])
                .collect(),
        };
        for trial in self.errors(trials).chunks_exact_mut(2 * self.effect.len()) {
            let (stage1, stage2) = trial.split_at_mut(self.effect.len());
            self.errors_to_estimates(stage1, &self.subgroups.se1);
            let selected = self.rule.select(stage1)?;
            if selected == SubgroupSet::EMPTY {
                continue;
            }
            let index = self.continuations.iter().position(|plan| plan.selected == selected);
            let index = index.ok_or(Error::Invalid("list of decisions"))?;
            let plan = &self.continuations[index];
            self.errors_to_estimates(stage2, &plan.se2);
            tally.counts[index] += 1;
            self.analyse(plan, stage1, stage2, &mut tally.sums[index])?;
        }
        Ok(tally)
    }

    fn errors_to_estimates(&self, errors: &mut [f64], se: &[f64]) {
        for ((error, effect), se) in errors.iter_mut().zip(&self.effect).zip(se) {
            *error = effect + se * *error;
        }
    }

    fn analyse(
        &self,
        plan: &Continuation,
        stage1: &[f64],
        stage2: &[f64],
        sums: &mut [Sums],
    ) -> Result<()> {
        let Analysis { ref procedures, alternative, null } = self.analysis;
        let mut sums = sums.iter_mut();
        for population in &plan.populations {
            let target = population.target(&self.rule, stage1, stage2)?;
            let observation = Observation::new(
                target.estimate,
                population.stages(),
                &target.windows,
                Path::Fast,
            )?;
            let truth = population.mean(&self.effect);
            for (procedure, sums) in procedures.iter().zip(&mut sums) {
                let (estimate, [low, high]) = match *procedure {
                    Procedure::Conditional(method) => (
                        observation
                            .estimate(method.estimator(alternative))?
                            .ok_or(Error::NoConvergence)?,
                        observation.interval(method, alternative, plan.level)?,
                    ),
                    Procedure::Normal(factor) => {
                        let se = factor * population.stages().pooled_se();
                        (
                            target.estimate,
                            normal_interval(target.estimate, se, alternative, plan.level),
                        )
                    }
                };
                let holds = |effect: f64| f64::from(u8::from(low <= effect && effect <= high));
                let error = estimate - truth;
                *sums += Sums {
                    covered: holds(truth),
                    rejected: 1.0 - holds(null),
                    width: high - low,
                    error,
                    squared_error: error * error,
                };
            }
        }
        Ok(())
    }
}

fn normal_interval(estimate: f64, se: f64, alternative: Alternative, level: Level) -> [f64; 2] {
    match alternative {
        Alternative::TwoSided => {
            [estimate - level.half_alpha.z * se, estimate + level.half_alpha.z * se]
        }
        Alternative::Greater => [estimate - level.alpha.z * se, f64::INFINITY],
        Alternative::Less => [f64::NEG_INFINITY, estimate + level.alpha.z * se],
    }
}
