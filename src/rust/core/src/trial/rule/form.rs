//! Linear functions of the estimates, compared up to rounding.

use std::cmp::Ordering;

/// A sum is zero if it is below this share of its terms' total size. Users type rounded
/// decimals, and `(0.1 + 0.2) / 2` must not exceed `0.15`.
pub const TIE: f64 = 32.0 * f64::EPSILON;

/// A computed sum, with the total size of the terms that went into it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounded {
    pub sum: f64,
    pub size: f64,
}

impl Rounded {
    pub fn new(value: f64) -> Self {
        Self { sum: value, size: value.abs() }
    }

    pub fn plus(self, other: Self, factor: f64) -> Self {
        Self { sum: self.sum + factor * other.sum, size: self.size + factor.abs() * other.size }
    }

    pub fn sign(self) -> Ordering {
        if self.snapped() == 0.0 {
            Ordering::Equal
        } else {
            self.sum.total_cmp(&0.0)
        }
    }

    /// The sum, or zero if it may be only rounding.
    pub fn snapped(self) -> f64 {
        if self.sum.abs() <= TIE * self.size {
            0.0
        } else {
            self.sum
        }
    }
}

/// A value at the observed estimates, and its slopes in `N` ways that they can move.
#[derive(Clone, Copy, Debug)]
pub struct Form<const N: usize> {
    pub value: Rounded,
    pub slopes: [Rounded; N],
}

impl<const N: usize> Form<N> {
    pub fn constant(value: f64) -> Self {
        Self { value: Rounded::new(value), slopes: [Rounded::default(); N] }
    }

    pub fn plus(self, other: Self, factor: f64) -> Self {
        Self {
            value: self.value.plus(other.value, factor),
            slopes: std::array::from_fn(|i| self.slopes[i].plus(other.slopes[i], factor)),
        }
    }

    pub fn times(self, factor: f64) -> Self {
        Self::constant(0.0).plus(self, factor)
    }

    pub fn is_finite(&self) -> bool {
        self.slopes.iter().fold(self.value.size, |total, slope| total + slope.size).is_finite()
    }
}

/// A place among the possible estimates, at which every comparison has one outcome.
pub trait Place<const N: usize> {
    /// A subgroup's estimate.
    fn estimate(&self, subgroup: usize) -> Form<N>;

    /// The sign of a finite form here.
    fn sign(&mut self, form: Form<N>) -> Ordering;
}

impl<P: Place<N>, const N: usize> Place<N> for &mut P {
    fn estimate(&self, subgroup: usize) -> Form<N> {
        P::estimate(self, subgroup)
    }

    fn sign(&mut self, form: Form<N>) -> Ordering {
        P::sign(self, form)
    }
}

/// The observed estimates.
pub struct Observed<'a>(pub &'a [f64]);

impl Place<0> for Observed<'_> {
    fn estimate(&self, subgroup: usize) -> Form<0> {
        Form::constant(self.0[subgroup])
    }

    fn sign(&mut self, form: Form<0>) -> Ordering {
        form.value.sign()
    }
}
