//! How a simulated trial went, whatever its data came from.

use super::claims::Claims;
use super::closed::{Increment, Record};
use super::design::Design;
use super::guard::{satterthwaite, Guard};
use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Look};
use super::runner::End;
use super::subgroups::{SubgroupSet, Weights, MAX_SUBGROUPS};
use super::Interim;
use crate::error::Result;

/// A way to simulate trials.
pub(super) trait Trials<'a> {
    /// Runs the trial that follows the last one. Its data depend only on the seed and its `number`.
    fn run(&mut self, number: u64) -> Result<()>;

    /// How that went, as far as it got.
    fn history(&self) -> &History<'a>;
}

/// Where a trial of patients stood at a look.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub month: f64,
    pub enrolled: f64,
    pub last_entry: f64,
    /// The outcomes or events of the stage.
    pub gained: f64,
    /// The events that the patients could not give. With any, `month` is that of their last.
    pub lacking: f64,
}

/// What a look's rule and test saw of patients.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seen {
    count: usize,
    values: [[f64; MAX_SUBGROUPS]; 4],
}

impl Seen {
    pub fn new(count: usize) -> Self {
        Self { count, values: [[0.0; MAX_SUBGROUPS]; 4] }
    }

    /// Takes the estimate, its standard error, and the two fields of its guard.
    pub fn set(&mut self, subgroup: usize, values: [f64; 4]) {
        self.values.iter_mut().zip(values).for_each(|(row, value)| row[subgroup] = value);
    }

    pub fn estimate(&self) -> &[f64] {
        &self.values[0][..self.count]
    }

    pub fn se(&self) -> &[f64] {
        &self.values[1][..self.count]
    }

    pub fn guard(&self) -> Guard<'_> {
        Guard { null_se: &self.values[2][..self.count], df: &self.values[3][..self.count] }
    }
}

/// The latest of a run of trials.
pub(super) struct History<'a> {
    pub design: &'a Design,
    pub looks: Looks,
    /// To enrol everyone, and then each interim look's decision.
    pub decisions: Vec<Decision>,
    /// What was claimed before each look, and then in the end.
    pub claimed: Vec<Claims>,
    /// What a closed test saw of each stage.
    pub increments: Vec<Increment>,
    pub has_succeeded: bool,
    /// As the design's sizes count them.
    pub patients: f64,
    /// These two have an entry for each look, and `df` for each subgroup, if there were patients.
    pub visits: Vec<Visit>,
    pub seen: Vec<Seen>,
    pub df: Vec<f64>,
}

impl<'a> History<'a> {
    pub fn new(design: &'a Design) -> Self {
        Self {
            design,
            looks: Looks::new(design.subgroups.count()),
            decisions: Vec::new(),
            claimed: Vec::new(),
            increments: Vec::new(),
            has_succeeded: false,
            patients: 0.0,
            visits: Vec::new(),
            seen: Vec::new(),
            df: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.looks.clear();
        self.decisions.clear();
        self.claimed.clear();
        self.increments.clear();
        self.patients = 0.0;
        self.visits.clear();
        self.seen.clear();
        self.df.clear();
    }

    /// Notes a stage of so many `patients`, and what stood `before` it.
    pub fn begin_stage(&mut self, before: Decision, claimed: Claims, patients: f64) {
        self.decisions.push(before);
        self.claimed.push(claimed);
        self.patients += patients;
    }

    pub fn finish(&mut self, end: End) {
        self.claimed.push(end.claimed);
        if end.look + 1 < self.design.stage_sizes.len() {
            self.decisions.push(end.decision);
        }
        self.has_succeeded = end.decision.action == Action::Success;
    }

    /// The first look, from zero for none, that selected a set which is `settled` there.
    pub fn settling(&self, settled: &[Vec<SubgroupSet>]) -> Option<(usize, SubgroupSet)> {
        let mut sets = self.decisions.iter().map(|decision| decision.selected).enumerate();
        sets.find(|(look, set)| settled.get(*look).is_some_and(|sets| sets.contains(set)))
    }

    /// Counted from zero.
    pub fn last_look(&self) -> usize {
        self.looks.count().max(self.visits.len()) - 1
    }

    pub fn last_decision(&self) -> Decision {
        self.decisions.last().copied().unwrap_or(Decision::STOP)
    }

    /// Those of a population's last standard error.
    pub fn degrees_of_freedom(&self, weights: &Weights) -> f64 {
        if self.df.is_empty() {
            return f64::INFINITY;
        }
        satterthwaite(weights.terms(), self.looks.last().se, &self.df)
    }

    pub fn interims(&self) -> Result<Vec<Interim<'_>>> {
        let interims = self.decisions.windows(2).enumerate().map(|(number, pair)| {
            let seen = self.seen.get(number);
            let own = seen.map(|seen| Estimates { estimate: seen.estimate(), se: seen.se() });
            let Estimates { estimate, se } = own.unwrap_or_else(|| self.looks.cumulative(number));
            let look = self.design.look(number, pair[0].selected, se)?;
            let look = Look { claimed: self.claimed[number], guard: seen.map(Seen::guard), ..look };
            Ok(Interim { look, estimate, response: &[1.0; MAX_SUBGROUPS], decision: pair[1] })
        });
        interims.collect()
    }

    pub fn record(&self) -> Result<Option<Record<'a>>> {
        let test = &self.design.test;
        test.closed.as_ref().map(|_| Record::new(test, self.increments.clone())).transpose()
    }
}
