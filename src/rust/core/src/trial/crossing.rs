//! The chance that one z without an effect ever crosses its boundaries, and boundaries for a chance.

use super::stagewise::{Step, Steps};
use crate::error::{require, Result};
use crate::law::weighted::Weighted;
use crate::law::Path;
use crate::numerics::normal::{density, upper_quantile, SplitTail, PEAK};
use crate::solve::root::{rising_root, Probe};

/// A boundary beyond this is crossed with a chance that no number holds.
const UNREACHABLE: f64 = 38.0;

/// The paths that have crossed no boundary so far.
#[derive(Default)]
struct Uncrossed {
    steps: Vec<Step>,
    size: f64,
}

impl Uncrossed {
    fn step(&self, size: f64, boundary: f64) -> Step {
        let se = size.powf(-0.5);
        let leeway = Some(vec![(f64::NEG_INFINITY, boundary * se)]);
        Step { estimate: 0.0, se, stage_se: (size - self.size).powf(-0.5), leeway }
    }

    /// The chance that they first cross a boundary at a look of this cumulative `size`.
    fn exit(&self, size: f64) -> Result<impl Fn(f64) -> Result<f64>> {
        let steps = [&self.steps[..], &[self.step(size, f64::INFINITY)]].concat();
        let chain = (!self.steps.is_empty()).then(|| Steps(steps).chain()).transpose()?;
        let family = chain.map(|(_, _, chain)| Weighted::new(Box::new(chain), Path::Fast.grid()));
        Ok(move |boundary: f64| match &family {
            _ if boundary >= UNREACHABLE => Ok(0.0),
            None => Ok(SplitTail::new(boundary, density(boundary)).value()),
            Some(family) => {
                Ok(PEAK * family.mass(0.0, (boundary, f64::INFINITY), f64::NEG_INFINITY)?.log.exp())
            }
        })
    }

    fn pass(&mut self, size: f64, boundary: f64) {
        if boundary < UNREACHABLE {
            self.steps.push(self.step(size, boundary));
            self.size = size;
        }
    }
}

fn check(sizes: &[f64], values: &[f64]) -> Result<()> {
    let rise = [0.0].iter().chain(sizes).zip(sizes).all(|(a, b)| a < b && b.is_finite());
    require(rise && sizes.len() == values.len() && values.iter().all(|&x| x >= 0.0), "boundaries")
}

/// The chance of a crossing at any look, by the looks' cumulative `sizes`.
pub fn crossing_chance(sizes: &[f64], boundaries: &[f64]) -> Result<f64> {
    check(sizes, boundaries)?;
    let (mut paths, mut chance) = (Uncrossed::default(), 0.0);
    for (&size, &boundary) in sizes.iter().zip(boundaries) {
        chance += paths.exit(size)?(boundary)?;
        paths.pass(size, boundary);
    }
    Ok(chance)
}

/// The multiple of `shape` that is crossed with this `chance`, which must be below a half.
pub fn crossing_scale(sizes: &[f64], shape: &[f64], chance: f64) -> Result<f64> {
    let least = shape.iter().copied().fold(f64::INFINITY, f64::min);
    require(least > 0.0 && least.is_finite() && chance > 0.0 && chance < 0.5, "boundaries")?;
    let at = |z: f64| {
        let boundaries: Vec<_> = shape.iter().map(|x| x / least * z.max(f64::EPSILON)).collect();
        crossing_chance(sizes, &boundaries)
    };
    Ok(boundary_for(at, chance)? / least)
}

/// The boundaries at which the looks are first to be crossed with these `chances` (Lan and DeMets).
pub fn spending_boundaries(sizes: &[f64], chances: &[f64]) -> Result<Vec<f64>> {
    check(sizes, chances)?;
    let mut paths = Uncrossed::default();
    let next = |(&size, &chance): (&f64, &f64)| {
        let boundary =
            if chance > 1e-250 { boundary_for(paths.exit(size)?, chance)? } else { f64::INFINITY };
        paths.pass(size, boundary);
        Ok(boundary)
    };
    sizes.iter().zip(chances).map(next).collect()
}

/// On the normal scale, a chance is nearly linear in its boundary.
fn boundary_for(chance_at: impl Fn(f64) -> Result<f64>, chance: f64) -> Result<f64> {
    let goal = upper_quantile(chance);
    let probe = |z| {
        let value = chance_at(z).map_or(f64::NAN, |chance| upper_quantile(chance.min(1.0))) - goal;
        Probe { value, step: -value, scale: 1.0 }
    };
    rising_root(probe, goal, None)
}
