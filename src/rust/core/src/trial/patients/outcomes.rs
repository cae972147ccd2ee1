//! Patients whose outcome is a measurement, or yes or no, and is known after a fixed delay.
//!
//! Outcomes are drawn as each arm's sufficient statistics. Only those in the pipeline at a look are
//! drawn one by one.

use super::fit::{accept, Fit, Measure};
use super::recruitment::{Entrant, Intake};
use super::{Cohort, Stage, Visit};
use crate::error::Result;
use crate::numerics::random::Stream;
use std::collections::VecDeque;

/// The law of an outcome.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// Normal, with each subgroup's standard deviation.
    Mean(Vec<f64>),
    /// Yes or no, with each subgroup's risk under control.
    Risk(Vec<f64>, Measure),
}

/// The sufficient statistics of one subgroup's arm.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    n: f64,
    total: f64,
    /// About their mean.
    squares: f64,
}

pub(super) struct Outcomes<'a> {
    outcome: &'a Outcome,
    delay: f64,
    dropout: f64,
    /// The true mean of each subgroup's arms.
    means: Vec<[f64; 2]>,
    null: f64,
    intake: Intake<'a>,
    /// Those whose outcome is yet to come, in the order of their entry.
    pipeline: VecDeque<Entrant>,
    last_entry: f64,
    gained: Vec<[f64; 2]>,
    cells: Vec<[Cell; 2]>,
    rows: Vec<[f64; 6]>,
}

impl<'a> Outcomes<'a> {
    pub fn new(
        outcome: &'a Outcome,
        [delay, dropout]: [f64; 2],
        intake: Intake<'a>,
        effect: &[f64],
        null: f64,
    ) -> Self {
        let arms = |(i, &effect): (usize, &f64)| match outcome {
            Outcome::Mean(_) => [0.0, effect],
            Outcome::Risk(risk, measure) => {
                [risk[i], measure.shift(effect)(risk[i]).clamp(0.0, 1.0)]
            }
        };
        Self {
            outcome,
            delay,
            dropout,
            means: effect.iter().enumerate().map(arms).collect(),
            null,
            intake,
            pipeline: VecDeque::new(),
            last_entry: 0.0,
            gained: vec![[0.0; 2]; effect.len()],
            cells: vec![Default::default(); effect.len()],
            rows: Vec::new(),
        }
    }

    /// Counts the next outcomes in `gained`, and returns the entry of the last of them.
    fn gather(&mut self, count: f64, stream: &mut Stream) -> Result<f64> {
        self.gained.fill([0.0; 2]);
        let (mut lacking, mut entry) = (count, 0.0);
        for patient in self.pipeline.drain(..self.pipeline.len().min(count as usize)) {
            self.gained[patient.subgroup][patient.arm] += 1.0;
            (lacking, entry) = (lacking - 1.0, patient.entry);
        }
        // Those who are lost are replaced.
        while lacking > 0.0 {
            self.intake.next_many(lacking, stream, |subgroup, arms, stream| {
                for (gained, enrolled) in self.gained[subgroup].iter_mut().zip(arms) {
                    let kept = enrolled - stream.binomial(enrolled, self.dropout)?;
                    (*gained, lacking) = (*gained + kept, lacking - kept);
                }
                Ok(())
            })?;
            (entry, self.last_entry) = (self.intake.clock, self.intake.clock);
        }
        Ok(entry)
    }

    /// Enrols up to a month, or until `enough` outcomes are on their way.
    fn fill_pipeline(&mut self, month: f64, enough: f64, stream: &mut Stream) {
        while self.intake.clock < month && (self.pipeline.len() as f64) < enough {
            let patient = self.intake.next(stream);
            if patient.entry > month {
                return self.intake.withdraw(patient.subgroup);
            }
            self.last_entry = patient.entry;
            if self.dropout == 0.0 || stream.uniform() > self.dropout {
                self.pipeline.push_back(patient);
            }
        }
    }

    fn observe(
        &mut self,
        look: usize,
        subgroup: usize,
        arm: usize,
        stream: &mut Stream,
    ) -> Result<()> {
        let (n, mean) = (self.gained[subgroup][arm], self.means[subgroup][arm]);
        if n == 0.0 {
            return Ok(());
        }
        let (total, squares) = match self.outcome {
            Outcome::Risk(..) => (stream.binomial(n, mean)?, 0.0),
            Outcome::Mean(sd) => (
                n * mean + sd[subgroup] * n.sqrt() * stream.normal(),
                sd[subgroup].powi(2) * 2.0 * stream.gamma((n - 1.0) / 2.0)?,
            ),
        };
        self.rows.push([subgroup as f64, arm as f64, look as f64, n, total, squares]);
        let cell = &mut self.cells[subgroup][arm];
        if cell.n > 0.0 {
            cell.squares += (total / n - cell.total / cell.n).powi(2) * n * cell.n / (n + cell.n);
        }
        *cell = Cell { n: cell.n + n, total: cell.total + total, squares: cell.squares + squares };
        Ok(())
    }
}

impl Cohort for Outcomes<'_> {
    fn restart(&mut self, stream: &mut Stream) {
        self.intake.restart(stream);
        self.pipeline.clear();
        self.cells.fill(Default::default());
        self.rows.clear();
    }

    fn follow(&mut self, stage: Stage, stream: &mut Stream) -> Result<Visit> {
        self.intake.resume(stage.since, stage.enrolled);
        self.pipeline.retain(|patient| stage.enrolled.has(patient.subgroup));
        let month = self.gather(stage.size, stream)? + self.delay;
        self.fill_pipeline(month, stage.later_sizes, stream);
        for subgroup in stage.enrolled.members() {
            self.observe(stage.look, subgroup, 0, stream)?;
            self.observe(stage.look, subgroup, 1, stream)?;
        }
        let enrolled = self.intake.enrolled();
        Ok(Visit { month, enrolled, last_entry: self.last_entry, gained: stage.size, lacking: 0.0 })
    }

    fn fit(&mut self, subgroup: usize) -> Result<Fit> {
        let cells = self.cells[subgroup];
        let n = cells.map(|cell| cell.n);
        match *self.outcome {
            Outcome::Mean(_) => {
                let squares = cells[0].squares + cells[1].squares;
                Fit::of_means(n, cells.map(|cell| cell.total / cell.n), squares)
            }
            Outcome::Risk(_, measure) => {
                let mut all = self.cells.iter().flatten();
                accept(
                    all.clone().any(|cell| cell.total > 0.0) && all.any(|cell| cell.total < cell.n),
                )?;
                Fit::of_risks(n, cells.map(|cell| cell.total), measure, self.null)
            }
        }
    }

    fn rows(&self) -> Vec<f64> {
        self.rows.concat()
    }
}
