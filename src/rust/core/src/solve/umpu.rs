//! The uniformly most powerful unbiased test of Theorem 1(ii), and its inversion.

use super::root::{rising_root, Probe};
use super::start::Landmark;
use super::unbiased_end::{unbiased_end, End, FLAT};
use super::{effect_scale, Solver};
use crate::error::Result;
use crate::law::family::{Family, Law, Moments, Side};
use crate::numerics::normal::PEAK;
use crate::solve::level::Level;

const MAX_NEWTON_STEPS: usize = 12;
/// A log p-value below this underflows.
const LOG_UNDERFLOW: f64 = -800.0;

impl<F: Family> Solver<F> {
    /// The critical values `C₁` and `C₂` at `effect`.
    pub fn umpu_region(&self, effect: f64, level: Level) -> Result<[f64; 2]> {
        let law = self.family.at(effect);
        let (sd, z) = (law.moments().variance.sqrt(), level.half_alpha.z);
        let ends = |log_moment: f64| -> Result<[End; 2]> {
            let end = |side| unbiased_end(&law, side, log_moment, z * sd, self.newton);
            Ok([end(Side::Lower)?, end(Side::Upper)?])
        };
        let probe = |log_moment: f64| {
            let [lower, upper] = ends(log_moment)?;
            let mass = lower.mass + upper.mass;
            let value = log_moment + mass.ln() - level.alpha.log;
            let step = -value * mass / (1.0 / lower.distance + 1.0 / upper.distance);
            Ok(Probe { value, step, scale: (z * z).min(1.0) })
        };
        let log_moment =
            rising_root(or_failure(probe), (PEAK * sd).ln() - z * z / 2.0, self.newton)?;
        Ok(ends(log_moment)?.map(|end| end.cut))
    }

    /// The least `α` at which the observed statistic rejects `effect`.
    pub fn umpu_p_value(&self, effect: f64) -> Result<f64> {
        let (log_p, _) = self.log_p_value(&self.family.at(effect), &mut None)?;
        Ok(log_p.exp())
    }

    /// The effect at which the observed statistic is the end of the region on `side`.
    pub fn umpu_limit(&self, side: Side, level: Level) -> Result<f64> {
        let z = side.sign() * level.half_alpha.z;
        let (start, moments) = self.approximate_effect(Landmark::unbiased_end(z))?;
        let other_end = Landmark::unbiased_end(-z).locate(moments);
        match self.limit_by_newton(side, level, start, other_end) {
            Some(limit) => Ok(limit),
            None => self.limit_by_p_value(side, level, start),
        }
    }

    /// Solves both equations at once, for the effect and the region's other end.
    /// Their solution is unique, so small residuals certify it.
    #[inline]
    fn limit_by_newton(
        &self,
        side: Side,
        level: Level,
        mut effect: f64,
        mut other_end: f64,
    ) -> Option<f64> {
        let (s, final_step) = (side.sign(), self.newton?);
        for _ in 0..MAX_NEWTON_STEPS {
            let law = self.family.at(effect);
            let Moments { mean, variance, .. } = law.moments();
            let distance = s * (mean - other_end);
            if !(distance > 0.0 && s * mean < 0.0) {
                return None;
            }
            let (own, other) = (law.tail(0.0, side), law.tail(other_end, side.opposite()));
            let unit = (other.log_scale - own.log_scale).exp();
            let size = own.mass + unit * other.mass;
            let size_error = own.log_scale + size.ln() - level.alpha.log;
            let balance_error = (unit * other.first / own.first).ln();

            // The Jacobian of both errors, in moves of the effect and of the end towards `side`.
            let size_by_effect = (own.first - unit * other.first) / size;
            let size_by_end = unit * other.density / size;
            let balance_by_effect = -(own.first_slope(variance) / own.first
                + other.first_slope(variance) / other.first);
            let balance_by_end = distance * other.density / other.first;
            let determinant = size_by_effect * balance_by_end - size_by_end * balance_by_effect;
            let effect_move =
                (size_by_end * balance_error - balance_by_end * size_error) / determinant;
            let end_move =
                (balance_by_effect * size_error - size_by_effect * balance_error) / determinant;
            effect += s * effect_move;
            other_end += s * end_move;

            let sd = variance.sqrt();
            let changes = [
                effect_move / effect_scale(effect, sd),
                end_move / sd.min(1.0),
                size_error / 4.0,
                balance_error / 4.0,
            ];
            if changes.iter().all(|change| change.abs() <= final_step) {
                return Some(effect);
            }
        }
        None
    }

    /// Searches the p-value function, which rises to 1 at the MLE from either side.
    #[cold]
    fn limit_by_p_value(&self, side: Side, level: Level, start: f64) -> Result<f64> {
        let s = side.sign();
        let mut other_end = None;
        let probe = |effect: f64| {
            let law = self.family.at(effect);
            let Moments { mean, variance, .. } = law.moments();
            let sd = variance.sqrt();
            let scale = effect_scale(effect, sd);
            if s * mean >= 0.0 {
                // Past the MLE: keep rising, so that the other limit is not a root.
                return Ok(Probe { value: mean / sd - s * level.alpha.log, step: f64::NAN, scale });
            }
            let (log_p, slope) = self.log_p_value(&law, &mut other_end)?;
            let value = s * (log_p - level.alpha.log);
            Ok(Probe { value, step: -value / slope, scale })
        };
        rising_root(or_failure(probe), start, self.newton)
    }

    /// The log p-value, and the rate at which it grows as the effect nears the MLE.
    /// `other_end` carries the region's other end from one call to the next, as a first guess.
    fn log_p_value(&self, law: &impl Law, other_end: &mut Option<f64>) -> Result<(f64, f64)> {
        let Moments { mean, variance, .. } = law.moments();
        let side = if mean < 0.0 { Side::Upper } else { Side::Lower };
        let own = law.tail(0.0, side);
        if own.log_mass() < LOG_UNDERFLOW {
            return Ok((own.log_mass(), own.first / own.mass));
        }
        if mean.abs() < FLAT * own.log_first().exp() {
            // So near the mean, the region is symmetric.
            let other = law.tail(2.0 * mean, side.opposite());
            return Ok(((own.log_mass().exp() + other.log_mass().exp()).ln().min(0.0), f64::NAN));
        }
        let guess =
            other_end.map(|cut| side.sign() * (mean - cut)).filter(|&distance| distance > 0.0);
        let other = unbiased_end(
            law,
            side.opposite(),
            own.log_first(),
            guess.unwrap_or(mean.abs()),
            self.newton,
        )?;
        *other_end = Some(other.cut);
        let mass = own.mass / own.first + other.mass;
        let slope =
            (own.first_slope(variance) / own.first + other.first_slope) / (other.distance * mass);
        Ok(((own.log_first() + mass.ln()).min(0.0), slope))
    }
}

/// Passes an inner search's failure to the outer one, which stops at a value that is not a number.
fn or_failure(mut probe: impl FnMut(f64) -> Result<Probe>) -> impl FnMut(f64) -> Probe {
    move |x| probe(x).unwrap_or(Probe { value: f64::NAN, step: f64::NAN, scale: f64::NAN })
}
