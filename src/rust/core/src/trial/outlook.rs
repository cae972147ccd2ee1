//! The chances of a trial that is under way, if it follows its rules from here.

use super::claims::Standing;
use super::course::Course;
use super::design::Design;
use super::looks::Estimates;
use super::rule::{Action, Decision};
use super::subgroups::SubgroupSet;
use crate::error::{require, Result};

/// A trial just after an interim look.
#[derive(Clone, Debug)]
pub struct Outlook<'a> {
    /// The number of looks so far.
    pub looks: usize,
    /// The cumulative estimates.
    pub seen: Estimates<'a>,
    /// Where its test stands.
    pub standing: Standing,
    /// How it goes on.
    pub decision: Decision,
    /// The true effects are normal about these estimates, with these standard deviations.
    pub effect: Estimates<'a>,
}

impl Outlook<'_> {
    /// In how many of these simulated trials each of the `populations` is claimed.
    pub fn claims(
        &self,
        design: &Design,
        populations: &[SubgroupSet],
        seed: u64,
        trials: u64,
    ) -> Result<Vec<u64>> {
        let Estimates { estimate: mean, se: spread } = self.effect;
        let fit = [mean.len(), spread.len()] == [design.subgroups.count(); 2];
        require(fit && (1..design.stage_sizes.len()).contains(&self.looks), "outlook")?;
        let (mut course, mut counts) =
            (Course::new(design, mean, seed, 0), vec![0; populations.len()]);
        for _ in 0..trials {
            course.history.clear();
            course.history.looks.push(self.seen)?;
            for (i, spread) in spread.iter().enumerate().filter(|(_, &spread)| spread > 0.0) {
                course.effect[i] = mean[i] + spread * course.errors.normal();
            }
            let end =
                design.run_from(self.looks, self.decision, self.standing.clone(), &mut course)?;
            for (&population, count) in populations.iter().zip(&mut counts) {
                let success = Decision { selected: population, action: Action::Success };
                let is_claimed = |claim| end.claimed.has(claim);
                *count += u64::from(
                    design.test.claim_in(population).map_or(end.decision == success, is_claimed),
                );
            }
        }
        Ok(counts)
    }
}
