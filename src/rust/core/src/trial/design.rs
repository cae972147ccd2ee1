//! A planned trial.

use super::claims::Claims;
use super::rule::{Action, Decision, Look, Rule, View};
use super::subgroups::{SubgroupSet, Subgroups};
use super::test::Test;
use crate::error::{require, Error, Result};

/// An interim look's rules, each for one set of enrolled subgroups or, with `None`, for any.
pub type LookRules = Vec<(Option<SubgroupSet>, Rule)>;

/// All that is fixed before a trial.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) subgroups: Subgroups,
    /// Each subgroup's standard error with one patient: once, or stage by stage.
    unit_se: Vec<f64>,
    /// The subgroups' shares of what the sizes count, likewise.
    shares: Vec<f64>,
    /// The patients planned for each stage.
    pub(crate) stage_sizes: Vec<f64>,
    rules: Vec<LookRules>,
    pub(crate) test: Test,
    /// 1 if higher estimates are better, and -1 if lower ones are.
    pub(crate) benefit: f64,
    /// The effect that the trial must beat.
    pub(crate) null: f64,
}

impl Design {
    /// There is one stage more than there are `rules`.
    pub fn new(
        subgroups: Subgroups,
        unit_se: &[f64],
        stage_sizes: &[f64],
        rules: Vec<LookRules>,
        test: Test,
        benefit: f64,
        null: f64,
    ) -> Result<Self> {
        let are_positive = unit_se.iter().chain(stage_sizes).all(|&x| x > 0.0 && x.is_finite());
        let fit = [1, stage_sizes.len()].map(|n| n * subgroups.count()).contains(&unit_se.len())
            && stage_sizes.len() == rules.len() + 1
            && [0, stage_sizes.len()].contains(&test.efficacy.len())
            && test.claims.iter().all(|&claim| subgroups.weights(claim).is_ok());
        require(are_positive && fit && !rules.is_empty(), "design")?;
        Ok(Self {
            shares: subgroups.0.clone(),
            subgroups,
            unit_se: unit_se.to_vec(),
            stage_sizes: stage_sizes.to_vec(),
            rules,
            test,
            benefit,
            null,
        })
    }

    /// For sizes that do not fall to the subgroups by prevalence, as events do not.
    pub fn with_shares(self, shares: &[f64]) -> Result<Self> {
        let fit = shares.len() == self.stage_sizes.len() * self.subgroups.count();
        require(fit && shares.iter().all(|&x| x > 0.0 && x.is_finite()), "shares")?;
        Ok(Self { shares: shares.to_vec(), ..self })
    }

    /// The number of tokens that a trial's rules can have.
    pub(super) fn rule_size(&self) -> usize {
        self.rules.iter().filter_map(|rules| rules.iter().map(|(_, rule)| rule.size).max()).sum()
    }

    /// A trial has one error for each stage and subgroup.
    pub(super) fn errors_per_trial(&self) -> u64 {
        (self.stage_sizes.len() * self.subgroups.count()) as u64
    }

    /// The patients in the stage before a look, unless the decision before it ended the trial.
    pub(crate) fn patients(&self, look: usize, before: Decision) -> Option<f64> {
        match before.action {
            Action::Continue => self.stage_sizes.get(look).copied(),
            Action::Resize(patients) => Some(patients),
            Action::Success | Action::Stop => None,
        }
    }

    /// Each enrolled subgroup, with its standard error from so many patients before a look.
    pub(crate) fn stage_se(
        &self,
        look: usize,
        enrolled: SubgroupSet,
        patients: f64,
    ) -> impl Iterator<Item = (usize, f64)> + '_ {
        let first = look * self.subgroups.count();
        let [unit_se, shares] = [&self.unit_se, &self.shares].map(|all| &all[first % all.len()..]);
        let total: f64 = enrolled.members().map(|i| shares[i]).sum();
        enrolled.members().map(move |i| (i, unit_se[i] / (patients * shares[i] / total).sqrt()))
    }

    /// A look, counted from zero, at which the subgroups have these standard errors.
    pub(crate) fn look<'a>(
        &'a self,
        number: usize,
        enrolled: SubgroupSet,
        se: &'a [f64],
    ) -> Result<Look<'a>> {
        let for_enrolled = |rules: &'a LookRules| {
            let rule = rules.iter().find(|(set, _)| set.map_or(true, |set| set == enrolled));
            rule.map(|(_, rule)| rule).ok_or(Error::Invalid("list of rules"))
        };
        Ok(Look {
            number,
            subgroups: &self.subgroups,
            rule: self.rules.get(number).map(for_enrolled).transpose()?,
            test: &self.test,
            guard: None,
            claimed: Claims::default(),
            view: View { se, enrolled, benefit: self.benefit, null: self.null },
        })
    }
}
