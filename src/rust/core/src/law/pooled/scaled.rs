//! The careful evaluation of a law, with relative accuracy at any distance and width.
//!
//! A tail is the mean over the truncated `X` of `Q(u)`, with `u = (cut − E[T | X]) / q`.
//! Write `Q(u)` as the step `[u < 0]` plus `± φ(u) M(|u|)`, where `M` is Mills' ratio. The step
//! leaves a truncated normal integral. In the rest, `φ(u)` joins the density of `X` to make one
//! normal curve (that of `X` given `T`), over which `M` varies slowly. Neither part has a sharp
//! feature, and the second never takes away more than half of the first.

use super::Pooled;
use crate::law::family::{Law, Moments, Side, Tail};
use crate::law::truncated::{Slope, Truncated};
use crate::numerics::normal::{mills_ratio, PEAK};
use wide::f64x4;

/// A term below this share of a sum cannot change it.
const NEGLIGIBLE: f64 = 1e-22;

pub struct Scaled<'a> {
    family: &'a Pooled,
    effect: f64,
    stage1: Truncated,
}

impl<'a> Scaled<'a> {
    pub fn new(family: &'a Pooled, effect: f64) -> Self {
        Self { family, effect, stage1: Truncated::new(&family.spans, family.rho * effect, 1.0) }
    }

    pub fn log_density(&self, t: f64) -> f64 {
        let Pooled { rho, q, ref spans, .. } = *self.family;
        let log_height = if q > 0.0 {
            let given_t = Truncated::new(spans, rho * t, q);
            self.log_joint_height(given_t.mode, t) + (PEAK * given_t.area / q).ln()
        } else if spans.iter().any(|span| span.lower <= t && t <= span.upper) {
            self.stage1.log_height(t)
        } else {
            f64::NEG_INFINITY
        };
        log_height - self.stage1.area.ln()
    }

    /// The log chance of both selection and a tail.
    pub fn log_joint_tail(&self, cut: f64, side: Side) -> f64 {
        self.stage1.log_kept() + self.tail(cut, side).log_mass()
    }

    /// `t − E[T | X = x]`.
    fn residual(&self, x: f64, t: f64) -> f64 {
        let Pooled { rho, q, .. } = *self.family;
        t - q * q * self.effect - rho * x
    }

    fn log_joint_height(&self, x: f64, t: f64) -> f64 {
        let u = self.residual(x, t) / self.family.q;
        self.stage1.log_height(x) - 0.5 * u * u
    }

    /// `E[T | X] − E[T]`, counted positive towards `side`, at offsets from the top of `slope`.
    fn drift(&self, slope: &Slope, offset: f64x4, side: Side) -> f64x4 {
        let top = (slope.top - self.stage1.mode) - self.stage1.offset.mean;
        (offset + top) * (side.sign() * self.family.rho)
    }

    /// The integrals of a [`Tail`] that come from the step.
    fn step_part(&self, slope: Slope, side: Side) -> [f64x4; 4] {
        let q = self.family.q;
        let [mut mass, mut first, mut second] = [f64x4::ZERO; 3];
        for (offset, weight) in slope.nodes() {
            let drift = self.drift(&slope, offset, side);
            mass += weight;
            first += weight * drift;
            second += weight * (drift * drift + q * q);
        }
        [mass, first, second, f64x4::ZERO]
    }

    /// The integrals that come from the rest of `Q(u)`, where `u` has the sign `u_sign`.
    fn smooth_part(&self, slope: Slope, cut: f64, side: Side, u_sign: f64) -> [f64x4; 4] {
        let Pooled { rho, q, .. } = *self.family;
        let residual = self.residual(slope.top, cut);
        let cut_distance = side.sign() * (cut - self.moments().mean);
        let [mut mass, mut first, mut second, mut density] = [f64x4::ZERO; 4];
        for (offset, weight) in slope.nodes() {
            let drift = self.drift(&slope, offset, side);
            let u = ((residual - offset * rho) * (1.0 / q)).abs();
            let ratio = f64x4::from(u.to_array().map(mills_ratio)) * u_sign;
            let weight = weight * PEAK;
            mass += weight * ratio;
            first += weight * (ratio * drift + q);
            second += weight * (ratio * (drift * drift + q * q) + (drift + cut_distance) * q);
            density += weight * (1.0 / q);
        }
        [mass, first, second, density]
    }

    /// Calls `visit` on each slope of a tail with its log height and, unless it belongs to the
    /// step, the sign of `u` on it.
    fn for_each_slope(&self, cut: f64, side: Side, mut visit: impl FnMut(Slope, f64, Option<f64>)) {
        let Pooled { rho, q, ref spans, .. } = *self.family;
        let step_at = self.residual(0.0, cut) / rho;
        for span in spans {
            for (part, u_sign) in span.split(step_at).into_iter().zip([side.sign(), -side.sign()]) {
                let Some(part) = part else { continue };
                if u_sign < 0.0 {
                    for slope in part.slopes(self.stage1.centre, 1.0) {
                        visit(slope, self.stage1.log_height(slope.top), None);
                    }
                }
                if q > 0.0 {
                    for slope in part.slopes(rho * cut, q) {
                        visit(slope, self.log_joint_height(slope.top, cut), Some(u_sign));
                    }
                }
            }
        }
    }
}

impl Law for Scaled<'_> {
    fn moments(&self) -> Moments {
        let Pooled { rho, q, .. } = *self.family;
        let offset = self.stage1.offset;
        Moments {
            mean: rho * (self.stage1.mode + offset.mean) + q * q * self.effect,
            variance: rho * rho * offset.variance + q * q,
            third: rho * rho * rho * offset.third,
        }
    }

    fn tail(&self, cut: f64, side: Side) -> Tail {
        let (mut log_scale, mut top_extent) = (f64::NEG_INFINITY, 0.0);
        self.for_each_slope(cut, side, |slope, log_height, _| {
            if log_height > log_scale {
                (log_scale, top_extent) = (log_height, slope.extent());
            }
        });
        let mut sums = [f64x4::ZERO; 4];
        self.for_each_slope(cut, side, |slope, log_height, u_sign| {
            let height = (log_height - log_scale).exp();
            if height * slope.extent() > NEGLIGIBLE * top_extent {
                let part = match u_sign {
                    None => self.step_part(slope, side),
                    Some(u_sign) => self.smooth_part(slope, cut, side, u_sign),
                };
                for (sum, term) in sums.iter_mut().zip(part) {
                    *sum += term * height;
                }
            }
        });
        let [mass, first, second, mut density] =
            sums.map(|sum| sum.reduce_add() / self.stage1.area);
        if self.family.q == 0.0 && mass > 0.0 {
            density = (self.log_density(cut) - log_scale).exp();
        }
        Tail { log_scale, mass, first, second, density }
    }

    fn tail_beyond(&self, distance: f64, side: Side) -> Tail {
        let Pooled { rho, q, ref spans, .. } = *self.family;
        let mean = self.moments().mean;
        if mean.abs() <= 1e3 * distance.max(q) {
            return self.tail(mean + side.sign() * distance, side);
        }
        // The law is too narrow to resolve so far from the origin: move the origin to its mode.
        let Truncated { mode, centre, .. } = self.stage1;
        let spans = spans.iter().map(|span| span.counted_from(mode)).collect();
        let family = Pooled { rho, q, spans, orthant: None };
        let moved = Scaled::new(&family, (centre - mode) / rho);
        moved.tail(moved.moments().mean + side.sign() * distance, side)
    }
}
