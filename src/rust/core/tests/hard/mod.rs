//! Seeded random problems from the whole supported range, shared by a test and the sweep.

pub mod closed;
pub mod theorem;
pub mod trials;

use cumau_core::Result;
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

/// A problem that the fast path and the fallback can both solve.
pub trait Problem: std::fmt::Debug {
    /// What [`Self::disagreement`] compares.
    const QUANTITIES: &'static [&'static str];

    fn random(seed: u64) -> Self;

    /// How far the two paths differ in each quantity, as a share of the promised accuracy.
    fn disagreement(&self) -> Result<Vec<f64>>;

    /// An interval by the fast path, from the start.
    fn interval(&self) -> Result<[f64; 2]>;
}

/// The larger of two differences, in tolerances. A value that is not finite gives infinity.
fn share(fast: [f64; 2], fallback: [f64; 2], tolerance: impl Fn(f64) -> f64) -> f64 {
    let shares = [0, 1].map(|end| (fast[end] - fallback[end]).abs() / tolerance(fallback[end]));
    if shares.iter().any(|share| share.is_nan()) {
        f64::INFINITY
    } else {
        shares[0].max(shares[1])
    }
}

struct Dice(Pcg64);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.0.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, p: f64) -> bool {
        self.between(0.0, 1.0) < p
    }
}
