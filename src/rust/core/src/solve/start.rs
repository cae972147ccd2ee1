//! Effects found from a law's moments alone: the MLE, and starting values for limits.

use super::root::{rising_root, Probe};
use super::{effect_scale, Solver};
use crate::error::Result;
use crate::law::family::{Family, Law, Moments};

/// A point of a law by the Cornish-Fisher expansion: `mean + sd (z + skew_weight · skewness)`.
#[derive(Clone, Copy, Debug)]
pub struct Landmark {
    pub z: f64,
    pub skew_weight: f64,
}

impl Landmark {
    /// The quantile that is `z` for a normal law.
    pub fn quantile(z: f64) -> Self {
        Self { z, skew_weight: (z * z - 1.0) / 6.0 }
    }

    /// The end of the unbiased acceptance region that is `z` for a normal law.
    pub fn unbiased_end(z: f64) -> Self {
        Self { z, skew_weight: z * z / 6.0 }
    }

    #[inline]
    pub fn locate(self, Moments { mean, variance, third }: Moments) -> f64 {
        let sd = variance.sqrt();
        // The expansion fails under strong skew, and must not carry the point across the mean.
        let limit = sd * (0.5 * self.z.abs()).max(0.3);
        mean + sd * self.z + (self.skew_weight * third / variance).max(-limit).min(limit)
    }
}

impl<F: Family> Solver<F> {
    /// The effect at which the mean is the observed statistic.
    pub fn maximum_likelihood(&self) -> Result<f64> {
        let probe = |effect: f64| {
            let Moments { mean, variance, third } = self.family.at(effect).moments();
            let sd = variance.sqrt();
            Probe {
                value: mean / sd,
                step: halley_step(mean, variance, third),
                scale: effect_scale(effect, sd),
            }
        };
        rising_root(probe, 0.0, self.halley)
    }

    /// Roughly the effect at which `landmark` is the observed statistic, and the moments near it.
    #[inline]
    pub(super) fn approximate_effect(&self, landmark: Landmark) -> Result<(f64, Moments)> {
        let mut last = (0.0, Moments::default());
        let probe = |effect: f64| {
            let moments = self.family.at(effect).moments();
            last = (effect, moments);
            let (position, scale) = (landmark.locate(moments), 1.0 / moments.variance.sqrt());
            let widening = 0.5 * landmark.z * moments.third * scale;
            let slope = moments.variance + widening.max(-0.5 * moments.variance);
            Probe {
                value: position * scale,
                step: halley_step(position, slope, moments.third),
                scale,
            }
        };
        let effect = rising_root(probe, -landmark.z, Some(0.3))?;
        let (shift, Moments { mean, variance, third }) = (effect - last.0, last.1);
        let change = (shift * third).max(-0.5 * variance);
        Ok((
            effect,
            Moments {
                mean: mean + shift * (variance + change / 2.0),
                variance: variance + change,
                third,
            },
        ))
    }
}

/// Halley's step, held to between half and twice Newton's.
#[inline]
pub fn halley_step(value: f64, slope: f64, curvature: f64) -> f64 {
    let square = slope * slope;
    -value * slope / (square - 0.5 * value * curvature).max(0.5 * square).min(2.0 * square)
}
