//! Inference from one pooled estimate, on the user's scale.

use crate::error::{finite, require, Error, Result};
use crate::law::family::Side;
use crate::law::pooled::Pooled;
use crate::law::stages::Stages;
use crate::law::windows::Windows;
use crate::solve::level::{Level, TailArea};
use crate::solve::{Path, Solver};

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

/// A point estimator that allows for selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimator {
    /// Maximises the conditional likelihood.
    MaximumLikelihood,
    /// Falls on either side of the effect half the time.
    MedianUnbiased,
    /// The mean of the stage 2 estimate given the pooled one; it needs a second stage.
    Umvcue,
}

/// A pooled estimate, and how its first stage was selected.
#[derive(Clone, Debug)]
pub struct Observation {
    estimate: f64,
    stages: Stages,
    on_edge: bool,
    solver: Solver<Pooled>,
}

impl Observation {
    /// Refuses an estimate that its windows make impossible.
    #[inline]
    pub fn new(estimate: f64, stages: Stages, windows: &Windows, path: Path) -> Result<Self> {
        require(estimate.is_finite(), "estimate")?;
        let (first_edge, last_edge) = windows.hull();
        let on_edge = !stages.has_stage2() && (estimate == first_edge || estimate == last_edge);
        if !stages.has_stage2() && !on_edge {
            if windows.nearest(estimate) != estimate {
                return Err(Error::OutsideWindows);
            }
            if !windows.has_width() {
                return Err(Error::NoWidth);
            }
        }
        let solver = Solver::new(Pooled::new(stages, windows, estimate, path), path);
        Ok(Self { estimate, stages, on_edge, solver })
    }

    /// Whether a lone first stage is on the outermost edge of its windows. That is equally extreme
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
        // The estimate is in the upper tail at the lower limit, and the other way round.
        let limit = |side: Side| {
            let effect = match (alternative, side, method) {
                (Alternative::Greater, Side::Lower, _) | (Alternative::Less, Side::Upper, _) => {
                    None
                }
                _ if self.on_edge => None,
                (Alternative::TwoSided, _, Method::Cumau) => {
                    Some(self.solver.umpu_limit(side, level)?)
                }
                (Alternative::TwoSided, _, Method::Ctost) => {
                    Some(self.solver.effect_with_tail(side, level.half_alpha)?)
                }
                _ => Some(self.solver.effect_with_tail(side, level.alpha)?),
            };
            effect.map_or(Ok(-side.sign() * f64::INFINITY), |effect| self.unstandardise(effect))
        };
        Ok([limit(Side::Upper)?, limit(Side::Lower)?])
    }

    /// The p-value of the test whose inversion is [`Self::interval`].
    pub fn p_value(&self, method: Method, alternative: Alternative, null: f64) -> Result<f64> {
        let effect = (null - self.estimate) / self.stages.pooled_se();
        require(effect.is_finite(), "null value")?;
        if self.on_edge {
            return Ok(1.0);
        }
        let tail = |side: Side| finite(self.solver.log_tail(effect, side).exp());
        match (alternative, method) {
            (Alternative::Greater, _) => tail(Side::Upper),
            (Alternative::Less, _) => tail(Side::Lower),
            (Alternative::TwoSided, Method::Cumau) => finite(self.solver.umpu_p_value(effect)?),
            (Alternative::TwoSided, Method::Ctost) => {
                Ok((2.0 * tail(Side::Lower)?.min(tail(Side::Upper)?)).min(1.0))
            }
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
            Estimator::Umvcue if self.stages.has_stage2() => self.solver.family.stage2_mean(),
            Estimator::Umvcue => return Ok(None),
        };
        self.unstandardise(effect).map(Some)
    }

    fn unstandardise(&self, effect: f64) -> Result<f64> {
        finite(self.estimate + self.stages.pooled_se() * effect)
    }
}
