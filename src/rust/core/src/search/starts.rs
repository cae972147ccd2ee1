//! Where to start: near no effect, near the boundaries between decisions, and in every region
//! between those, however far out.

use super::hill::Hill;
use super::regions::{regions, Region};
use super::tree::{z_form, Plane, Tree};
use super::{dot, Event, Problem, MAX_SUBGROUPS};
use crate::error::Result;
use crate::numerics::random::Stream;
use std::collections::HashSet;

/// By the number of subgroups.
const STARTS: [usize; MAX_SUBGROUPS] = [100, 500, 1500, 3000];
const RADII: [f64; 6] = [0.5, 1.0, 2.0, 4.0, 8.0, 25.0];
const SPREADS: [f64; 3] = [0.4, 1.0, 2.0];
/// The starts around no effect reach a region that begins within this many of its standard errors.
const NEAR: f64 = 5.0;
const SEED: u64 = 0;

/// Each round runs trials at its starts, which reveals the boundaries beyond those it knew.
pub fn scatter(problem: &Problem) -> Result<Vec<Hill>> {
    if !problem.known_effects.is_empty() {
        let units = problem.units();
        let hill = |effect: &Vec<f64>| Hill {
            point: std::array::from_fn(|i| effect.get(i).map_or(0.0, |x| x / units[i])),
            ..Hill::ORIGIN
        };
        return Ok(problem.known_effects.iter().map(hill).collect());
    }
    let null = |&population| {
        Ok(Plane { slopes: z_form(problem, population, &[1.0; MAX_SUBGROUPS])?, offset: 0.0 })
    };
    let nulls: Vec<Plane> = problem.populations.iter().map(null).collect::<Result<_>>()?;
    let (mut stream, mut tree) = (Stream::new(SEED, 0), Tree::default());
    let (mut planes, mut starts) = (nulls.clone(), Vec::new());
    let calm = vec![[0.0; MAX_SUBGROUPS]; problem.looks()];
    for count in [50, 100, 200, STARTS[problem.count() - 1]] {
        for Hill { point, .. } in &starts {
            tree.run(problem, point, 1.0, &calm)?;
        }
        planes = distinct(planes.into_iter().chain(tree.planes(problem)));
        let whole = Region { walls: planes.clone(), nearest: Hill::ORIGIN.point, se: 1.0 };
        starts = (0..count).map(|_| start(problem, &nulls, &whole, &RADII, &mut stream)).collect();
    }
    let mut far = regions(problem)?;
    far.retain(|Region { nearest, se, .. }| dot(nearest, nearest).sqrt() > NEAR * se);
    let each = (starts.len() / far.len().max(2)).max(1);
    for region in &far {
        starts.extend((0..each).map(|_| start(problem, &nulls, region, &RADII[..4], &mut stream)));
    }
    starts.retain(|hill| !hill.axes.is_empty());
    Ok(starts)
}

/// Around a region's nearest point, or near some of its walls.
fn start(
    problem: &Problem,
    nulls: &[Plane],
    region: &Region,
    radii: &[f64],
    stream: &mut Stream,
) -> Hill {
    let Region { walls, nearest, se } = region;
    let count = problem.count();
    let mut hill = Hill { point: *nearest, ..Hill::free(count) };
    if problem.event == Event::FalseClaim && stream.uniform() < 0.8 {
        for _ in 0..=stream.index(count - 1) {
            hill.hold_to(&nulls[stream.index(nulls.len())]);
        }
    }
    hill.jitter(se * radii[stream.index(radii.len())], stream);
    let mut held = hill.clone();
    for _ in 0..stream.index(hill.axes.len() + 1) {
        // The planes that were found first are those of the early looks, which most trials meet.
        held.hold_to(&walls[(stream.uniform().powi(2) * walls.len() as f64) as usize]);
    }
    hill.point = held.point;
    hill.jitter(se * SPREADS[stream.index(SPREADS.len())], stream);
    hill
}

/// With unit slopes, and without any that is close to an earlier one.
fn distinct(planes: impl Iterator<Item = Plane>) -> Vec<Plane> {
    let mut seen = HashSet::new();
    let normalise = |plane: Plane| {
        let largest = plane
            .slopes
            .iter()
            .copied()
            .fold(0.0, |a: f64, b| if b.abs() > a.abs() { b } else { a });
        let slopes = plane.slopes.map(|x| x / largest);
        let length = dot(&slopes, &slopes).sqrt();
        Plane { slopes: slopes.map(|x| x / length), offset: plane.offset / largest / length }
    };
    let key = |plane: &Plane| {
        (plane.slopes.map(|x| (10.0 * x).round() as i64), (2.0 * plane.offset).round() as i64)
    };
    planes
        .map(normalise)
        .filter(|plane| plane.offset.abs() < 1e9 && seen.insert(key(plane)))
        .collect()
}
