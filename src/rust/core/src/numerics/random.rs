//! Seeded random numbers that can be read from any position, so that threads can share them out.

use super::normal::upper_quantile;
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

#[derive(Clone, Debug)]
pub struct Stream(Pcg64);

impl Stream {
    /// The stream of a seed, after its first `skipped` numbers.
    pub fn new(seed: u64, skipped: u64) -> Self {
        let mut generator = Pcg64::seed_from_u64(seed);
        generator.advance(u128::from(skipped));
        Self(generator)
    }

    /// Passes over a few numbers.
    #[inline]
    pub fn skip(&mut self, count: usize) {
        for _ in 0..count {
            self.0.next_u64();
        }
    }

    /// Strictly between 0 and 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    #[inline]
    pub fn normal(&mut self) -> f64 {
        upper_quantile(self.uniform())
    }

    /// A whole number below `count`.
    pub fn index(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }
}
