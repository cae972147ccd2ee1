//! The standard normal distribution, with tails that keep their relative accuracy.

use errorfunctions::RealErrorFunctions;
use statrs::function::erf::erfc_inv;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2};
use std::sync::OnceLock;

/// The density at zero, `1 / √(2π)`.
pub const PEAK: f64 = FRAC_1_SQRT_2 * FRAC_2_SQRT_PI / 2.0;

/// The density `φ(x)`.
#[inline]
pub fn density(x: f64) -> f64 {
    PEAK * (-0.5 * x * x).exp()
}

/// Mills' ratio `Q(x) / φ(x)`, which does not underflow as the upper tail `Q` does.
///
/// Near zero it comes from Taylor series about a grid, which is several times as fast as `erfcx`,
/// whose branches the processor cannot predict.
#[inline]
pub fn mills_ratio(x: f64) -> f64 {
    static SERIES: OnceLock<[[f64; 8]; GRID_POINTS]> = OnceLock::new();
    if !(0.0..GRID_POINTS as f64 * GRID_STEP).contains(&x) {
        return mills_ratio_by_erfcx(x);
    }
    let index = (x / GRID_STEP) as u16;
    let c = &SERIES.get_or_init(|| std::array::from_fn(mills_series))[usize::from(index)];
    let d = x - (f64::from(index) + 0.5) * GRID_STEP;
    let d2 = d * d;
    ((c[0] + c[1] * d) + (c[2] + c[3] * d) * d2)
        + ((c[4] + c[5] * d) + (c[6] + c[7] * d) * d2) * (d2 * d2)
}

const GRID_STEP: f64 = 1.0 / 32.0;
const GRID_POINTS: usize = 384;

#[inline(never)]
fn mills_ratio_by_erfcx(x: f64) -> f64 {
    (x * FRAC_1_SQRT_2).erfcx() * (0.5 / PEAK)
}

/// Taylor coefficients about the middle of a grid cell, from `M′ = x M − 1`.
fn mills_series(index: usize) -> [f64; 8] {
    let x = (index as f64 + 0.5) * GRID_STEP;
    let mut c = [mills_ratio_by_erfcx(x); 8];
    c[1] = x * c[0] - 1.0;
    for n in 2..c.len() {
        c[n] = (x * c[n - 1] + c[n - 2]) / n as f64;
    }
    c
}

/// The `x` with `Q(x) = p`.
pub fn upper_quantile(p: f64) -> f64 {
    SQRT_2 * erfc_inv(2.0 * p)
}

/// An upper tail `Q(x) = whole + part`, where `whole` is 0 or 1 and `|part| ≤ 1/2`.
/// Summing the two apart keeps a difference of tails accurate on both sides of zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct SplitTail {
    pub whole: f64,
    pub part: f64,
}

impl SplitTail {
    /// `Q(x)`, given `φ(x)`.
    #[inline]
    pub fn new(x: f64, density: f64) -> Self {
        Self {
            whole: f64::from(u8::from(x.is_sign_negative())),
            part: (density * mills_ratio(x.abs())).copysign(x),
        }
    }

    /// Adds `sign` times another tail.
    #[inline]
    pub fn add(&mut self, sign: f64, other: Self) {
        self.whole += sign * other.whole;
        self.part += sign * other.part;
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.whole + self.part
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Upper tails from mpmath at 40 digits.
    const TAILS: [(f64, f64); 4] = [
        (-1.5, 0.933_192_798_731_141_9),
        (0.0, 0.5),
        (3.0, 1.349_898_031_630_094_6e-3),
        (30.0, 4.906_713_927_148_187e-198),
    ];

    #[test]
    fn the_series_match_erfcx_across_the_grid() {
        for x in (0..13_000).map(|i| f64::from(i) / 1000.0) {
            assert!((mills_ratio(x) / mills_ratio_by_erfcx(x) - 1.0).abs() < 2e-15, "at {x}");
        }
    }

    #[test]
    fn tails_and_quantiles_have_full_relative_accuracy() {
        for (x, tail) in TAILS {
            let computed = SplitTail::new(x, density(x)).value();
            assert!((computed / tail - 1.0).abs() < 2e-15, "Q({x}) = {computed}");
            assert!((upper_quantile(tail) - x).abs() < 1e-14, "quantile at {x}");
        }
    }
}
