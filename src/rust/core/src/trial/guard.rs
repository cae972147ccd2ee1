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

    /// The same test without a search: the normal deviate of a weighted sum's positive `distance`
    /// from the null effect.
    pub(crate) fn z(&self, distance: f64, terms: impl Terms, se: &[f64]) -> f64 {
        let df = satterthwaite(terms.clone(), se, self.df);
        as_normal(distance / terms.clone().se(self.null_se).max(terms.se(se)), df)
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

/// The same for any `z`, to 1e-5, by Fisher's expansion where that is good enough.
pub(crate) fn coarse_t_for(z: f64, df: f64) -> f64 {
    let x = z * z;
    if df == f64::INFINITY || !z.is_normal() {
        return z;
    } else if df < 5.0 * x + 12.0 {
        return t_for(z.abs(), df).copysign(z);
    }
    let terms = [
        (x + 1.0) / 4.0,
        ((5.0 * x + 16.0) * x + 3.0) / 96.0,
        (((3.0 * x + 19.0) * x + 17.0) * x - 15.0) / 384.0,
        ((((79.0 * x + 776.0) * x + 1482.0) * x - 1920.0) * x - 945.0) / 92160.0,
    ];
    z * (1.0 + terms.iter().rev().fold(0.0, |rest, term| (rest + term) / df))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expansion_keeps_its_promise() {
        for z in [0.01, 0.5, 1.0, 1.96, 3.0, 6.0] {
            for df in (1..400).map(f64::from) {
                assert!((coarse_t_for(-z, df) + t_for(z, df)).abs() < 1e-5, "{z} on {df}");
            }
        }
    }
}
