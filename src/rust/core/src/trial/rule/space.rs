//! Dividing the space of noise and estimate into convex cells, each with one decision.
//!
//! A rule is evaluated on a whole cell at once. A comparison that differs within the cell cuts
//! it: evaluation goes on in one part, and the other waits its turn.

use super::form::{Form, Place, Rounded};
use super::Watch;
use crate::error::{Error, Result};
use crate::numerics::polyhedron::{dot, Plane, Polyhedron};
use crate::trial::subgroups::MAX_SUBGROUPS;
use crate::trial::Interim;
use std::cmp::Ordering;

/// The most cells that one look's rule may be evaluated on.
const MAX_CELLS: usize = 20_000;
/// A part of a vector below this share of it is rounding.
const ROUNDING: f64 = 1e-12;

type Noise = [f64; MAX_SUBGROUPS];

/// A subgroup's estimate is its observed value plus `start + rate · t + noise · z`, where `z` is
/// its own standard normal.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub start: f64,
    pub rate: f64,
    pub noise: f64,
}

/// The cells in which all decisions so far are the observed ones.
pub struct Space {
    motions: Vec<Motion>,
    /// Orthonormal directions of noise, added as comparisons come to see them.
    axes: Vec<Noise>,
    cells: Vec<Polyhedron>,
}

impl Space {
    pub fn new(motions: Vec<Motion>) -> Self {
        Self { motions, axes: Vec::new(), cells: vec![Polyhedron::space()] }
    }

    pub fn cells(&self) -> &[Polyhedron] {
        &self.cells
    }

    pub(crate) fn keep_same_decision(&mut self, interim: &Interim, watch: Watch) -> Result<()> {
        let question = interim.look.asking_for(std::slice::from_ref(&interim.decision), watch);
        let mut waiting = std::mem::take(&mut self.cells);
        for _ in 0..MAX_CELLS {
            let Some(shape) = waiting.pop() else { return Ok(()) };
            let mut cell =
                Cell { space: self, interim, shape, waiting: &mut waiting, is_lost: false };
            let holds = question.holds(&mut cell)?;
            let Cell { shape, is_lost, .. } = cell;
            if is_lost {
                return Err(Error::TooManyDirections);
            }
            self.cells.extend(holds.then_some(shape));
        }
        Err(Error::TooIntricate)
    }

    /// The coordinates of `noise` on the axes, unless it needs a third.
    fn locate(&mut self, mut noise: Noise) -> Option<[f64; 2]> {
        let length = dot(&noise, &noise).sqrt();
        let mut coordinates = [0.0; 2];
        for (axis, coordinate) in self.axes.iter().zip(&mut coordinates) {
            *coordinate = dot(axis, &noise);
            noise = std::array::from_fn(|i| noise[i] - *coordinate * axis[i]);
        }
        let rest = dot(&noise, &noise).sqrt();
        if rest > 1e3 * ROUNDING * length {
            *coordinates.get_mut(self.axes.len())? = rest;
            // Once more, as a small remainder is far from orthogonal after rounding.
            for axis in &self.axes {
                let overlap = dot(axis, &noise);
                noise = std::array::from_fn(|i| noise[i] - overlap * axis[i]);
            }
            self.axes.push(noise.map(|x| x / rest));
        }
        Some(coordinates.map(|x| if x.abs() > ROUNDING * length { x } else { 0.0 }))
    }
}

struct Cell<'a, 'b> {
    space: &'a mut Space,
    interim: &'a Interim<'b>,
    shape: Polyhedron,
    waiting: &'a mut Vec<Polyhedron>,
    /// Whether a comparison saw a third direction of noise.
    is_lost: bool,
}

impl Place<MAX_SUBGROUPS> for Cell<'_, '_> {
    fn estimate(&self, subgroup: usize) -> Form<MAX_SUBGROUPS> {
        let mut form = Form::constant(self.interim.estimate[subgroup]);
        form.slopes[subgroup] = Rounded::new(self.interim.response[subgroup]);
        form
    }

    fn sign(&mut self, form: Form<MAX_SUBGROUPS>) -> Ordering {
        let (mut offset, mut rate) = (form.value.snapped(), Rounded::default());
        let mut noise = [0.0; MAX_SUBGROUPS];
        for ((motion, slope), noise) in self.space.motions.iter().zip(form.slopes).zip(&mut noise) {
            offset += slope.snapped() * motion.start;
            rate = rate.plus(slope, motion.rate);
            *noise = slope.snapped() * motion.noise;
        }
        // On the scale of the largest term, so that no square overflows.
        let scale = noise.iter().fold(rate.snapped().abs(), |largest, x| largest.max(x.abs()));
        if scale == 0.0 {
            return form.value.sign();
        }
        let Some([a, b]) = self.space.locate(noise.map(|x| x / scale)) else {
            self.is_lost = true;
            return Ordering::Equal;
        };
        let plane = Plane::new([a, b, rate.snapped() / scale], offset / scale);
        if !self.shape.reaches_into(plane) {
            return Ordering::Less;
        }
        if self.shape.reaches_into(plane.reversed()) {
            self.waiting.push(self.shape.cut(plane.reversed()));
            self.shape = self.shape.cut(plane);
        }
        Ordering::Greater
    }
}
