//! Theorem 1's functions over recycled vectors of rows.

use crate::convert::{estimator, method, reply, Fields};
use crate::threads::first_blocks;
use cumau_core::{
    Alternative, Distribution, Error, Estimator, Level, Method, Observation, Path, Result, Side,
    Stages, Windows,
};
use extendr_api::{extendr, extendr_module, list, CanBeNA, Doubles, List};
use std::ops::Range;

const BLOCK_SIZE: u64 = 256;

/// What to compute from each row's `x` and `parameter`.
#[derive(Clone, Copy)]
enum Task {
    /// From an estimate and `α`.
    Interval(Method, Alternative),
    /// From an estimate and a null value.
    PValue(Method, Alternative),
    /// From an estimate.
    Estimate(Estimator),
    /// From an estimate: 1 if it is on the edge, else 0.
    OnEdge,
    /// From an effect and `α`.
    Region,
    /// From an effect.
    Mean,
    /// From an effect and a value.
    LogDensity,
    /// From an effect and a value.
    LogTail(Side),
    /// From an effect and a log probability.
    Quantile(Side),
}

impl Task {
    fn new(fields: &Fields) -> Result<Self> {
        let side =
            || fields.flag("lower_tail").map(|lower| if lower { Side::Lower } else { Side::Upper });
        Ok(match fields.word("name")? {
            "interval" => Self::Interval(method(fields.word("method")?)?, fields.alternative()?),
            "p_value" => Self::PValue(method(fields.word("method")?)?, fields.alternative()?),
            "on_edge" => Self::OnEdge,
            "region" => Self::Region,
            "mean" => Self::Mean,
            "log_density" => Self::LogDensity,
            "log_tail" => Self::LogTail(side()?),
            "quantile" => Self::Quantile(side()?),
            name => Self::Estimate(estimator(name)?),
        })
    }

    fn columns(self) -> usize {
        if matches!(self, Self::Interval(..) | Self::Region) {
            2
        } else {
            1
        }
    }
}

/// Column-major matrices, or vectors, whose rows are recycled.
#[derive(Clone, Copy)]
struct Recycled<'a> {
    values: &'a [f64],
    height: usize,
}

impl<'a> Recycled<'a> {
    fn new(values: &'a [f64], columns: usize) -> Result<Self> {
        let rows = values.len().checked_div(columns).filter(|&rows| rows > 0);
        rows.map(|rows| Self { values, height: rows }).ok_or(Error::Invalid("empty vector"))
    }

    fn row(self, row: usize) -> impl Iterator<Item = f64> + 'a {
        self.values[self.index(row)..].iter().step_by(self.height).copied()
    }

    fn at(self, row: usize) -> f64 {
        self.values[self.index(row)]
    }

    fn index(self, row: usize) -> usize {
        match self.height {
            1 => 0,
            rows if row < rows => row,
            rows => row % rows,
        }
    }
}

struct Rows<'a> {
    task: Task,
    /// `x`, `parameter`, `se1` and `se2`.
    numbers: [Recycled<'a>; 4],
    lower: Recycled<'a>,
    upper: Recycled<'a>,
    missing: f64,
}

/// Remembers the last level, as nearly all calls use only one.
#[derive(Default)]
struct Levels(Option<(f64, Level)>);

impl Levels {
    fn get(&mut self, alpha: f64) -> Result<Level> {
        match self.0 {
            Some((known, level)) if known == alpha => Ok(level),
            _ => Ok(self.0.insert((alpha, Level::from_alpha(alpha)?)).1),
        }
    }
}

impl Rows<'_> {
    fn solve(&self, row: usize, levels: &mut Levels) -> Result<[f64; 2]> {
        let numbers = self.numbers.map(|column| column.at(row));
        let pairs = self.lower.row(row).zip(self.upper.row(row)).enumerate();
        let is_used = |&(window, (lower, upper)): &(usize, (f64, f64))| {
            window == 0 || !(lower.is_nan() && upper.is_nan())
        };
        let bounds: Vec<_> = pairs.filter(is_used).map(|(_, pair)| pair).collect();
        if numbers.iter().any(|x| x.is_nan())
            || bounds.iter().any(|(lower, upper)| lower.is_nan() || upper.is_nan())
        {
            return Ok([self.missing; 2]);
        }
        let [x, parameter, se1, se2] = numbers;
        let (stages, windows) = (Stages::new(se1, se2)?, Windows::new(bounds)?);
        let observation = || Observation::new(x, stages, &windows, Path::Fast);
        let law = || Distribution::new(x, stages, &windows, Path::Fast);
        let value = match self.task {
            Task::Interval(method, alternative) => {
                return observation()?.interval(method, alternative, levels.get(parameter)?)
            }
            Task::Region => return law()?.umpu_region(levels.get(parameter)?),
            Task::PValue(method, alternative) => {
                observation()?.p_value(method, alternative, parameter)?
            }
            Task::Estimate(estimator) => {
                observation()?.estimate(estimator)?.unwrap_or(self.missing)
            }
            Task::OnEdge => f64::from(u8::from(observation()?.is_on_edge())),
            Task::Mean => law()?.mean()?,
            Task::LogDensity => law()?.log_density(parameter)?,
            Task::LogTail(side) => law()?.log_tail(parameter, side)?,
            Task::Quantile(side) => law()?.quantile(parameter, side)?,
        };
        Ok([value; 2])
    }

    /// Every result, or the first row that failed.
    fn solve_block(&self, block: Range<u64>) -> std::result::Result<Vec<[f64; 2]>, (u64, Error)> {
        let mut levels = Levels::default();
        let mut results = Vec::with_capacity(BLOCK_SIZE as usize);
        for row in block {
            results.push(self.solve(row as usize, &mut levels).map_err(|error| (row, error))?);
        }
        Ok(results)
    }
}

// Solves as many of the rows after the first `done` as fit in one time slice, and returns a
// list of columns. A failure comes with its `index`, counted from one.
#[extendr]
fn rust_theorem(task: List, rows: List, done: f64, threads: f64) -> List {
    reply(|| {
        let (task, fields) = (Task::new(&Fields::new(&task))?, Fields::new(&rows));
        let vector = |name| Recycled::new(fields.numbers(name)?, 1);
        let matrix =
            |name| Recycled::new(fields.numbers(name)?, fields.number("windows")? as usize);
        let rows = Rows {
            task,
            numbers: [vector("x")?, vector("parameter")?, vector("se1")?, vector("se2")?],
            lower: matrix("lower")?,
            upper: matrix("upper")?,
            missing: f64::na(),
        };
        let remaining = done as u64..fields.number("count")? as u64;
        let blocks =
            first_blocks(remaining, BLOCK_SIZE, threads as u64, |block| rows.solve_block(block));
        let blocks: Vec<_> = match blocks.into_iter().collect() {
            Ok(blocks) => blocks,
            Err((row, error)) => {
                return Ok(list!(failure = error.to_string(), index = row as f64 + 1.0))
            }
        };
        let column = |index: usize| {
            let mut column = Doubles::new(blocks.iter().map(Vec::len).sum());
            for (cell, result) in column.iter_mut().zip(blocks.iter().flatten()) {
                *cell = result[index].into();
            }
            column
        };
        Ok(List::from_values((0..task.columns()).map(column)))
    })
}

extendr_module! {
    mod theorem;
    fn rust_theorem;
}
