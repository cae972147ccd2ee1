//! Operating characteristics, by analysing simulated trials as real ones are analysed.

use super::closed::{Inversion, Record};
use super::course::Course;
use super::design::Design;
use super::rule::Decision;
use super::subgroups::{SubgroupSet, Weights};
use super::{Conditioning, Trial};
use crate::error::{require, Error, Result};
use crate::law::Path;
use crate::numerics::random::Stream;
use crate::solve::inference::{Inference, Procedure};
use crate::solve::observation::Alternative;
use std::ops::Range;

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

/// Sums over trials, for one ending, population and interval.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    /// Intervals that held the true effect.
    pub covered: f64,
    /// Intervals that lay wholly above the null value.
    pub above: f64,
    /// Those wholly below it.
    pub below: f64,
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
        self.above += other.above;
        self.below += other.below;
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
    /// Those of them that succeeded, early or by the final test.
    pub successes: Vec<u64>,
    /// The number of trials for each set of claims, by its bits. A test without any has one set.
    pub claims: Vec<u64>,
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
        let own = [&mut self.counts, &mut self.successes, &mut self.claims, &mut self.last_looks];
        let more = [&other.counts, &other.successes, &other.claims, &other.last_looks];
        for (count, more) in own.into_iter().flatten().zip(more.into_iter().flatten()) {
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
            successes: vec![0; self.analysis.endings.len()],
            claims: vec![0; 1 << self.design.test.claims.len()],
            sums: vec![Vec::new(); self.analysis.endings.len()],
            last_looks: vec![0; self.design.stage_sizes.len()],
            patients: 0.0,
        }
    }

    /// The standard normal errors of each of these trials, stage by stage.
    /// A trial's errors depend only on the seed and its number.
    pub fn errors(&self, trials: Range<u64>) -> Vec<f64> {
        let per_trial = self.design.errors_per_trial();
        let mut stream = Stream::new(self.seed, trials.start * per_trial);
        (trials.start * per_trial..trials.end * per_trial).map(|_| stream.normal()).collect()
    }

    /// Simulates and analyses these trials.
    pub fn run(&self, trials: Range<u64>) -> Result<Tally> {
        let mut tally = self.sparse_tally();
        let mut course = Course::new(&self.design, &self.effect, self.seed, trials.start);
        for _ in trials {
            course.run()?;
            tally.last_looks[course.looks.count() - 1] += 1;
            tally.patients += course.patients;
            tally.claims[course.claimed.last().map_or(0, |claimed| usize::from(claimed.0))] += 1;
            let (decision, settling) =
                (course.last_decision(), course.settling(&self.analysis.settled));
            let selection = settling.map_or(decision.selected, |(_, set)| set);
            let is_own =
                |ending: &Ending| ending.decision == decision && ending.selection == selection;
            let Some(index) = self.analysis.endings.iter().position(is_own) else {
                require(decision == Decision::STOP, "list of endings")?;
                continue;
            };
            let ending = &self.analysis.endings[index];
            tally.counts[index] += 1;
            tally.successes[index] += u64::from(course.has_succeeded);
            tally.sums[index].resize(ending.cells(), Sums::default());
            let settling = settling.map_or(usize::MAX, |(look, _)| look);
            self.analyse(ending, &course, settling, &mut tally.sums[index])?;
        }
        Ok(tally)
    }

    fn analyse(
        &self,
        ending: &Ending,
        course: &Course,
        settling: usize,
        sums: &mut [Sums],
    ) -> Result<()> {
        let Analysis { conditioning, alternative, null, .. } = self.analysis;
        let needs_law = ending.intervals.iter().any(|i| matches!(i, Interval::Adjusted(_)));
        let interims = if needs_law { course.interims()? } else { Vec::new() };
        let is_normal = ending.intervals.iter().all(|i| matches!(i, Interval::Normal(_)));
        let record = if is_normal { None } else { course.record()? };
        let trial = Trial { looks: &course.looks, interims: &interims, closed: record.as_ref() };
        let mut sums = sums.iter_mut();
        for weights in &ending.populations {
            let mut given_decisions = None;
            let truth = weights.apply(&self.effect);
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
                            .get(course.looks.count() - 1)
                            .ok_or(Error::Invalid("margins"))?;
                        let last = course.looks.last();
                        let (estimate, se) = (weights.apply(last.estimate), weights.se(last.se));
                        (estimate, [estimate - below * se, estimate + above * se])
                    }
                    &Interval::Closed(inversion, scale) => {
                        let record = trial.closed.ok_or(Error::Invalid("closed test"))?;
                        let limits = self.closed_limits(record, weights, inversion, scale)?;
                        (weights.apply(course.looks.last().estimate), limits)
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
        record: &Record,
        weights: &Weights,
        inversion: Inversion,
        scale: f64,
    ) -> Result<[f64; 2]> {
        let Design { test, benefit, null, .. } = &self.design;
        let is_own = |set: &SubgroupSet| set.members().eq(weights.0.iter().map(|term| term.0));
        let distances = match test.claims.iter().position(is_own) {
            Some(claim) => record.limits(claim, inversion, scale)?,
            None => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let [a, b] = distances.map(|distance| null + benefit * distance);
        Ok(match self.analysis.alternative {
            Alternative::TwoSided => [a.min(b), a.max(b)],
            Alternative::Greater => [a.min(b), f64::INFINITY],
            Alternative::Less => [f64::NEG_INFINITY, a.max(b)],
        })
    }
}

impl Ending {
    fn cells(&self) -> usize {
        self.populations.len() * self.intervals.len()
    }
}
