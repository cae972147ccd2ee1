//! Cox's model for two arms without ties.

use super::fit::{accept, Fit};
use crate::error::Result;
use crate::solve::root::{rising_root, Probe};
use wide::f64x4;

/// A positive time on study, with the arm and whether it is an event in its last two bits. Whole
/// numbers sort fastest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Exit(u64);

impl Exit {
    #[inline]
    pub fn new(time: f64, arm: usize, is_event: bool) -> Self {
        Self(time.abs().to_bits() & !3 | u64::from(is_event) << 1 | arm as u64)
    }

    #[inline]
    pub fn arm(self) -> usize {
        (self.0 & 1) as usize
    }

    #[inline]
    pub fn is_event(self) -> bool {
        self.0 & 2 != 0
    }
}

/// The patients of one subgroup at one look, with room that is used again.
#[derive(Default)]
pub(super) struct RiskSets {
    /// Those whose follow-up has ended, in any order.
    pub ended: Vec<Exit>,
    /// Those who are censored at the look, the longest first.
    pub followed: Vec<Exit>,
    /// At each event with both arms at risk, controls over treated.
    odds: Vec<f64>,
}

impl RiskSets {
    pub fn fit(&mut self) -> Result<Fit> {
        self.ended.sort_unstable();
        self.odds.clear();
        let (mut followed, mut events, mut in_controls) = (&self.followed[..], 0, 0);
        // Those at risk, and the treated among them.
        let (mut all, mut treated) = (0, 0);
        for &exit in self.ended.iter().rev() {
            while let Some((longer, rest)) = followed.split_first().filter(|(&own, _)| own > exit) {
                (all, treated, followed) = (all + 1, treated + longer.arm(), rest);
            }
            (all, treated) = (all + 1, treated + exit.arm());
            events += usize::from(exit.is_event());
            if exit.is_event() && 0 < treated && treated < all {
                self.odds.push((all - treated) as f64 / treated as f64);
                in_controls += 1 - exit.arm();
            }
        }
        accept(0 < in_controls && in_controls < self.odds.len())?;
        treated += followed.iter().map(|exit| exit.arm()).sum::<usize>();
        let (estimate, se) = self.solve(in_controls as f64)?;
        let (all, count) = ((self.ended.len() + self.followed.len()) as f64, events as f64);
        // Schoenfeld's approximation: information grows with the events, at a given balance.
        let scarcity = [all - treated as f64, treated as f64].map(|n| all / (n * count));
        let spread = [se * se / (scarcity[0] + scarcity[1]); 2];
        Ok(Fit { estimate, se, null_se: se, df: (count - 1.0).max(1.0), count, spread, scarcity })
    }

    /// The log hazard ratio at which so many of those events are expected among controls.
    fn solve(&mut self, in_controls: f64) -> Result<(f64, f64)> {
        let events = self.odds.len() as f64;
        let typical = self.odds[self.odds.len() / 2];
        // Odds of zero add nothing.
        self.odds.resize(self.odds.len() + 3, 0.0);
        let mut information = 0.0;
        let probe = |effect: f64| {
            let (ratio, mut expected, mut variance) = (effect.exp(), f64x4::ZERO, f64x4::ZERO);
            for four in self.odds.chunks_exact(4) {
                let odds = f64x4::from([four[0], four[1], four[2], four[3]]);
                let chance = odds / (odds + ratio);
                (expected, variance) = (expected + chance, variance + chance * (1.0 - chance));
            }
            information = variance.reduce_add();
            let step = (expected.reduce_add() - in_controls) / information;
            Probe { value: -step, step, scale: 1.0 }
        };
        let start = (typical * (events - in_controls) / in_controls).ln();
        let estimate = rising_root(probe, start, Some(1e-8))?;
        Ok((estimate, information.sqrt().recip()))
    }
}
