//! Patients who are followed until an event, or until they drop out.

use super::cox::{Exit, RiskSets};
use super::fit::Fit;
use super::recruitment::Intake;
use super::{Cohort, Stage, Visit};
use crate::error::{Error, Result};
use crate::numerics::random::Stream;
use std::f64::consts::LN_2;

/// More than this many would take hundreds of megabytes a thread.
const MAX_PATIENTS: f64 = 4e6;

/// A Weibull time to an event.
#[derive(Clone, Debug)]
pub struct Survival {
    /// Each subgroup's under control, in months.
    pub median: Vec<f64>,
    /// 1 for a constant hazard.
    pub shape: f64,
    /// The most patients to enrol.
    pub most: f64,
}

#[derive(Clone, Copy, Debug)]
struct Patient {
    entry: f64,
    /// The month at which follow-up ends.
    end: f64,
    exit: Exit,
}

pub(super) struct Events<'a> {
    survival: &'a Survival,
    /// The mean months to a dropout.
    stay: f64,
    /// Weibull's scale in each subgroup's arms.
    scales: Vec<[f64; 2]>,
    intake: Intake<'a>,
    /// By subgroup, in the order of their entry.
    patients: Vec<Vec<Patient>>,
    /// The months of the events that would count towards the next look.
    coming: Vec<f64>,
    month: f64,
    risk_sets: RiskSets,
}

impl<'a> Events<'a> {
    /// `dropout` is the share lost in a year.
    pub fn new(survival: &'a Survival, dropout: f64, intake: Intake<'a>, effect: &[f64]) -> Self {
        let arms = |(median, effect): (&f64, &f64)| {
            [LN_2, LN_2 * effect.exp()].map(|hazard| median / hazard.powf(survival.shape.recip()))
        };
        Self {
            survival,
            stay: 12.0 / (-dropout).ln_1p().abs(),
            scales: survival.median.iter().zip(effect).map(arms).collect(),
            intake,
            patients: vec![Vec::new(); effect.len()],
            coming: Vec::new(),
            month: 0.0,
            risk_sets: RiskSets::default(),
        }
    }

    fn enrol(&mut self, count: f64, stream: &mut Stream) {
        let power = self.survival.shape.recip();
        for _ in 0..count as usize {
            let entrant = self.intake.next(stream);
            let draw = stream.exponential();
            let draw = if power == 1.0 { draw } else { draw.powf(power) };
            let event = self.scales[entrant.subgroup][entrant.arm] * draw;
            let loss =
                if self.stay.is_finite() { self.stay * stream.exponential() } else { self.stay };
            let (is_event, time) = (event < loss, if event < loss { event } else { loss });
            let (entry, exit) = (entrant.entry, Exit::new(time, entrant.arm, is_event));
            self.patients[entrant.subgroup].push(Patient { entry, end: entry + time, exit });
            if is_event {
                self.coming.push(entry + time);
            }
        }
    }

    /// Enrols until the next `events` are sure to be among those `coming`, or nobody more can be.
    fn enrol_for(&mut self, events: f64, stream: &mut Stream) -> Result<()> {
        loop {
            let (clock, enrolled) = (self.intake.clock, self.intake.enrolled());
            let lacking = events - self.coming.iter().filter(|&&end| end <= clock).count() as f64;
            if lacking <= 0.0 || enrolled >= self.survival.most {
                return Ok(());
            } else if enrolled > MAX_PATIENTS {
                return Err(Error::TooManyPatients);
            }
            // Growing batches keep the counting in proportion to the patients.
            let batch = lacking.max(enrolled / 16.0 + 8.0).min(MAX_PATIENTS);
            self.enrol(batch.min(self.survival.most - enrolled).ceil(), stream);
        }
    }
}

impl Cohort for Events<'_> {
    fn restart(&mut self, stream: &mut Stream) {
        self.intake.restart(stream);
        self.patients.iter_mut().for_each(Vec::clear);
    }

    fn follow(&mut self, stage: Stage, stream: &mut Stream) -> Result<Visit> {
        self.intake.resume(stage.since, stage.enrolled);
        self.coming.clear();
        for subgroup in stage.enrolled.members() {
            let is_coming =
                |patient: &&Patient| patient.exit.is_event() & (patient.end > stage.since);
            self.coming.extend(self.patients[subgroup].iter().filter(is_coming).map(|own| own.end));
        }
        self.enrol_for(stage.size, stream)?;
        let lacking = (stage.size - self.coming.len() as f64).max(0.0);
        self.month = if lacking == 0.0 {
            *self.coming.select_nth_unstable_by_key(stage.size as usize - 1, |end| end.to_bits()).1
        } else {
            self.coming.iter().fold(self.intake.clock, |last, &end| last.max(end))
        };
        let mut last_entry = 0.0_f64;
        for (subgroup, patients) in self.patients.iter_mut().enumerate() {
            while patients.last().is_some_and(|last| last.entry > self.month) {
                patients.pop();
                self.intake.withdraw(subgroup);
            }
            last_entry = patients.last().map_or(last_entry, |last| last.entry.max(last_entry));
        }
        Ok(Visit {
            month: self.month,
            enrolled: self.intake.enrolled(),
            last_entry,
            gained: stage.size - lacking,
            lacking,
        })
    }

    fn fit(&mut self, subgroup: usize) -> Result<Fit> {
        let (patients, RiskSets { ended, followed, .. }) =
            (&self.patients[subgroup], &mut self.risk_sets);
        ended.resize(patients.len(), Exit::default());
        followed.resize(patients.len(), Exit::default());
        let mut ends = 0;
        // Each is written to both lists, and kept in one: a branch here could not be predicted.
        for (position, patient) in patients.iter().enumerate() {
            ended[ends] = patient.exit;
            followed[position - ends] =
                Exit::new(self.month - patient.entry, patient.exit.arm(), false);
            ends += usize::from(patient.end <= self.month);
        }
        ended.truncate(ends);
        followed.truncate(patients.len() - ends);
        self.risk_sets.fit()
    }

    fn rows(&self) -> Vec<f64> {
        let rows = self.patients.iter().enumerate().flat_map(|(subgroup, patients)| {
            patients.iter().flat_map(move |Patient { entry, end, exit }| {
                [
                    subgroup as f64,
                    exit.arm() as f64,
                    *entry,
                    *end,
                    f64::from(u8::from(exit.is_event())),
                ]
            })
        });
        rows.collect()
    }
}
