//! What simulated trials add up to.

use super::history::History;
use super::rule::Decision;
use super::subgroups::SubgroupSet;
use std::collections::BTreeMap;

/// Sums over trials, for one ending, population and interval.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    /// Intervals that held the true effect.
    pub covered: f64,
    /// Intervals that lay wholly above the null value.
    pub above: f64,
    /// Those wholly below it.
    pub below: f64,
    /// Their widths.
    pub width: f64,
    /// The estimates' errors.
    pub error: f64,
    /// Those errors squared.
    pub squared_error: f64,
}

impl std::ops::AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.covered += other.covered;
        self.above += other.above;
        self.below += other.below;
        self.width += other.width;
        self.error += other.error;
        self.squared_error += other.squared_error;
    }
}

/// Sums over the trials of patients that came to one look with one population.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Milestone {
    /// Their number.
    pub trials: f64,
    /// The month of the look.
    pub month: f64,
    /// The patients who were enrolled by then.
    pub enrolled: f64,
    /// The month in which the last of those was.
    pub last_entry: f64,
    /// The outcomes or events that counted by then.
    pub outcomes: f64,
}

impl std::ops::AddAssign for Milestone {
    fn add_assign(&mut self, other: Self) {
        self.trials += other.trials;
        self.month += other.month;
        self.enrolled += other.enrolled;
        self.last_entry += other.last_entry;
        self.outcomes += other.outcomes;
    }
}

/// The outcome of some trials.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    /// The number of trials for each ending.
    pub counts: Vec<u64>,
    /// Those of them that succeeded, early or by the final test.
    pub successes: Vec<u64>,
    /// The number of trials for each set of claims, by its bits. A test without any has one set.
    pub claims: Vec<u64>,
    /// For each ending, by population and, within that, by interval. Empty until it occurs.
    pub sums: Vec<Vec<Sums>>,
    /// The number of trials that ended at each look.
    pub last_looks: Vec<u64>,
    /// The patients in all of them, as the design's sizes count them.
    pub patients: f64,
    /// The trials that have no ending, as their analysis was refused.
    pub refused: u64,
    /// Those that have none, as their patients could not give the events.
    pub exhausted: u64,
    /// The events that those had.
    pub had: f64,
    /// The events that they lacked for their next look.
    pub lacking: f64,
    /// At the ends of trials of patients.
    pub ends: Milestone,
    /// At each look, from zero, after a stage with each population.
    pub calendar: BTreeMap<(usize, SubgroupSet), Milestone>,
    /// The decisions that enrolled a trial's stages, with the number of such trials, if asked for.
    pub paths: Vec<(Vec<Decision>, u64)>,
}

impl Tally {
    /// Adds the outcome of other trials of the same study.
    pub fn add(&mut self, other: &Self) {
        let own = [&mut self.counts, &mut self.successes, &mut self.claims, &mut self.last_looks];
        let more = [&other.counts, &other.successes, &other.claims, &other.last_looks];
        for (count, more) in own.into_iter().flatten().zip(more.into_iter().flatten()) {
            *count += more;
        }
        for (sums, more) in self.sums.iter_mut().zip(&other.sums) {
            sums.resize(sums.len().max(more.len()), Sums::default());
            sums.iter_mut().zip(more).for_each(|(sums, more)| *sums += *more);
        }
        self.patients += other.patients;
        self.refused += other.refused;
        self.exhausted += other.exhausted;
        self.had += other.had;
        self.lacking += other.lacking;
        self.ends += other.ends;
        for (&key, &more) in &other.calendar {
            *self.calendar.entry(key).or_default() += more;
        }
        other.paths.iter().for_each(|(path, trials)| self.add_path(path, *trials));
    }

    pub(super) fn add_path(&mut self, path: &[Decision], trials: u64) {
        match self.paths.iter_mut().find(|(known, _)| known == path) {
            Some((_, count)) => *count += trials,
            None => self.paths.push((path.to_vec(), trials)),
        }
    }

    /// Adds what a trial took, however it ended.
    pub(super) fn add_cost(&mut self, history: &History) {
        self.last_looks[history.last_look()] += 1;
        self.patients += history.patients;
        let mut outcomes = 0.0;
        for (look, (visit, before)) in history.visits.iter().zip(&history.decisions).enumerate() {
            let (month, enrolled, last_entry) = (visit.month, visit.enrolled, visit.last_entry);
            outcomes += visit.gained;
            let milestone = Milestone { trials: 1.0, month, enrolled, last_entry, outcomes };
            if visit.lacking == 0.0 {
                *self.calendar.entry((look, before.selected)).or_default() += milestone;
            } else {
                self.had += history.patients;
                self.lacking += visit.lacking;
            }
            if look + 1 == history.visits.len() {
                self.ends += milestone;
            }
        }
    }
}
