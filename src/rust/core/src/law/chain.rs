//! The weight after several looks, each of which held an estimate `Tⱼ` to its windows.
//!
//! Given `Tⱼ₊₁`, `Tⱼ` is normal about it whatever the effect. So the weight comes from one
//! recursion: restrict to a look's windows, smooth by that normal curve, and go on.

use super::stages::Stages;
use super::table::{Feature, Grid, Kernel, Sample, Table};
use super::truncated::{Span, Truncated};
use super::weight::Weight;
use super::windows::Windows;
use crate::error::Result;
use crate::numerics::normal::{density, SplitTail, PEAK};

/// An estimate that was held to `windows`, and its standard deviation given the next one.
#[derive(Clone, Debug)]
pub struct Link {
    pub windows: Windows,
    pub sd: f64,
}

/// Earlier estimates in order, and the windows of the last.
#[derive(Clone, Debug)]
pub struct Chain {
    links: Vec<Link>,
    last: Windows,
}

impl Chain {
    /// Leaves out the estimates that nothing restricts, unless that would leave only the last.
    pub fn new(mut links: Vec<Link>, last: Windows) -> Self {
        links.dedup_by(|next, kept| {
            let is_free = next.windows.is_whole_line();
            if is_free {
                kept.sd = kept.sd.hypot(next.sd);
            }
            is_free
        });
        if links.len() > 1 || !last.is_whole_line() {
            links.retain(|link| !link.windows.is_whole_line());
        }
        Self { links, last }
    }

    /// For each link, the range of its estimate that matters to a last one within `radius`: that
    /// of the next, and any edge that can pull it further, with a margin for the smoothing.
    fn ranges(&self, radius: f64, grid: Grid) -> Vec<(f64, f64)> {
        let (first_edge, last_edge) = self.last.hull();
        let mut range = (first_edge.max(-radius), last_edge.min(radius));
        let pull = radius + self.longest_detour(radius);
        let edges = self.links.iter().flat_map(|link| link.windows.edges());
        let edges = edges.filter(|edge| edge.abs() < pull);
        range = edges.fold(range, |(lower, upper), edge| (lower.min(edge), upper.max(edge)));
        let widen = |link: &Link| {
            let margin = Feature::REACH * grid.fineness() * link.sd;
            range = (range.0 - margin, range.1 + margin);
            range
        };
        let mut ranges: Vec<_> = self.links.iter().rev().map(widen).collect();
        ranges.reverse();
        ranges
    }

    /// A path that strays further than this is far less likely than one that keeps to the windows
    /// nearest zero, however narrow those are.
    fn longest_detour(&self, radius: f64) -> f64 {
        let (mut next, mut slack, mut squares, mut variance) = (0.0, radius, 0.0, 0.0);
        for link in self.links.iter().rev() {
            let point = link.windows.nearest(0.0);
            squares += (((point - next).abs() + slack) / link.sd).powi(2) + 200.0;
            variance += link.sd * link.sd;
            (next, slack) = (point, 0.0);
        }
        (squares * variance).sqrt()
    }
}

impl Weight for Chain {
    fn tabulate(&self, radius: f64, grid: Grid) -> Result<Table> {
        let ranges = self.ranges(radius, grid);
        let tabulate = |level: usize, features: &[Feature], sample: &dyn Fn(f64) -> f64| {
            let windows = self.links.get(level).map_or(&self.last, |link| &link.windows);
            let (from, to) = ranges.get(level).copied().unwrap_or((-radius, radius));
            let mut table = Table::new(grid);
            for (lower, upper) in windows.bounds().iter().map(with_width) {
                let stretch = (lower.max(from), upper.min(to));
                table.extend(stretch, features, &|t| Sample::exact(sample(t)))?;
            }
            Ok(table)
        };
        let Some(first) = self.links.first() else { return tabulate(0, &[], &|_| 0.0) };
        let spans: Vec<_> = first.windows.bounds().iter().map(with_width).map(Span::new).collect();
        let mut features: Vec<_> =
            first.windows.edges().map(|at| Feature { at, scale: first.sd }).collect();
        let log_chance = |t: f64| {
            let quick = (grid == Grid::Coarse).then(|| quick_log_chance(&spans, t, first.sd));
            quick.flatten().unwrap_or_else(|| Truncated::log_chance(&spans, t, first.sd))
        };
        let mut table = tabulate(1, &features, &log_chance)?;
        for (level, link) in self.links.iter().enumerate().skip(1) {
            features = smoothed_features(&table, &features, link);
            let log_peak = (PEAK / link.sd).ln();
            table = tabulate(level + 1, &features, &|t| log_peak + smoothed(&table, t, link.sd))?;
        }
        Ok(table)
    }

    fn support(&self) -> &Windows {
        &self.last
    }

    fn jumps(&self) -> Vec<f64> {
        self.last.edges().collect()
    }

    fn smoothness(&self) -> f64 {
        let blur = self.links.last().map_or(1.0, |link| link.sd.min(1.0));
        let spread = self.links.iter().map(|link| link.windows.spread()).fold(0.0, f64::max);
        if self.last.is_whole_line() {
            blur / (1.0 + spread)
        } else {
            0.0
        }
    }

    fn as_theorem(&self) -> Option<(Stages, &Windows)> {
        match &self.links[..] {
            [] => Some((Stages::with_spread(0.0), &self.last)),
            [link] if self.last.is_whole_line() => {
                Some((Stages::with_spread(link.sd), &link.windows))
            }
            _ => None,
        }
    }
}

/// The log normal chance of some spans as differences of tails, unless those lose too many digits.
fn quick_log_chance(spans: &[Span], centre: f64, sd: f64) -> Option<f64> {
    let mut chance = SplitTail::default();
    for span in spans {
        for (end, sign) in [(span.lower, 1.0), (span.upper, -1.0)] {
            let z = ((end - centre) / sd).clamp(-40.0, 40.0);
            chance.add(sign, SplitTail::new(z, density(z)));
        }
    }
    let is_sure = chance.value() > 1e-290 && spans.iter().all(|span| span.width > 1e-4 * sd);
    is_sure.then(|| chance.value().ln())
}

/// A window of no width is the limit of narrow ones.
fn with_width(&(lower, upper): &(f64, f64)) -> (f64, f64) {
    let padding = if lower < upper { 0.0 } else { 1e-10 * (1.0 + lower.abs()) };
    (lower - padding, upper + padding)
}

/// The log of the integral of `table` against a normal curve of height one about `t`.
fn smoothed(table: &Table, t: f64, sd: f64) -> f64 {
    let anchor = table.nearest(t);
    let whole_line = (f64::NEG_INFINITY, f64::INFINITY);
    let integral = table.integrate::<1>(Kernel::new(t, sd, anchor), whole_line, 0.0);
    integral.log_mass() - 0.5 * ((t - anchor) / sd).powi(2)
}

/// Where the features of `table`, and the edges of its windows, show once it is smoothed. A
/// sloping weight carries them downhill.
fn smoothed_features(table: &Table, features: &[Feature], link: &Link) -> Vec<Feature> {
    let edges = link.windows.edges().map(|at| Feature { at, scale: 0.0 });
    let carry = |Feature { at, scale }: Feature| {
        let nearest = table.nearest(at);
        let slope = table.slope_at(nearest)?;
        ((nearest - at).abs() <= Feature::REACH * scale + 1e-9 * (1.0 + at.abs()))
            .then(|| Feature { at: at - link.sd * link.sd * slope, scale: scale.hypot(link.sd) })
    };
    features.iter().copied().chain(edges).filter_map(carry).collect()
}
