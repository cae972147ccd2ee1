//! The regions in which a look's rule decides alike, however small or far out.
//!
//! Each is bounded by planes, so it is found by following both sides of every comparison for as
//! long as some point is left. Scattered points would miss a small one.

use super::hill::Hill;
use super::tree::{Node, Plane, Stage};
use super::{dot, Point, Problem, MAX_SUBGROUPS};
use crate::error::Result;
use crate::trial::rule::Decision;
use std::collections::{HashSet, VecDeque};

/// No more comparisons are followed. The early looks, which most trials meet, come first.
const MAX_COMPARISONS: usize = 50_000;
/// A region that is thinner than this holds next to no trials.
const THINNEST: f64 = 1e-3;
/// The standard errors by which an effect may lie outside a region that its trials pass through.
const REACH: f64 = 3.0;

/// Where all of some planes, its walls, are positive.
#[derive(Clone, Debug)]
pub struct Region {
    pub walls: Vec<Plane>,
    /// Its point that is nearest to no effect.
    pub nearest: Point,
    /// The largest standard error of an enrolled subgroup at its look.
    pub se: f64,
}

/// Those in which the trial is not stopped, but only one of any that begin at about one point.
pub fn regions(problem: &Problem) -> Result<Vec<Region>> {
    let (free, zero) = (Hill::free(problem.count()), [0.0; MAX_SUBGROUPS]);
    let first = Stage::after(problem, 0, zero, Decision::keeping(problem.design.subgroups.all()))?;
    let (mut stages, mut seen) = (VecDeque::from([(first, Vec::new())]), HashSet::new());
    let (mut regions, mut comparisons) = (Vec::new(), 0);
    while let Some((stage, walls)) = stages.pop_front() {
        let se =
            stage.enrolled.members().map(|i| stage.information[i].powf(-0.5)).fold(0.0, f64::max);
        let whole = nearest(&free, &walls).map(|nearest| Region { walls, nearest, se });
        let mut open = Vec::from_iter(whole.map(|region| (Vec::new(), region)));
        while let Some((answers, region)) = open.pop().filter(|_| comparisons < MAX_COMPARISONS) {
            match stage.node_after(problem, &answers)? {
                Node::Ask(plane, _) => {
                    comparisons += 1;
                    open.extend([false, true].into_iter().filter_map(|side| {
                        let part = region.part(&free, plane, side)?;
                        Some(([&answers[..], &[(plane, side)]].concat(), part))
                    }));
                }
                Node::Select { decision, .. } => {
                    let place = region.nearest.map(|x| (x / se).round() as i64);
                    if !seen.insert((stage.look, decision.selected, place)) {
                        continue;
                    }
                    let look = stage.look + 1;
                    if decision.goes_on() && look + 1 < problem.looks() {
                        let widen =
                            |wall: &Plane| Plane { offset: wall.offset + REACH * se, ..*wall };
                        let next = Stage::after(problem, look, stage.information, decision)?;
                        stages.push_back((next, region.walls.iter().map(widen).collect()));
                    }
                    regions.push(region);
                }
                Node::Stop => {}
            }
        }
    }
    Ok(regions)
}

impl Region {
    /// What is left of it where the plane is positive, or else where it is not.
    fn part(&self, free: &Hill, plane: Plane, is_positive: bool) -> Option<Self> {
        let length =
            dot(&plane.slopes, &plane.slopes).sqrt() * if is_positive { 1.0 } else { -1.0 };
        let slopes = plane.slopes.map(|x| x / length);
        let wall = Plane { slopes, offset: plane.offset / length - THINNEST / 2.0 };
        let nearest = nearest_after(free, self.nearest, &self.walls, &wall)?;
        // Further out, rounding would swallow the sampling error.
        let is_finite = dot(&nearest, &nearest) < 1e18;
        is_finite.then(|| Self { walls: [&self.walls[..], &[wall]].concat(), nearest, ..*self })
    }
}

/// The point inside the walls that a hill reaches soonest, by Seidel's method.
fn nearest(hill: &Hill, walls: &[Plane]) -> Option<Point> {
    let add = |point, (i, wall)| nearest_after(hill, point, &walls[..i], wall);
    walls.iter().enumerate().try_fold(hill.point, add)
}

/// If one more wall shuts the nearest `point` out, the new one is on that wall.
fn nearest_after(hill: &Hill, point: Point, walls: &[Plane], wall: &Plane) -> Option<Point> {
    if wall.at(&point) > -THINNEST / 10.0 {
        return Some(point);
    }
    let mut held = hill.clone();
    held.hold_to(wall);
    (held.axes.len() < hill.axes.len()).then(|| nearest(&held, walls)).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn no_point_inside_the_walls_is_nearer() {
        let (mut stream, mut outcomes) = (Stream::new(1, 0), [0; 2]);
        for _ in 0..300 {
            let mut draw = |spread: f64| [0; 3].map(|_| spread * stream.normal());
            let walls = [0; 6].map(|_| {
                let ([a, b, c], [offset, ..]) = (draw(1.0), draw(1.0));
                Plane { slopes: [a, b, c, 0.0], offset }
            });
            let least_wall = |point: &Point| walls.iter().map(|w| w.at(point)).fold(1.0, f64::min);
            let found = nearest(&Hill::free(3), &walls);
            outcomes[usize::from(found.is_some())] += 1;
            assert!(found.iter().all(|point| least_wall(point) > -THINNEST));
            let distance = found.map_or(f64::INFINITY, |point| dot(&point, &point));
            for [a, b, c] in (0..3000).map(|_| draw(2.0)) {
                let point = [a, b, c, 0.0];
                assert!(least_wall(&point) < 0.0 || dot(&point, &point) >= distance);
            }
        }
        assert!(outcomes.iter().all(|&count| count > 30));
    }
}
