//! A planned trial, run on given sampling errors.

use super::looks::{Estimates, Looks};
use super::rule::{Action, Decision, Look, Rule, View};
use super::subgroups::{SubgroupSet, Subgroups, MAX_SUBGROUPS};
use super::test::Test;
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
    pub(crate) test: Test,
    /// 1 if higher estimates are better, and -1 if lower ones are.
    pub(crate) benefit: f64,
}

/// How one trial went.
pub(super) struct Course<'a> {
    design: &'a Design,
    pub looks: Looks,
    /// Each interim look's enrolled subgroups and decision.
    decided: Vec<(SubgroupSet, Decision)>,
    pub has_succeeded: bool,
    pub patients: f64,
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
    ) -> Result<Self> {
        let are_positive = unit_se.iter().chain(stage_sizes).all(|&x| x > 0.0 && x.is_finite());
        let fit = unit_se.len() == subgroups.count()
            && stage_sizes.len() == rules.len() + 1
            && [0, stage_sizes.len()].contains(&test.efficacy.len());
        require(are_positive && fit && !rules.is_empty(), "design")?;
        Ok(Self {
            subgroups,
            unit_se: unit_se.to_vec(),
            stage_sizes: stage_sizes.to_vec(),
            rules,
            test,
            benefit,
        })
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
            view: View { se, enrolled, benefit: self.benefit },
        })
    }
}

impl<'a> Course<'a> {
    /// Room for one trial after another.
    pub fn new(design: &'a Design) -> Self {
        Self {
            design,
            looks: Looks::new(design.subgroups.count()),
            decided: Vec::new(),
            has_succeeded: false,
            patients: 0.0,
        }
    }

    /// Runs a trial. It takes one number for each stage and subgroup, whether or not it needs it.
    pub fn run(&mut self, effect: &[f64], stream: &mut Stream) -> Result<()> {
        let (design, count) = (self.design, effect.len());
        self.looks.clear();
        self.decided.clear();
        self.patients = 0.0;
        let mut decision = Decision::keeping(design.subgroups.all());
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
            let Estimates { estimate, se } = self.looks.last();
            decision = design.look(look, enrolled, se)?.decide(estimate)?;
            if look < design.rules.len() {
                self.decided.push((enrolled, decision));
            }
        }
        self.has_succeeded = decision.action == Action::Success;
        Ok(())
    }

    /// The first look, from zero for none, that selected a set which is `settled` there.
    pub fn settling(&self, settled: &[Vec<SubgroupSet>]) -> Option<(usize, SubgroupSet)> {
        let selected = self.decided.iter().map(|(_, decision)| decision.selected);
        let mut sets = std::iter::once(self.design.subgroups.all()).chain(selected).enumerate();
        sets.find(|(look, set)| settled.get(*look).is_some_and(|sets| sets.contains(set)))
    }

    pub fn last_decision(&self) -> Decision {
        self.decided.last().map_or(Decision::STOP, |&(_, decision)| decision)
    }

    pub fn interims(&self) -> Result<Vec<Interim<'_>>> {
        let looks = self.decided.iter().enumerate();
        let interims = looks.map(|(number, &(enrolled, decision))| {
            let Estimates { estimate, se } = self.looks.cumulative(number);
            let look = self.design.look(number, enrolled, se)?;
            Ok(Interim { look, estimate, response: &[1.0; MAX_SUBGROUPS], decision })
        });
        interims.collect()
    }
}
