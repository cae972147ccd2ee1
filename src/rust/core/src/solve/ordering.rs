//! Limits and tests from the stagewise ordering of Tsiatis, Rosner and Mehta (1984).
//!
//! Working back from the last look, the paths that stay in a look's window are shared out as the
//! later looks order them, and those that leave it are added. So only masses of one weighted normal
//! law are ever compared, and their ratios keep their digits however remote the effect.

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
            let Mass { log, slope } =
                self.odds_above(effect).unwrap_or(Mass { log: f64::NAN, slope: f64::NAN });
            Probe { value: log - goal, step: (goal - log) / slope, scale: 1.0 }
        };
        rising_root(probe, -side.sign() * area.z, self.last.solver.newton)
    }

    /// The chance of an outcome on `side` of the observed one.
    pub fn tail(&self, effect: f64, side: Side) -> Result<f64> {
        chance_on(side, self.odds_above(effect)?)
    }

    /// The same, had the last estimate been as far on that side as can be.
    pub fn floor(&self, effect: f64, side: Side) -> Result<f64> {
        chance_on(side, self.with_exits(effect, Mass { log: -side.sign() * 500.0, slope: 0.0 })?)
    }

    /// The odds of a higher outcome.
    fn odds_above(&self, effect: f64) -> Result<Mass> {
        let last = self.last;
        let tail =
            |side: Side| last.solver.family.mass(effect, side.beyond(0.0), f64::NEG_INFINITY);
        self.with_exits(effect, tail(Side::Upper)?.over(tail(Side::Lower)?))
    }

    /// Those odds, from the `odds` among the paths that reach the last look.
    fn with_exits(&self, effect: f64, mut odds: Mass) -> Result<Mass> {
        let last = self.last;
        for Exit { family, estimate, se, window } in self.exits.iter().rev() {
            let rate = last.se / se;
            let own = (last.estimate - estimate) / se + rate * effect;
            let staying = family.mass(own, *window, f64::NEG_INFINITY)?;
            let later = Mass { slope: odds.slope / rate, ..odds };
            let on_side = |side: Side, cut: f64, odds_against: Mass| {
                let share = staying.over(Mass::ONE.plus(odds_against));
                Ok(share.plus(family.mass(own, side.beyond(cut), share.log - NEGLIGIBLE)?))
            };
            let above = on_side(Side::Upper, window.1, Mass::ONE.over(later))?;
            odds = above.over(on_side(Side::Lower, window.0, later)?);
            odds.slope *= rate;
        }
        Ok(odds)
    }
}

fn chance_on(side: Side, odds_above: Mass) -> Result<f64> {
    finite(1.0 / (1.0 + (-side.sign() * odds_above.log).exp()))
}
