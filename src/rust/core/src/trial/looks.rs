//! A trial's data: what each stage added for each subgroup, and the cumulative estimates.

use crate::error::{require, Result};
use crate::law::stages::Stages;

/// One estimate and standard error a subgroup.
#[derive(Clone, Copy, Debug)]
pub struct Estimates<'a> {
    /// Meaningless where the standard error is infinite.
    pub estimate: &'a [f64],
    /// Infinite for a subgroup without data.
    pub se: &'a [f64],
}

/// Each look is four rows of `values`: the stage's estimates and standard errors, then the
/// cumulative ones.
#[derive(Clone, Debug)]
pub struct Looks {
    subgroups: usize,
    values: Vec<f64>,
}

impl Looks {
    /// No look yet.
    pub fn new(subgroups: usize) -> Self {
        Self { subgroups, values: Vec::with_capacity(8 * subgroups) }
    }

    /// Forgets every look, but keeps the room.
    pub(crate) fn clear(&mut self) {
        self.values.clear();
    }

    /// Adds a look. The first must have data for every subgroup.
    pub fn push(&mut self, stage: Estimates) -> Result<()> {
        let (count, start) = (self.subgroups, self.values.len());
        require(stage.estimate.len() == count && stage.se.len() == count, "estimates")?;
        for row in [stage.estimate, stage.se, stage.estimate, stage.se] {
            self.values.extend_from_slice(row);
        }
        if start > 0 {
            for i in 0..count {
                let (estimate, se) =
                    (self.values[start - 2 * count + i], self.values[start - count + i]);
                let stages = Stages::new(se, stage.se[i])?;
                self.values[start + 2 * count + i] = stages.pool(estimate, stage.estimate[i]);
                self.values[start + 3 * count + i] = stages.pooled_se();
            }
        }
        require(self.values[start + 2 * count..].iter().all(|x| x.is_finite()), "estimates")
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.values.len() / (4 * self.subgroups)
    }

    /// What the stage before a look added. Looks count from zero.
    pub fn stage(&self, look: usize) -> Estimates<'_> {
        self.rows(4 * look)
    }

    /// All that was known at a look.
    pub fn cumulative(&self, look: usize) -> Estimates<'_> {
        self.rows(4 * look + 2)
    }

    /// All that is known.
    pub fn last(&self) -> Estimates<'_> {
        self.cumulative(self.count() - 1)
    }

    fn rows(&self, first: usize) -> Estimates<'_> {
        let (estimate, rest) = self.values[first * self.subgroups..].split_at(self.subgroups);
        Estimates { estimate, se: &rest[..self.subgroups] }
    }
}
