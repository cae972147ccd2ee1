//! A planned trial, run on given sampling errors.

use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Rule, View};
use super::subgroups::{SubgroupSet, Subgroups, MAX_SUBGROUPS};
use super::Interim;
use crate::error::{require, Error, Result};

/// An interim look's rules, each for one set of enrolled subgroups or, with `None`, for any.
pub type LookRules = Vec<(Option<SubgroupSet>, Rule)>;

/// All that is fixed before a trial.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) subgroups: Subgroups,
    /// Each subgroup's standard error with one patient.
    unit_se: Vec<f64>,
    /// The patients planned for each stage.
    pub(crate) stage_sizes: Vec<f64>,
    rules: Vec<LookRules>,
}

/// How one trial went.
pub(super) struct Course<'a> {
    pub looks: Looks,
    /// Each interim look's rule, enrolled subgroups and decision.
    decided: Vec<(&'a Rule, SubgroupSet, Decision)>,
    pub patients: f64,
}

impl Design {
    /// There is one stage more than there are `rules`.
    pub fn new(
        subgroups: Subgroups,
        unit_se: &[f64],
        stage_sizes: &[f64],
        rules: Vec<LookRules>,
    ) -> Result<Self> {
        let are_positive = unit_se.iter().chain(stage_sizes).all(|&x| x > 0.0 && x.is_finite());
        let fit = unit_se.len() == subgroups.count() && stage_sizes.len() == rules.len() + 1;
        require(are_positive && fit && !rules.is_empty(), "design")?;
        Ok(Self { subgroups, unit_se: unit_se.to_vec(), stage_sizes: stage_sizes.to_vec(), rules })
    }

    /// The number of tokens that a trial's rules can have.
    pub(super) fn rule_size(&self) -> usize {
        self.rules.iter().filter_map(|rules| rules.iter().map(|(_, rule)| rule.size).max()).sum()
    }

    /// The patients in the stage before a look, unless the decision before it ended the trial.
    pub(crate) fn patients(&self, look: usize, before: Decision) -> Option<f64> {
        match before.action {
            Action::Continue => self.stage_sizes.get(look).copied(),
            Action::Resize(patients) => Some(patients),
            Action::Success | Action::Stop => None,
        }
    }

    /// Each enrolled subgroup, with its standard error from a stage of so many patients.
    pub(crate) fn stage_se(
        &self,
        enrolled: SubgroupSet,
        patients: f64,
    ) -> impl Iterator<Item = (usize, f64)> + '_ {
        let prevalence = &self.subgroups.0;
        let total: f64 = enrolled.members().map(|i| prevalence[i]).sum();
        enrolled
            .members()
            .map(move |i| (i, self.unit_se[i] / (patients * prevalence[i] / total).sqrt()))
    }

    /// The rule at a look. The final analysis has none.
    pub(crate) fn rule(&self, look: usize, enrolled: SubgroupSet) -> Result<Option<&Rule>> {
        let Some(rules) = self.rules.get(look) else { return Ok(None) };
        let rule = rules.iter().find(|(set, _)| set.map_or(true, |set| set == enrolled));
        rule.map(|(_, rule)| Some(rule)).ok_or(Error::Invalid("list of rules"))
    }

    /// Runs a trial, with a standard normal error for each stage and subgroup.
    pub(super) fn run(&self, effect: &[f64], errors: &[f64]) -> Result<Course<'_>> {
        let count = self.subgroups.count();
        let mut course = Course { looks: Looks::new(count), decided: Vec::new(), patients: 0.0 };
        let mut decision = Decision { selected: self.subgroups.all(), action: Action::Continue };
        for (look, errors) in errors.chunks_exact(count).enumerate() {
            let Some(patients) = self.patients(look, decision) else { break };
            let enrolled = decision.selected;
            let (mut estimate, mut se) = ([0.0; MAX_SUBGROUPS], [f64::INFINITY; MAX_SUBGROUPS]);
            for (i, stage_se) in self.stage_se(enrolled, patients) {
                se[i] = stage_se;
                estimate[i] = effect[i] + se[i] * errors[i];
            }
            course.looks.push(Estimates { estimate: &estimate[..count], se: &se[..count] })?;
            course.patients += patients;
            if let Some(rule) = self.rule(look, enrolled)? {
                let Estimates { estimate, se } = course.looks.last();
                decision = rule.decide(estimate, View { se, enrolled })?;
                course.decided.push((rule, enrolled, decision));
            }
        }
        Ok(course)
    }
}

impl Course<'_> {
    pub fn last_decision(&self) -> Decision {
        self.decided.last().map_or(Decision::STOP, |&(_, _, decision)| decision)
    }

    pub fn interims(&self) -> Vec<Interim<'_>> {
        let looks = self.decided.iter().enumerate();
        let interims = looks.map(|(look, &(rule, enrolled, decision))| {
            let Estimates { estimate, se } = self.looks.cumulative(look);
            Interim {
                rule,
                view: View { se, enrolled },
                estimate,
                response: &[1.0; MAX_SUBGROUPS],
                decision,
            }
        });
        interims.collect()
    }
}
