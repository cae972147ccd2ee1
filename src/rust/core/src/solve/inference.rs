//! Every method's results for one estimate and its weight, on the user's scale.

use super::hybrid::Hybrid;
use super::level::{Level, TailArea};
use super::observation::{is_on_edge, Alternative, Estimator, Method, Observation};
use super::ordering::{Exit, Ordering};
use super::Solver;
use crate::error::{finite, Result};
use crate::law::family::Side;
use crate::law::pooled::Pooled;
use crate::law::weight::Weight;
use crate::law::weighted::Weighted;
use crate::law::Path;

/// A way to get an estimate, an interval and a p-value that agree.
#[derive(Clone, Copy, Debug)]
pub enum Procedure {
    /// Conditional on the decisions.
    Conditional(Method, Level),
    /// Conditional on them, and on the estimate being near the effect.
    Hybrid(Hybrid),
    /// Equal tails in the stagewise ordering, for the result of [`crate::Trial::sequential`].
    Sequential(Level),
}

/// An estimate, and the law that the decisions give it.
#[derive(Debug)]
pub struct Inference {
    tabulated: Observation<Weighted>,
    /// The same law in closed form, where Theorem 1 gives it.
    closed: Option<Observation<Pooled>>,
    /// The earlier looks that order outcomes before the estimate does.
    exits: Vec<Exit>,
}

impl Inference {
    pub(crate) fn new(estimate: f64, se: f64, weight: Box<dyn Weight>, path: Path) -> Result<Self> {
        let on_edge = is_on_edge(0.0, weight.support())?;
        let closed =
            weight.as_theorem().filter(|_| path != Path::Fallback).map(|(stages, windows)| {
                let family = Pooled::new(stages, windows, 0.0, path);
                Observation::of(estimate, se, on_edge, Solver::new(family, Path::Fast))
            });
        let solver = Solver::new(Weighted::new(weight, path.grid()), path);
        let tabulated = Observation::of(finite(estimate)?, se, on_edge, solver);
        Ok(Self { tabulated, closed, exits: Vec::new() })
    }

    pub(crate) fn with_exits(self, exits: Vec<Exit>) -> Self {
        Self { exits, ..self }
    }

    fn ordering(&self) -> Ordering<'_> {
        Ordering { exits: &self.exits, last: &self.tabulated }
    }

    /// Without exits, the stagewise ordering is that of the estimate.
    fn simplified(&self, procedure: Procedure) -> Procedure {
        match procedure {
            Procedure::Sequential(level) if self.exits.is_empty() => {
                Procedure::Conditional(Method::Ctost, level)
            }
            other => other,
        }
    }

    /// The least one-sided p-value that the sequential ordering could give any last estimate.
    pub fn floor(&self, alternative: Alternative, null: f64) -> Result<f64> {
        let effect = self.tabulated.standardise(null)?;
        alternative.p_value(|side| self.ordering().floor(effect, side))
    }

    /// The estimate whose law this is, and its standard error.
    pub fn statistic(&self) -> (f64, f64) {
        (self.tabulated.estimate, self.tabulated.se)
    }

    /// As [`Observation::is_on_edge`].
    pub fn is_on_edge(&self) -> bool {
        self.tabulated.is_on_edge()
    }

    /// The standard errors from the estimate to where its density jumps or ends.
    pub fn distance_to_edge(&self) -> f64 {
        let weight = self.tabulated.solver.family.weight();
        let edges = weight.support().edges().chain(weight.jumps());
        edges.map(f64::abs).fold(f64::INFINITY, f64::min)
    }

    /// The lower and upper confidence limits.
    pub fn interval(&self, procedure: Procedure, alternative: Alternative) -> Result<[f64; 2]> {
        match (self.simplified(procedure), &self.closed) {
            (Procedure::Conditional(method, level), Some(law)) => {
                law.interval(method, alternative, level)
            }
            (Procedure::Conditional(method, level), None) => {
                self.tabulated.interval(method, alternative, level)
            }
            (Procedure::Hybrid(hybrid), _) => {
                let (estimate, se) = self.statistic();
                Ok(hybrid.interval(self.informative(), alternative)?.map(|x| estimate + se * x))
            }
            (Procedure::Sequential(level), _) => alternative.limits(|side| {
                let effect = self.ordering().effect_with_tail(side, alternative.tail(level))?;
                self.tabulated.unstandardise(effect).map(Some)
            }),
        }
    }

    /// The p-value of the test whose inversion is [`Self::interval`].
    pub fn p_value(
        &self,
        procedure: Procedure,
        alternative: Alternative,
        null: f64,
    ) -> Result<f64> {
        match (self.simplified(procedure), &self.closed) {
            (Procedure::Conditional(method, _), Some(law)) => {
                law.p_value(method, alternative, null)
            }
            (Procedure::Conditional(method, _), None) => {
                self.tabulated.p_value(method, alternative, null)
            }
            (Procedure::Hybrid(hybrid), _) => {
                hybrid.p_value(self.informative(), alternative, self.tabulated.standardise(null)?)
            }
            (Procedure::Sequential(_), _) => {
                let effect = self.tabulated.standardise(null)?;
                alternative.p_value(|side| self.ordering().tail(effect, side))
            }
        }
    }

    /// The estimate that lies in the procedure's interval, or `None` where it does not exist.
    pub fn estimate_for(
        &self,
        procedure: Procedure,
        alternative: Alternative,
    ) -> Result<Option<f64>> {
        match self.simplified(procedure) {
            Procedure::Sequential(_) => {
                let median = self.ordering().effect_with_tail(Side::Upper, TailArea::HALF)?;
                self.tabulated.unstandardise(median).map(Some)
            }
            Procedure::Conditional(method, _) => self.estimate(method.estimator(alternative)),
            Procedure::Hybrid(hybrid) => self
                .informative()
                .map(|family| self.tabulated.unstandardise(hybrid.median_unbiased(family)?))
                .transpose(),
        }
    }

    /// As [`Observation::estimate`].
    pub fn estimate(&self, estimator: Estimator) -> Result<Option<f64>> {
        match &self.closed {
            Some(law) => law.estimate(estimator),
            None => self.tabulated.estimate(estimator),
        }
    }

    /// The family, unless the estimate is on an edge, with nothing nearby on one side of it.
    fn informative(&self) -> Option<&Weighted> {
        let family = &self.tabulated.solver.family;
        family.weight().support().edges().all(|edge| edge != 0.0).then_some(family)
    }
}
