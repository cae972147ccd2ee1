//! Trials of simulated patients, estimated and tested as real ones are.
//!
//! A look comes when the subgroups that are still enrolled have gained its stage's number of
//! outcomes or events. A dropped subgroup keeps the estimate with which it was dropped.

mod calendar;
mod cox;
mod events;
mod fit;
mod outcomes;
mod recruitment;
mod seen;

pub use calendar::{Expected, Leg};
pub use events::Survival;
pub use fit::Measure;
pub use outcomes::Outcome;
pub use recruitment::Recruitment;

use super::claims::Claims;
use super::closed::Increment;
use super::design::Design;
use super::history::{History, Seen, Trials, Visit};
use super::rule::{Decision, Look};
use super::runner::Source;
use super::subgroups::SubgroupSet;
use super::test::Evidence;
use crate::error::{require, Error, Result};
use crate::numerics::random::Stream;
use events::Events;
use fit::Fit;
use outcomes::Outcomes;
use recruitment::Intake;
use seen::Observed;

/// What is observed of a patient.
#[derive(Clone, Debug)]
pub enum Endpoint {
    /// An outcome that is known so many months after entry.
    Delayed(Outcome, f64),
    /// A time to an event.
    Timed(Survival),
}

/// How a trial's patients really come and fare, apart from the effects.
#[derive(Clone, Debug)]
pub struct Patients {
    /// What is observed.
    pub endpoint: Endpoint,
    /// The share who never have an outcome or, for a time to an event, who are lost in a year.
    pub dropout: f64,
    /// How they arrive.
    pub recruitment: Recruitment,
    /// Whether the test is guarded, or Wald's.
    pub is_guarded: bool,
    /// All of the design's sizes are multiplied by this, and rounded up.
    pub scale: f64,
    /// About how many a trial draws one by one.
    pub work: f64,
}

impl Patients {
    pub(super) fn check(&self, subgroups: usize) -> Result<()> {
        let (values, other) = match &self.endpoint {
            Endpoint::Delayed(Outcome::Mean(values) | Outcome::Risk(values, _), delay) => {
                (values, delay + 1.0)
            }
            Endpoint::Timed(survival) => (&survival.median, survival.shape),
        };
        let are_positive =
            values.iter().chain([&other, &self.scale]).all(|&x| x > 0.0 && x.is_finite());
        let fit = [values.len(), self.recruitment.subgroup_count()] == [subgroups; 2];
        require(are_positive && fit && (0.0..1.0).contains(&self.dropout), "patients")
    }
}

/// One stage's task.
#[derive(Clone, Copy, Debug)]
struct Stage {
    look: usize,
    /// The month of the look before it.
    since: f64,
    enrolled: SubgroupSet,
    /// The outcomes or events that it must gain, and that are planned after it.
    size: f64,
    later_sizes: f64,
}

/// One trial's patients.
trait Cohort {
    fn restart(&mut self, stream: &mut Stream);

    /// Enrols and follows them up to the stage's look.
    fn follow(&mut self, stage: Stage, stream: &mut Stream) -> Result<Visit>;

    /// A subgroup's estimate at that look.
    fn fit(&mut self, subgroup: usize) -> Result<Fit>;

    /// See [`Replay::rows`].
    fn rows(&self) -> Vec<f64>;
}

/// One trial's patients and what was made of them, for a check against the real analysis.
#[derive(Clone, Debug)]
pub struct Replay {
    /// Row after row. For a time to an event: a patient's subgroup, arm, month of entry and of exit,
    /// and 1 for an event. Otherwise: a subgroup, arm and look, and the number, total and squared
    /// deviations of the outcomes that it added.
    pub rows: Vec<f64>,
    /// The month of each look.
    pub months: Vec<f64>,
    /// For each look and subgroup: the estimate, its standard error, that at the null effect, and the
    /// degrees of freedom.
    pub fits: Vec<f64>,
}

/// A run of trials of patients.
pub(super) struct Clinic<'a> {
    patients: &'a Patients,
    cohort: Box<dyn Cohort + 'a>,
    seed: u64,
    stream: Stream,
    /// Look after look, for every subgroup.
    fits: Vec<Fit>,
    history: History<'a>,
}

impl<'a> Clinic<'a> {
    pub fn new(design: &'a Design, patients: &'a Patients, effect: &[f64], seed: u64) -> Self {
        let (intake, dropout) = (Intake::new(&patients.recruitment), patients.dropout);
        let cohort: Box<dyn Cohort> = match &patients.endpoint {
            Endpoint::Delayed(outcome, delay) => {
                Box::new(Outcomes::new(outcome, [*delay, dropout], intake, effect, design.null))
            }
            Endpoint::Timed(survival) => Box::new(Events::new(survival, dropout, intake, effect)),
        };
        let (stream, history) = (Stream::of_trial(seed, 0), History::new(design));
        Self { patients, cohort, seed, stream, fits: Vec::new(), history }
    }

    /// The latest trial.
    pub fn replay(&self) -> Replay {
        Replay {
            rows: self.cohort.rows(),
            months: self.history.visits.iter().map(|visit| visit.month).collect(),
            fits: self
                .fits
                .iter()
                .flat_map(|fit| [fit.estimate, fit.se, fit.null_se, fit.df])
                .collect(),
        }
    }

    fn stage(&self, look: usize, before: Decision) -> Result<Stage> {
        let design = self.history.design;
        let whole = |size: f64| (self.patients.scale * size - 1e-9).ceil().max(1.0);
        Ok(Stage {
            look,
            since: self.history.visits.last().map_or(0.0, |visit| visit.month),
            enrolled: before.selected,
            size: whole(design.patients(look, before).ok_or(Error::Invalid("stage"))?),
            later_sizes: design.stage_sizes[look + 1..].iter().copied().map(whole).sum(),
        })
    }
}

impl<'a> Trials<'a> for Clinic<'a> {
    fn run(&mut self, number: u64) -> Result<()> {
        self.stream = Stream::of_trial(self.seed, number);
        self.cohort.restart(&mut self.stream);
        self.fits.clear();
        self.history.clear();
        let end = self.history.design.run(self)?;
        self.history.finish(end);
        self.history.take_stages(&self.fits)
    }

    fn history(&self) -> &History<'a> {
        &self.history
    }
}

impl Source for Clinic<'_> {
    fn reach(
        &mut self,
        look: usize,
        before: Decision,
        claimed: Claims,
    ) -> Result<(Decision, impl Evidence)> {
        let (design, stage) = (self.history.design, self.stage(look, before)?);
        let (count, enrolled) = (design.subgroups.count(), before.selected);
        let visit = self.cohort.follow(stage, &mut self.stream)?;
        self.history.begin_stage(before, claimed, visit.gained);
        self.history.visits.push(visit);
        if visit.lacking > 0.0 {
            return Err(Error::Exhausted);
        }
        for i in 0..count {
            let fit = if enrolled.has(i) {
                self.cohort.fit(i)?
            } else {
                self.fits[(look - 1) * count + i]
            };
            self.fits.push(fit);
        }
        let (mut fits, is_guarded) = (self.fits.rchunks(count), self.patients.is_guarded);
        let latest = fits.next().unwrap_or_default();
        if design.test.closed.is_some() {
            let alone = Seen::alone(latest, fits.next(), enrolled, is_guarded)?;
            let stage =
                Look { guard: Some(alone.guard()), ..design.look(look, enrolled, alone.se())? };
            self.history.increments.push(Increment::new(&stage, alone.estimate()));
        }
        self.history.seen.push(Seen::of(latest, look + 1 == design.stage_sizes.len(), is_guarded));
        let seen = &self.history.seen[look];
        let look = design.look(look, enrolled, seen.se())?;
        let wald = look.evidence(seen.estimate(), self.history.increments.last());
        Ok((look.select(seen.estimate())?, Observed { look, seen, wald }))
    }
}
