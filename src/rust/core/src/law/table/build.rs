//! Choosing panels: sized to the features that are known, then halved until they fit.

use super::{Grid, Panel, Table};
use crate::error::{Error, Result};
use crate::numerics::polynomial::{points, Polynomial, POINTS};

/// More panels than this mean that the function is noise.
const MAX_PANELS: usize = 5000;

/// A place where the log weight may bend, over a distance of `scale`. Sampling alone could step
/// over it.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub at: f64,
    pub scale: f64,
}

impl Feature {
    /// This many scales away, a normal curve has fallen below rounding.
    pub const REACH: f64 = 8.0;

    /// The width for a panel that starts at `start`: ever wider with the distance.
    fn room(&self, start: f64) -> f64 {
        let ahead = self.at - start;
        4.0 * self.scale + if ahead > 0.0 { 0.65 * ahead } else { -1.5 * ahead }
    }
}

/// A value of the log weight, with whatever error it has beyond rounding.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub log: f64,
    pub noise: f64,
}

impl Sample {
    pub fn exact(log: f64) -> Self {
        Self { log, noise: 0.0 }
    }
}

impl Table {
    /// Adds panels for a stretch beyond the last, on which `sample` has no jump.
    pub fn extend(
        &mut self,
        (lower, upper): (f64, f64),
        features: &[Feature],
        sample: &impl Fn(f64) -> Sample,
    ) -> Result<()> {
        let (mut start, mut first) = (lower, None);
        while start < upper {
            let room = self.room(start, first, features).max(least_width(start));
            let end = if start + 1.2 * room < upper { start + room } else { upper };
            let ends = [first.unwrap_or_else(|| sample(start)), sample(end)];
            self.fit((start, end), ends, self.grid == Grid::Fine, sample)?;
            (start, first) = (end, Some(ends[1]));
        }
        Ok(())
    }

    fn room(&self, start: f64, first: Option<Sample>, features: &[Feature]) -> f64 {
        // Once the decisions are certain, they stay so until the next feature.
        let is_certain =
            self.grid != Grid::Fine && first.is_some_and(|s| s.log > -0.01 * self.grid.tolerance());
        let room = |feature: &Feature| match feature.at - start {
            ahead if is_certain && ahead < 0.0 => f64::INFINITY,
            ahead if is_certain => feature.room(start).max(ahead - Feature::REACH * feature.scale),
            _ => feature.room(start) * self.grid.roominess(),
        };
        features.iter().map(room).fold(f64::INFINITY, f64::min)
    }

    /// With `must_halve`, a panel that fits is halved once more.
    fn fit(
        &mut self,
        (lower, upper): (f64, f64),
        ends: [Sample; 2],
        must_halve: bool,
        sample: &impl Fn(f64) -> Sample,
    ) -> Result<()> {
        let (middle, half) = (lower / 2.0 + upper / 2.0, (upper - lower) / 2.0);
        if self.panels.len() > MAX_PANELS || ends.iter().any(|end| end.log.is_nan()) {
            return Err(Error::NoConvergence);
        }
        let is_finite = ends.map(|end| end.log.is_finite());
        if upper - lower <= least_width(middle) {
            // A kink, or the point at which the weight ends: too narrow to matter.
            if is_finite == [true; 2] {
                self.panels.push(Panel::new(
                    lower,
                    upper,
                    Polynomial::line(ends[0].log, ends[1].log),
                ));
            }
            return Ok(());
        }
        let fitted = if is_finite == [true; 2] {
            interpolate(middle, half, ends, self.grid, sample)
        } else {
            None
        };
        match fitted {
            Some(polynomial) if !must_halve => {
                self.panels.push(Panel::new(lower, upper, polynomial))
            }
            _ => {
                let (centre, must_halve) = (sample(middle), must_halve && fitted.is_none());
                if is_finite != [false; 2] || centre.log != f64::NEG_INFINITY {
                    self.fit((lower, middle), [ends[0], centre], must_halve, sample)?;
                    self.fit((middle, upper), [centre, ends[1]], must_halve, sample)?;
                }
            }
        }
        Ok(())
    }
}

/// Near the observed estimate, accuracy is relative to the distance from it.
fn least_width(t: f64) -> f64 {
    (1e-7 * t.abs().clamp(1e-7, 1.0)).max(1e3 * f64::EPSILON * t.abs())
}

/// The interpolant, if it is as accurate as the samples allow.
fn interpolate(
    middle: f64,
    half: f64,
    ends: [Sample; 2],
    grid: Grid,
    sample: &impl Fn(f64) -> Sample,
) -> Option<Polynomial> {
    let samples: [Sample; POINTS] = std::array::from_fn(|i| match i {
        0 => ends[0],
        last if last == POINTS - 1 => ends[1],
        _ => sample(middle + half * points()[i]),
    });
    let (polynomial, error) = Polynomial::through(&samples.map(|sample| sample.log));
    let least_noise = |sample: &Sample| sample.noise + 64.0 * f64::EPSILON * sample.log.abs();
    let noise = samples.iter().map(least_noise).fold(f64::INFINITY, f64::min);
    // Rounding `t` moves a steep function.
    let jitter =
        8.0 * f64::EPSILON * (1.0 + middle.abs()) * (ends[1].log - ends[0].log).abs() / half;
    (error <= grid.tolerance() + noise + jitter).then_some(polynomial)
}
