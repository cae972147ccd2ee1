//! Everything that rests on one tail: probabilities, quantiles and one-sided limits.

use super::root::{rising_root, Probe};
use super::start::{halley_step, Landmark};
use super::{effect_scale, Solver};
use crate::error::Result;
use crate::law::family::{Family, Law, Side};
use crate::solve::level::TailArea;

/// The same cut, described by its smaller tail, which is known to full relative accuracy.
fn smaller_tail(side: Side, area: TailArea) -> (Side, TailArea) {
    if area.z < 0.0 {
        (side.opposite(), area.complement())
    } else {
        (side, area)
    }
}

impl<F: Family> Solver<F> {
    /// The log probability of lying on `side` of the observed statistic.
    pub fn log_tail(&self, effect: f64, side: Side) -> f64 {
        let law = self.family.at(effect);
        match law.tail(0.0, side).log_mass() {
            log if log > TailArea::HALF.log => {
                (-law.tail(0.0, side.opposite()).log_mass().exp()).ln_1p()
            }
            log => log,
        }
    }

    /// The effect at which the tail on `side` of the observed statistic has `area`.
    pub fn effect_with_tail(&self, side: Side, area: TailArea) -> Result<f64> {
        let (side, area) = smaller_tail(side, area);
        let s = side.sign();
        let probe = |effect: f64| {
            let law = self.family.at(effect);
            let (tail, variance) = (law.tail(0.0, side), law.moments().variance);
            let (value, per_mass) = (s * (tail.log_mass() - area.log), 1.0 / tail.mass);
            let slope = tail.first * per_mass;
            let curvature = s * (tail.first_slope(variance) * per_mass - slope * slope);
            Probe {
                value,
                step: halley_step(value, slope, curvature),
                scale: effect_scale(effect, variance.sqrt()),
            }
        };
        let (start, _) = self.approximate_effect(Landmark::quantile(s * area.z))?;
        rising_root(probe, start, self.halley)
    }

    /// The cut that leaves `area` on `side`.
    pub fn quantile(&self, effect: f64, side: Side, area: TailArea) -> Result<f64> {
        let (side, area) = smaller_tail(side, area);
        let law = self.family.at(effect);
        let spread = law.moments().variance.sqrt().min(1.0);
        let probe = |cut: f64| {
            let tail = law.tail(cut, side);
            let value = side.sign() * (area.log - tail.log_mass());
            // The tail changes e-fold over this distance, which shrinks to nothing at a hard edge.
            let fold = tail.mass / tail.density;
            Probe {
                value,
                step: -value * fold,
                scale: if fold > 0.0 { fold.min(spread) } else { spread },
            }
        };
        rising_root(
            probe,
            Landmark::quantile(side.sign() * area.z).locate(law.moments()),
            self.newton,
        )
    }
}
