//! The hybrid interval of Andrews, Kitagawa and McCloskey (2024).
//!
//! It also conditions on the estimate lying within `reach` of the effect, so no limit is further
//! than that from the estimate. `reach` spends a tenth of `α`, shared among all the decision
//! sequences, and two one-sided tests spend the rest.

use super::observation::Alternative;
use super::root::{rising_root, Probe};
use crate::error::{finite, require, Result};
use crate::law::table::{Kernel, Table};
use crate::law::weighted::Weighted;
use crate::numerics::normal::upper_quantile;

/// The constants of a hybrid interval.
#[derive(Clone, Copy, Debug)]
pub struct Hybrid {
    beta: f64,
    /// The error rate of the conditional tests.
    rest: f64,
    reach: f64,
    pub(crate) sequences: f64,
}

impl Hybrid {
    /// For error rate `alpha`, in a design with this many decision `sequences`.
    pub fn new(alpha: f64, sequences: f64) -> Result<Self> {
        require(alpha > 0.0 && alpha < 1.0 && sequences >= 1.0, "level")?;
        let beta = alpha / 10.0;
        let reach = finite(upper_quantile(beta / (2.0 * sequences)))?;
        Ok(Self { beta, rest: (alpha - beta) / (1.0 - beta), reach, sequences })
    }

    /// The limits. Without a `family`, those of the reach alone.
    pub(super) fn interval(
        &self,
        family: Option<&Weighted>,
        alternative: Alternative,
    ) -> Result<[f64; 2]> {
        let tail = if alternative == Alternative::TwoSided { self.rest / 2.0 } else { self.rest };
        let log_odds = (tail / (1.0 - tail)).ln();
        let limit = |sign: f64, unbounded: Alternative| match family {
            _ if alternative == unbounded => Ok(sign * f64::INFINITY),
            Some(family) => self.effect_with_odds(family, -sign * log_odds),
            None => Ok(sign * self.reach),
        };
        Ok([limit(-1.0, Alternative::Less)?, limit(1.0, Alternative::Greater)?])
    }

    pub(super) fn median_unbiased(&self, family: &Weighted) -> Result<f64> {
        self.effect_with_odds(family, 0.0)
    }

    pub(super) fn p_value(
        &self,
        family: Option<&Weighted>,
        alternative: Alternative,
        effect: f64,
    ) -> Result<f64> {
        let log_odds = match family {
            _ if effect.abs() >= self.reach => effect * f64::INFINITY,
            Some(family) => self.log_odds_above(self.table(family)?, effect).0,
            None => return Ok(1.0),
        };
        let tail = |log_odds: f64| 1.0 / (1.0 + (-log_odds).exp());
        let p = match alternative {
            Alternative::TwoSided => 2.0 * tail(-log_odds.abs()),
            Alternative::Greater => tail(log_odds),
            Alternative::Less => tail(-log_odds),
        };
        finite(self.beta + (1.0 - self.beta) * p)
    }

    fn table<'a>(&self, family: &'a Weighted) -> Result<&'a Table> {
        family.table_over((-2.0 * self.reach, 2.0 * self.reach))
    }

    fn effect_with_odds(&self, family: &Weighted, goal: f64) -> Result<f64> {
        let table = self.table(family)?;
        let probe = |effect: f64| {
            if effect.abs() >= self.reach {
                return Probe { value: effect * f64::INFINITY, step: f64::NAN, scale: 1.0 };
            }
            let (log_odds, slope) = self.log_odds_above(table, effect);
            let scale = (self.reach - effect.abs()).min(1.0);
            Probe { value: log_odds - goal, step: (goal - log_odds) / slope, scale }
        };
        rising_root(probe, (goal / 2.0).clamp(-self.reach / 2.0, self.reach / 2.0), Some(1e-8))
    }

    /// The log odds of exceeding the observed estimate, and their derivative in the effect.
    fn log_odds_above(&self, table: &Table, effect: f64) -> (f64, f64) {
        let kernel = Kernel::new(effect, 1.0, 0.0);
        let side = |sign: f64| {
            let end = effect + sign * self.reach;
            let integral = table.integrate::<2>(kernel, (end.min(0.0), end.max(0.0)), 0.0);
            let at_end = (table.value_at(end) + kernel.log_height(end) - integral.log_mass()).exp();
            (integral.log_mass(), integral.powers[1] / integral.powers[0] + sign * at_end)
        };
        let (below, above) = (side(-1.0), side(1.0));
        (above.0 - below.0, above.1 - below.1)
    }
}
