//! The one place where a trial is run, from look to look until it ends.

use super::design::Design;
use super::rule::Decision;
use super::test::Evidence;
use crate::error::Result;

/// Where one trial's data come from.
pub(crate) trait Source {
    /// Enrols the stage that was decided `before` a look. Returns what the look's rule then
    /// selects, and what its test sees.
    fn reach(&mut self, look: usize, before: Decision) -> Result<(Decision, impl Evidence)>;
}

/// The look that ended a trial, counted from zero, and its decision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub look: usize,
    pub decision: Decision,
}

impl Design {
    /// Runs a trial that follows the rules and the test.
    #[inline]
    pub(crate) fn run(&self, source: &mut impl Source) -> Result<End> {
        let (mut look, mut decision) = (0, Decision::keeping(self.subgroups.all()));
        loop {
            let (selection, mut evidence) = source.reach(look, decision)?;
            decision = self.test.judge(look, selection, &mut evidence);
            if !decision.goes_on() || look + 1 == self.stage_sizes.len() {
                return Ok(End { look, decision });
            }
            look += 1;
        }
    }
}
