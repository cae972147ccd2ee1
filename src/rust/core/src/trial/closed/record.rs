//! The stages of one trial under a closed test: its evidence, and the limits that go with it.
//!
//! Evidence is a **reach**: the largest multiple of the boundaries that would still be passed.
//! Effects are distances from the null one, with benefit positive.

use super::{Closed, Increment};
use crate::error::{require, Error, Result};
use crate::solve::root::{rising_root, Probe};
use crate::trial::claims::{Claims, Standing};
use crate::trial::test::Test;
use std::ops::Range;

/// How the test is turned into a limit that holds for all claims at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inversion {
    /// All claims are tested together at the last look, with the other effects infinite (Posch and
    /// others).
    Repeated,
    /// Each vector of effects is tested in its populations without benefit (Magirr and others).
    Duality,
}

/// A closed test, and the stages that it has seen.
#[derive(Clone, Debug)]
pub struct Record<'a> {
    closed: &'a Closed,
    efficacy: &'a [f64],
    pub(super) stages: Vec<Increment>,
}

impl<'a> Record<'a> {
    /// Takes the stages from the first on.
    pub fn new(test: &'a Test, stages: Vec<Increment>) -> Result<Self> {
        let closed = test.closed.as_ref().ok_or(Error::Invalid("closed test"))?;
        let is_finite =
            |stage: &Increment| stage.distance.iter().chain(&stage.se).all(|x| x.is_finite());
        let fit = (1..=test.efficacy.len()).contains(&stages.len());
        require(fit && stages.iter().all(is_finite), "stages")?;
        Ok(Self { closed, efficacy: &test.efficacy, stages })
    }

    /// Where the test stood after each look.
    pub fn standings(&self) -> Vec<Standing> {
        let mut standing = Standing::default();
        let after = |(look, stage)| {
            self.closed.advance(look, self.efficacy[look], stage, &mut standing);
            standing.clone()
        };
        self.stages.iter().enumerate().map(after).collect()
    }

    /// Each stage's z against a set of claims at these effects, and the combined z up to it. A stage
    /// that enrolled none of them tests all that it did.
    pub fn evidence<'b>(
        &'b self,
        set: Claims,
        effect: impl Fn(usize) -> f64 + Copy + 'b,
    ) -> impl Iterator<Item = [f64; 2]> + 'b {
        let (Closed { intersection, weights, norms, .. }, mut sum) = (self.closed, 0.0);
        self.stages.iter().enumerate().map(move |(look, stage)| {
            let tested = if set.0 & stage.enrolled.0 == 0 { stage.enrolled } else { set };
            let z = stage.against(effect).joint(tested, *intersection);
            sum += weights[look] * z;
            [z, sum / norms[look]]
        })
    }

    /// That of one set at the best of some looks.
    fn set_reach(
        &self,
        set: Claims,
        effect: impl Fn(usize) -> f64 + Copy,
        looks: Range<usize>,
    ) -> f64 {
        let tested =
            self.evidence(set, effect).zip(self.efficacy).take(looks.end).skip(looks.start);
        let ratios = tested.filter(|(_, boundary)| boundary.is_finite());
        ratios.map(|([_, z], boundary)| z / boundary).fold(f64::NEG_INFINITY, f64::max)
    }

    /// That of a claim within so many looks. It is made if this is above 1.
    pub fn reach(&self, claim: usize, looks: usize) -> f64 {
        let enrolled = self.stages.iter().take(looks).filter(|stage| stage.enrolled.has(claim));
        let looks = 0..enrolled.count();
        let sets = Claims::subsets(self.closed.count).filter(|set| set.has(claim));
        sets.map(|set| self.set_reach(set, |_| 0.0, looks.clone())).fold(f64::INFINITY, f64::min)
    }

    /// That against a claim's effect being `effect` or less. It falls as `effect` rises.
    pub fn reach_against(&self, claim: usize, effect: f64, inversion: Inversion) -> f64 {
        let looks = self.stages.len();
        if !self.stages[looks - 1].enrolled.has(claim) {
            return f64::NEG_INFINITY;
        }
        let mut sets = Claims::subsets(self.closed.count);
        if inversion == Inversion::Repeated {
            let effects = |other| if other == claim { effect } else { f64::INFINITY };
            return self.set_reach(sets.next_back().unwrap_or_default(), effects, looks - 1..looks);
        }
        let of_set = |set: Claims| {
            let own = if set.has(claim) { effect.min(0.0) } else { effect };
            let others = move |other| if set.has(other) { 0.0 } else { f64::INFINITY };
            self.set_reach(set, |other| if other == claim { own } else { others(other) }, 0..looks)
        };
        sets.filter(|set| set.has(claim) || effect > 0.0).map(of_set).fold(f64::INFINITY, f64::min)
    }

    /// The least effect of a claim that boundaries of `scale` times the test's do not reject.
    pub fn lower_limit(&self, claim: usize, inversion: Inversion, scale: f64) -> Result<f64> {
        let lack = |effect| scale - self.reach_against(claim, effect, inversion);
        if lack(f64::NEG_INFINITY) >= 0.0 {
            return Ok(f64::NEG_INFINITY);
        }
        // The evidence of duality jumps at the null effect, where its limit often stays.
        let is_beyond = lack(0.0) < 0.0;
        if is_beyond && lack(f64::MIN_POSITIVE) >= 0.0 {
            return Ok(0.0);
        }
        let Increment { distance, se, .. } = self.stages[0];
        let probe = |effect| {
            let value = lack(effect);
            Probe { value, step: -value * se[claim], scale: se[claim] }
        };
        let root = rising_root(probe, distance[claim] - 2.0 * se[claim], None)?;
        Ok(if is_beyond { root.max(0.0) } else { root.min(-1e-12 * se[claim]) })
    }

    /// The same trial, with harm in the place of benefit.
    pub fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        mirror.stages.iter_mut().for_each(|stage| stage.distance = stage.distance.map(|x| -x));
        mirror
    }

    /// A claim's limits on the side of benefit, and on the other. That one is always repeated.
    pub fn limits(&self, claim: usize, inversion: Inversion, scale: f64) -> Result<[f64; 2]> {
        let other = self.mirrored().lower_limit(claim, Inversion::Repeated, scale)?;
        Ok([self.lower_limit(claim, inversion, scale)?, -other])
    }
}
