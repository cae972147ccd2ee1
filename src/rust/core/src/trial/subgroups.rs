//! The disjoint subgroups of a trial.

use crate::error::{require, Error, Result};

const MAX_SUBGROUPS: usize = 20;

/// A set of subgroups: bit `i` stands for subgroup `i`, from zero. The empty set is a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubgroupSet(u32);

impl SubgroupSet {
    /// No subgroup.
    pub const EMPTY: Self = Self(0);

    /// The set whose bits make up this whole number.
    pub fn from_bits(bits: f64) -> Result<Self> {
        let set = Self(bits as u32);
        require(f64::from(set.0) == bits, "set of subgroups").map(|()| set)
    }

    fn members(self) -> impl Iterator<Item = usize> {
        (0..u32::BITS as usize).filter(move |&i| self.0 >> i & 1 == 1)
    }
}

/// The subgroups' prevalences and stage 1 standard errors.
#[derive(Clone, Debug)]
pub struct Subgroups {
    prevalence: Vec<f64>,
    pub(crate) se1: Vec<f64>,
}

impl Subgroups {
    /// Takes one positive value of each kind for each of 1 to 20 subgroups.
    pub fn new(prevalence: &[f64], se1: &[f64]) -> Result<Self> {
        let valid = |values: &[f64]| {
            values.len() == se1.len() && values.iter().all(|&x| x > 0.0 && x.is_finite())
        };
        require(
            (1..=MAX_SUBGROUPS).contains(&se1.len()) && valid(prevalence) && valid(se1),
            "subgroups",
        )?;
        Ok(Self { prevalence: prevalence.to_vec(), se1: se1.to_vec() })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.se1.len()
    }

    /// The prevalence-weighted mean over `set`.
    pub(crate) fn weights(&self, set: SubgroupSet) -> Result<Weights> {
        if set == SubgroupSet::EMPTY || set.0 >> self.count() != 0 {
            return Err(Error::Invalid("set of subgroups"));
        }
        let total: f64 = set.members().map(|i| self.prevalence[i]).sum();
        Ok(Weights(set.members().map(|i| (i, self.prevalence[i] / total)).collect()))
    }
}

/// A weighted sum over some subgroups, as pairs of index and weight.
#[derive(Clone, Debug)]
pub struct Weights(pub Vec<(usize, f64)>);

impl Weights {
    pub fn apply(&self, values: &[f64]) -> f64 {
        self.0.iter().map(|&(i, weight)| weight * values[i]).sum()
    }

    /// The standard error of the sum, from those of independent terms.
    pub fn se(&self, se: &[f64]) -> f64 {
        self.0.iter().fold(0.0, |total: f64, &(i, weight)| total.hypot(weight * se[i]))
    }
}
