//! The logarithm of a weight, as polynomials on panels.
//!
//! A weight falls like a normal tail, so its logarithm is nearly a parabola there. Few panels then
//! reach any depth with the same relative accuracy.

mod build;
mod integral;

pub use build::{Feature, Sample};
pub use integral::{Integral, Kernel};

use crate::numerics::polynomial::Polynomial;

/// How finely to tabulate and integrate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grid {
    /// Half the digits.
    Coarse,
    Standard,
    /// Twice the panels, nodes and range: a check on the standard grid.
    Fine,
}

impl Grid {
    /// How far ranges reach, as a multiple of the standard grid's.
    pub fn fineness(self) -> f64 {
        match self {
            Self::Coarse => 0.7,
            Self::Standard => 1.0,
            Self::Fine => 2.0,
        }
    }

    /// How far down integrals follow a curve, likewise.
    pub fn depth(self) -> f64 {
        if self == Self::Coarse {
            0.6
        } else {
            self.fineness()
        }
    }

    /// How wide panels start, likewise.
    fn roominess(self) -> f64 {
        if self == Self::Coarse {
            1.25
        } else {
            1.0
        }
    }

    /// The size allowed for a panel's last terms. The error that remains is well below it.
    fn tolerance(self) -> f64 {
        if self == Self::Coarse {
            3e-6
        } else {
            1e-8
        }
    }
}

#[derive(Clone, Debug)]
struct Panel {
    lower: f64,
    upper: f64,
    /// The log weight at both ends.
    ends: [f64; 2],
    /// Its greatest value.
    top: f64,
    /// The log of the width, if that is below one.
    log_narrowness: f64,
    /// The least and greatest second derivative.
    curvature: (f64, f64),
    middle: f64,
    per_half_width: f64,
    value: Polynomial,
    slope: Polynomial,
}

impl Panel {
    fn new(lower: f64, upper: f64, value: Polynomial) -> Self {
        let per_half_width = 2.0 / (upper - lower);
        let slope = value.derivative();
        let (least, greatest) = slope.derivative().range();
        let squared = per_half_width * per_half_width;
        Self {
            lower,
            upper,
            ends: [value.at(-1.0), value.at(1.0)],
            // Between the points of its range a polynomial can rise by this much.
            top: (value.range().1 + 0.01 * (-least).max(0.0)).min(0.0),
            log_narrowness: (upper - lower).ln().min(0.0),
            curvature: (least * squared, greatest * squared),
            middle: lower / 2.0 + upper / 2.0,
            per_half_width,
            value,
            slope,
        }
    }

    #[inline(always)]
    fn value_at(&self, t: f64) -> f64 {
        self.value.at((t - self.middle) * self.per_half_width)
    }

    #[inline(always)]
    fn slope_at(&self, t: f64) -> f64 {
        self.slope.at((t - self.middle) * self.per_half_width) * self.per_half_width
    }
}

/// Panels in increasing order. The weight is zero outside them.
#[derive(Clone, Debug)]
pub struct Table {
    panels: Vec<Panel>,
    grid: Grid,
}

impl Table {
    pub fn new(grid: Grid) -> Self {
        Self { panels: Vec::new(), grid }
    }

    fn panel_at(&self, t: f64) -> Option<&Panel> {
        let index = self.panels.partition_point(|panel| panel.upper < t);
        self.panels.get(index).filter(|panel| panel.lower <= t)
    }

    /// `log g(t)`.
    pub fn value_at(&self, t: f64) -> f64 {
        self.panel_at(t).map_or(f64::NEG_INFINITY, |panel| panel.value_at(t))
    }

    /// The derivative of `log g`, where the table has it.
    pub fn slope_at(&self, t: f64) -> Option<f64> {
        self.panel_at(t).map(|panel| panel.slope_at(t))
    }

    /// The tabulated point that is closest to `t`.
    pub fn nearest(&self, t: f64) -> f64 {
        super::windows::closest(t, self.panels.iter().map(|panel| (panel.lower, panel.upper)))
    }
}
