//! The closed inverse normal test (Bauer and Köhne; Lehmacher and Wassmer; Posch and others).
//!
//! Each set of claims gets a z from each stage alone, and these are added with weights that the
//! planned sizes fix. So its level holds whatever is done between the stages. A population is
//! claimed once every set that holds it has crossed a boundary.

mod intersection;
mod record;
mod windows;

pub use intersection::{Increment, Intersection};
pub use record::{Inversion, Record};

use super::claims::{Claims, Standing, MAX_CLAIMS};
use crate::error::{require, Result};

/// How a closed test combines its claims and its stages.
#[derive(Clone, Debug)]
pub struct Closed {
    intersection: Intersection,
    /// The root of each stage's planned size.
    weights: Vec<f64>,
    /// The root of their sum up to each look.
    norms: Vec<f64>,
    count: usize,
}

impl Closed {
    /// For `count` claims, and these planned sizes of the stages.
    pub fn new(intersection: Intersection, count: usize, stage_sizes: &[f64]) -> Result<Self> {
        let most = if intersection == Intersection::Dunnett { 2 } else { MAX_CLAIMS };
        let are_positive = stage_sizes.iter().all(|&size| size > 0.0 && size.is_finite());
        require((1..=most).contains(&count) && are_positive, "closed test")?;
        let root_of_sum = |look: usize| stage_sizes[..=look].iter().sum::<f64>().sqrt();
        Ok(Self {
            intersection,
            weights: stage_sizes.iter().map(|size| size.sqrt()).collect(),
            norms: (0..stage_sizes.len()).map(root_of_sum).collect(),
            count,
        })
    }

    pub(super) fn fits(&self, claims: usize, looks: usize) -> bool {
        (self.count, self.weights.len()) == (claims, looks)
    }

    /// Adds a stage, and the claims that follow. Only an enrolled population can be claimed.
    pub(super) fn advance(&self, look: usize, boundary: f64, stage: &Increment, to: &mut Standing) {
        to.sums.resize(1 << self.count, 0.0);
        let (tests, mut open) = (stage.against(|_| 0.0), 0);
        for (set, sum) in Claims::subsets(self.count).zip(&mut to.sums) {
            if set.0 & stage.enrolled.0 == 0 || *sum == f64::INFINITY {
                continue;
            }
            *sum += self.weights[look] * tests.joint(set, self.intersection);
            if *sum / self.norms[look] / boundary > 1.0 {
                *sum = f64::INFINITY;
            } else {
                open |= set.0;
            }
        }
        to.claimed.0 |= stage.enrolled.0 & !open;
    }
}
