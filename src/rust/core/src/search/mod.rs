//! The largest chance of an event over all effects, and the least constant that bounds it.
//!
//! Trials are simulated on one fixed set of errors for all effects, so the answer depends on no
//! seed and no thread. A point counts each subgroup's effect in its standard errors at the first
//! look, from the null effect and with benefit positive.
//!
//! The caller runs the simulations, so that it can use threads and stop at will: it asks
//! [`Search::next`] for a [`Batch`], runs that, and gives the sums to [`Search::record`].

mod climb;
mod hill;
mod regions;
mod sampler;
mod starts;
mod tree;

use crate::error::{require, Error, Result};
use crate::numerics::normal::upper_quantile;
use crate::trial::design::Design;
use crate::trial::subgroups::SubgroupSet;
use climb::{Climber, Halt};
use hill::Hill;
use sampler::Sampler;
use std::ops::Range;
use std::sync::Mutex;
use tree::{Outcome, Tree};

const MAX_SUBGROUPS: usize = 4;
type Point = [f64; MAX_SUBGROUPS];

/// What may go wrong in a trial. Each has a constant. One that stops for futility has no estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// It claims a benefit in a population without one, with `efficacy` times the constant.
    FalseClaim,
    /// Its last estimate overstates the benefit by more than the constant times the look's
    /// `efficacy`, in standard errors. Without `efficacy`, by more than the constant.
    Overstates,
    /// It understates the benefit by more than the constant.
    Understates,
    /// It errs by more than the constant either way.
    Errs,
}

/// What is sought.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// The largest chance, at this constant.
    Chance {
        /// The event's constant.
        constant: f64,
    },
    /// The least constant at which no chance exceeds `chance`.
    Constant {
        /// The most that is allowed.
        chance: f64,
        /// No lower constant is of interest.
        floor: f64,
    },
}

/// A design, and what to find out about it.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Its rules and its test.
    pub design: Design,
    /// The populations that the rules can select, or the test can claim.
    pub populations: Vec<SubgroupSet>,
    /// What goes wrong.
    pub event: Event,
    /// What is sought.
    pub goal: Goal,
    /// The standard error to reach, as a share of the chance.
    pub precision: f64,
    /// Effects to try instead of searching, each as [`Found::effect`] is. Usually there are none.
    pub known_effects: Vec<Vec<f64>>,
}

/// The worst case, measured on errors that the search did not see.
#[derive(Clone, Debug)]
pub struct Found {
    /// The chance or the constant.
    pub value: f64,
    /// Its Monte Carlo standard error.
    pub se: f64,
    /// The subgroups' effects there, on the estimates' scale, less the null one.
    pub effect: Vec<f64>,
}

/// Trials to run at each of several points, with a constant for each.
#[derive(Clone, Debug)]
pub struct Batch {
    probes: Vec<(Point, f64)>,
    seed: u64,
    /// Their numbers.
    pub trials: Range<u64>,
}

impl Batch {
    /// Blocks of this many trials take a few milliseconds. Their sums must be added in order.
    pub fn block_size(&self) -> u64 {
        (20_000 / (self.probes.len() as u64 + 4)).max(4)
    }
}

/// For each probe of a batch, the sum of the events' weights and of their squares.
#[derive(Clone, Debug, Default)]
pub struct BatchSums(Vec<[f64; 2]>);

impl BatchSums {
    /// Adds those of further trials.
    pub fn add(&mut self, other: &Self) {
        self.0.resize(other.0.len(), [0.0; 2]);
        for (sums, more) in self.0.iter_mut().zip(&other.0) {
            *sums = [sums[0] + more[0], sums[1] + more[1]];
        }
    }
}

/// Where a search stands.
#[derive(Clone, Debug)]
pub enum Progress {
    /// It cannot go on without these trials.
    Needs(Batch),
    /// It is over.
    Done(Found),
}

/// A search, with the batches that were run so far.
#[derive(Debug)]
pub struct Search {
    problem: Problem,
    sampler: Sampler,
    starts: Vec<Hill>,
    recorded: Vec<BatchSums>,
    /// Those that no thread is using. Keeping them only saves time.
    trees: Mutex<Vec<Tree>>,
}

impl Problem {
    fn looks(&self) -> usize {
        self.design.stage_sizes.len()
    }

    fn count(&self) -> usize {
        self.design.subgroups.count()
    }

    /// The effect that is 1 on each axis.
    fn units(&self) -> Point {
        let mut units = [0.0; MAX_SUBGROUPS];
        for (i, se) in
            self.design.stage_se(0, self.design.subgroups.all(), self.design.stage_sizes[0])
        {
            units[i] = self.design.benefit * se;
        }
        units
    }

    /// What the constant multiplies at a look.
    fn shape(&self, look: usize) -> f64 {
        match self.event {
            Event::FalseClaim | Event::Overstates => {
                self.design.test.efficacy.get(look).copied().unwrap_or(1.0)
            }
            Event::Understates | Event::Errs => 1.0,
        }
    }

    fn least_shape(&self) -> f64 {
        (0..self.looks()).map(|look| self.shape(look)).fold(f64::INFINITY, f64::min)
    }

    /// A first guess at the constant.
    fn constant(&self) -> f64 {
        match self.goal {
            Goal::Chance { constant } => constant,
            Goal::Constant { chance, floor } => {
                ((upper_quantile(chance) + 0.2) / self.least_shape()).max(floor)
            }
        }
    }

    fn happens(
        &self,
        tree: &mut Tree,
        (point, constant): &(Point, f64),
        errors: &[Point],
    ) -> Result<bool> {
        let scale = if self.event == Event::FalseClaim { *constant } else { 1.0 };
        let Outcome { look, has_false_claim, error } = tree.run(self, point, scale, errors)?;
        Ok(match self.event {
            Event::FalseClaim => has_false_claim,
            Event::Overstates => error.is_some_and(|error| error > constant * self.shape(look)),
            Event::Understates => error.is_some_and(|error| -error > *constant),
            Event::Errs => error.is_some_and(|error| error.abs() > *constant),
        })
    }
}

impl Search {
    /// For up to four subgroups.
    pub fn new(problem: Problem) -> Result<Self> {
        let is_valid = problem.count() <= MAX_SUBGROUPS
            && !problem.populations.is_empty()
            && problem.constant() > 0.0
            && problem.least_shape().is_finite()
            && problem.known_effects.iter().all(|effect| effect.len() == problem.count())
            && problem.precision > 0.0;
        require(is_valid, "search")?;
        let (sampler, starts) = (Sampler::new(&problem)?, starts::scatter(&problem)?);
        Ok(Self { problem, sampler, starts, recorded: Vec::new(), trees: Mutex::default() })
    }

    /// Retraces the search over the batches so far, which is quick, as far as they take it.
    pub fn next(&self) -> Result<Progress> {
        match Climber::new(&self.problem, &self.starts, &self.recorded).find() {
            Ok(found) => Ok(Progress::Done(found)),
            Err(Halt::Needs(batch)) => Ok(Progress::Needs(batch)),
            Err(Halt::Unsettled) => Err(Error::Unsettled),
        }
    }

    /// Runs some of a batch's trials.
    pub fn run(&self, batch: &Batch, trials: Range<u64>) -> Result<BatchSums> {
        let spare = self.trees.lock().ok().and_then(|mut trees| trees.pop());
        let mut tree = spare.unwrap_or_default();
        let mut sums = vec![[0.0; 2]; batch.probes.len()];
        let mut errors = vec![[0.0; MAX_SUBGROUPS]; self.problem.looks()];
        let mut stream = self.sampler.stream(batch.seed, trials.start);
        for _ in trials {
            self.sampler.draw(&mut stream, &mut errors);
            let mut weight = None;
            for (probe, sums) in batch.probes.iter().zip(&mut sums) {
                if self.problem.happens(&mut tree, probe, &errors)? {
                    let weight = *weight.get_or_insert_with(|| self.sampler.weight(&errors));
                    *sums = [sums[0] + weight, sums[1] + weight * weight];
                }
            }
        }
        if let Ok(mut trees) = self.trees.lock() {
            trees.push(tree);
        }
        Ok(BatchSums(sums))
    }

    /// Takes the sums over all the trials of the batch that was needed.
    pub fn record(&mut self, sums: BatchSums) {
        self.recorded.push(sums);
    }
}

#[inline(always)]
fn dot(a: &Point, b: &Point) -> f64 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

/// `point + distance · direction`.
#[inline(always)]
fn moved(point: &Point, distance: f64, direction: &Point) -> Point {
    std::array::from_fn(|i| point[i] + distance * direction[i])
}
