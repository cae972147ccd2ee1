//! What a look makes of its subgroups' fits: for its rule and test, and for the intervals.

use super::fit::{accept, Fit};
use crate::error::Result;
use crate::trial::closed::Increment;
use crate::trial::history::{History, Seen};
use crate::trial::looks::Estimates;
use crate::trial::rule::Look;
use crate::trial::subgroups::{SubgroupSet, MAX_SUBGROUPS};
use crate::trial::test::Evidence;

impl Seen {
    /// An interim look goes by its own standard errors, and the final one by the model's. Wald's
    /// test allows only for the final one's degrees of freedom.
    pub(super) fn of(fits: &[Fit], is_final: bool, is_guarded: bool) -> Self {
        let mut seen = Self::new(fits.len());
        for (i, fit) in fits.iter().enumerate() {
            let se = if is_final { fit.model_se(fit) } else { fit.se };
            let null_se = if is_guarded { fit.null_se } else { se };
            let df = if is_guarded || is_final { fit.df } else { f64::INFINITY };
            seen.set(i, [fit.estimate, se, null_se, df]);
        }
        seen
    }

    /// What a stage shows alone, for a closed test. Looks are taken apart by their counts.
    pub(super) fn alone(
        fits: &[Fit],
        before: Option<&[Fit]>,
        enrolled: SubgroupSet,
        is_guarded: bool,
    ) -> Result<Self> {
        let mut seen = Self::of(fits, false, is_guarded);
        let Some(before) = before else { return Ok(seen) };
        for i in enrolled.members() {
            let (fit, old) = (fits[i], before[i].count / fits[i].count);
            let new = 1.0 - old;
            accept(new > 0.0)?;
            // A stage pays for the arms' means again.
            let df = (new * fit.df).min(new * fit.count - (fit.count - fit.df).min(2.0)).max(1.0);
            let estimate = (fit.estimate - old * before[i].estimate) / new;
            let [se, null_se] = [fit.se, seen.guard().null_se[i]].map(|se| se / new.sqrt());
            seen.set(i, [estimate, se, null_se, if is_guarded { df } else { f64::INFINITY }]);
        }
        Ok(seen)
    }
}

/// The test's evidence at one point, which needs no search for a boundary's place.
pub(super) struct Observed<'a, E> {
    pub look: Look<'a>,
    pub seen: &'a Seen,
    /// The same, with the standard errors taken as known.
    pub wald: E,
}

impl<E: Evidence> Evidence for Observed<'_, E> {
    fn passes(&mut self, population: SubgroupSet, boundary: f64) -> bool {
        let Look { subgroups, view, .. } = self.look;
        self.wald.promises(population, boundary) && {
            let (terms, estimate) = (subgroups.shares(population), self.seen.estimate());
            let distance: f64 =
                terms.clone().map(|(i, share)| share * (estimate[i] - view.null)).sum();
            self.seen.guard().z(view.benefit * distance, terms, view.se) > boundary
        }
    }

    fn promises(&mut self, population: SubgroupSet, boundary: f64) -> bool {
        self.wald.promises(population, boundary)
    }

    fn increment(&self) -> Option<Increment> {
        self.wald.increment()
    }
}

impl History<'_> {
    /// Takes the looks' `fits` apart into independent stages, by the last one's variances.
    pub(super) fn take_stages(&mut self, fits: &[Fit]) -> Result<()> {
        let count = self.design.subgroups.count();
        let last = &fits[fits.len() - count..];
        self.df.extend(last.iter().map(|fit| fit.df));
        // Each subgroup's estimate and standard error when its information last grew.
        let mut best = [(0.0, f64::INFINITY); MAX_SUBGROUPS];
        for first in (0..fits.len()).step_by(count) {
            let (mut estimate, mut se) = ([0.0; MAX_SUBGROUPS], [f64::INFINITY; MAX_SUBGROUPS]);
            for i in 0..count {
                // A look knows no more than any later one.
                let later = fits[first + i..].iter().step_by(count);
                let own = (
                    fits[first + i].estimate,
                    later.map(|fit| last[i].model_se(fit)).fold(0.0, f64::max),
                );
                let old = (own.1 / best[i].1).powi(2);
                if old < 1.0 - 1e-10 {
                    estimate[i] = (own.0 - old * best[i].0) / (1.0 - old);
                    (se[i], best[i]) = (own.1 / (1.0 - old).sqrt(), own);
                }
            }
            self.looks.push(Estimates { estimate: &estimate[..count], se: &se[..count] })?;
        }
        Ok(())
    }
}
