//! A planned trial, run on given sampling errors.

use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Rule, View};
use super::subgroups::{SubgroupSet, Subgroups, MAX_SUBGROUPS};
use super::Interim;
use crate::error::{require, Error, Result};
use crate::numerics::normal::upper_quantile;
use crate::numerics::random::Stream;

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
    design: &'a Design,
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
}

impl<'a> Course<'a> {
    /// Room for one trial after another.
    pub fn new(design: &'a Design) -> Self {
        Self {
            design,
            looks: Looks::new(design.subgroups.count()),
            decided: Vec::new(),
            patients: 0.0,
        }
    }

    /// Runs a trial. It takes one number for each stage and subgroup, whether or not it needs it.
    pub fn run(&mut self, effect: &[f64], stream: &mut Stream) -> Result<()> {
        let (design, count) = (self.design, effect.len());
        self.looks.clear();
        self.decided.clear();
        self.patients = 0.0;
        let mut decision = Decision { selected: design.subgroups.all(), action: Action::Continue };
        let (mut estimate, mut se) = ([0.0; MAX_SUBGROUPS], [0.0; MAX_SUBGROUPS]);
        for look in 0..design.stage_sizes.len() {
            estimate[..count].fill_with(|| stream.uniform());
            let Some(patients) = design.patients(look, decision) else { continue };
            let enrolled = decision.selected;
            se[..count].fill(f64::INFINITY);
            for (i, stage_se) in design.stage_se(enrolled, patients) {
                se[i] = stage_se;
                estimate[i] = effect[i] + stage_se * upper_quantile(estimate[i]);
            }
            self.looks.push(Estimates { estimate: &estimate[..count], se: &se[..count] })?;
            self.patients += patients;
            if let Some(rule) = design.rule(look, enrolled)? {
                let Estimates { estimate, se } = self.looks.last();
                decision = rule.decide(estimate, View { se, enrolled })?;
                self.decided.push((rule, enrolled, decision));
            }
        }
        Ok(())
    }

    /// The first look, from zero for none, that selected a set which is `settled` there.
    pub fn settling(&self, settled: &[Vec<SubgroupSet>]) -> Option<(usize, SubgroupSet)> {
        let selected = self.decided.iter().map(|(_, _, decision)| decision.selected);
        let mut sets = std::iter::once(self.design.subgroups.all()).chain(selected).enumerate();
        sets.find(|(look, set)| settled.get(*look).is_some_and(|sets| sets.contains(set)))
    }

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
