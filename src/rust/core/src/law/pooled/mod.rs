//! Theorem 1's family: the law of the pooled estimate, given that stage 1 fell in its windows.
//!
//! The pooled estimate `T` and the effect `θ` are in pooled standard errors, the stage 1
//! estimate `X` in its own, all counted from one origin. Then `X ~ N(ρθ, 1)` before
//! truncation, and `T = ρX + q²θ + qZ` with `Z` an independent standard normal.
//!
//! A law is evaluated by [`closed`] wherever that can vouch for its result, else by [`scaled`].

mod closed;
mod orthant;
mod scaled;

use crate::error::Result;
use crate::law::family::{Family, Law, Moments, Side, Tail};
use crate::law::stages::Stages;
use crate::law::truncated::{Span, Truncated};
use crate::law::windows::Windows;
use crate::law::Path;
use closed::Closed;
use orthant::Orthant;
use scaled::Scaled;

/// A window of no width is the limit of narrow ones; this is narrow beyond rounding.
const POINT_WIDTH: f64 = 1e-100;

#[derive(Clone, Debug)]
pub struct Pooled {
    rho: f64,
    q: f64,
    spans: Vec<Span>,
    orthant: Option<Orthant>,
}

impl Pooled {
    /// Precision is highest near `origin`, so it should be the value of most interest.
    pub fn new(stages: Stages, windows: &Windows, origin: f64, path: Path) -> Self {
        let Stages { se1, rho, q } = stages;
        let standardise = |&(lower, upper): &(f64, f64)| Span {
            lower: (lower - origin) / se1,
            upper: (upper - origin) / se1,
            width: ((upper - lower) / se1).max(POINT_WIDTH),
        };
        let orthant = match path {
            Path::Fast | Path::Coarse => Orthant::new(rho, q),
            Path::Fallback => None,
        };
        Self { rho, q, spans: windows.bounds().iter().map(standardise).collect(), orthant }
    }

    /// The log of Theorem 1's density.
    pub fn log_density(&self, t: f64, effect: f64) -> f64 {
        Scaled::new(self, effect).log_density(t)
    }
}

/// `log P(X in span, ρX + qZ > cut)`, for independent standard normals and `ρ, q ≥ 0`.
pub fn log_strip_mass(span: Span, rho: f64, q: f64, cut: f64) -> f64 {
    let family = Pooled { rho: rho.max(f64::MIN_POSITIVE), q, spans: vec![span], orthant: None };
    Scaled::new(&family, 0.0).log_joint_tail(cut, Side::Upper)
}

pub enum PooledLaw<'a> {
    Closed(Closed<'a>),
    Scaled(Scaled<'a>),
}

impl Family for Pooled {
    type Law<'a> = PooledLaw<'a>;

    #[inline(always)]
    fn at(&self, effect: f64) -> PooledLaw<'_> {
        match Closed::new(self, effect) {
            Some(law) => PooledLaw::Closed(law),
            None => PooledLaw::Scaled(Scaled::new(self, effect)),
        }
    }

    fn smoothness(&self) -> f64 {
        // Mass swings between windows the more abruptly the further apart they are.
        let spread = self.spans[self.spans.len() - 1].lower - self.spans[0].upper;
        self.q / (1.0 + self.rho * spread.max(0.0))
    }

    /// The mean of the stage 2 estimate given `T = 0` and selection, whatever the effect.
    fn unbiased_estimate(&self) -> Result<Option<f64>> {
        if self.q == 0.0 {
            return Ok(None);
        }
        let stage1 = Truncated::new(&self.spans, 0.0, self.q);
        Ok(Some(-self.rho * ((stage1.mode + stage1.offset.mean) / self.q) / self.q))
    }
}

impl Law for PooledLaw<'_> {
    #[inline(always)]
    fn moments(&self) -> Moments {
        match self {
            Self::Closed(law) => law.moments,
            Self::Scaled(law) => law.moments(),
        }
    }

    #[inline(always)]
    fn tail(&self, cut: f64, side: Side) -> Tail {
        match self {
            Self::Closed(law) => law
                .tail(cut, side)
                .unwrap_or_else(|| Scaled::new(law.family, law.effect).tail(cut, side)),
            Self::Scaled(law) => law.tail(cut, side),
        }
    }

    fn tail_beyond(&self, distance: f64, side: Side) -> Tail {
        match self {
            Self::Closed(law) => self.tail(law.moments.mean + side.sign() * distance, side),
            Self::Scaled(law) => law.tail_beyond(distance, side),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds the closed form to its own error bound, at the limit of each quadrature rule.
    #[test]
    fn the_closed_form_is_right_wherever_it_answers() {
        let mut answered = 0;
        for share in [0.01, 0.36, 0.55, 0.85, 0.96_f64] {
            let stages = Stages::new(1.0, (share / (1.0 - share)).sqrt() * 0.9999).unwrap();
            for width in [1e-3, 0.02, 0.5, 3.0, f64::INFINITY] {
                let windows = Windows::new(vec![(0.0, width)]).unwrap();
                let family = Pooled::new(stages, &windows, 0.0, Path::Fast);
                for edge in (-48..=48).map(|i| f64::from(i) / 4.0) {
                    answered += compare_tails(&family, -edge / family.rho);
                }
            }
        }
        assert!(answered > 30_000, "only {answered} tails were compared");
    }

    fn compare_tails(family: &Pooled, effect: f64) -> usize {
        let Some(closed) = Closed::new(family, effect) else { return 0 };
        let scaled = Scaled::new(family, effect);
        let Moments { mean, variance, .. } = scaled.moments();
        assert!((closed.moments.mean - mean).abs() < 1e-11 * variance.sqrt());
        let mut answered = 0;
        for side in [Side::Lower, Side::Upper] {
            for distance in (0..32).map(|i| f64::from(i) / 4.0) {
                let cut = mean + side.sign() * distance * variance.sqrt();
                let Some(quick) = closed.tail(cut, side) else { continue };
                let careful = scaled.tail(cut, side);
                let context =
                    format!("{:?}, rho {}, effect {effect}, cut {cut}", family.spans, family.rho);
                assert!((quick.log_mass() - careful.log_mass()).abs() < 1e-10, "{context}");
                assert!((quick.log_first() - careful.log_first()).abs() < 5e-10, "{context}");
                assert!(
                    (quick.second / quick.mass * careful.mass / careful.second - 1.0).abs() < 1e-7
                );
                answered += 1;
            }
        }
        answered
    }
}
