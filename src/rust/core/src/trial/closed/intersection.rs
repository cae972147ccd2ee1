//! What one stage shows against each claim's null hypothesis, and against several at once.

use crate::error::Result;
use crate::numerics::normal::{density, upper_quantile, SplitTail};
use crate::numerics::quadrature::{gauss_legendre, Nodes};
use crate::numerics::student::as_normal;
use crate::trial::claims::{Claims, MAX_CLAIMS};
use crate::trial::guard::satterthwaite;
use crate::trial::rule::Look;
use crate::trial::subgroups::Terms;
use std::f64::consts::PI;

/// A p-value of 0 or 1 counts as this z, so that stages can still be added.
const FAR: f64 = 37.0;

/// The test of several null hypotheses at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intersection {
    /// The least of the ordered p-values, each times their number over its rank.
    Simes,
    /// The least p-value, times their number.
    Bonferroni,
    /// The chance of so low a least p-value, if they were independent.
    Sidak,
    /// The same for two, at their own correlation (Spiessens and Debois).
    Dunnett,
}

/// One stage's estimates for each claim that it enrolled.
#[derive(Clone, Copy, Debug)]
pub struct Increment {
    pub(super) enrolled: Claims,
    /// From the null effect, with benefit positive.
    pub(super) distance: [f64; MAX_CLAIMS],
    /// As the guard has it.
    pub(super) se: [f64; MAX_CLAIMS],
    df: [f64; MAX_CLAIMS],
    /// That of the first two.
    correlation: f64,
}

impl Increment {
    /// Takes a look that sees one stage's estimates alone.
    pub fn checked(look: &Look, estimate: &[f64]) -> Result<Self> {
        look.select(estimate).map(|_| Self::new(look, estimate))
    }

    pub(crate) fn new(look: &Look, estimate: &[f64]) -> Self {
        let Look { subgroups, test, guard, view, .. } = *look;
        let mut increment = Self {
            enrolled: test.claims_within(view.enrolled),
            distance: [0.0; MAX_CLAIMS],
            se: [0.0; MAX_CLAIMS],
            df: [f64::INFINITY; MAX_CLAIMS],
            correlation: 0.0,
        };
        for claim in increment.enrolled.members() {
            let terms = subgroups.shares(test.claims[claim]);
            let distance = terms.clone().map(|(i, weight)| weight * (estimate[i] - view.null));
            increment.distance[claim] = view.benefit * distance.sum::<f64>();
            increment.se[claim] = terms.se(view.se);
        }
        if increment.enrolled == Claims(0b11) {
            let part = |claim: usize| {
                let (se, terms) = (increment.se[claim], subgroups.shares(test.claims[claim]));
                terms.map(move |(i, weight)| (i, weight * view.se[i] / se))
            };
            let shared = part(0).filter_map(|(i, a)| part(1).find(|b| b.0 == i).map(|b| a * b.1));
            increment.correlation = shared.sum::<f64>().min(1.0);
        }
        for (claim, guard) in increment.enrolled.members().zip(guard.iter().cycle()) {
            let terms = subgroups.shares(test.claims[claim]);
            increment.df[claim] = satterthwaite(terms.clone(), view.se, guard.df);
            increment.se[claim] = increment.se[claim].max(terms.se(guard.null_se));
        }
        increment
    }

    /// Each enrolled claim's test against its `effect`, which is measured as `distance` is.
    pub(super) fn against(&self, effect: impl Fn(usize) -> f64) -> Tests {
        let mut tests =
            Tests { ranked: [(0, 0.0, 0.0); MAX_CLAIMS], count: 0, correlation: self.correlation };
        for claim in self.enrolled.members() {
            let t = (self.distance[claim] - effect(claim)) / self.se[claim];
            let z = if t.is_finite() { as_normal(t.abs(), self.df[claim]).copysign(t) } else { t };
            tests.ranked[tests.count] = (claim, z, upper_tail(z));
            tests.count += 1;
        }
        tests.ranked[..tests.count].sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        tests
    }
}

/// Each claim with its z and p-value, the strongest first.
pub(super) struct Tests {
    ranked: [(usize, f64, f64); MAX_CLAIMS],
    count: usize,
    correlation: f64,
}

impl Tests {
    /// The evidence against all the enrolled members of a set, as a z value.
    pub fn joint(&self, set: Claims, intersection: Intersection) -> f64 {
        let members = self.ranked[..self.count].iter().filter(|(claim, ..)| set.has(*claim));
        let Some(&(_, top, least)) = members.clone().next() else { return -FAR };
        let count = members.clone().count() as f64;
        if count == 1.0 {
            return top;
        }
        let slope = || ((1.0 - self.correlation) / (1.0 + self.correlation)).sqrt();
        // A p-value near 1 is known only by its complement.
        let z = match intersection {
            Intersection::Simes => {
                let ranked = members.zip((1..).map(f64::from));
                let of_rank = |(test, rank): (&(usize, f64, f64), f64)| {
                    if rank == count {
                        test.1
                    } else {
                        from_p(count * test.2 / rank)
                    }
                };
                ranked.map(of_rank).fold(f64::NEG_INFINITY, f64::max)
            }
            Intersection::Bonferroni => from_p(count * least),
            Intersection::Sidak if top < 0.0 => -from_p(upper_tail(-top).powf(count)),
            Intersection::Sidak => from_p(-(count * (-least).ln_1p()).exp_m1()),
            Intersection::Dunnett if top < 0.0 => {
                -from_p(upper_tail(-top).powi(2) + 2.0 * owens_t(top, slope(), 1.0))
            }
            Intersection::Dunnett => from_p(least + 2.0 * owens_t(top, 0.0, slope())),
        };
        z.clamp(-FAR, FAR)
    }
}

fn from_p(p: f64) -> f64 {
    upper_quantile(p.min(1.0))
}

fn upper_tail(z: f64) -> f64 {
    SplitTail::new(z.clamp(-2.0 * FAR, 2.0 * FAR), density(z)).value()
}

/// Owen's `T(h, to) - T(h, from)`, for ends from 0 to 1.
fn owens_t(h: f64, from: f64, to: f64) -> f64 {
    // Beyond this the integrand is below 1e-14 of its start.
    let width = to.min(from.hypot(8.0 / h)) - from;
    let vectors = if h * h * width * (width + 2.0 * from) < 9.0 { 3 } else { 6 };
    let term = |nodes: &Nodes| {
        let x = nodes.at * width + from;
        let spread = x * x + 1.0;
        (nodes.weight * (spread * (-0.5 * h * h).max(-1e3)).exp() / spread).reduce_add()
    };
    width * gauss_legendre(vectors).iter().map(term).sum::<f64>() / (2.0 * PI)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn owens_t_has_its_closed_forms() {
        for h in [0.0, 0.3, -1.0, 2.9, 3.1, 6.0, 9.0, 25.0] {
            let exact = upper_tail(h) * upper_tail(-h) / 2.0;
            for cut in [0.0, 0.05, 0.4, 1.0] {
                let whole = owens_t(h, 0.0, cut) + owens_t(h, cut, 1.0);
                assert!((whole / exact - 1.0).abs() < 1e-10, "at {h} and {cut}");
            }
        }
        assert!((owens_t(0.0, 0.0, 0.4) - 0.4_f64.atan() / (2.0 * PI)).abs() < 1e-14);
        assert_eq!([owens_t(f64::INFINITY, 0.0, 0.5), owens_t(0.0, 0.0, 0.0)], [0.0; 2]);
    }
}
