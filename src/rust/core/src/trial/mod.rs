//! From a trial's looks and rules to the law of each population's estimate.

mod course;
mod cumulative;
pub mod design;
pub mod floor;
pub mod guard;
pub mod looks;
pub mod rule;
pub mod runner;
mod sequential;
pub mod simulation;
pub mod stagewise;
pub mod subgroups;
pub mod test;

use crate::error::Result;
use crate::law::Path;
use crate::solve::inference::Inference;
use looks::Looks;
use rule::{Decision, Look};
use subgroups::Weights;

/// What is held fixed, so that the other subgroups' effects drop out of a population's law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conditioning {
    /// The rest of each stage's estimates.
    Stagewise,
    /// The rest of the last cumulative estimates, and the differences between interim looks.
    Cumulative,
}

/// An interim look: what its rule saw, and what it decided.
#[derive(Clone, Copy, Debug)]
pub struct Interim<'a> {
    /// Its rule and its test.
    pub look: Look<'a>,
    /// The estimates that it saw.
    pub estimate: &'a [f64],
    /// How far each of those moves with the subgroup's reported estimate: 1 if they are the same.
    pub response: &'a [f64],
    /// Its decision.
    pub decision: Decision,
}

/// A trial's data, and the decisions made at its first looks.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    /// The reported endpoint.
    pub looks: &'a Looks,
    /// One for each interim look that was reached.
    pub interims: &'a [Interim<'a>],
}

impl Trial<'_> {
    /// Inference on the sum of the subgroups' effects with these `weights`.
    pub fn infer(
        &self,
        weights: &Weights,
        conditioning: Conditioning,
        path: Path,
    ) -> Result<Inference> {
        match conditioning {
            Conditioning::Stagewise => self.stagewise(weights)?.infer(path),
            Conditioning::Cumulative => self.cumulative(weights, path),
        }
    }
}
