//! Inference from one estimate, on the user's scale.

use crate::error::{finite, require, Error, Result};
use crate::law::family::{Family, Side};
use crate::law::pooled::Pooled;
use crate::law::stages::Stages;
use crate::law::windows::Windows;
use crate::law::Path;
use crate::solve::level::{Level, TailArea};
use crate::solve::Solver;

/// How two-sided intervals and tests share their error between the tails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// So that the test is unbiased.
    Cumau,
    /// Equally.
    Ctost,
}

impl Method {
    /// The estimator that lies in this method's intervals at every level.
    pub(crate) fn estimator(self, alternative: Alternative) -> Estimator {
        match (self, alternative) {
            (Self::Cumau, Alternative::TwoSided) => Estimator::MaximumLikelihood,
            _ => Estimator::MedianUnbiased,
        }
    }
}

/// The effects that count against a null value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alternative {
    /// Any other.
    TwoSided,
    /// Larger ones: the interval is a lower bound.
    Greater,
    /// Smaller ones: the interval is an upper bound.
    Less,
}

impl Alternative {
    /// The area of each tail that an equal-tailed interval leaves out.
    pub(super) fn tail(self, level: Level) -> TailArea {
        if self == Self::TwoSided {
            level.half_alpha
        } else {
            level.alpha
        }
    }

    /// An interval, from the effect at which the outcome is in each tail, if there is one. That is
    /// the upper tail at the lower limit, and the other way round.
    #[inline]
    pub(super) fn limits(self, effect: impl Fn(Side) -> Result<Option<f64>>) -> Result<[f64; 2]> {
        let limit = |side: Side, unbounded: Self| {
            let found = if self == unbounded { None } else { effect(side)? };
            Ok(found.unwrap_or(-side.sign() * f64::INFINITY))
        };
        Ok([limit(Side::Upper, Self::Less)?, limit(Side::Lower, Self::Greater)?])
    }

    /// An equal-tailed p-value, from the chance of each tail.
    pub(super) fn p_value(self, tail: impl Fn(Side) -> Result<f64>) -> Result<f64> {
        match self {
            Self::Greater => tail(Side::Upper),
            Self::Less => tail(Side::Lower),
            Self::TwoSided => Ok((2.0 * tail(Side::Lower)?.min(tail(Side::Upper)?)).min(1.0)),
        }
    }
}

/// A point estimator that allows for selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimator {
    /// Maximises the conditional likelihood.
    MaximumLikelihood,
    /// Falls on either side of the effect half the time.
    MedianUnbiased,
    /// Has no bias and the least variance; it needs a density without jumps.
    Umvcue,
}

/// An estimate, and the family of its laws in standard errors from it.
#[derive(Clone, Debug)]
pub struct Observation<F = Pooled> {
    pub(super) estimate: f64,
    pub(super) se: f64,
    on_edge: bool,
    pub(super) solver: Solver<F>,
}

/// Refuses an estimate that is confined to `windows` and could not be where it is.
pub(super) fn is_on_edge(estimate: f64, windows: &Windows) -> Result<bool> {
    let (first_edge, last_edge) = windows.hull();
    if estimate == first_edge || estimate == last_edge {
        Ok(true)
    } else if windows.nearest(estimate) != estimate {
        Err(Error::OutsideWindows)
    } else if windows.has_width() {
        Ok(false)
    } else {
        Err(Error::NoWidth)
    }
}

impl Observation {
    /// Theorem 1's pooled estimate. Refuses one that its windows make impossible.
    #[inline]
    pub fn new(estimate: f64, stages: Stages, windows: &Windows, path: Path) -> Result<Self> {
        require(estimate.is_finite(), "estimate")?;
        let on_edge = !stages.has_stage2() && is_on_edge(estimate, windows)?;
        let solver = Solver::new(Pooled::new(stages, windows, estimate, path), path);
        Ok(Self::of(estimate, stages.pooled_se(), on_edge, solver))
    }
}

impl<F: Family> Observation<F> {
    #[inline]
    pub(super) fn of(estimate: f64, se: f64, on_edge: bool, solver: Solver<F>) -> Self {
        Self { estimate, se, on_edge, solver }
    }

    /// Whether the estimate is on the outermost edge of where it can be. That is equally extreme
    /// under every effect, so it says nothing of which is true.
    pub fn is_on_edge(&self) -> bool {
        self.on_edge
    }

    /// The lower and upper confidence limits.
    pub fn interval(
        &self,
        method: Method,
        alternative: Alternative,
        level: Level,
    ) -> Result<[f64; 2]> {
        alternative.limits(|side| {
            let effect = match (alternative, method) {
                _ if self.on_edge => return Ok(None),
                (Alternative::TwoSided, Method::Cumau) => self.solver.umpu_limit(side, level)?,
                _ => self.solver.effect_with_tail(side, alternative.tail(level))?,
            };
            self.unstandardise(effect).map(Some)
        })
    }

    /// The p-value of the test whose inversion is [`Self::interval`].
    pub fn p_value(&self, method: Method, alternative: Alternative, null: f64) -> Result<f64> {
        let effect = self.standardise(null)?;
        if self.on_edge {
            return Ok(1.0);
        }
        match (alternative, method) {
            (Alternative::TwoSided, Method::Cumau) => finite(self.solver.umpu_p_value(effect)?),
            _ => alternative.p_value(|side| finite(self.solver.log_tail(effect, side).exp())),
        }
    }

    /// A point estimate, or `None` where it does not exist.
    pub fn estimate(&self, estimator: Estimator) -> Result<Option<f64>> {
        let effect = match estimator {
            _ if self.on_edge => return Ok(None),
            Estimator::MaximumLikelihood => self.solver.maximum_likelihood()?,
            Estimator::MedianUnbiased => {
                self.solver.effect_with_tail(Side::Upper, TailArea::HALF)?
            }
            Estimator::Umvcue => match self.solver.family.unbiased_estimate()? {
                Some(effect) => effect,
                None => return Ok(None),
            },
        };
        self.unstandardise(effect).map(Some)
    }

    pub(super) fn standardise(&self, null: f64) -> Result<f64> {
        let effect = (null - self.estimate) / self.se;
        require(effect.is_finite(), "null value").map(|()| effect)
    }

    pub(super) fn unstandardise(&self, effect: f64) -> Result<f64> {
        finite(self.estimate + self.se * effect)
    }
}
