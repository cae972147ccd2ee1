//! Interim decision rules as data, and where among the estimates they decide alike.

pub mod branch;
mod decode;
mod expression;
mod form;
mod line;
mod look;
mod scale;
mod space;

pub use look::Look;
pub(crate) use look::Watch;
pub use space::{Motion, Space};

use super::subgroups::{SubgroupSet, Subgroups};
use crate::error::{require, Result};
use expression::{Condition, Evaluation};
use form::{Observed, Place};

/// What is done with the selected subgroups.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Enrol them in the next stage, as planned.
    Continue,
    /// Enrol this many patients from them instead.
    Resize(f64),
    /// End the trial, for efficacy in them.
    Success,
    /// End the trial, with none.
    Stop,
}

/// A set of subgroups, and what is done with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decision {
    /// The subgroups.
    pub selected: SubgroupSet,
    /// What is done.
    pub action: Action,
}

impl Decision {
    /// The end for futility.
    pub const STOP: Self = Self { selected: SubgroupSet::EMPTY, action: Action::Stop };

    /// To continue with these subgroups, as planned.
    pub fn keeping(selected: SubgroupSet) -> Self {
        Self { selected, action: Action::Continue }
    }

    pub(crate) fn goes_on(self) -> bool {
        matches!(self.action, Action::Continue | Action::Resize(_))
    }
}

/// What a rule knows at a look, apart from the estimates.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    /// Each subgroup's standard error.
    pub se: &'a [f64],
    /// The subgroups that no earlier look dropped.
    pub enrolled: SubgroupSet,
    /// 1 if higher estimates are better, and -1 if lower ones are.
    pub benefit: f64,
    /// The effect from which every z is measured.
    pub null: f64,
}

/// Ordered cases: the first whose condition holds decides, and if none does the trial stops. One
/// that selects a dropped subgroup is passed over.
#[derive(Clone, Debug)]
pub struct Rule {
    cases: Vec<(Condition, Decision)>,
    subgroup_count: usize,
    /// The number of its tokens.
    pub(crate) size: usize,
}

impl Rule {
    /// Reads a rule from tokens in prefix order, each an operation and a value.
    ///
    /// | Operation | Value | Operands |
    /// | --- | --- | --- |
    /// | `case`, `success` | the set selected; a `case` with none is a stop | a condition |
    /// | `resize` | the set selected | a `number` of patients, and a condition |
    /// | `all`, `any` | their number | conditions |
    /// | `not` | | a condition |
    /// | `dropped` | the subgroup's set | |
    /// | `above` | | two quantities, compared strictly |
    /// | `number` | the number | |
    /// | `estimate`, `z`, `se` | the set pooled by prevalence | |
    /// | the same after `stratified_` | the set pooled by inverse variance | |
    /// | `sum`, `max`, `min` | their number | quantities |
    /// | `scale` | the factor | a quantity |
    /// | `abs` | | a quantity |
    /// | `times` | | a quantity free of estimates, and any other |
    /// | `power` | | two quantities free of estimates |
    /// | `log`, `exp`, `sqrt`, `qnorm`, `pnorm`, `qlogis` | | a quantity free of estimates |
    pub fn new<'a>(
        tokens: impl IntoIterator<Item = (&'a str, f64)>,
        subgroups: &Subgroups,
    ) -> Result<Self> {
        let mut size = 0;
        let cases = decode::cases(tokens.into_iter().inspect(|_| size += 1), subgroups)?;
        Ok(Self { cases, subgroup_count: subgroups.count(), size })
    }

    /// The index of the case that decides at these estimates.
    pub fn deciding_case(&self, estimate: &[f64], view: View) -> Result<Option<usize>> {
        require([estimate.len(), view.se.len()] == [self.subgroup_count; 2], "estimates")?;
        first_case(&self.cases, &mut Observed(estimate), view)
    }

    pub(crate) fn can_select(&self, set: SubgroupSet) -> bool {
        self.cases.iter().any(|(_, decision)| decision.selected == set)
    }

    /// What it selects at these estimates.
    pub fn decide(&self, estimate: &[f64], view: View) -> Result<Decision> {
        Ok(self.deciding_case(estimate, view)?.map_or(Decision::STOP, |index| self.cases[index].1))
    }
}

fn first_case<const N: usize>(
    cases: &[(Condition, Decision)],
    place: &mut impl Place<N>,
    view: View,
) -> Result<Option<usize>> {
    let mut evaluation = Evaluation::new(place, view);
    let index = cases.iter().position(|(condition, decision)| {
        decision.selected.is_within(view.enrolled) && evaluation.holds(condition)
    });
    evaluation.check().map(|()| index)
}
