//! Cumulative conditioning: the region of the last interim estimates that gave the decisions.
//!
//! `T = w · m` for the last cumulative estimates `m`, which move with it along `w se² / se_T²`.
//! The last interim estimates are `m` plus noise, and earlier ones keep their distance from those.

use super::rule::{Motion, Space};
use super::subgroups::Weights;
use super::Trial;
use crate::error::{require, Result};
use crate::law::region::weight_of;
use crate::law::Path;
use crate::solve::inference::Inference;

impl Trial<'_> {
    pub(super) fn cumulative(&self, weights: &Weights, path: Path) -> Result<Inference> {
        require(!self.interims.is_empty(), "looks")?;
        let (last, interim) = (self.looks.last(), self.looks.cumulative(self.interims.len() - 1));
        let (estimate, se) = (weights.apply(last.estimate), weights.se(last.se));
        let motion = |i: usize| Motion {
            start: last.estimate[i] - interim.estimate[i],
            rate: 0.0,
            noise: interim.se[i] * (1.0 - (last.se[i] / interim.se[i]).powi(2)).max(0.0).sqrt(),
        };
        let mut motions: Vec<_> = (0..last.se.len()).map(motion).collect();
        for &(i, weight) in &weights.0 {
            motions[i].rate = weight * last.se[i] * (last.se[i] / se);
        }
        let mut space = Space::new(motions);
        for (look, interim) in self.interims.iter().enumerate() {
            require(!self.turns_on_closed_test(look), "conditioning for a closed test")?;
            space.keep_same_decision(interim, self.watch(look))?;
        }
        Inference::new(estimate, se, weight_of(space.cells())?, path)
    }
}
