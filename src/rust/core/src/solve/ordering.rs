//! Limits and tests from the stagewise ordering of Tsiatis, Rosner and Mehta (1984).
//!
//! The chance of a higher outcome has a term for each look at which a path can leave the observed
//! one upward, and a term for the last estimate. Each is a tail of a weighted normal law.

use super::level::TailArea;
use super::observation::Observation;
use super::root::{rising_root, Probe};
use crate::error::{finite, Result};
use crate::law::family::Side;
use crate::law::weighted::{Mass, Weighted};

/// A term below `exp(-NEGLIGIBLE)` of the others is left out.
const NEGLIGIBLE: f64 = 30.0;

/// A look at which paths can part from the observed one, by leaving its `window`.
#[derive(Debug)]
pub struct Exit {
    /// In standard errors from the look's estimate, as `window` is.
    family: Weighted,
    estimate: f64,
    se: f64,
    window: (f64, f64),
}

impl Exit {
    /// `None` if no path can leave.
    pub fn new(family: Weighted, estimate: f64, se: f64, window: (f64, f64)) -> Option<Self> {
        let (lower, upper) = family.weight().support().hull();
        (lower < window.0 || window.1 < upper).then_some(Self { family, estimate, se, window })
    }
}

/// An outcome among those that it is ordered with. Effects are in the last estimate's units.
pub(super) struct Ordering<'a> {
    pub exits: &'a [Exit],
    pub last: &'a Observation<Weighted>,
}

impl Ordering<'_> {
    /// The effect at which outcomes on `side` of the observed one have a chance of `area`.
    pub fn effect_with_tail(&self, side: Side, area: TailArea) -> Result<f64> {
        let goal = side.sign() * (area.log - area.complement().log);
        let probe = |effect: f64| {
            let (log_odds, slope) = self.log_odds_above(effect).unwrap_or((f64::NAN, f64::NAN));
            Probe { value: log_odds - goal, step: (goal - log_odds) / slope, scale: 1.0 }
        };
        rising_root(probe, -side.sign() * area.z, self.last.solver.newton)
    }

    /// The chance of an outcome on `side` of the observed one.
    pub fn tail(&self, effect: f64, side: Side) -> Result<f64> {
        finite(1.0 / (1.0 + (-side.sign() * self.log_odds_above(effect)?.0).exp()))
    }

    /// With their derivative in the effect.
    fn log_odds_above(&self, effect: f64) -> Result<(f64, f64)> {
        let (above, below) = (self.mass(effect, Side::Upper)?, self.mass(effect, Side::Lower)?);
        Ok((above.log_over(below), above.slope - below.slope))
    }

    fn mass(&self, effect: f64, side: Side) -> Result<Mass> {
        let last = self.last;
        let mut total = last.solver.family.mass_beyond(effect, 0.0, side, f64::NEG_INFINITY)?;
        for exit in self.exits {
            let rate = last.se / exit.se;
            let own = (last.estimate - exit.estimate) / exit.se + rate * effect;
            let cut = if side == Side::Upper { exit.window.1 } else { exit.window.0 };
            let term = exit.family.mass_beyond(own, cut, side, total.log() - NEGLIGIBLE)?;
            total = total.plus(term, rate);
        }
        Ok(total)
    }
}
