//! The design's test: whether a look ends the trial, for success or for futility.
//!
//! Analysis, windows, simulation and search all ask this one test. They differ only in the
//! [`Evidence`] that they give it.

use super::rule::{Action, Decision};
use super::subgroups::SubgroupSet;
use crate::error::{require, Result};

/// What a look shows of each population. Benefit is positive in every z.
pub(crate) trait Evidence {
    /// Whether the population's test statistic is above a boundary for success.
    fn passes(&mut self, population: SubgroupSet, boundary: f64) -> bool;

    /// Whether its z, as rules see it, is above a boundary for futility.
    fn promises(&mut self, population: SubgroupSet, boundary: f64) -> bool;
}

/// Boundaries for the selected population. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Test {
    /// For each analysis, or for none.
    pub(crate) efficacy: Vec<f64>,
    /// For each interim look, or for none.
    futility: Vec<f64>,
}

impl Test {
    /// Takes z values in which benefit is positive. An infinite one is no test.
    pub fn new(efficacy: &[f64], futility: &[f64]) -> Result<Self> {
        let is_valid = efficacy.iter().all(|&z| z > 0.0) && futility.iter().all(|z| !z.is_nan());
        require(is_valid, "boundaries")?;
        Ok(Self { efficacy: efficacy.to_vec(), futility: futility.to_vec() })
    }

    /// The finite boundaries at a look, for success and for futility. Looks count from zero.
    #[inline]
    pub(crate) fn boundaries(&self, look: usize) -> [Option<f64>; 2] {
        [&self.efficacy, &self.futility].map(|z| z.get(look).copied().filter(|z| z.is_finite()))
    }

    /// The least boundary for success and the greatest for futility, which stop the most trials.
    pub(crate) fn widest(&self) -> [Option<f64>; 2] {
        let least = self.efficacy.iter().copied().fold(f64::INFINITY, f64::min);
        let greatest = self.futility.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        [least, greatest].map(|z| z.is_finite().then_some(z))
    }

    /// What becomes of the rule's `selection`. At the final analysis that is all who are enrolled.
    #[inline]
    pub(crate) fn judge(
        &self,
        look: usize,
        selection: Decision,
        evidence: &mut impl Evidence,
    ) -> Decision {
        let [efficacy, futility] = self.boundaries(look);
        if !selection.goes_on() {
            selection
        } else if efficacy.is_some_and(|z| evidence.passes(selection.selected, z)) {
            Decision { action: Action::Success, ..selection }
        } else if futility.is_some_and(|z| !evidence.promises(selection.selected, z)) {
            Decision::STOP
        } else {
            selection
        }
    }

    /// All that [`Self::judge`] can make of a selection.
    pub(crate) fn outcomes(&self, look: usize, selection: Decision) -> [Decision; 3] {
        let [efficacy, futility] = self.boundaries(look).map(|z| z.filter(|_| selection.goes_on()));
        [
            selection,
            efficacy.map_or(selection, |_| Decision { action: Action::Success, ..selection }),
            futility.map_or(selection, |_| Decision::STOP),
        ]
    }
}
