//! The allowance that the test makes for estimated variances.
//!
//! It only moves a boundary, by an amount that is held fixed as the standard errors are. So every
//! decision stays linear in the estimates.

use super::subgroups::Terms;
use crate::numerics::student::as_normal;
use crate::solve::root::{rising_root, Probe};

/// How far a look's standard errors can be trusted. Each field has a value for every subgroup.
#[derive(Clone, Copy, Debug)]
pub struct Guard<'a> {
    /// The standard error if the effect were the null one.
    pub null_se: &'a [f64],
    /// The degrees of freedom: infinite for a known variance.
    pub df: &'a [f64],
}

impl Guard<'_> {
    /// What Wald's z for a weighted sum must exceed, in place of a positive `boundary`. It is
    /// never less, and is infinite if nothing can.
    pub(crate) fn raise(&self, boundary: f64, terms: impl Terms, se: &[f64]) -> f64 {
        let df = satterthwaite(terms.clone(), se, self.df);
        (terms.clone().se(self.null_se) / terms.se(se)).max(1.0) * t_for(boundary, df)
    }
}

/// The degrees of freedom of a weighted sum's standard error.
pub(crate) fn satterthwaite(terms: impl Terms, se: &[f64], df: &[f64]) -> f64 {
    let whole = terms.clone().se(se);
    1.0 / terms.map(|(i, weight)| (weight * se[i] / whole).powi(4) / df[i]).sum::<f64>()
}

/// The value that has, with `df` degrees of freedom, the tail that `z` has in a normal law.
fn t_for(z: f64, df: f64) -> f64 {
    if df == f64::INFINITY {
        return z;
    }
    let probe = |log_t: f64| {
        let value = as_normal(log_t.exp(), df) - z;
        Probe { value, step: -value, scale: 1.0 }
    };
    // The search fails only where t is too large to be a number.
    rising_root(probe, z.ln(), None).map_or(f64::INFINITY, |log_t| log_t.exp().max(z))
}
