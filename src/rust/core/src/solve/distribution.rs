//! The conditional law of the pooled estimate at a known effect, on the user's scale.

use crate::error::{finite, require, Error, Result};
use crate::law::family::{Family, Law, Side};
use crate::law::pooled::Pooled;
use crate::law::stages::Stages;
use crate::law::windows::Windows;
use crate::law::Path;
use crate::solve::level::{Level, TailArea};
use crate::solve::Solver;

/// Theorem 1(i)'s distribution.
#[derive(Clone, Debug)]
pub struct Distribution<'a> {
    effect: f64,
    stages: Stages,
    windows: &'a Windows,
    path: Path,
}

impl<'a> Distribution<'a> {
    /// Refuses a law that has no density.
    pub fn new(effect: f64, stages: Stages, windows: &'a Windows, path: Path) -> Result<Self> {
        require(effect.is_finite(), "effect")?;
        if !stages.has_stage2() && !windows.has_width() {
            return Err(Error::NoWidth);
        }
        Ok(Self { effect, stages, windows, path })
    }

    /// The log density at `x`.
    pub fn log_density(&self, x: f64) -> Result<f64> {
        let (solver, effect) = self.standardise(x);
        if is_remote(effect) {
            return Ok(f64::NEG_INFINITY);
        }
        a_number(solver.family.log_density(0.0, effect) - self.stages.pooled_se().ln())
    }

    /// The log probability of lying on `side` of `x`.
    pub fn log_tail(&self, x: f64, side: Side) -> Result<f64> {
        let (solver, effect) = self.standardise(x);
        if is_remote(effect) {
            return Ok(if effect * side.sign() > 0.0 { 0.0 } else { f64::NEG_INFINITY });
        }
        a_number(solver.log_tail(effect, side))
    }

    /// The value that leaves probability `exp(log_p)` on `side`.
    pub fn quantile(&self, log_p: f64, side: Side) -> Result<f64> {
        require(log_p <= 0.0, "probability")?;
        if log_p == 0.0 || log_p == f64::NEG_INFINITY {
            let end = if log_p == 0.0 { side.opposite() } else { side };
            return Ok(self.nearest_possible(end.sign() * f64::INFINITY));
        }
        let area = TailArea::from_log(log_p);
        let [quantile] =
            self.locate(|solver, effect| Ok([solver.quantile(effect, side, area)?]))?;
        Ok(self.nearest_possible(quantile))
    }

    /// The mean: Corollary 1.
    pub fn mean(&self) -> Result<f64> {
        let [mean] = self.locate(|solver, effect| Ok([solver.family.at(effect).moments().mean]))?;
        Ok(mean)
    }

    /// The acceptance region `[C₁, C₂]` of the UMPU test of this effect.
    pub fn umpu_region(&self, level: Level) -> Result<[f64; 2]> {
        self.locate(|solver, effect| solver.umpu_region(effect, level))
    }

    /// A solver and the effect, in standard units from `origin`.
    fn standardise(&self, origin: f64) -> (Solver<Pooled>, f64) {
        let family = Pooled::new(self.stages, self.windows, origin, self.path);
        (Solver::new(family, self.path), (self.effect - origin) / self.stages.pooled_se())
    }

    /// Finds points of the law in standard units from its bulk, and returns them on the user's scale.
    fn locate<const N: usize>(
        &self,
        find: impl Fn(&Solver<Pooled>, f64) -> Result<[f64; N]>,
    ) -> Result<[f64; N]> {
        let origin = self.stages.pool(self.windows.nearest(self.effect), self.effect);
        let (solver, effect) = self.standardise(origin);
        let mut points = find(&solver, effect)?;
        for point in &mut points {
            *point = finite(origin + self.stages.pooled_se() * *point)?;
        }
        Ok(points)
    }

    fn nearest_possible(&self, x: f64) -> f64 {
        if self.stages.has_stage2() {
            x
        } else {
            self.windows.nearest(x)
        }
    }
}

/// Whether even the log density underflows this many standard errors from the effect.
fn is_remote(distance: f64) -> bool {
    (distance * distance).is_infinite()
}

fn a_number(value: f64) -> Result<f64> {
    (value < f64::INFINITY).then_some(value).ok_or(Error::NoConvergence)
}
