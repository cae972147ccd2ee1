//! The weight given the last cumulative estimates, which are sufficient.
//!
//! Given those, the interim estimates are normal, and the decisions confine them to a region. In
//! the coordinates `(z₁, z₂, t)`, where `z` is the standard normal noise that the rules can see,
//! it is a union of polyhedra. The weight is the normal mass of its section at `t`.

mod section;

use super::chain::{Chain, Link};
use super::table::{Feature, Grid, Sample, Table};
use super::weight::Weight;
use super::windows::Windows;
use crate::error::{Error, Result};
use crate::numerics::polyhedron::{cross, dot, Plane, Polyhedron, THICKNESS};
use section::{log_mass, Boundary};

/// A bound on the rounding error of a corner.
const CORNER_ERROR: f64 = THICKNESS / 10.0;
/// Corners closer than this in `t` are at one place.
const SAME_PLACE: f64 = 10.0 * THICKNESS;
/// A weight that is less sure than this at the observed estimate gives no result.
const MAX_NOISE: f64 = 1e-6;

#[derive(Debug)]
struct Cell {
    /// The planes that involve noise. The others only limit `extent`.
    planes: Vec<Plane>,
    extent: (f64, f64),
}

#[derive(Debug)]
struct Region {
    cells: Vec<Cell>,
    /// The values of `t` between which the weight is smooth.
    breaks: Vec<f64>,
    support: Windows,
}

/// The weight of a union of disjoint polyhedra.
pub fn weight_of(polyhedra: &[Polyhedron]) -> Result<Box<dyn Weight>> {
    if polyhedra.is_empty() {
        return Err(Error::Sliver);
    }
    Ok(match as_chain(polyhedra)? {
        Some(chain) => Box::new(chain),
        None => Box::new(Region::new(polyhedra)?),
    })
}

/// If all planes are parallel, they hold `t` plus some noise to windows: Theorem 1.
fn as_chain(polyhedra: &[Polyhedron]) -> Result<Option<Chain>> {
    let planes = || polyhedra.iter().flat_map(Polyhedron::planes);
    let Some(Plane { normal, .. }) = planes().find(|plane| plane.normal[2] != 0.0) else {
        let free = Link { windows: Windows::whole_line(), sd: 1.0 };
        return Ok(Some(Chain::new(vec![free], Windows::whole_line())));
    };
    if planes().any(|plane| cross(plane.normal, normal).iter().any(|x| x.abs() > 1e-13)) {
        return Ok(None);
    }
    let windows = Windows::new(polyhedra.iter().map(|shape| extent(shape.planes())).collect())?;
    let sd = normal[0].hypot(normal[1]) / normal[2].abs();
    Ok(Some(if sd > 0.0 {
        Chain::new(vec![Link { windows, sd }], Windows::whole_line())
    } else {
        Chain::new(Vec::new(), windows)
    }))
}

/// Where a plane crosses the axis of `t`.
fn crossing(plane: &Plane) -> f64 {
    -plane.offset / plane.normal[2]
}

/// The stretch of that axis that is inside all of `planes`.
fn extent(planes: impl Iterator<Item = Plane>) -> (f64, f64) {
    planes.fold((f64::NEG_INFINITY, f64::INFINITY), |(lower, upper), plane| {
        if plane.normal[2] > 0.0 {
            (lower.max(crossing(&plane)), upper)
        } else {
            (lower, upper.min(crossing(&plane)))
        }
    })
}

fn has_noise(plane: &Plane) -> bool {
    plane.normal[0] != 0.0 || plane.normal[1] != 0.0
}

impl Region {
    fn new(polyhedra: &[Polyhedron]) -> Result<Self> {
        // Corners are rounded, but a wall is known exactly, and the estimate may be beside it.
        let planes = polyhedra.iter().flat_map(Polyhedron::planes);
        let mut breaks: Vec<_> = planes.filter(|p| !has_noise(p)).map(|p| crossing(&p)).collect();
        let mut place = |t: f64| {
            let t = if t.abs() < CORNER_ERROR { 0.0 } else { t };
            breaks.iter().copied().find(|known| (known - t).abs() < SAME_PLACE).unwrap_or_else(
                || {
                    breaks.push(t);
                    t
                },
            )
        };
        let cell = |shape: &Polyhedron| Cell {
            planes: shape.planes().filter(has_noise).collect(),
            extent: shape
                .corners()
                .map(|corner| place(corner[2]))
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(lower, upper), t| {
                    (lower.min(t), upper.max(t))
                }),
        };
        let cells: Vec<_> = polyhedra.iter().map(cell).collect();
        breaks.sort_unstable_by(f64::total_cmp);
        breaks.dedup();
        let support = Windows::new(cells.iter().map(|cell| cell.extent).collect())?;
        let region = Self { cells, breaks, support };
        if region.support.edges().all(|edge| edge != 0.0)
            && region.sample(0.0, 0.0).noise > MAX_NOISE
        {
            return Err(Error::Sliver);
        }
        Ok(region)
    }

    /// The weight at `t`, from the cells that exist at `beside`.
    fn sample(&self, t: f64, beside: f64) -> Sample {
        let present = |cell: &&Cell| cell.extent.0 <= beside && beside <= cell.extent.1;
        let mass = |cell: &Cell| {
            let boundaries: Vec<_> =
                cell.planes.iter().map(|plane| Boundary::new(plane, t)).collect();
            log_mass(&boundaries)
        };
        self.cells.iter().filter(present).map(mass).sum()
    }

    /// Where a plane, or the line in which two meet, passes closest to the centre of the noise.
    fn features(&self) -> Vec<Feature> {
        let mut features = Vec::new();
        for Cell { planes, .. } in &self.cells {
            for (i, plane) in planes.iter().enumerate() {
                let [a, b, rate] = plane.normal;
                features.push(Feature { at: crossing(plane), scale: a.hypot(b) / rate.abs() });
                for other in &planes[..i] {
                    let [u, v, w] = cross(plane.normal, other.normal);
                    let start = [
                        b * other.offset - other.normal[1] * plane.offset,
                        other.normal[0] * plane.offset - a * other.offset,
                    ];
                    let speed = u.hypot(v);
                    let at = -dot(&start, &[u, v]) / (speed * speed);
                    features.push(Feature { at, scale: w.abs() / speed });
                }
            }
        }
        features.retain(|feature| feature.at.is_finite() && feature.scale > 1e-9);
        features
    }
}

impl Weight for Region {
    fn tabulate(&self, radius: f64, grid: Grid) -> Result<Table> {
        let (mut table, features) = (Table::new(grid), self.features());
        for ends in self.breaks.windows(2) {
            // Lopsided, so that halving puts no panel's end at zero: a slope is least sure there.
            let (stretch, middle) =
                ((ends[0].max(-radius), ends[1].min(1.5 * radius)), (ends[0] + ends[1]) / 2.0);
            if self.support.nearest(middle) == middle {
                // A rounded break can be just past its kink, beyond which the weight may be steep.
                let inset = CORNER_ERROR.min((ends[1] - ends[0]) / 4.0);
                let inside = |t: f64| t.clamp(ends[0] + inset, ends[1] - inset);
                table.extend(stretch, &features, &|t| self.sample(inside(t), middle))?;
            }
        }
        Ok(table)
    }

    fn support(&self) -> &Windows {
        &self.support
    }

    fn jumps(&self) -> Vec<f64> {
        let jumps = |t: &f64| {
            let [below, above] = [-0.5, 0.5].map(|side| self.sample(*t, t + side * SAME_PLACE).log);
            // A weight that runs out at a corner is many times as large a little further in.
            let inward = if below < above { 1e-6 } else { -1e-6 };
            let runs_out = below.max(above) < self.sample(t + inward, t + inward).log - 3.0;
            (below - above).abs() > 1e-7 && !runs_out
        };
        // The outermost breaks may be only the box's.
        self.breaks.iter().copied().filter(|t| t.abs() < 1e3).filter(jumps).collect()
    }

    fn smoothness(&self) -> f64 {
        0.0
    }
}
