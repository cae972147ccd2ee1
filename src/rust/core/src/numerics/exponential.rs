//! Vectorised powers of two for quadrature nodes, where most of the time goes.
//!
//! Their exponents are never large and can come in base two, which spares the range
//! reduction and checks of a general `exp`.

use wide::f64x4;

/// The Taylor coefficients of `2ʳ`, enough for full precision when `|r| ≤ 1/2`.
const SERIES: [f64; 13] = {
    let (mut c, mut n) = ([1.0; 13], 1);
    while n < c.len() {
        c[n] = c[n - 1] * std::f64::consts::LN_2 / n as f64;
        n += 1;
    }
    c
};

/// Adding this rounds to a whole number, and leaves its biased exponent in the lowest bits.
const ROUNDER: f64 = (1_u64 << 52) as f64 + 1023.0;

/// `2ˣ` for `x < 1000`, but never below `2⁻¹⁰⁰⁰`.
#[inline(always)]
pub fn exp2(x: f64x4) -> f64x4 {
    let x = x.fast_max(f64x4::splat(-1000.0));
    let rounded = x + ROUNDER;
    let r = x - (rounded - ROUNDER);
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let cubic =
        |n: usize| (r * SERIES[n + 1] + SERIES[n]) + (r * SERIES[n + 3] + SERIES[n + 2]) * r2;
    let fraction = cubic(0) + (cubic(4) + (cubic(8) + r4 * SERIES[12]) * r4) * r4;
    fraction * f64x4::from(rounded.to_array().map(|whole| f64::from_bits(whole.to_bits() << 52)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_the_standard_library() {
        for x in (0..100_000).map(|i| f64::from(i) * -0.009_97) {
            assert!((exp2(f64x4::splat(x)).to_array()[0] / x.exp2() - 1.0).abs() < 7e-16, "at {x}");
        }
        assert!(exp2(f64x4::splat(f64::NEG_INFINITY)).to_array()[0] < 1e-300);
    }
}
