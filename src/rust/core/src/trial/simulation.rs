//! Operating characteristics, by analysing simulated trials as real ones are analysed.

use super::design::{Course, Design};
use super::rule::Decision;
use super::subgroups::Weights;
use super::{Conditioning, Trial};
use crate::error::{require, Error, Result};
use crate::law::Path;
use crate::numerics::random::Stream;
use crate::solve::inference::Procedure;
use crate::solve::level::Level;
use crate::solve::observation::Alternative;
use std::ops::Range;

/// A way to get an estimate and an interval.
#[derive(Clone, Copy, Debug)]
pub enum Interval {
    /// One that allows for the decisions.
    Adjusted(Procedure),
    /// The ordinary one, with its standard error multiplied by this factor.
    Normal(f64, Level),
}

/// What is reported after one last decision.
#[derive(Clone, Debug)]
pub struct Ending {
    /// That decision.
    pub decision: Decision,
    /// The populations to report.
    pub populations: Vec<Weights>,
    /// Their intervals, in the order of their [`Sums`].
    pub intervals: Vec<Interval>,
}

/// How trials are analysed.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// One for every decision on which a trial can end, other than a stop.
    pub endings: Vec<Ending>,
    /// What is held fixed.
    pub conditioning: Conditioning,
    /// The sides of each interval.
    pub alternative: Alternative,
    /// The effect that is rejected when an interval excludes it.
    pub null: f64,
}

/// Sums over trials, for one ending, population and interval.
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
    /// The number of trials for each ending.
    pub counts: Vec<u64>,
    /// For each ending, by population and, within that, by interval. Empty until it occurs.
    pub sums: Vec<Vec<Sums>>,
    /// The number of trials that ended at each look.
    pub last_looks: Vec<u64>,
    /// The patients in all of them.
    pub patients: f64,
}

impl Tally {
    /// Adds the outcome of other trials of the same study.
    pub fn add(&mut self, other: &Self) {
        let counts = self.counts.iter_mut().chain(&mut self.last_looks);
        for (count, more) in counts.zip(other.counts.iter().chain(&other.last_looks)) {
            *count += more;
        }
        for (sums, more) in self.sums.iter_mut().zip(&other.sums) {
            sums.resize(sums.len().max(more.len()), Sums::default());
            sums.iter_mut().zip(more).for_each(|(sums, more)| *sums += *more);
        }
        self.patients += other.patients;
    }
}

/// A design under one set of true effects.
#[derive(Clone, Debug)]
pub struct Study {
    design: Design,
    analysis: Analysis,
    effect: Vec<f64>,
    seed: u64,
}

impl Study {
    /// Takes one true `effect` a subgroup.
    pub fn new(design: Design, analysis: Analysis, effect: &[f64], seed: u64) -> Result<Self> {
        let is_valid = effect.iter().all(|x| x.is_finite());
        require(effect.len() == design.subgroups.count() && is_valid, "effects")?;
        Ok(Self { design, analysis, effect: effect.to_vec(), seed })
    }

    /// Trials are tallied in blocks of this many. Adding the blocks in order gives the same sums,
    /// to the last bit, however they were shared among threads. Costly trials come in small
    /// blocks, so that a run can soon be interrupted.
    pub fn block_size(&self) -> u64 {
        let most = if self.analysis.conditioning == Conditioning::Cumulative { 20 } else { 200 };
        (2_000_000 / (self.design.rule_size() as u64).pow(2).max(1)).clamp(1, most)
    }

    /// A tally of no trials, with room for every ending.
    pub fn empty_tally(&self) -> Tally {
        let room = |ending: &Ending| vec![Sums::default(); ending.cells()];
        Tally { sums: self.analysis.endings.iter().map(room).collect(), ..self.sparse_tally() }
    }

    fn sparse_tally(&self) -> Tally {
        Tally {
            counts: vec![0; self.analysis.endings.len()],
            sums: vec![Vec::new(); self.analysis.endings.len()],
            last_looks: vec![0; self.design.stage_sizes.len()],
            patients: 0.0,
        }
    }

    fn errors_per_trial(&self) -> usize {
        self.design.stage_sizes.len() * self.effect.len()
    }

    /// The standard normal errors of each of these trials, stage by stage.
    /// A trial's errors depend only on the seed and its number.
    pub fn errors(&self, trials: Range<u64>) -> Vec<f64> {
        let per_trial = self.errors_per_trial() as u64;
        let mut stream = Stream::new(self.seed, trials.start * per_trial);
        (trials.start * per_trial..trials.end * per_trial).map(|_| stream.normal()).collect()
    }

    /// Simulates and analyses these trials.
    pub fn run(&self, trials: Range<u64>) -> Result<Tally> {
        let mut tally = self.sparse_tally();
        for errors in self.errors(trials).chunks_exact(self.errors_per_trial()) {
            let course = self.design.run(&self.effect, errors)?;
            tally.last_looks[course.looks.count() - 1] += 1;
            tally.patients += course.patients;
            let decision = course.last_decision();
            if decision != Decision::STOP {
                let index =
                    self.analysis.endings.iter().position(|ending| ending.decision == decision);
                let index = index.ok_or(Error::Invalid("list of endings"))?;
                let ending = &self.analysis.endings[index];
                tally.counts[index] += 1;
                tally.sums[index].resize(ending.cells(), Sums::default());
                self.analyse(ending, &course, &mut tally.sums[index])?;
            }
        }
        Ok(tally)
    }

    fn analyse(&self, ending: &Ending, course: &Course, sums: &mut [Sums]) -> Result<()> {
        let Analysis { conditioning, alternative, null, .. } = self.analysis;
        let trial = Trial { looks: &course.looks, interims: &course.interims() };
        let mut sums = sums.iter_mut();
        for weights in &ending.populations {
            let mut inference = None;
            let truth = weights.apply(&self.effect);
            for (interval, sums) in ending.intervals.iter().zip(&mut sums) {
                let (estimate, [low, high]) = match *interval {
                    Interval::Adjusted(procedure) => {
                        let inference = match &mut inference {
                            Some(known) => known,
                            none => none.insert(trial.infer(weights, conditioning, Path::Fast)?),
                        };
                        let estimate = inference.estimate_for(procedure, alternative)?;
                        (
                            estimate.ok_or(Error::NoConvergence)?,
                            inference.interval(procedure, alternative)?,
                        )
                    }
                    Interval::Normal(factor, level) => {
                        let last = course.looks.last();
                        let (estimate, se) = (weights.apply(last.estimate), weights.se(last.se));
                        (estimate, normal_interval(estimate, factor * se, alternative, level))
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

impl Ending {
    fn cells(&self) -> usize {
        self.populations.len() * self.intervals.len()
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
