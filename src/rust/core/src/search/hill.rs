//! A place among the effects, from which a search can climb.

use super::tree::Plane;
use super::{dot, moved, Point, MAX_SUBGROUPS};
use crate::numerics::random::Stream;

/// A point, and the orthonormal directions in which it may move. A false claim is likeliest where
/// some populations' effects are exactly zero, so a hill may be held there.
#[derive(Clone, Debug)]
pub struct Hill {
    pub point: Point,
    pub axes: Vec<Point>,
}

impl Hill {
    pub const ORIGIN: Self = Self { point: [0.0; MAX_SUBGROUPS], axes: Vec::new() };

    /// At no effect, and free to move in every subgroup's.
    pub fn free(count: usize) -> Self {
        let axes = (0..count).map(|axis| std::array::from_fn(|i| f64::from(u8::from(i == axis))));
        Self { axes: axes.collect(), ..Self::ORIGIN }
    }

    /// Moves onto the plane if it can, and stays there.
    pub fn hold_to(&mut self, plane: &Plane) {
        let along = |sum: Point, axis: &Point| moved(&sum, dot(axis, &plane.slopes), axis);
        let Some(normal) = unit(&self.axes.iter().fold([0.0; MAX_SUBGROUPS], along)) else {
            return;
        };
        self.point =
            moved(&self.point, -plane.at(&self.point) / dot(&normal, &plane.slopes), &normal);
        let mut kept = vec![normal];
        for axis in &self.axes {
            let rest =
                kept.iter().fold(*axis, |rest, other| moved(&rest, -dot(&rest, other), other));
            kept.extend(unit(&rest));
        }
        self.axes = kept.split_off(1);
    }

    pub fn jitter(&mut self, spread: f64, stream: &mut Stream) {
        for axis in &self.axes {
            self.point = moved(&self.point, spread * stream.normal(), axis);
        }
    }
}

pub fn unit(vector: &Point) -> Option<Point> {
    let length = dot(vector, vector).sqrt();
    (length > 1e-6).then(|| vector.map(|x| x / length))
}
