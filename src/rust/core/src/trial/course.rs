//! A trial whose estimates are normal, with the design's standard errors.

use super::claims::Claims;
use super::closed::{Increment, Record};
use super::design::Design;
use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Look};
use super::runner::Source;
use super::subgroups::{SubgroupSet, MAX_SUBGROUPS};
use super::test::Evidence;
use super::Interim;
use crate::error::{Error, Result};
use crate::numerics::random::Stream;

/// How the latest of a run of trials went.
pub(super) struct Course<'a> {
    design: &'a Design,
    pub effect: Vec<f64>,
    pub stream: Stream,
    pub looks: Looks,
    /// To enrol everyone, and then each interim look's decision.
    pub decisions: Vec<Decision>,
    /// What was claimed before each look, and then in the end.
    pub claimed: Vec<Claims>,
    /// What a closed test saw of each stage.
    increments: Vec<Increment>,
    pub has_succeeded: bool,
    pub patients: f64,
}

impl<'a> Course<'a> {
    /// Ready for the trials of a seed, from number `first` on.
    pub fn new(design: &'a Design, effect: &[f64], seed: u64, first: u64) -> Self {
        Self {
            design,
            effect: effect.to_vec(),
            stream: Stream::new(seed, first * design.errors_per_trial()),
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

    /// Runs a trial. It takes one number for each stage and subgroup, whether or not it needs it.
    pub fn run(&mut self) -> Result<()> {
        self.clear();
        let end = self.design.run(self)?;
        self.claimed.push(end.claimed);
        let later_stages = self.design.stage_sizes.len() - 1 - end.look;
        if later_stages > 0 {
            self.decisions.push(end.decision);
            self.stream.skip(later_stages * self.effect.len());
        }
        self.has_succeeded = end.decision.action == Action::Success;
        Ok(())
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

impl Source for Course<'_> {
    fn reach(
        &mut self,
        look: usize,
        before: Decision,
        claimed: Claims,
    ) -> Result<(Decision, impl Evidence)> {
        let (design, count) = (self.design, self.effect.len());
        let patients = design.patients(look, before).ok_or(Error::Invalid("stage"))?;
        let (mut estimate, mut se) = ([0.0; MAX_SUBGROUPS], [f64::INFINITY; MAX_SUBGROUPS]);
        design.stage_se(look, before.selected, patients).for_each(|(i, stage_se)| se[i] = stage_se);
        for (i, effect) in self.effect.iter().enumerate() {
            if se[i].is_finite() {
                estimate[i] = effect + se[i] * self.stream.normal();
            } else {
                self.stream.skip(1);
            }
        }
        self.looks.push(Estimates { estimate: &estimate[..count], se: &se[..count] })?;
        self.decisions.push(before);
        self.claimed.push(claimed);
        self.patients += patients;
        if design.test.closed.is_some() {
            self.increments
                .push(Increment::new(&design.look(look, before.selected, &se)?, &estimate));
        }
        let Estimates { estimate, se } = self.looks.last();
        let look = design.look(look, before.selected, se)?;
        Ok((look.select(estimate)?, look.evidence(estimate, self.increments.last())))
    }
}
