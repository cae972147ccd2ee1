//! Operating characteristics, by analysing simulated trials as real ones are analysed.

use super::analysis::{Analysis, Ending};
use super::course::Course;
use super::design::Design;
use super::history::{History, Trials};
use super::patients::{Clinic, Patients, Replay};
use super::rule::Decision;
use super::tally::{Sums, Tally};
use super::Conditioning;
use crate::error::{require, Error, Result};
use crate::numerics::random::Stream;
use std::ops::Range;

/// What a trial's data are.
#[derive(Clone, Debug)]
pub enum Draw {
    /// Normal estimates, with the design's standard errors.
    Estimates,
    /// The same with evenly spread errors, to compare designs on few trials. It tallies their paths.
    EvenEstimates,
    /// Simulated patients.
    Patients(Patients),
}

/// A design under one set of true effects.
#[derive(Clone, Debug)]
pub struct Study {
    design: Design,
    analysis: Analysis,
    effect: Vec<f64>,
    seed: u64,
    draw: Draw,
}

impl Study {
    /// Takes one true `effect` a subgroup.
    pub fn new(
        design: Design,
        analysis: Analysis,
        effect: &[f64],
        draw: Draw,
        seed: u64,
    ) -> Result<Self> {
        let is_valid = effect.iter().all(|x| x.is_finite());
        require(effect.len() == design.subgroups.count() && is_valid, "effects")?;
        let study = Self { design, analysis, effect: effect.to_vec(), seed, draw };
        study.patients().map_or(Ok(()), |patients| patients.check(effect.len()))?;
        Ok(study)
    }

    fn patients(&self) -> Option<&Patients> {
        match &self.draw {
            Draw::Patients(patients) => Some(patients),
            Draw::Estimates | Draw::EvenEstimates => None,
        }
    }

    /// Trials are tallied in blocks of this many. Adding the blocks in order gives the same sums,
    /// to the last bit, however they were shared among threads. Costly trials come in small
    /// blocks, so that a run can soon be interrupted.
    pub fn block_size(&self) -> u64 {
        let most = if self.analysis.conditioning == Conditioning::Cumulative { 20 } else { 200 };
        let work = self.patients().map_or(1, |patients| 4 * patients.work as u64);
        (2_000_000 / (self.design.rule_size() as u64).pow(2).max(work).max(1)).clamp(1, most)
    }

    /// A tally of no trials, with room for every ending.
    pub fn empty_tally(&self) -> Tally {
        let room = |ending: &Ending| vec![Sums::default(); ending.cells()];
        Tally { sums: self.analysis.endings.iter().map(room).collect(), ..self.sparse_tally() }
    }

    fn sparse_tally(&self) -> Tally {
        Tally {
            counts: vec![0; self.analysis.endings.len()],
            successes: vec![0; self.analysis.endings.len()],
            claims: vec![0; 1 << self.design.test.claims.len()],
            sums: vec![Vec::new(); self.analysis.endings.len()],
            last_looks: vec![0; self.design.stage_sizes.len()],
            ..Tally::default()
        }
    }

    /// The standard normal errors of each of these trials, stage by stage.
    /// A trial's errors depend only on the seed and its number.
    pub fn errors(&self, trials: Range<u64>) -> Vec<f64> {
        let per_trial = self.design.errors_per_trial();
        let mut stream = Stream::new(self.seed, trials.start * per_trial);
        (trials.start * per_trial..trials.end * per_trial).map(|_| stream.normal()).collect()
    }

    /// The patients of one trial.
    pub fn replay(&self, trial: u64) -> Result<Replay> {
        let patients = self.patients().ok_or(Error::Invalid("patients"))?;
        let mut clinic = Clinic::new(&self.design, patients, &self.effect, self.seed);
        match clinic.run(trial) {
            Ok(()) | Err(Error::Refused | Error::Exhausted) => Ok(clinic.replay()),
            Err(error) => Err(error),
        }
    }

    /// Simulates and analyses these trials.
    pub fn run(&self, trials: Range<u64>) -> Result<Tally> {
        let Self { design, effect, seed, .. } = self;
        let first = trials.start;
        match &self.draw {
            Draw::Estimates => self.tally(Course::new(design, effect, *seed, first), trials),
            Draw::EvenEstimates => self.tally(Course::even(design, effect, *seed, first), trials),
            Draw::Patients(patients) => {
                self.tally(Clinic::new(design, patients, effect, *seed), trials)
            }
        }
    }

    fn tally<'a>(&self, mut source: impl Trials<'a>, trials: Range<u64>) -> Result<Tally> {
        let (mut tally, mut sums) = (self.sparse_tally(), Vec::new());
        for trial in trials {
            let ended = source.run(trial);
            match ended.and_then(|()| self.add_ending(source.history(), &mut tally, &mut sums)) {
                Ok(()) => {}
                Err(Error::Refused) => tally.refused += 1,
                Err(Error::Exhausted) => tally.exhausted += 1,
                Err(error) => return Err(error),
            }
            tally.add_cost(source.history());
            if matches!(self.draw, Draw::EvenEstimates) {
                let history = source.history();
                tally.add_path(&history.decisions[..=history.last_look()], 1);
            }
        }
        Ok(tally)
    }

    /// `sums` is room for the trial's own, which count only if all its intervals can be had.
    fn add_ending(&self, history: &History, tally: &mut Tally, sums: &mut Vec<Sums>) -> Result<()> {
        let (decision, settling) =
            (history.last_decision(), history.settling(&self.analysis.settled));
        let selection = settling.map_or(decision.selected, |(_, set)| set);
        let is_own = |ending: &Ending| ending.is_for(decision) && ending.selection == selection;
        if let Some(index) = self.analysis.endings.iter().position(is_own) {
            let ending = &self.analysis.endings[index];
            let settling = settling.map_or(usize::MAX, |(look, _)| look);
            sums.clear();
            // Counts can put an estimate on the very edge of its window, where a method has no result.
            let as_refusal = |error| if self.patients().is_some() { Error::Refused } else { error };
            self.analysis
                .analyse(ending, history, settling, &self.effect, sums)
                .map_err(as_refusal)?;
            tally.counts[index] += 1;
            tally.successes[index] += u64::from(history.has_succeeded);
            tally.sums[index].resize(ending.cells(), Sums::default());
            tally.sums[index].iter_mut().zip(sums).for_each(|(all, own)| *all += *own);
        } else {
            require(decision == Decision::STOP, "list of endings")?;
        }
        tally.claims[history.claimed.last().map_or(0, |claimed| usize::from(claimed.0))] += 1;
        Ok(())
    }
}
