//! The disjoint subgroups of a trial, and sums over them.

use crate::error::{require, Error, Result};

pub const MAX_SUBGROUPS: usize = 20;

/// A set of subgroups: bit `i` stands for subgroup `i`, from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SubgroupSet(u32);

impl SubgroupSet {
    /// No subgroup.
    pub const EMPTY: Self = Self(0);

    /// The set whose bits make up this whole number.
    pub fn from_bits(bits: f64) -> Result<Self> {
        let set = Self(bits as u32);
        require(f64::from(set.0) == bits, "set of subgroups").map(|()| set)
    }

    /// The inverse of [`Self::from_bits`].
    pub fn to_bits(self) -> f64 {
        f64::from(self.0)
    }

    pub(crate) fn single(subgroup: usize) -> Self {
        Self(1 << subgroup)
    }

    pub(crate) fn members(self) -> impl Iterator<Item = usize> + Clone {
        (0..(u32::BITS - self.0.leading_zeros()) as usize).filter(move |&i| self.has(i))
    }

    pub(crate) fn has(self, subgroup: usize) -> bool {
        self.0 >> subgroup & 1 == 1
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }
}

/// The subgroups' prevalences.
#[derive(Clone, Debug)]
pub struct Subgroups(pub(crate) Vec<f64>);

impl Subgroups {
    /// Takes one positive value for each of 1 to 20 subgroups.
    pub fn new(prevalence: &[f64]) -> Result<Self> {
        let is_valid = prevalence.iter().all(|&x| x > 0.0 && x.is_finite());
        require((1..=MAX_SUBGROUPS).contains(&prevalence.len()) && is_valid, "subgroups")?;
        Ok(Self(prevalence.to_vec()))
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// All of them.
    pub fn all(&self) -> SubgroupSet {
        SubgroupSet((1 << self.count()) - 1)
    }

    /// The prevalence-weighted mean over `set`.
    pub fn weights(&self, set: SubgroupSet) -> Result<Weights> {
        if set == SubgroupSet::EMPTY || !set.is_within(self.all()) {
            return Err(Error::Invalid("set of subgroups"));
        }
        Ok(Weights(self.shares(set).collect()))
    }

    /// The same weights, for a set that is known to be valid.
    pub(crate) fn shares(&self, set: SubgroupSet) -> impl Terms + '_ {
        let total: f64 = set.members().map(|i| self.0[i]).sum();
        set.members().map(move |i| (i, self.0[i] / total))
    }
}

/// Some subgroups, each with its weight in a sum.
pub(crate) trait Terms: Iterator<Item = (usize, f64)> + Clone {
    /// The standard error of the sum, from those of independent terms.
    fn se(self, se: &[f64]) -> f64 {
        let errors = self.map(|(i, weight)| (weight * se[i]).abs());
        match errors.clone().fold(0.0, f64::max) {
            largest if largest == 0.0 || largest.is_infinite() => largest,
            largest => largest * errors.map(|error| (error / largest).powi(2)).sum::<f64>().sqrt(),
        }
    }
}

impl<T: Iterator<Item = (usize, f64)> + Clone> Terms for T {}

/// A weighted sum over some subgroups.
#[derive(Clone, Debug)]
pub struct Weights(pub(crate) Vec<(usize, f64)>);

impl Weights {
    /// From one weight a subgroup, not all zero.
    pub fn new(weights: &[f64]) -> Result<Self> {
        let used: Vec<_> = weights.iter().copied().enumerate().filter(|&(_, w)| w != 0.0).collect();
        require(!used.is_empty() && weights.iter().all(|w| w.is_finite()), "weights")?;
        Ok(Self(used))
    }

    pub(crate) fn apply(&self, values: &[f64]) -> f64 {
        self.0.iter().map(|&(i, weight)| weight * values[i]).sum()
    }

    pub(crate) fn terms(&self) -> impl Terms + '_ {
        self.0.iter().copied()
    }

    pub(crate) fn se(&self, se: &[f64]) -> f64 {
        self.terms().se(se)
    }
}
