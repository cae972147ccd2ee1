//! From subgroup estimates and a rule to the inputs of Theorem 1, for one target population.

use crate::error::{require, Result};
use crate::law::stages::Stages;
use crate::law::windows::Windows;
use crate::trial::rule::Rule;
use crate::trial::subgroups::{SubgroupSet, Subgroups, Weights};

/// A union of subgroups, whose effect is the prevalence-weighted mean of theirs.
#[derive(Clone, Debug)]
pub struct Population {
    weights: Weights,
    /// Moving the stage 1 estimates along this changes the population's estimate at unit rate,
    /// and leaves alone everything that is independent of it: `w se² / Σ w² se²`.
    direction: Vec<f64>,
    stages: Stages,
    se2: f64,
}

/// A population's data in one trial.
#[derive(Clone, Debug)]
pub struct Target {
    /// The stage 1 estimate.
    pub stage1: f64,
    /// The inverse-variance mean of both stages' estimates.
    pub estimate: f64,
    /// The values of the stage 1 estimate that would have led to the same decision.
    pub windows: Windows,
}

impl Population {
    /// `se2` has a value for every subgroup, infinite for those without a second stage.
    pub fn new(members: SubgroupSet, subgroups: &Subgroups, se2: &[f64]) -> Result<Self> {
        require(se2.len() == subgroups.count(), "stage 2 standard errors")?;
        let weights = subgroups.weights(members)?;
        let (se1, se2) = (weights.se(&subgroups.se1), weights.se(se2));
        let mut direction = vec![0.0; subgroups.count()];
        for &(i, weight) in &weights.0 {
            direction[i] = weight * (subgroups.se1[i] / se1).powi(2);
        }
        Ok(Self { weights, direction, stages: Stages::new(se1, se2)?, se2 })
    }

    /// The standard errors of the population's stage 1 and stage 2 estimates.
    pub fn standard_errors(&self) -> [f64; 2] {
        [self.stages.se1, self.se2]
    }

    /// The precision of the two stages.
    pub fn stages(&self) -> Stages {
        self.stages
    }

    /// The weighted mean of one value a subgroup.
    pub(crate) fn mean(&self, values: &[f64]) -> f64 {
        self.weights.apply(values)
    }

    /// Pools a trial's subgroup estimates and derives the windows that `rule` implies.
    pub fn target(&self, rule: &Rule, stage1: &[f64], stage2: &[f64]) -> Result<Target> {
        require(stage1.len() == self.direction.len() && stage2.len() == stage1.len(), "estimates")?;
        let observed = self.mean(stage1);
        let mut bounds = rule.same_decision_along(stage1, &self.direction)?;
        for (lower, upper) in &mut bounds {
            *lower += observed;
            *upper += observed;
        }
        let estimate = self.stages.pool(observed, self.mean(stage2));
        Ok(Target { stage1: observed, estimate, windows: Windows::new(bounds)? })
    }
}
