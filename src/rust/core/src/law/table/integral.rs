//! Integrals of a tabulated weight against a normal curve, with relative accuracy in any tail.
//!
//! The integrand's logarithm lies between two parabolas on each panel. They tell which stretch
//! matters, and how many nodes it needs.

use super::{Grid, Panel, Table};
use crate::numerics::exponential::exp2;
use crate::numerics::quadrature::{gauss_legendre, MAX_VECTORS};
use std::f64::consts::LOG2_E;
use wide::f64x4;

/// Each panel's integrand is followed until it has fallen by `exp(-DEPTH)`.
const DEPTH: f64 = 23.0;

/// Sums are rescaled only for a term this far above their scale, on the log scale.
const HEADROOM: f64 = 100.0;

/// A normal curve, scaled to height one at `anchor` so that a remote centre costs no digits.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    centre: f64,
    precision: f64,
    anchor: f64,
}

impl Kernel {
    pub fn new(centre: f64, sd: f64, anchor: f64) -> Self {
        Self { centre, precision: 1.0 / (sd * sd), anchor }
    }

    #[inline(always)]
    pub fn log_height(&self, t: f64) -> f64 {
        (t - self.anchor)
            * ((t - self.centre) + (self.anchor - self.centre))
            * (-0.5 * self.precision)
    }

    #[inline(always)]
    fn log_heights(&self, t: f64x4) -> f64x4 {
        (t - self.anchor)
            * ((t - self.centre) + (self.anchor - self.centre))
            * (-0.5 * self.precision)
    }
}

/// The integrals of the first `N` powers of the distance from a point, in units of
/// `exp(log_scale)`.
#[derive(Clone, Copy, Debug)]
pub struct Integral<const N: usize> {
    pub log_scale: f64,
    pub powers: [f64; N],
}

impl<const N: usize> Integral<N> {
    pub fn log_mass(&self) -> f64 {
        self.log_scale + self.powers[0].ln()
    }
}

impl Table {
    /// Integrates from `from` to `to`, with powers of the distance from `about`.
    #[inline]
    pub fn integrate<const N: usize>(
        &self,
        kernel: Kernel,
        (from, to): (f64, f64),
        about: f64,
    ) -> Integral<N> {
        let first = self.panels.partition_point(|panel| panel.upper <= from);
        let count = self.panels[first..].partition_point(|panel| panel.lower < to);
        let panels = &self.panels[first..first + count];
        let part = |panel: &Panel| (panel.lower.max(from), panel.upper.min(to));

        // Any value of the integrand is a floor under its peak.
        let mut peak = f64::NEG_INFINITY;
        for panel in panels {
            let (lower, upper) = part(panel);
            let t = kernel.centre.max(lower).min(upper);
            let value = match t {
                t if t == panel.lower => panel.ends[0],
                t if t == panel.upper => panel.ends[1],
                t => panel.value_at(t),
            };
            peak = peak.max(value + kernel.log_height(t) + panel.log_narrowness);
        }
        // A trace of mass far away can still move the moments of a narrow law.
        let depth = DEPTH * self.grid.depth() * if N > 1 { 2.0 } else { 1.0 };
        let mut sum = Sum {
            kernel,
            about,
            grid: self.grid,
            log_scale: f64::NEG_INFINITY,
            powers: [f64x4::ZERO; N],
        };
        for panel in panels {
            let (lower, upper) = part(panel);
            let t = kernel.centre.max(lower).min(upper);
            if lower < upper && panel.top + kernel.log_height(t) > peak - depth {
                sum.add(panel, (lower, upper), peak - depth);
            }
        }
        Integral { log_scale: sum.log_scale, powers: sum.powers.map(f64x4::reduce_add) }
    }
}

struct Sum<const N: usize> {
    kernel: Kernel,
    about: f64,
    grid: Grid,
    log_scale: f64,
    powers: [f64x4; N],
}

impl<const N: usize> Sum<N> {
    /// How far a panel's integrand is followed. An error in a narrow law's moments or tails moves
    /// the effect many times as far, so only smoothing may stop short of the standard depth.
    fn depth(&self) -> f64 {
        DEPTH * if N > 1 { self.grid.depth().max(1.0) } else { self.grid.depth() }
    }

    /// Adds the part of a stretch of `panel` where the log integrand is above `floor`.
    fn add(&mut self, panel: &Panel, (lower, upper): (f64, f64), floor: f64) {
        let Kernel { centre, precision, .. } = self.kernel;
        let (most_bent, least_bent) =
            (precision - panel.curvature.0, precision - panel.curvature.1);
        let slope_at = |t: f64| panel.slope_at(t) + (centre - t) * precision;

        // One Newton step comes close enough to the top for the parabolas to be tight.
        let start = centre.max(lower).min(upper);
        let bend = (0.5 * (most_bent + least_bent)).max(precision);
        let t = (start + slope_at(start) / bend).max(lower).min(upper);
        let (value, slope) = (panel.value_at(t) + self.kernel.log_height(t), slope_at(t));

        let depth = self.depth();
        let floor = floor.max(value - depth);
        let Some((back, ahead)) = above(value - floor, slope, least_bent, (lower - t, upper - t))
        else {
            return;
        };
        let (from, to) = ((t + back).max(lower), (t + ahead).min(upper));
        let (middle, half) = (from / 2.0 + to / 2.0, (to - from) / 2.0);

        // What Gauss-Legendre needs for a curve that tilts and bends so much, found by experiment.
        let tilt = (slope - bend * (middle - t)).abs() * half;
        let bow = 0.5 * most_bent.abs().max(least_bent.abs()) * half * half;
        let rise = (slope * back).max(slope * ahead);
        let rise =
            if least_bent > 0.0 { rise.min(0.5 * slope * slope / least_bent) } else { rise + bow };
        let digits = (value + rise - floor).clamp(0.0, depth);
        let nodes = 3.0 + 0.15 * digits + (digits * (bow + 0.5 * tilt)).sqrt();
        let vectors = (nodes / 4.0) as usize + 1;
        if vectors <= MAX_VECTORS || !(from < middle && middle < to) {
            self.add_nodes(panel, (from, to), vectors.min(MAX_VECTORS), value + rise);
        } else {
            self.add(panel, (from, middle), floor);
            self.add(panel, (middle, to), floor);
        }
    }

    /// `top` is about the greatest value of the log integrand.
    #[inline(always)]
    fn add_nodes(&mut self, panel: &Panel, (from, to): (f64, f64), vectors: usize, top: f64) {
        if top > self.log_scale + HEADROOM {
            let shrink = (self.log_scale - top).exp();
            self.powers = self.powers.map(|power| power * shrink);
            self.log_scale = top;
        }
        for nodes in gauss_legendre(vectors) {
            let offset = nodes.at * (to - from);
            let t = offset + from;
            let log = panel.value.at_four((t - panel.middle) * panel.per_half_width)
                + self.kernel.log_heights(t);
            let mut term = exp2((log - self.log_scale) * LOG2_E) * nodes.weight * (to - from);
            for power in &mut self.powers {
                *power += term;
                term *= offset + (from - self.about);
            }
        }
    }
}

/// The stretch of `within` on which `height + slope x − bend x² / 2` can be positive.
#[inline(always)]
fn above(height: f64, slope: f64, bend: f64, within: (f64, f64)) -> Option<(f64, f64)> {
    let (back, ahead) = within;
    let at = |x: f64| height + x * (slope - 0.5 * bend * x);
    if bend <= 0.0 {
        return (at(back) > 0.0 || at(ahead) > 0.0).then_some(within);
    }
    let discriminant = slope * slope + 2.0 * bend * height;
    if discriminant <= 0.0 {
        return None;
    }
    let sum = slope + discriminant.sqrt().copysign(slope);
    let (near, far) = (-2.0 * height / sum, sum / bend);
    let (back, ahead) = (back.max(near.min(far)), ahead.min(near.max(far)));
    (back < ahead).then_some((back, ahead))
}
