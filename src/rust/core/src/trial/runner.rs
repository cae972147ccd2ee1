//! The one place where a trial is run, from look to look until it ends.

use super::claims::{Claims, Standing};
use super::design::Design;
use super::rule::Decision;
use super::test::Evidence;
use crate::error::Result;

/// Where one trial's data come from.
pub(crate) trait Source {
    /// Enrols the stage that was decided `before` a look, when these were `claimed`. Returns what
    /// the look's rule then selects, and what its test sees.
    fn reach(
        &mut self,
        look: usize,
        before: Decision,
        claimed: Claims,
    ) -> Result<(Decision, impl Evidence)>;
}

/// The look that ended a trial, counted from zero, its decision, and all that was claimed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub look: usize,
    pub decision: Decision,
    pub claimed: Claims,
}

impl Design {
    /// Runs a trial that follows the rules and the test.
    #[inline]
    pub(crate) fn run(&self, source: &mut impl Source) -> Result<End> {
        self.run_from(0, Decision::keeping(self.subgroups.all()), Standing::default(), source)
    }

    /// The same from the stage before a `look` on, which the last `decision` enrols.
    #[inline]
    pub(crate) fn run_from(
        &self,
        mut look: usize,
        mut decision: Decision,
        mut standing: Standing,
        source: &mut impl Source,
    ) -> Result<End> {
        loop {
            let (selection, mut evidence) = source.reach(look, decision, standing.claimed)?;
            self.test.advance(look, decision.selected, &mut standing, &mut evidence);
            decision = self.test.judge(look, selection, standing.claimed, &mut evidence);
            if !decision.goes_on() || look + 1 == self.stage_sizes.len() {
                return Ok(End { look, decision, claimed: standing.claimed });
            }
            look += 1;
        }
    }
}
