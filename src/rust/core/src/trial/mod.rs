//! From a trial's looks and rules to the law of each population's estimate.

pub mod analysis;
pub mod claims;
pub mod closed;
mod course;
pub mod crossing;
mod cumulative;
pub mod design;
pub mod floor;
pub mod guard;
mod history;
pub mod looks;
pub mod outlook;
pub mod patients;
pub mod rule;
pub mod runner;
mod sequential;
pub mod simulation;
pub mod stagewise;
pub mod subgroups;
pub mod tally;
pub mod test;

use crate::error::Result;
use crate::law::Path;
use crate::solve::inference::Inference;
use claims::Claims;
use closed::Record;
use looks::Looks;
use rule::{Decision, Look, Watch};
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
    /// What a closed test saw, if it took part in those decisions.
    pub closed: Option<&'a Record<'a>>,
}

impl Interim<'_> {
    /// The claims on which its decision can turn: that of its selection, or after a stop any that
    /// its rule could have selected.
    fn candidates(&self) -> Claims {
        let Look { rule, test, view, .. } = self.look;
        let is_selectable = |set| rule.is_some_and(|rule| rule.can_select(set));
        let is_candidate = |&claim: &usize| match self.decision {
            Decision::STOP => is_selectable(test.claims[claim]),
            decision => decision.selected == test.claims[claim],
        };
        test.claims_within(view.enrolled).members().filter(is_candidate).collect()
    }
}

impl Trial<'_> {
    /// A claim that is made at a look can end the trial at a later one that selects it. Holding such
    /// claims fixed leaves each decision a function of its own look's estimates.
    fn watch(&self, look: usize) -> Watch {
        let (own, later) = (&self.interims[look], &self.interims[look + 1..]);
        let candidates = later.iter().fold(0, |all, interim| all | interim.candidates().0);
        match later.first().filter(|_| own.look.test.closed.is_none()) {
            Some(next) => {
                Watch { claims: Claims(candidates & !own.candidates().0), made: next.look.claimed }
            }
            None => Watch::default(),
        }
    }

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
