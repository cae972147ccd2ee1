//! Tests, limits and estimates for any [`Family`], in its standard units.
//!
//! Where a function speaks of the observed statistic, that is at zero.

pub mod distribution;
pub mod hybrid;
pub mod inference;
pub mod level;
pub mod observation;
mod one_sided;
pub mod ordering;
pub mod root;
mod start;
mod umpu;
mod unbiased_end;

use crate::law::family::Family;
use crate::law::Path;

/// The error that may remain after the last Newton step, in the problem's own scale.
const STEP_ERROR: f64 = 5e-11;

#[derive(Clone, Debug)]
pub struct Solver<F> {
    pub family: F,
    /// The size of a Newton step that needs no successor; `None` to take no such steps.
    newton: Option<f64>,
    /// The same for Halley's third-order step.
    halley: Option<f64>,
}

impl<F: Family> Solver<F> {
    #[inline]
    pub fn new(family: F, path: Path) -> Self {
        // A step of size d leaves about d² / smoothness (Newton) or d³ / smoothness² (Halley).
        let smoothness = family.smoothness();
        // The coarse path may leave this many times as much.
        let looseness: f64 = if path == Path::Coarse { 1e5 } else { 1.0 };
        let final_step = |size: f64| (path != Path::Fallback).then_some(size.max(STEP_ERROR));
        Self {
            newton: final_step((looseness * STEP_ERROR * smoothness).sqrt()),
            halley: final_step(6e-4 * looseness.cbrt() * smoothness),
            family,
        }
    }
}

/// The change of effect that matters: what shifts the law by a standard deviation, but no more
/// than the effect's own size, to which its accuracy is relative.
#[inline]
fn effect_scale(effect: f64, sd: f64) -> f64 {
    (1.0 / sd).min(1.0 + effect.abs())
}
