//! Seeded random numbers that can be read from any position, so that threads can share them out.

use super::normal::upper_quantile;
use crate::error::{Error, Result};
use rand_core::{RngCore, SeedableRng};
use rand_distr::{Binomial, Distribution, Exp1, Gamma};
use rand_pcg::Pcg64;
use sobol_burley::{sample, NUM_DIMENSIONS};

#[derive(Clone, Debug)]
pub struct Stream(Pcg64);

impl Stream {
    /// The stream of a seed, after its first `skipped` numbers.
    pub fn new(seed: u64, skipped: u64) -> Self {
        let mut generator = Pcg64::seed_from_u64(seed);
        generator.advance(u128::from(skipped));
        Self(generator)
    }

    /// A stream of its own for a trial that takes an unknown count of numbers.
    pub fn of_trial(seed: u64, trial: u64) -> Self {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        Self(Pcg64::seed_from_u64(seed ^ trial.wrapping_mul(GOLDEN_RATIO)))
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

    #[inline]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    /// The sum of `shape` exponentials.
    pub fn gamma(&mut self, shape: f64) -> Result<f64> {
        if shape == 0.0 {
            return Ok(0.0);
        }
        Ok(Gamma::new(shape, 1.0).map_err(|_| Error::Invalid("count"))?.sample(&mut self.0))
    }

    /// How many of a whole `count` have an event with this `chance`.
    pub fn binomial(&mut self, count: f64, chance: f64) -> Result<f64> {
        if count == 0.0 || chance == 0.0 {
            return Ok(0.0);
        }
        let law = Binomial::new(count as u64, chance).map_err(|_| Error::Invalid("risk"))?;
        Ok(law.sample(&mut self.0) as f64)
    }

    /// A whole number below `count`.
    pub fn index(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }
}

/// Standard normal errors for trials that each take the same count of them.
#[derive(Clone, Debug)]
pub enum Errors {
    /// Independent ones.
    Random(Stream),
    /// From a scrambled Sobol sequence, with a point a trial. A mean over a power of two of trials
    /// is then far nearer its limit.
    Even { seed: u32, per_trial: u32, position: u64 },
}

impl Errors {
    #[inline]
    pub fn normal(&mut self) -> f64 {
        match self {
            Self::Random(stream) => stream.normal(),
            Self::Even { seed, per_trial, position } => {
                let count = u64::from(*per_trial);
                let (trial, dimension) = ((*position / count) as u32, (*position % count) as u32);
                *position += 1;
                // Beyond the points and the dimensions of one sequence, another seed takes over.
                let seed = seed.wrapping_add((trial >> 16 << 8) + dimension / NUM_DIMENSIONS);
                let uniform = sample(trial & 0xFFFF, dimension % NUM_DIMENSIONS, seed);
                upper_quantile(f64::from(uniform) + f64::from(f32::EPSILON) / 2.0)
            }
        }
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        match self {
            Self::Random(stream) => stream.skip(count),
            Self::Even { position, .. } => *position += count as u64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_errors_fill_each_quadrant_exactly_beyond_one_sequence_too() {
        for first in [0, 1 << 16] {
            let mut errors = Errors::Even { seed: 7, per_trial: 300, position: 300 * first };
            let (mut quadrants, mut last_above) = ([0; 4], 0);
            for _ in 0..256 {
                let mut above = || usize::from(errors.normal() > 0.0);
                quadrants[2 * above() + above()] += 1;
                errors.skip(297);
                last_above += i32::from(errors.normal() > 0.0);
            }
            assert_eq!((quadrants, last_above), ([64; 4], 128));
        }
    }
}
