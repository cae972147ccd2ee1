//! What the solvers need to know of a one-parameter exponential family.
//!
//! The statistic `T` is in standard units, so that the effect `θ` is the natural parameter.
//! A derivative in `θ` is then a covariance with `T`, and tail moments give them all.

use crate::error::Result;

/// A tail of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The values below a cut.
    Lower,
    /// The values above a cut.
    Upper,
}

impl Side {
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Lower => -1.0,
            Self::Upper => 1.0,
        }
    }

    /// The ends of the tail that starts at `cut`.
    pub(crate) fn beyond(self, cut: f64) -> (f64, f64) {
        match self {
            Self::Lower => (f64::NEG_INFINITY, cut),
            Self::Upper => (cut, f64::INFINITY),
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }
}

/// The first three cumulants of a law.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
    pub third: f64,
}

/// Integrals over one tail of a law, each in units of `exp(log_scale)` so that none underflows.
/// `D` is the distance of `T` from its mean, counted positive towards the tail.
#[derive(Clone, Copy, Debug)]
pub struct Tail {
    pub log_scale: f64,
    /// `P(tail)`.
    pub mass: f64,
    /// `E[D; tail]`, the rate at which `mass` grows as `θ` moves towards the tail.
    pub first: f64,
    /// `E[D²; tail]`.
    pub second: f64,
    /// The density at the cut.
    pub density: f64,
}

impl Tail {
    pub fn log_mass(&self) -> f64 {
        self.log_scale + self.mass.ln()
    }

    pub fn log_first(&self) -> f64 {
        self.log_scale + self.first.max(0.0).ln()
    }

    /// The rate at which `first` grows as `θ` moves towards the tail.
    pub fn first_slope(&self, variance: f64) -> f64 {
        self.second - variance * self.mass
    }
}

/// The law of `T` at one effect.
pub trait Law {
    fn moments(&self) -> Moments;

    fn tail(&self, cut: f64, side: Side) -> Tail;

    /// The tail that starts `distance` from the mean, even if adding the two would round.
    fn tail_beyond(&self, distance: f64, side: Side) -> Tail;
}

/// The laws of `T` at all effects.
pub trait Family {
    type Law<'a>: Law
    where
        Self: 'a;

    fn at(&self, effect: f64) -> Self::Law<'_>;

    /// How gently the laws change with the cut and the effect, from 1 (normal) to 0 (jumps).
    /// It bounds how far a Newton step can be trusted.
    fn smoothness(&self) -> f64;

    /// The value at `T = 0` of the function of `T` whose mean is the effect, if there is one.
    fn unbiased_estimate(&self) -> Result<Option<f64>>;
}
