//! The standard normal mass of a convex polygon, on the log scale.
//!
//! Between its corners a polygon is a strip in `z₁` that lies above one line and below another.
//! The mass of a strip on one side of a line is a tail of Theorem 1.

use crate::law::pooled::log_strip_mass;
use crate::law::table::Sample;
use crate::law::truncated::{Span, Truncated};
use crate::numerics::polyhedron::Plane;

/// The relative error of a strip's mass, which a difference of two magnifies.
const STRIP_ERROR: f64 = 3e-14;

/// The half-plane `a z₁ + b z₂ + offset > 0`, where `a² + b² = 1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boundary {
    a: f64,
    b: f64,
    offset: f64,
}

impl Boundary {
    /// The section of `plane` at `t`.
    pub fn new(plane: &Plane, t: f64) -> Self {
        let [a, b, rate] = plane.normal;
        let length = (a * a + b * b).sqrt();
        Self { a: a / length, b: b / length, offset: (plane.offset + rate * t) / length }
    }

    fn z2_at(&self, z1: f64) -> f64 {
        -(self.offset + self.a * z1) / self.b
    }

    /// The log mass of the strip inside the boundary, or with `side` −1 outside it.
    fn log_mass(&self, (lower, upper): (f64, f64), side: f64) -> f64 {
        let strip = if side * self.a < 0.0 { (-upper, -lower) } else { (lower, upper) };
        log_strip_mass(Span::new(strip), self.a.abs(), self.b.abs(), -side * self.offset)
    }
}

impl std::iter::Sum for Sample {
    fn sum<I: Iterator<Item = Self>>(samples: I) -> Self {
        let add = |total: Self, next: Self| {
            let (large, small) = if total.log < next.log { (next, total) } else { (total, next) };
            let share = (small.log - large.log).exp();
            let noise = (large.noise + share * small.noise) / (1.0 + share);
            Self { log: large.log + share.ln_1p(), noise }
        };
        let with_mass = samples.filter(|sample| sample.log != f64::NEG_INFINITY);
        with_mass.reduce(add).unwrap_or(NOTHING)
    }
}

const NOTHING: Sample = Sample { log: f64::NEG_INFINITY, noise: 0.0 };

pub fn log_mass(boundaries: &[Boundary]) -> Sample {
    let (mut lower, mut upper) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut corners = Vec::new();
    for (i, one) in boundaries.iter().enumerate() {
        if one.b != 0.0 {
            let sloping = boundaries[..i].iter().filter(|other| other.b != 0.0);
            corners.extend(sloping.filter_map(|other| {
                let determinant = one.a * other.b - one.b * other.a;
                (determinant.abs() > 1e-13)
                    .then(|| (one.b * other.offset - other.b * one.offset) / determinant)
            }));
        } else if one.a > 0.0 {
            lower = lower.max(-one.offset);
        } else {
            upper = upper.min(one.offset);
        }
    }
    if lower >= upper {
        return NOTHING;
    }
    corners.retain(|&z1| lower < z1 && z1 < upper);
    corners.extend([lower, upper]);
    corners.sort_unstable_by(f64::total_cmp);
    corners.dedup();
    corners.windows(2).map(|ends| strip_mass((ends[0], ends[1]), boundaries)).sum()
}

/// No two boundaries cross within the strip.
fn strip_mass(strip: (f64, f64), boundaries: &[Boundary]) -> Sample {
    let (lower, upper) = strip;
    let margin = ((upper - lower) / 2.0).min(1.0 + lower.abs().min(upper.abs()));
    let z1 = if margin.is_finite() { 0.0_f64.max(lower + margin).min(upper - margin) } else { 0.0 };
    let by_height = |a: &&Boundary, b: &&Boundary| a.z2_at(z1).total_cmp(&b.z2_at(z1));
    let floor = boundaries.iter().filter(|boundary| boundary.b > 0.0).max_by(by_height);
    let ceiling = boundaries.iter().filter(|boundary| boundary.b < 0.0).min_by(by_height);
    let ends_error = 4.0 * f64::EPSILON * (1.0 + z1.abs()) / (upper - lower);
    let (log, noise) = match (floor, ceiling) {
        (None, None) => (Truncated::log_chance(&[Span::new(strip)], 0.0, 1.0), 0.0),
        (Some(only), None) | (None, Some(only)) => (only.log_mass(strip, 1.0), 0.0),
        (Some(floor), Some(ceiling)) if floor.z2_at(z1) < ceiling.z2_at(z1) => {
            // The smaller of the two tails cancels less.
            let (above, below) = (floor.log_mass(strip, 1.0), ceiling.log_mass(strip, 1.0));
            let (whole, other) = if above < below { (above, ceiling) } else { (below, floor) };
            let share = (-(other.log_mass(strip, -1.0) - whole).exp_m1()).max(0.0);
            (whole + share.ln(), STRIP_ERROR * (1.0 + 0.1 * whole.abs()) / share)
        }
        _ => return NOTHING,
    };
    Sample { log, noise: noise + ends_error }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    fn boundary(angle: f64, offset: f64) -> Boundary {
        Boundary { a: angle.cos(), b: angle.sin(), offset }
    }

    #[test]
    fn a_wedge_at_the_centre_has_its_share_of_the_circle() {
        for (first, second) in [(0.0, 1.0), (0.3, 2.9), (2.0, 4.0), (-2.0, -1.999)] {
            let mass = log_mass(&[boundary(first, 0.0), boundary(second, 0.0)]).log.exp();
            assert!((mass / ((PI - (second - first)) / (2.0 * PI)) - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_remote_rectangle_has_the_same_mass_at_every_angle() {
        let (along, across) = ((30.0, 30.5), (-45.0, -12.0));
        let side = |bounds| Truncated::log_chance(&[Span::new(bounds)], 0.0, 1.0);
        for angle in (0..40).map(|i| f64::from(i) * 0.17) {
            let sides = [(0.0, -along.0), (1.0, along.1), (0.5, -across.0), (1.5, across.1)];
            let rectangle = sides.map(|(turn, offset)| boundary(angle + turn * PI, offset));
            assert!(
                (log_mass(&rectangle).log - side(along) - side(across)).abs() < 1e-10,
                "{angle}"
            );
        }
    }
}
