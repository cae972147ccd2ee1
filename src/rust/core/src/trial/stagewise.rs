//! Stagewise conditioning: a population's running estimates, and the windows that held them.
//!
//! With the rest of each stage's estimates held fixed, a look's cumulative estimates depend on the
//! population's stage estimates only through their inverse-variance mean so far. They move with
//! it along `w se² / se_T²`, so a walk along that line gives its windows.

use super::rule::Decision;
use super::subgroups::{Weights, MAX_SUBGROUPS};
use super::{Interim, Trial};
use crate::error::{Error, Result};
use crate::law::chain::{Chain, Link};
use crate::law::stages::Stages;
use crate::law::windows::Windows;
use crate::law::Path;
use crate::solve::inference::Inference;

/// A population's running estimate at one look.
#[derive(Clone, Debug)]
pub struct Step {
    /// The inverse-variance mean of its stage estimates so far.
    pub estimate: f64,
    /// The standard error of that.
    pub se: f64,
    /// That of this look's stage alone: infinite if any of its subgroups gained nothing.
    pub stage_se: f64,
    /// At an interim look, the changes to `estimate` that give the same decision.
    pub(super) leeway: Option<Vec<(f64, f64)>>,
}

impl Step {
    /// At an interim look, the values of the estimate that give the same decision.
    pub fn windows(&self) -> Option<Result<Windows>> {
        let shift = |&(lower, upper): &(f64, f64)| (self.estimate + lower, self.estimate + upper);
        self.leeway.as_ref().map(|leeway| Windows::new(leeway.iter().map(shift).collect()))
    }
}

/// A step for each look.
#[derive(Clone, Debug)]
pub struct Steps(pub Vec<Step>);

impl Trial<'_> {
    /// The steps of the population with these `weights`.
    pub fn stagewise(&self, weights: &Weights) -> Result<Steps> {
        let mut steps: Vec<Step> = Vec::with_capacity(self.looks.count());
        for look in 0..self.looks.count() {
            let stage = self.looks.stage(look);
            let (stage_estimate, stage_se) = (weights.apply(stage.estimate), weights.se(stage.se));
            let (estimate, se) = match steps.last() {
                None => (stage_estimate, stage_se),
                Some(last) => {
                    let stages = Stages::new(last.se, stage_se)?;
                    (stages.pool(last.estimate, stage_estimate), stages.pooled_se())
                }
            };
            let leeway = self
                .interims
                .get(look)
                .map(|interim| self.leeway(look, weights, se, &[interim.decision]));
            steps.push(Step { estimate, se, stage_se, leeway: leeway.transpose()? });
        }
        // The stages up to such a look act as one.
        if let Some(last) = (0..self.interims.len()).rfind(|&look| self.turns_on_closed_test(look))
        {
            let held = steps[..=last].iter_mut().filter_map(|step| step.leeway.take());
            steps[last].leeway = held.reduce(|earlier, later| intersection(&earlier, &later));
        }
        Ok(Steps(steps))
    }

    /// The changes to a running estimate, of standard error `se`, that give one of `wanted`.
    pub(super) fn leeway(
        &self,
        look: usize,
        weights: &Weights,
        se: f64,
        wanted: &[Decision],
    ) -> Result<Vec<(f64, f64)>> {
        let interim = &self.interims[look];
        let mut direction = [0.0; MAX_SUBGROUPS];
        for &(i, weight) in &weights.0 {
            let share = (self.looks.cumulative(look).se[i] / se).powi(2);
            direction[i] = weight * share * interim.response[i];
        }
        let ranges =
            |interim: &Interim| interim.deciding_along(wanted, self.watch(look), &direction);
        match self.closed.filter(|_| self.turns_on_closed_test(look)) {
            Some(record) => self.closed_leeway(record, look, (weights, se), ranges),
            None => ranges(interim),
        }
    }
}

impl Steps {
    /// Inference from the last estimate.
    pub fn infer(self, path: Path) -> Result<Inference> {
        let (estimate, se, chain) = self.chain()?;
        Inference::new(estimate, se, Box::new(chain), path)
    }

    /// The last estimate, its standard error, and its weight.
    pub(super) fn chain(self) -> Result<(f64, f64, Chain)> {
        let &Step { estimate, se, .. } = self.0.last().ok_or(Error::Invalid("looks"))?;
        let (mut links, mut held) = (Vec::new(), None::<Vec<(f64, f64)>>);
        let mut previous = None::<(f64, f64)>;
        let windows = |held: Option<Vec<(f64, f64)>>, from: f64| {
            let standardise = |change: f64| ((from - estimate) + change) / se;
            let mut bounds = held.unwrap_or_else(|| vec![(f64::NEG_INFINITY, f64::INFINITY)]);
            for (lower, upper) in &mut bounds {
                (*lower, *upper) = (standardise(*lower), standardise(*upper));
            }
            Windows::new(bounds)
        };
        for step in self.0 {
            // A look that added nothing restricts the same estimate as the one before it.
            if let Some((from, from_se)) = previous.filter(|_| step.stage_se.is_finite()) {
                let sd = from_se / se * (step.se / step.stage_se);
                links.push(Link { windows: windows(held.take(), from)?, sd });
            }
            held = match (held, step.leeway) {
                (Some(earlier), Some(later)) => Some(intersection(&earlier, &later)),
                (earlier, later) => earlier.or(later),
            };
            previous = Some((step.estimate, step.se));
        }
        Ok((estimate, se, Chain::new(links, windows(held, estimate)?)))
    }
}

pub(super) fn intersection(first: &[(f64, f64)], second: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let overlaps = first.iter().flat_map(|a| second.iter().map(|b| (a.0.max(b.0), a.1.min(b.1))));
    overlaps.filter(|(lower, upper)| lower <= upper).collect()
}
