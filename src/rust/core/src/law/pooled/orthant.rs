//! The bivariate normal orthant probability, by Plackett's integral over the correlation.
//!
//! With the correlation written as `(1 − w²) / (1 + w²)`,
//!
//! `P(Z₁ > h, Z > k) − Q(h) Q(k) = ∫ exp(−(1 + w²) ((h − k)² / w² + (h + k)²) / 8) / (π (1 + w²)) dw`
//!
//! from `q / (1 + ρ)` to 1. The nodes are spaced in the fourth root of `w`, which moves the
//! singularity at zero away almost as well as a logarithm does, and needs only square roots.

use crate::numerics::exponential::exp2;
use crate::numerics::quadrature::{gauss_legendre, MAX_VECTORS};
use std::f64::consts::{FRAC_1_PI, LOG2_E};
use wide::f64x4;

/// The largest `ρ²` that each rule serves, and its length in vectors.
const RULES: [(f64, usize); 4] = [(0.36, 3), (0.55, 4), (0.85, 6), (0.96, MAX_VECTORS)];

#[derive(Clone, Copy, Debug, Default)]
struct Terms {
    /// The factor of `(h − k)²` in the exponent of two.
    difference: f64x4,
    /// The factor of `(h + k)²`.
    sum: f64x4,
    weight: f64x4,
}

/// The quadrature for one correlation.
#[derive(Clone, Debug)]
pub struct Orthant {
    terms: [Terms; MAX_VECTORS],
    vectors: usize,
}

impl Orthant {
    /// `None` for a correlation too near 1 for these rules.
    #[inline]
    pub fn new(rho: f64, q: f64) -> Option<Self> {
        let &(_, vectors) = RULES.iter().find(|(limit, _)| rho * rho <= *limit)?;
        let start = (q / (1.0 + rho)).sqrt().sqrt();
        let length = 1.0 - start;
        let mut terms = [Terms::default(); MAX_VECTORS];
        for (term, nodes) in terms.iter_mut().zip(gauss_legendre(vectors)) {
            let root = nodes.at * length + start;
            let cube = root * root * root;
            let w_squared = (cube * root) * (cube * root);
            let one_more = w_squared + 1.0;
            let sum = one_more * (-LOG2_E / 8.0);
            *term = Terms {
                difference: sum / w_squared,
                sum,
                weight: nodes.weight * cube * (4.0 * length * FRAC_1_PI) / one_more,
            };
        }
        Some(Self { terms, vectors })
    }

    /// `P(Z₁ > h, Z > k) − Q(h) Q(k)`.
    #[inline]
    pub fn excess(&self, h: f64, k: f64) -> f64 {
        let (difference, sum) = ((h - k) * (h - k), (h + k) * (h + k));
        let mut total = f64x4::ZERO;
        for term in &self.terms[..self.vectors] {
            total += term.weight * exp2(term.difference * difference + term.sum * sum);
        }
        total.reduce_add()
    }

    /// A measured bound on the error of [`Self::excess`] for any `k`, given `Q(|h|)`.
    #[inline]
    pub fn error_bound(h: f64, tail: f64) -> f64 {
        tail * (1e-15 + 1e-16 * (h * h) * (h * h)) + Self::ERROR_FLOOR
    }

    /// What the bound comes to beyond `|h| = 6.5`, where the rules lose relative accuracy.
    pub const ERROR_FLOOR: f64 = 3e-23;
}
