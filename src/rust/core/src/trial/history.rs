//! How a simulated trial went, whatever its data came from.

use super::claims::Claims;
use super::closed::{Increment, Record};
use super::design::Design;
use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Look};
use super::runner::End;
use super::subgroups::{SubgroupSet, MAX_SUBGROUPS};
use super::Interim;
use crate::error::Result;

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
        }
    }

    pub fn clear(&mut self) {
        self.looks.clear();
        self.decisions.clear();
        self.claimed.clear();
        self.increments.clear();
        self.patients = 0.0;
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

    pub fn last_decision(&self) -> Decision {
        self.decisions.last().copied().unwrap_or(Decision::STOP)
    }

    pub fn interims(&self) -> Result<Vec<Interim<'_>>> {
        let interims = self.decisions.windows(2).enumerate().map(|(number, pair)| {
            let Estimates { estimate, se } = self.looks.cumulative(number);
            let look = self.design.look(number, pair[0].selected, se)?;
            let look = Look { claimed: self.claimed[number], ..look };
            Ok(Interim { look, estimate, response: &[1.0; MAX_SUBGROUPS], decision: pair[1] })
        });
        interims.collect()
    }

    pub fn record(&self) -> Result<Option<Record<'a>>> {
        let test = &self.design.test;
        test.closed.as_ref().map(|_| Record::new(test, self.increments.clone())).transpose()
    }
}
