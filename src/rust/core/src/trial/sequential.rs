//! Inference given what was selected, with outcomes ordered stage by stage after that.
//!
//! Before the settling look, a running estimate is held to the windows of its decision. At that
//! look it is held to those of the same selection, and afterwards it is free. From there on, a path
//! that leaves the window of the observed one is higher or lower than it, whatever follows.

use super::rule::{Action, Decision};
use super::stagewise::Steps;
use super::subgroups::Weights;
use super::Trial;
use crate::error::{require, Result};
use crate::law::weighted::Weighted;
use crate::law::Path;
use crate::solve::inference::Inference;
use crate::solve::ordering::Exit;

impl Trial<'_> {
    /// `settling` counts looks from one. It is beyond the last interim look if the trial never
    /// settled, and this is then stagewise conditioning on every decision.
    pub fn sequential(&self, weights: &Weights, settling: usize, path: Path) -> Result<Inference> {
        let is_merged = (1..self.interims.len()).any(|look| self.turns_on_closed_test(look));
        require(!is_merged, "sequential interval for a closed test")?;
        let Steps(mut steps) = self.stagewise(weights)?;
        // Later looks see the same estimate, so it orders them itself.
        let last_gain = steps.iter().rposition(|step| step.stage_se.is_finite()).unwrap_or(0);
        let mut exits = Vec::new();
        for (look, interim) in self.interims.iter().enumerate().skip(settling.saturating_sub(1)) {
            let given = (look + 1 == settling)
                .then(|| {
                    self.leeway(look, weights, steps[look].se, &same_selection(interim.decision))
                })
                .transpose()?;
            let observed = std::mem::replace(&mut steps[look].leeway, given);
            let holds_estimate = |&(lower, upper): &(f64, f64)| lower <= 0.0 && 0.0 <= upper;
            let window = observed.into_iter().flatten().find(holds_estimate);
            if let Some(window) = window.filter(|_| look < last_gain) {
                let (estimate, se, chain) = Steps(steps[..=look].to_vec()).chain()?;
                let family = Weighted::new(Box::new(chain), path.grid());
                exits.extend(Exit::new(family, estimate, se, (window.0 / se, window.1 / se)));
                steps[look].leeway = Some(vec![window]);
            }
        }
        Ok(Steps(steps).infer(path)?.with_exits(exits))
    }
}

/// To continue with a population and to succeed in it are one selection. A resize is its own.
fn same_selection(decision: Decision) -> [Decision; 2] {
    match decision.action {
        Action::Continue | Action::Success => {
            [Action::Continue, Action::Success].map(|action| Decision { action, ..decision })
        }
        Action::Resize(_) | Action::Stop => [decision; 2],
    }
}
