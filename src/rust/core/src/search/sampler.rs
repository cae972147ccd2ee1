//! Errors drawn towards where events happen, and the weights that undo that.
//!
//! Every event needs a large error in the selected population. So each trial's errors are shifted
//! to give one in some population at some look, or are left as they are. This makes a rare event
//! as easy to measure as a common one.

use super::tree::{gain, z_form};
use super::{dot, moved, Event, Point, Problem, MAX_SUBGROUPS};
use crate::error::Result;
use crate::numerics::random::Stream;
use crate::trial::rule::Decision;
use crate::trial::subgroups::SubgroupSet;

/// The share of trials without a shift, which bounds every weight by its inverse.
const UNSHIFTED: f64 = 0.1;

#[derive(Clone, Debug)]
struct Shift {
    /// For each stage up to the look.
    means: Vec<Point>,
    length: f64,
    share: f64,
}

#[derive(Clone, Debug)]
pub struct Sampler {
    shifts: Vec<Shift>,
    count: usize,
    looks: usize,
}

impl Sampler {
    pub fn new(problem: &Problem) -> Result<Self> {
        let signs: &[f64] = match problem.event {
            Event::FalseClaim | Event::Overstates => &[1.0],
            Event::Understates => &[-1.0],
            Event::Errs => &[1.0, -1.0],
        };
        // A rule's own boundaries are not known here, but are seldom far from two.
        let is_unknown =
            problem.event == Event::FalseClaim && problem.design.test.efficacy.is_empty();
        let length = |look| if is_unknown { 2.2 } else { problem.constant() * problem.shape(look) };
        let last = problem.looks() - 1;
        let least = (0..=last).min_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(last);
        let mut looks = vec![0, last / 2, last, least];
        looks.sort_unstable();
        looks.dedup();
        let mut shifts = Vec::new();
        for look in looks {
            let share = (0.5 * (length(least).powi(2) - length(look).powi(2))).exp();
            for &population in problem.populations.iter().filter(|_| share > 0.05) {
                let direction = error_direction(problem, population, look)?;
                shifts.extend(signs.iter().map(|sign| {
                    Shift {
                        means: direction
                            .iter()
                            .map(|stage| stage.map(|x| sign * length(look) * x))
                            .collect(),
                        length: length(look),
                        share,
                    }
                }));
            }
        }
        let total: f64 = shifts.iter().map(|shift| shift.share).sum();
        shifts.iter_mut().for_each(|shift| shift.share *= (1.0 - UNSHIFTED) / total);
        Ok(Self { shifts, count: problem.count(), looks: problem.looks() })
    }

    /// The numbers for the trials from `first` on.
    pub fn stream(&self, seed: u64, first: u64) -> Stream {
        Stream::new(seed, first * (1 + self.count * self.looks) as u64)
    }

    #[inline]
    pub fn draw(&self, stream: &mut Stream, errors: &mut [Point]) {
        for stage in errors.iter_mut() {
            stage[..self.count].fill_with(|| stream.normal());
        }
        let mut rest = stream.uniform();
        let is_chosen = |shift: &&Shift| {
            rest -= shift.share;
            rest < 0.0
        };
        if let Some(shift) = self.shifts.iter().find(is_chosen) {
            errors
                .iter_mut()
                .zip(&shift.means)
                .for_each(|(error, mean)| *error = moved(error, 1.0, mean));
        }
    }

    /// The true density of these errors, over that from which they were drawn.
    pub fn weight(&self, errors: &[Point]) -> f64 {
        let ratio = |shift: &Shift| {
            let along: f64 =
                shift.means.iter().zip(errors).map(|(mean, error)| dot(mean, error)).sum();
            shift.share * (along - 0.5 * shift.length * shift.length).exp()
        };
        1.0 / (UNSHIFTED + self.shifts.iter().map(ratio).sum::<f64>())
    }
}

/// The unit vector along which a population's error at a look grows, if it is selected at once.
fn error_direction(problem: &Problem, population: SubgroupSet, look: usize) -> Result<Vec<Point>> {
    let stage_gain = |stage: usize| {
        let selected = if stage == 0 { problem.design.subgroups.all() } else { population };
        gain(problem, stage, Decision::keeping(selected))
    };
    let gains: Vec<Point> = (0..=look).map(stage_gain).collect::<Result<_>>()?;
    let information = gains.iter().fold([0.0; MAX_SUBGROUPS], |sum, gain| moved(&sum, 1.0, gain));
    let z = z_form(problem, population, &information)?;
    let part = |gain: &Point, i: usize| {
        if z[i] > 0.0 {
            z[i] * gain[i].sqrt() / information[i]
        } else {
            0.0
        }
    };
    Ok(gains.iter().map(|gain| std::array::from_fn(|i| part(gain, i))).collect())
}
