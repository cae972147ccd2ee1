//! The family of laws with density proportional to `g(t) φ(t − θ)`, for any weight `g`.

use super::family::{Family, Law, Moments, Side, Tail};
use super::table::{Grid, Integral, Kernel, Table};
use super::weight::Weight;
use super::windows::closest;
use crate::error::{finite, Error, Result};
use std::cell::OnceCell;

/// The first table reaches this far, and each further one four times as far as the last.
const FIRST_RADIUS: f64 = 16.0;
const TABLES: usize = 13;
/// A density below `exp(-DEPTH)` of that at the observed estimate matters to no result.
const DEPTH: f64 = 30.0;

/// Wider tables are built only when an effect needs them. Which one serves an effect does not
/// depend on what was asked before.
#[derive(Debug)]
pub struct Weighted {
    weight: Box<dyn Weight>,
    grid: Grid,
    tables: [OnceCell<Result<Table>>; TABLES],
}

impl Weighted {
    pub fn new(weight: Box<dyn Weight>, grid: Grid) -> Self {
        Self { weight, grid, tables: Default::default() }
    }

    pub fn weight(&self) -> &dyn Weight {
        self.weight.as_ref()
    }

    fn depth(&self) -> f64 {
        DEPTH * self.grid.depth().min(1.0)
    }

    fn tabulate(&self, radius: f64) -> Result<Table> {
        match self.weight.tabulate(radius * self.grid.fineness().max(1.0), self.grid) {
            // Very far out, the coarse grid's own noise can keep its panels from fitting.
            Err(_) if self.grid == Grid::Coarse => self.weight.tabulate(radius, Grid::Standard),
            table => table,
        }
    }

    /// A table that covers whatever part of `(from, to)` has any weight.
    pub fn table_over(&self, (from, to): (f64, f64)) -> Result<&Table> {
        let (first_edge, last_edge) = self.weight.support().hull();
        let needed = (-from.max(first_edge)).max(to.min(last_edge));
        // A simulation has many remote limits, and one wide table costs less than two.
        let mut radius = FIRST_RADIUS * if self.grid == Grid::Coarse { 1.5 } else { 1.0 };
        for table in &self.tables {
            if needed <= radius {
                let build = || self.tabulate(radius);
                return table.get_or_init(build).as_ref().map_err(|&error| error);
            }
            radius *= 4.0;
        }
        Err(Error::NoConvergence)
    }

    /// The integral of `g(t) exp(θ t − t² / 2)` from `from` to `to`, or nothing if its logarithm is
    /// surely below `floor`.
    pub fn mass(&self, effect: f64, (from, to): (f64, f64), floor: f64) -> Result<Mass> {
        let parts = self.weight.support().bounds().iter().map(|&(a, b)| (a.max(from), b.min(to)));
        let mut parts = parts.filter(|(lower, upper)| lower < upper).peekable();
        let tilt = |t: f64| t * (effect - 0.5 * t);
        if parts.peek().is_none() || 1.0 + tilt(effect.max(from).min(to)) < floor {
            return Ok(Mass::NONE);
        }
        let start = closest(0.0, parts);
        let at_start = self.table_over((start, start))?.value_at(start);
        let reach = finite((effect - start).hypot((2.0 * (self.depth() - at_start)).sqrt()))?;
        let table = self.table_over((from.max(effect - reach), to.min(effect + reach)))?;
        let integral = table.integrate::<2>(Kernel::new(effect, 1.0, start), (from, to), start);
        Ok(Mass {
            log: integral.log_mass() + tilt(start),
            slope: start + integral.powers[1] / integral.powers[0],
        })
    }

    /// As `g ≤ 1`, the density is negligible wherever the normal curve alone is.
    fn table_for(&self, effect: f64) -> Result<&Table> {
        let at_observed = self.table_over((0.0, 0.0))?.value_at(0.0);
        let reach = effect.hypot((2.0 * (self.depth() - at_observed)).sqrt());
        if reach.is_finite() {
            self.table_over((effect - reach, effect + reach))
        } else {
            Err(Error::NoConvergence)
        }
    }
}

/// The logarithm of an integral or of a ratio, and its derivative in the effect.
#[derive(Clone, Copy, Debug)]
pub struct Mass {
    pub log: f64,
    pub slope: f64,
}

impl Mass {
    const NONE: Self = Self { log: f64::NEG_INFINITY, slope: 0.0 };
    pub const ONE: Self = Self { log: 0.0, slope: 0.0 };

    pub fn plus(self, other: Self) -> Self {
        if other.log == f64::NEG_INFINITY {
            return self;
        }
        let (large, small) = if self.log > other.log { (self, other) } else { (other, self) };
        let ratio = (small.log - large.log).exp();
        let slope = (large.slope + ratio * small.slope) / (1.0 + ratio);
        Self { log: large.log + ratio.ln_1p(), slope }
    }

    pub fn over(self, other: Self) -> Self {
        Self { log: self.log - other.log, slope: self.slope - other.slope }
    }
}

/// Without a table every result is not a number, at which the solvers stop.
pub struct WeightedLaw<'a> {
    table: Option<&'a Table>,
    kernel: Kernel,
    log_total: f64,
    moments: Moments,
}

impl Family for Weighted {
    type Law<'a> = WeightedLaw<'a>;

    fn at(&self, effect: f64) -> WeightedLaw<'_> {
        let (table, kernel) = (self.table_for(effect).ok(), Kernel::new(effect, 1.0, 0.0));
        let about = |point: f64| {
            let integral = integrate::<4>(table, kernel, (f64::NEG_INFINITY, f64::INFINITY), point);
            let [_, shift, second, third] = integral.powers.map(|sum| sum / integral.powers[0]);
            let variance = second - shift * shift;
            let third = third - shift * (3.0 * variance + shift * shift);
            (integral.log_mass(), Moments { mean: point + shift, variance, third })
        };
        let (mut log_total, mut moments) = about(0.0);
        // Moments about a remote point cancel.
        if moments.mean.powi(2) > 400.0 * moments.variance {
            (log_total, moments) = about(moments.mean);
        }
        WeightedLaw { table, kernel, log_total, moments }
    }

    fn smoothness(&self) -> f64 {
        self.weight.smoothness()
    }

    /// Integrating by parts shows that `T − (log g)′(T)` is unbiased, unless `g` jumps.
    fn unbiased_estimate(&self) -> Result<Option<f64>> {
        if !self.weight.jumps().is_empty() {
            return Ok(None);
        }
        // A derivative has fewer digits than its function.
        Ok(self
            .weight
            .tabulate(self.grid.fineness() / 4.0, Grid::Fine)?
            .slope_at(0.0)
            .map(|slope| -slope))
    }
}

fn integrate<const N: usize>(
    table: Option<&Table>,
    kernel: Kernel,
    range: (f64, f64),
    about: f64,
) -> Integral<N> {
    let unknown = Integral { log_scale: f64::NAN, powers: [f64::NAN; N] };
    table.map_or(unknown, |table| table.integrate(kernel, range, about))
}

impl Law for WeightedLaw<'_> {
    fn moments(&self) -> Moments {
        self.moments
    }

    fn tail(&self, cut: f64, side: Side) -> Tail {
        let Integral { log_scale, powers: [mass, first, second] } =
            integrate(self.table, self.kernel, side.beyond(cut), self.moments.mean);
        let log_density = self.table.map_or(f64::NAN, |table| table.value_at(cut));
        let density = (log_density + self.kernel.log_height(cut) - log_scale).exp();
        Tail {
            log_scale: log_scale - self.log_total,
            mass,
            first: side.sign() * first,
            second,
            density: if mass > 0.0 { density } else { 0.0 },
        }
    }

    fn tail_beyond(&self, distance: f64, side: Side) -> Tail {
        self.tail(self.moments.mean + side.sign() * distance, side)
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::Sample;
    use super::super::windows::Windows;
    use super::*;

    /// `log g(t) = -t² / 8`, with the noise that a grid's own shortcuts can add far out.
    #[derive(Debug)]
    struct Noisy(Windows);

    impl Weight for Noisy {
        fn tabulate(&self, radius: f64, grid: Grid) -> Result<Table> {
            let noise = if grid == Grid::Coarse { 1e-2 } else { 0.0 };
            let sample = |t: f64| Sample::exact(noise * (1e15 * t).sin() - t * t / 8.0);
            let mut table = Table::new(grid);
            table.extend((-radius, radius), &[], &sample)?;
            Ok(table)
        }

        fn support(&self) -> &Windows {
            &self.0
        }

        fn jumps(&self) -> Vec<f64> {
            Vec::new()
        }

        fn smoothness(&self) -> f64 {
            2.0
        }
    }

    #[test]
    fn the_standard_grid_takes_over_where_the_coarse_one_cannot_fit() {
        let noisy = || Noisy(Windows::whole_line());
        assert!(noisy().tabulate(FIRST_RADIUS, Grid::Coarse).is_err());
        let law = Weighted::new(Box::new(noisy()), Grid::Coarse);
        let table = law.table_over((-3.0, 3.0)).unwrap();
        assert!((table.value_at(2.0) + 0.5).abs() < 1e-10);
    }
}
