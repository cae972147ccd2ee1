//! A trial whose estimates are normal, with the design's standard errors.

use super::claims::Claims;
use super::closed::Increment;
use super::design::Design;
use super::history::{History, Trials};
use super::looks::Estimates;
use super::rule::Decision;
use super::runner::Source;
use super::subgroups::MAX_SUBGROUPS;
use super::test::Evidence;
use crate::error::{Error, Result};
use crate::numerics::random::{Errors, Stream};

/// A run of such trials.
pub(super) struct Course<'a> {
    pub effect: Vec<f64>,
    pub errors: Errors,
    pub history: History<'a>,
}

impl<'a> Course<'a> {
    /// Ready for the trials of a seed, from number `first` on.
    pub fn new(design: &'a Design, effect: &[f64], seed: u64, first: u64) -> Self {
        Self {
            effect: effect.to_vec(),
            errors: Errors::Random(Stream::new(seed, first * design.errors_per_trial())),
            history: History::new(design),
        }
    }

    /// The same, with evenly spread errors.
    pub fn even(design: &'a Design, effect: &[f64], seed: u64, first: u64) -> Self {
        let count = design.errors_per_trial();
        let errors =
            Errors::Even { seed: seed as u32, per_trial: count as u32, position: first * count };
        Self { effect: effect.to_vec(), errors, history: History::new(design) }
    }
}

impl<'a> Trials<'a> for Course<'a> {
    /// It takes one number for each stage and subgroup, whether or not it needs it.
    fn run(&mut self, _: u64) -> Result<()> {
        let design = self.history.design;
        self.history.clear();
        let end = design.run(self)?;
        self.history.finish(end);
        self.errors.skip((design.stage_sizes.len() - 1 - end.look) * self.effect.len());
        Ok(())
    }

    fn history(&self) -> &History<'a> {
        &self.history
    }
}

impl Source for Course<'_> {
    fn reach(
        &mut self,
        look: usize,
        before: Decision,
        claimed: Claims,
    ) -> Result<(Decision, impl Evidence)> {
        let (design, count) = (self.history.design, self.effect.len());
        let patients = design.patients(look, before).ok_or(Error::Invalid("stage"))?;
        let (mut estimate, mut se) = ([0.0; MAX_SUBGROUPS], [f64::INFINITY; MAX_SUBGROUPS]);
        design.stage_se(look, before.selected, patients).for_each(|(i, stage_se)| se[i] = stage_se);
        for (i, effect) in self.effect.iter().enumerate() {
            if se[i].is_finite() {
                estimate[i] = effect + se[i] * self.errors.normal();
            } else {
                self.errors.skip(1);
            }
        }
        let history = &mut self.history;
        history.looks.push(Estimates { estimate: &estimate[..count], se: &se[..count] })?;
        history.begin_stage(before, claimed, patients);
        if design.test.closed.is_some() {
            let stage = design.look(look, before.selected, &se)?;
            history.increments.push(Increment::new(&stage, &estimate));
        }
        let Estimates { estimate, se } = history.looks.last();
        let look = design.look(look, before.selected, se)?;
        Ok((look.select(estimate)?, look.evidence(estimate, history.increments.last())))
    }
}
