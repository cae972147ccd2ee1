//! Operating characteristics, by analysing simulated trials as real ones are analysed.

use super::analysis::{Analysis, Ending};
use super::course::Course;
use super::design::Design;
use super::rule::Decision;
use super::tally::{Sums, Tally};
use super::Conditioning;
use crate::error::{require, Result};
use crate::numerics::random::Stream;
use std::ops::Range;

/// A design under one set of true effects.
#[derive(Clone, Debug)]
pub struct Study {
    design: Design,
    analysis: Analysis,
    effect: Vec<f64>,
    seed: u64,
}

impl Study {
    /// Takes one true `effect` a subgroup.
    pub fn new(design: Design, analysis: Analysis, effect: &[f64], seed: u64) -> Result<Self> {
        let is_valid = effect.iter().all(|x| x.is_finite());
        require(effect.len() == design.subgroups.count() && is_valid, "effects")?;
        Ok(Self { design, analysis, effect: effect.to_vec(), seed })
    }

    /// Trials are tallied in blocks of this many. Adding the blocks in order gives the same sums,
    /// to the last bit, however they were shared among threads. Costly trials come in small
    /// blocks, so that a run can soon be interrupted.
    pub fn block_size(&self) -> u64 {
        let most = if self.analysis.conditioning == Conditioning::Cumulative { 20 } else { 200 };
        (2_000_000 / (self.design.rule_size() as u64).pow(2).max(1)).clamp(1, most)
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
            patients: 0.0,
        }
    }

    /// The standard normal errors of each of these trials, stage by stage.
    /// A trial's errors depend only on the seed and its number.
    pub fn errors(&self, trials: Range<u64>) -> Vec<f64> {
        let per_trial = self.design.errors_per_trial();
        let mut stream = Stream::new(self.seed, trials.start * per_trial);
        (trials.start * per_trial..trials.end * per_trial).map(|_| stream.normal()).collect()
    }

    /// Simulates and analyses these trials.
    pub fn run(&self, trials: Range<u64>) -> Result<Tally> {
        let mut tally = self.sparse_tally();
        let mut course = Course::new(&self.design, &self.effect, self.seed, trials.start);
        for _ in trials {
            let history = course.run()?;
            tally.last_looks[history.looks.count() - 1] += 1;
            tally.patients += history.patients;
            tally.claims[history.claimed.last().map_or(0, |claimed| usize::from(claimed.0))] += 1;
            let (decision, settling) =
                (history.last_decision(), history.settling(&self.analysis.settled));
            let selection = settling.map_or(decision.selected, |(_, set)| set);
            let is_own =
                |ending: &Ending| ending.decision == decision && ending.selection == selection;
            let Some(index) = self.analysis.endings.iter().position(is_own) else {
                require(decision == Decision::STOP, "list of endings")?;
                continue;
            };
            let ending = &self.analysis.endings[index];
            tally.counts[index] += 1;
            tally.successes[index] += u64::from(history.has_succeeded);
            tally.sums[index].resize(ending.cells(), Sums::default());
            let settling = settling.map_or(usize::MAX, |(look, _)| look);
            self.analysis.analyse(
                ending,
                history,
                settling,
                &self.effect,
                &mut tally.sums[index],
            )?;
        }
        Ok(tally)
    }
}
