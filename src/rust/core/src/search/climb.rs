//! The course of a search: screen many starts, climb the best, and measure the top afresh.
//!
//! The surface has several hills, and they move with the constant. So all is repeated until the
//! constant that the hills need is the one at which they were found.

use super::hill::{unit, Hill};
use super::{dot, moved, Batch, BatchSums, Found, Goal, Point, Problem};
use crate::numerics::normal::{density, upper_quantile};
use std::ops::Range;

const SEARCH_SEED: u64 = 1;
const FRESH_SEED: u64 = 2;
const MAX_ROUNDS: usize = 20;
const MAX_MOVES: usize = 100;
const MAX_MEASURES: usize = 5;
/// The most trials on which a last value is measured.
const MAX_TRIALS: u64 = 8_000_000;
/// A constant that moves by less than this share has held.
const STEADY: f64 = 0.03;

/// Why a search stops short.
pub enum Halt {
    Needs(Batch),
    Unsettled,
}

type Step<T> = Result<T, Halt>;

#[derive(Clone, Copy)]
struct Chance {
    value: f64,
    se: f64,
}

impl Chance {
    fn new([sum, squares]: [f64; 2], trials: u64) -> Self {
        let (value, trials) = (sum / trials as f64, trials as f64);
        Self { value, se: ((squares / trials - value * value).max(0.0) / trials).sqrt() }
    }

    /// On this scale a chance is nearly linear in the constant.
    fn z(self) -> f64 {
        upper_quantile(self.value.clamp(1e-300, 0.999))
    }
}

pub struct Climber<'a> {
    problem: &'a Problem,
    starts: &'a [Hill],
    recorded: std::slice::Iter<'a, BatchSums>,
    constant: f64,
}

impl<'a> Climber<'a> {
    pub fn new(problem: &'a Problem, starts: &'a [Hill], recorded: &'a [BatchSums]) -> Self {
        Self { problem, starts, recorded: recorded.iter(), constant: problem.constant() }
    }

    pub fn find(mut self) -> Step<Found> {
        if !self.problem.known_effects.is_empty() {
            return self.measure(self.starts, 4000)?.ok_or(Halt::Unsettled);
        }
        // More subgroups have more ways to err, which makes each trial say less.
        let effort = self.problem.count().max(2) as u64 - 1;
        let sizes = &self.problem.design.stage_sizes;
        let narrowest = (sizes[0] / sizes.iter().sum::<f64>()).sqrt().max(0.1);
        let mut hills = Vec::new();
        for round in 1..=MAX_ROUNDS {
            let starts = [self.starts, &hills].concat();
            let starts = self.best(starts, 1000, self.starts.len() / 6 + 12, 0.0)?;
            hills = self.best(starts, 6000 * effort, 12, 0.8)?;
            if !self.holds(&hills, 6000 * effort, 2.0 * STEADY)? {
                continue;
            }
            self.climb(&mut hills, 6000 * effort, 1.0, 0.4 * narrowest)?;
            hills = self.best(hills, 30_000 * effort, 4, 0.4)?;
            if !self.holds(&hills, 30_000 * effort, STEADY)? {
                continue;
            }
            self.climb(&mut hills, 60_000 * effort, 0.4 * narrowest, 0.15 * narrowest)?;
            if let Some(found) = self.settle(&hills, STEADY * round as f64)? {
                return Ok(found);
            }
        }
        Err(Halt::Unsettled)
    }

    fn sums(
        &mut self,
        probes: Vec<(Point, f64)>,
        seed: u64,
        trials: Range<u64>,
    ) -> Step<&'a [[f64; 2]]> {
        if probes.is_empty() {
            return Ok(&[]);
        }
        self.recorded.next().map(|sums| &sums.0[..]).ok_or(Halt::Needs(Batch {
            probes,
            seed,
            trials,
        }))
    }

    fn chances(&mut self, points: impl Iterator<Item = Point>, trials: u64) -> Step<Vec<f64>> {
        let probes = points.map(|point| (point, self.constant)).collect();
        Ok(self
            .sums(probes, SEARCH_SEED, 0..trials)?
            .iter()
            .map(|sums| sums[0] / trials as f64)
            .collect())
    }

    /// Up to `count` of the highest hills, no two of which are within `distance`. No effect at all
    /// is so often the worst case that it always stays.
    fn best(
        &mut self,
        mut hills: Vec<Hill>,
        trials: u64,
        count: usize,
        distance: f64,
    ) -> Step<Vec<Hill>> {
        hills.retain(|hill| !hill.axes.is_empty());
        let chances = self.chances(hills.iter().map(|hill| hill.point), trials)?;
        let mut ranked: Vec<_> = chances.into_iter().zip(hills).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Far out, the surface is flat.
        ranked.dedup_by_key(|(chance, _)| *chance);
        let (top, mut kept) = (ranked.first().map_or(0.0, |best| best.0), Vec::<Hill>::new());
        // What is lower by more than noise, and than any climb is likely to gain, is out.
        let floor = top * (1.0 - 30.0 / (trials as f64).sqrt());
        for (_, hill) in ranked.into_iter().filter(|(chance, _)| *chance >= floor) {
            let is_apart = |other: &Hill| {
                let gap = moved(&hill.point, -1.0, &other.point);
                dot(&gap, &gap) >= distance * distance
            };
            if kept.len() < count && kept.iter().all(is_apart) {
                kept.push(hill);
            }
        }
        kept.push(Hill::ORIGIN);
        Ok(kept)
    }

    /// Moves each hill to the best of its neighbours, with ever shorter steps.
    fn climb(
        &mut self,
        hills: &mut [Hill],
        trials: u64,
        first_step: f64,
        last_step: f64,
    ) -> Step<()> {
        let heights = self.chances(hills.iter().map(|hill| hill.point), trials)?;
        let mut climbing: Vec<_> = hills
            .iter_mut()
            .zip(heights)
            .map(|(hill, height)| (hill, height, first_step))
            .collect();
        for _ in 0..MAX_MOVES {
            climbing.retain(|(hill, _, step)| !hill.axes.is_empty() && *step >= last_step);
            if climbing.is_empty() {
                return Ok(());
            }
            let around: Vec<_> =
                climbing.iter().map(|(hill, _, step)| neighbours(hill, *step)).collect();
            let mut chances = self.chances(around.iter().flatten().copied(), trials)?.into_iter();
            let around: Vec<Vec<_>> = around
                .into_iter()
                .map(|points| points.into_iter().zip(&mut chances).collect())
                .collect();
            let uphill: Vec<_> = climbing
                .iter()
                .zip(&around)
                .map(|((hill, _, step), around)| uphill(hill, *step, around))
                .collect();
            let uphill = uphill.iter().copied().zip(self.chances(uphill.iter().copied(), trials)?);
            for (((hill, height, step), around), uphill) in
                climbing.iter_mut().zip(around).zip(uphill)
            {
                let best = around.into_iter().fold(uphill, |a, b| if b.1 > a.1 { b } else { a });
                // A gain that is mostly noise is taken, but earns no further step of that length.
                if best.1 <= *height * (1.0 + 1.0 / (trials as f64).sqrt()) {
                    *step /= 2.0;
                }
                if best.1 > *height {
                    (hill.point, *height) = best;
                }
            }
        }
        Err(Halt::Unsettled)
    }

    /// Each hill's chance as a z value, and the slope of that in the constant.
    fn lines(&mut self, hills: &[Hill], trials: u64) -> Step<Vec<(f64, f64)>> {
        let constants = [0.97, 1.03].map(|factor| factor * self.constant);
        let probes = hills.iter().flat_map(|hill| constants.map(|constant| (hill.point, constant)));
        let usual = self.problem.least_shape();
        let line = |pair: &[[f64; 2]]| {
            let [low, high] = [pair[0], pair[1]].map(|sums| Chance::new(sums, trials).z());
            ((low + high) / 2.0, ((high - low) / (constants[1] - constants[0])).max(0.1 * usual))
        };
        Ok(self.sums(probes.collect(), SEARCH_SEED, 0..trials)?.chunks(2).map(line).collect())
    }

    /// Moves the constant to what the hills need, and says whether that was within `share` of it.
    fn holds(&mut self, hills: &[Hill], trials: u64, share: f64) -> Step<bool> {
        let Goal::Constant { chance, .. } = self.problem.goal else { return Ok(true) };
        let lines = self.lines(hills, trials)?;
        let changes = lines.iter().map(|(z, slope)| (upper_quantile(chance) - z) / slope);
        Ok(self.move_constant(changes.fold(f64::NEG_INFINITY, f64::max), share))
    }

    fn move_constant(&mut self, change: f64, share: f64) -> bool {
        let Goal::Constant { floor, .. } = self.problem.goal else { return true };
        let before = self.constant;
        self.constant = (before + change.clamp(-0.5 * before, before)).max(floor);
        self.is_within(share, before)
    }

    /// A boundary near zero is known no better than one at 1.
    fn is_within(&self, share: f64, of: f64) -> bool {
        (self.constant - of).abs() < share * of.max(1.0 / self.problem.least_shape())
    }

    /// Measures again while the constant stays within `share` of where the hills were climbed. The
    /// search's own errors are fewer, and a new round would only take it back there.
    fn settle(&mut self, hills: &[Hill], share: f64) -> Step<Option<Found>> {
        let climbed_at = self.constant;
        for _ in 0..MAX_MEASURES {
            let found = self.measure(hills, 100_000)?;
            if found.is_some() || !self.is_within(share, climbed_at) {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The highest of the hills on fresh errors, unless it needs quite another constant.
    fn measure(&mut self, hills: &[Hill], least_trials: u64) -> Step<Option<Found>> {
        let (hill, chance) = self.highest(hills, least_trials)?;
        let units = self.problem.units();
        let effect = (0..self.problem.count()).map(|i| hill.point[i] * units[i] + 0.0).collect();
        let Goal::Constant { chance: allowed, .. } = self.problem.goal else {
            return Ok(Some(Found { value: chance.value, se: chance.se, effect }));
        };
        let (_, slope) = self.lines(&[hill], 100_000)?[0];
        let se = chance.se / density(chance.z()) / slope;
        let holds =
            self.move_constant((upper_quantile(allowed) - chance.z()) / slope, STEADY / 2.0);
        Ok(holds.then_some(Found { value: self.constant, se, effect }))
    }

    /// Runs ever more trials on the hills that may still be the highest, until it is known well.
    fn highest(&mut self, hills: &[Hill], least_trials: u64) -> Step<(Hill, Chance)> {
        let mut rivals: Vec<_> = hills.iter().map(|hill| (hill, [0.0; 2])).collect();
        let mut trials = 0..least_trials;
        loop {
            let probes = rivals.iter().map(|(hill, _)| (hill.point, self.constant)).collect();
            for ((_, sums), more) in
                rivals.iter_mut().zip(self.sums(probes, FRESH_SEED, trials.clone())?)
            {
                *sums = [sums[0] + more[0], sums[1] + more[1]];
            }
            rivals.sort_by(|a, b| b.1[0].total_cmp(&a.1[0]));
            let best = Chance::new(rivals[0].1, trials.end);
            let needed =
                trials.end as f64 * (best.se / (self.problem.precision * best.value)).powi(2);
            if best.value == 0.0 || needed <= trials.end as f64 || trials.end >= MAX_TRIALS {
                return Ok((rivals[0].0.clone(), best));
            }
            rivals.retain(|(_, sums)| {
                Chance::new(*sums, trials.end).value >= best.value - 2.0 * best.se
            });
            trials = trials.end..((1.05 * needed) as u64).min(4 * trials.end).min(MAX_TRIALS);
        }
    }
}

/// A step back and a step forward along each axis.
fn neighbours(hill: &Hill, step: f64) -> Vec<Point> {
    hill.axes
        .iter()
        .flat_map(|axis| [-step, step].map(|step| moved(&hill.point, step, axis)))
        .collect()
}

/// A step along the slope that the neighbours show, which follows a ridge between the axes.
fn uphill(hill: &Hill, step: f64, around: &[(Point, f64)]) -> Point {
    let total: f64 = around.iter().map(|(_, chance)| chance).sum();
    let add = |sum: Point, (axis, pair): (&Point, &[(Point, f64)])| {
        moved(&sum, (pair[1].1 - pair[0].1) / total, axis)
    };
    let slope = hill.axes.iter().zip(around.chunks(2)).fold(Hill::ORIGIN.point, add);
    unit(&slope).map_or(hill.point, |direction| moved(&hill.point, step, &direction))
}
