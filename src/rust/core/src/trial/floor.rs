//! The floor of the sequential p-value, as a design has it on average.
//!
//! That ordering ranks an early success above any later result. So no trial that runs to its end
//! gets a p-value below the chance of an early success, given its selection and no effect.

use super::course::Course;
use super::design::Design;
use super::history::Trials;
use super::rule::Action;
use super::subgroups::SubgroupSet;
use crate::error::Result;

const SEED: u64 = 3;
const TRIALS: usize = 100_000;
/// Larger rules get fewer trials, so that this many tokens are read at most.
const MAX_WORK: usize = 50_000_000;

/// The trials without an effect that settled on one selection.
#[derive(Clone, Copy, Debug)]
pub struct Floor {
    /// The look, from zero for none, at which they did.
    pub look: usize,
    /// The population.
    pub selection: SubgroupSet,
    /// Their number.
    pub trials: u64,
    /// Those that succeeded before the final analysis.
    pub early: u64,
}

impl Design {
    /// `settled` is as in [`Analysis`](super::analysis::Analysis). A resize is its own selection.
    pub fn floors(&self, settled: &[Vec<SubgroupSet>]) -> Result<Vec<Floor>> {
        let effect = vec![self.null; self.subgroups.count()];
        let mut course = Course::new(self, &effect, SEED, 0);
        let mut floors: Vec<(Action, Floor)> = Vec::new();
        for trial in 0..TRIALS.min(MAX_WORK / self.rule_size().max(1)) {
            course.run(trial as u64)?;
            let history = course.history();
            let Some((look, selection)) = history.settling(settled) else { continue };
            let action = match history.decisions[look].action {
                Action::Success => Action::Continue,
                action => action,
            };
            let early = u64::from(history.last_decision().action == Action::Success);
            let is_own = |(own, floor): &&mut (Action, Floor)| {
                (*own, floor.look, floor.selection) == (action, look, selection)
            };
            match floors.iter_mut().find(is_own) {
                Some((_, floor)) => {
                    (floor.trials, floor.early) = (floor.trials + 1, floor.early + early)
                }
                None => floors.push((action, Floor { look, selection, trials: 1, early })),
            }
        }
        Ok(floors.into_iter().map(|(_, floor)| floor).collect())
    }
}
