//! The design's test: what a look claims, and whether it ends the trial.
//!
//! Analysis, windows, simulation and search all ask this one test. They differ only in the
//! [`Evidence`] that they give it.

use super::claims::{Claims, Standing, MAX_CLAIMS};
use super::closed::{Closed, Increment};
use super::rule::{Action, Decision};
use super::subgroups::SubgroupSet;
use crate::error::{require, Result};

/// What a look shows of each population. Benefit is positive in every z.
pub(crate) trait Evidence {
    /// Whether the population's test statistic is above a boundary for success.
    fn passes(&mut self, population: SubgroupSet, boundary: f64) -> bool;

    /// Whether its z, as rules see it, is above a boundary for futility.
    fn promises(&mut self, population: SubgroupSet, boundary: f64) -> bool;

    /// What the stage alone shows, for a closed test. Without it, that test adds no claim.
    fn increment(&self) -> Option<Increment> {
        None
    }
}

/// Boundaries for the selected population, or for several claims. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Test {
    /// For each analysis, or for none. Where claims have their own, the least of those.
    pub(crate) efficacy: Vec<f64>,
    /// For each interim look, or for none.
    futility: Vec<f64>,
    /// The populations that are tested while they are enrolled. Without any, the selected one is.
    pub(crate) claims: Vec<SubgroupSet>,
    /// Each claim's boundaries for success, unless the test is closed.
    own_efficacy: Vec<Vec<f64>>,
    pub(crate) closed: Option<Closed>,
}

impl Test {
    /// Takes z values in which benefit is positive. An infinite one is no test.
    pub fn new(efficacy: &[f64], futility: &[f64]) -> Result<Self> {
        let is_valid = efficacy.iter().all(|&z| z > 0.0) && futility.iter().all(|z| !z.is_nan());
        require(is_valid, "boundaries")?;
        Ok(Self { efficacy: efficacy.to_vec(), futility: futility.to_vec(), ..Self::default() })
    }

    /// Tests each of these populations by its own boundaries, which come claim after claim.
    pub fn with_claims(self, claims: &[SubgroupSet], efficacy: &[f64]) -> Result<Self> {
        let looks = self.efficacy.len();
        let fit = looks > 0 && efficacy.len() == claims.len() * looks;
        require(fit && claims.len() <= MAX_CLAIMS && efficacy.iter().all(|&z| z > 0.0), "claims")?;
        let own_efficacy = efficacy.chunks(looks).map(Vec::from).collect();
        Ok(Self { claims: claims.to_vec(), own_efficacy, ..self })
    }

    /// Tests these populations together.
    pub fn with_closed(self, claims: &[SubgroupSet], closed: Closed) -> Result<Self> {
        require(closed.fits(claims.len(), self.efficacy.len()), "closed test")?;
        Ok(Self { claims: claims.to_vec(), closed: Some(closed), ..self })
    }

    /// The claims in populations that lie within a set.
    #[inline]
    pub(crate) fn claims_within(&self, set: SubgroupSet) -> Claims {
        (0..self.claims.len()).filter(|&claim| self.claims[claim].is_within(set)).collect()
    }

    #[inline]
    pub(crate) fn claim_in(&self, population: SubgroupSet) -> Option<usize> {
        self.claims.iter().position(|&claim| claim == population)
    }

    /// Adds the claims that a look makes among the subgroups `enrolled` up to it.
    #[inline]
    pub(crate) fn advance(
        &self,
        look: usize,
        enrolled: SubgroupSet,
        standing: &mut Standing,
        evidence: &mut impl Evidence,
    ) {
        if let Some(closed) = &self.closed {
            if let Some(increment) = evidence.increment() {
                closed.advance(look, self.efficacy[look], &increment, standing);
            }
        } else if !self.claims.is_empty() {
            let (before, tested) = (standing.claimed, self.claims_within(enrolled).members());
            let made = tested.filter(|&claim| self.is_claimed(look, claim, before, evidence));
            standing.claimed.0 |= made.collect::<Claims>().0;
        }
    }

    /// Whether a claim is among those `claimed`, or passes its own boundary at this look.
    #[inline]
    pub(crate) fn is_claimed(
        &self,
        look: usize,
        claim: usize,
        claimed: Claims,
        evidence: &mut impl Evidence,
    ) -> bool {
        let boundary = self.own_efficacy.get(claim).map(|own| own[look]).filter(|z| z.is_finite());
        claimed.has(claim) || boundary.is_some_and(|z| evidence.passes(self.claims[claim], z))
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

    /// What becomes of the rule's `selection`, given what is `claimed` already. At the final
    /// analysis the selection is all who are enrolled.
    #[inline]
    pub(crate) fn judge(
        &self,
        look: usize,
        selection: Decision,
        claimed: Claims,
        evidence: &mut impl Evidence,
    ) -> Decision {
        if !selection.goes_on() {
            return selection;
        }
        let ([efficacy, futility], selected) = (self.boundaries(look), selection.selected);
        let succeeds = if self.claims.is_empty() {
            efficacy.is_some_and(|z| evidence.passes(selected, z))
        } else {
            self.claim_in(selected).is_some_and(|own| self.is_claimed(look, own, claimed, evidence))
        };
        if succeeds {
            Decision { action: Action::Success, ..selection }
        } else if futility.is_some_and(|z| !evidence.promises(selected, z)) {
            Decision::STOP
        } else {
            selection
        }
    }

    /// All that [`Self::judge`] can make of a selection.
    pub(crate) fn outcomes(&self, look: usize, selection: Decision) -> [Decision; 3] {
        let [efficacy, futility] = self.boundaries(look).map(|z| z.is_some());
        let or = |other, can: bool| if can && selection.goes_on() { other } else { selection };
        let success = Decision { action: Action::Success, ..selection };
        [selection, or(success, efficacy || !self.claims.is_empty()), or(Decision::STOP, futility)]
    }
}
