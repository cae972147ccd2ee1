//! A rule with known standard errors, as a tree of linear comparisons that is read one at a time.

use super::form::{Form, Place, Rounded};
use super::{first_case, Decision, Rule, View};
use crate::error::Result;
use std::cmp::Ordering;

/// `slopes · estimates + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear<const N: usize> {
    pub slopes: [f64; N],
    pub offset: f64,
}

impl<const N: usize> Linear<N> {
    #[inline(always)]
    pub fn at(&self, point: &[f64; N]) -> f64 {
        self.slopes.iter().zip(point).map(|(slope, x)| slope * x).sum::<f64>() + self.offset
    }
}

/// What comes after some comparisons.
pub enum Branch<const N: usize> {
    /// The rule must know whether this is positive.
    Ask(Linear<N>),
    Decide(Decision),
}

impl Rule {
    /// What follows from these `answers`. An estimate is the null effect, plus its coordinate
    /// times its one of the `units`.
    pub(crate) fn branch<const N: usize>(
        &self,
        view: View,
        units: [f64; N],
        answers: &[(Linear<N>, bool)],
    ) -> Result<Branch<N>> {
        let mut place = Answered { null: view.null, units, answers, open: None };
        let case = first_case(&self.cases, &mut place, view)?;
        let decision = case.map_or(Decision::STOP, |index| self.cases[index].1);
        Ok(place.open.map_or(Branch::Decide(decision), Branch::Ask))
    }
}

struct Answered<'a, const N: usize> {
    null: f64,
    units: [f64; N],
    answers: &'a [(Linear<N>, bool)],
    /// The first comparison that has no answer.
    open: Option<Linear<N>>,
}

impl<const N: usize> Place<N> for Answered<'_, N> {
    fn estimate(&self, subgroup: usize) -> Form<N> {
        let mut form = Form::constant(self.null);
        form.slopes[subgroup] = Rounded::new(self.units[subgroup]);
        form
    }

    fn sign(&mut self, form: Form<N>) -> Ordering {
        let asked =
            Linear { slopes: form.slopes.map(Rounded::snapped), offset: form.value.snapped() };
        if asked.slopes == [0.0; N] {
            return form.value.sign();
        }
        match self.answers.iter().find(|(known, _)| *known == asked) {
            Some((_, true)) => Ordering::Greater,
            Some((_, false)) => Ordering::Less,
            None => {
                self.open.get_or_insert(asked);
                Ordering::Equal
            }
        }
    }
}
