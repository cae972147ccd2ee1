//! One end of an unbiased acceptance region.
//!
//! Theorem 1(ii)'s second equation says that the two rejected tails have equal moments about
//! the mean. A tail's moment falls as its cut moves outward, so each moment fixes one cut a side.

use super::root::{resolution, rising_root, Probe};
use crate::error::Result;
use crate::law::family::{Law, Moments, Side};

/// Closer to the mean than this share of a tail's moment, the moment is too flat to locate a cut.
pub const FLAT: f64 = 1e-5;

/// A cut, with the integrals of its tail as multiples of the tail's moment.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub cut: f64,
    /// From the mean to the cut.
    pub distance: f64,
    pub mass: f64,
    pub first_slope: f64,
}

/// The cut on `side` whose tail has the moment `exp(log_moment)`, sought from `guess` away.
pub fn unbiased_end(
    law: &impl Law,
    side: Side,
    log_moment: f64,
    guess: f64,
    final_step: Option<f64>,
) -> Result<End> {
    let Moments { mean, variance, .. } = law.moments();
    let (spread, flat) = (variance.sqrt().min(1.0), FLAT * log_moment.exp());
    let scale_at = |distance: f64| distance.abs().max(flat).min(spread);
    let probe = |distance: f64| {
        let tail = law.tail_beyond(distance.max(0.0), side);
        // Continued past the mean, so that a moment beyond the largest has a root too.
        let value = log_moment - tail.log_first() + distance.min(0.0) / spread;
        let step = if distance > 0.0 {
            -value * tail.first / (distance * tail.density)
        } else {
            -value * spread
        };
        Probe { value, step, scale: scale_at(distance) }
    };
    let distance = rising_root(probe, guess, final_step)?.max(0.0);

    // Beside a hard edge, much mass can lie between neighbouring doubles. So measure from just
    // outside the cut, and add the mass that the missing moment implies.
    let outside = distance + 2.0 * resolution(distance, distance.max(flat));
    let tail = law.tail_beyond(outside, side);
    let unit = (tail.log_scale - log_moment).exp();
    let lever = outside.max(flat);
    let missing = (1.0 - unit * tail.first) / lever;
    Ok(End {
        cut: mean + side.sign() * distance,
        distance: lever,
        mass: unit * tail.mass + missing,
        first_slope: unit * tail.first_slope(variance) + missing * (lever * lever - variance),
    })
}
