//! Interim decision rules as data, and the one mechanism that derives their windows.

mod decode;
mod line;

use crate::error::{require, Result};
use crate::trial::subgroups::{SubgroupSet, Subgroups, Weights};
use line::{Cursor, Line};
use std::cmp::Ordering;

/// A piecewise linear function of the stage 1 estimates.
#[derive(Clone, Debug)]
enum Quantity {
    Number(f64),
    Linear(Weights),
    Sum(Vec<Quantity>),
    Scaled(f64, Box<Quantity>),
    Abs(Box<Quantity>),
    /// The greatest or the least of the first quantity and the others.
    Extreme(Ordering, Box<Quantity>, Vec<Quantity>),
}

#[derive(Clone, Debug)]
enum Condition {
    Above(Quantity, Quantity),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Ordered cases: the first whose condition holds selects its subgroups, and if none does the
/// trial stops.
#[derive(Clone, Debug)]
pub struct Rule {
    cases: Vec<(Condition, SubgroupSet)>,
    subgroup_count: usize,
}

impl Rule {
    /// Reads a rule from tokens in prefix order, each an operation and a value.
    ///
    /// | Operation | Value | Operands |
    /// | --- | --- | --- |
    /// | `case` | the set selected | a condition |
    /// | `all`, `any` | their number | conditions |
    /// | `not` | | a condition |
    /// | `above` | | two quantities, compared strictly |
    /// | `number` | the number | |
    /// | `estimate`, `z` | the set pooled | |
    /// | `sum`, `max`, `min` | their number | quantities |
    /// | `scale` | the factor | a quantity |
    /// | `abs` | | a quantity |
    pub fn new<'a>(
        tokens: impl IntoIterator<Item = (&'a str, f64)>,
        subgroups: &Subgroups,
    ) -> Result<Self> {
        Ok(Self {
            cases: decode::cases(tokens.into_iter(), subgroups)?,
            subgroup_count: subgroups.count(),
        })
    }

    /// The index of the first case that holds at these stage 1 estimates.
    pub fn deciding_case(&self, stage1: &[f64]) -> Result<Option<usize>> {
        require(stage1.len() == self.subgroup_count, "stage 1 estimates")?;
        let mut cursor = Cursor::new(stage1, None);
        let case = self.first_case(&mut cursor);
        cursor.check_overflow().map(|()| case)
    }

    /// The subgroups that continue.
    pub fn select(&self, stage1: &[f64]) -> Result<SubgroupSet> {
        Ok(self.selected_by(self.deciding_case(stage1)?))
    }

    /// The ranges of `s` over which the rule's decision at `stage1 + s · direction` is the same
    /// as at `stage1`. They always hold zero.
    ///
    /// The decision can change only where a comparison does. So walk along the line, each time
    /// to the next point at which one of the comparisons just made turns.
    pub(crate) fn same_decision_along(
        &self,
        stage1: &[f64],
        direction: &[f64],
    ) -> Result<Vec<(f64, f64)>> {
        let observed = self.select(stage1)?;
        let mut cursor = Cursor::new(stage1, Some(direction));
        let mut ranges = Vec::new();
        while let Some(start) = cursor.advance() {
            if self.selected_by(self.first_case(&mut cursor)) == observed {
                ranges.push((start, cursor.next_turn()));
            }
        }
        if !ranges.iter().any(|&(start, end)| start <= 0.0 && 0.0 <= end) {
            ranges.push((0.0, 0.0));
        }
        cursor.check_overflow().map(|()| ranges)
    }

    fn first_case(&self, cursor: &mut Cursor) -> Option<usize> {
        self.cases.iter().position(|(condition, _)| condition.holds(cursor))
    }

    fn selected_by(&self, case: Option<usize>) -> SubgroupSet {
        case.map_or(SubgroupSet::EMPTY, |index| self.cases[index].1)
    }
}

impl Condition {
    fn holds(&self, cursor: &mut Cursor) -> bool {
        match self {
            Self::Above(left, right) => {
                let (left, right) = (left.piece(cursor), right.piece(cursor));
                cursor.compare(left, right) == Ordering::Greater
            }
            Self::Not(inner) => !inner.holds(cursor),
            Self::All(parts) => parts.iter().all(|part| part.holds(cursor)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(cursor)),
        }
    }
}

impl Quantity {
    /// The linear piece in force just past the cursor.
    fn piece(&self, cursor: &mut Cursor) -> Line {
        match self {
            Self::Number(value) => Line::new(*value, 0.0),
            Self::Linear(weights) => {
                weights.0.iter().map(|&(i, weight)| cursor.estimate(i) * weight).sum()
            }
            Self::Sum(terms) => terms.iter().map(|term| term.piece(cursor)).sum(),
            Self::Scaled(factor, inner) => inner.piece(cursor) * *factor,
            Self::Abs(inner) => {
                let line = inner.piece(cursor);
                line * if cursor.compare(line, Line::default()) == Ordering::Less {
                    -1.0
                } else {
                    1.0
                }
            }
            Self::Extreme(wanted, first, others) => {
                others.iter().fold(first.piece(cursor), |best, other| {
                    let line = other.piece(cursor);
                    if cursor.compare(line, best) == *wanted {
                        line
                    } else {
                        best
                    }
                })
            }
        }
    }
}
