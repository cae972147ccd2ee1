//! One look's rule and test together, at any place among the estimates.

use super::expression::{Condition, Evaluation};
use super::form::{Observed, Place};
use super::{first_case, Decision, Rule, View};
use crate::error::{require, Result};
use crate::trial::claims::{Claims, Standing};
use crate::trial::closed::Increment;
use crate::trial::guard::Guard;
use crate::trial::subgroups::{SubgroupSet, Subgroups};
use crate::trial::test::{Evidence, Test};

/// All that decides at a look, apart from the estimates.
#[derive(Clone, Copy, Debug)]
pub struct Look<'a> {
    /// Counted from zero.
    pub number: usize,
    /// The trial's subgroups.
    pub subgroups: &'a Subgroups,
    /// What selects. The final analysis has none, and keeps all who are enrolled.
    pub rule: Option<&'a Rule>,
    /// What may then end the trial.
    pub test: &'a Test,
    /// What the test allows for, unless it takes the standard errors as known.
    pub guard: Option<Guard<'a>>,
    /// The claims of earlier looks and, as a closed test does not go by these estimates, all of its.
    pub claimed: Claims,
    /// What both know.
    pub view: View<'a>,
}

/// Some claims that must be as they were, and those that were made by the end of a look.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Watch {
    pub claims: Claims,
    pub made: Claims,
}

impl<'a> Look<'a> {
    /// The decision at these estimates.
    pub fn decide(&self, estimate: &[f64]) -> Result<Decision> {
        self.judge(self.select(estimate)?, Observed(estimate))
    }

    /// The claims that stand once the test has seen these estimates. At the first look they are a
    /// stage's own, which is what a closed test takes.
    pub fn claims_at(&self, estimate: &[f64]) -> Result<Claims> {
        if self.test.claims.is_empty() {
            return Ok(self.claimed);
        }
        self.select(estimate)?;
        let increment = (self.number == 0).then(|| Increment::new(self, estimate));
        let mut evidence = self.evidence(estimate, increment.as_ref());
        let mut standing = Standing::from(self.claimed);
        self.test.advance(self.number, self.view.enrolled, &mut standing, &mut evidence);
        Ok(standing.claimed)
    }

    /// What is selected there, before the test.
    pub(crate) fn select(&self, estimate: &[f64]) -> Result<Decision> {
        let Guard { null_se, df } = self.guard.unwrap_or(Guard { null_se: estimate, df: estimate });
        let lengths = [estimate, self.view.se, null_se, df].map(<[f64]>::len);
        require(lengths == [self.subgroups.count(); 4], "estimates")?;
        let keep = Ok(Decision::keeping(self.view.enrolled));
        self.rule.map_or(keep, |rule| rule.decide(estimate, self.view))
    }

    /// What the test sees at these estimates, and of the last stage alone.
    pub(crate) fn evidence(
        self,
        estimate: &'a [f64],
        increment: Option<&'a Increment>,
    ) -> impl Evidence + 'a {
        Seen { increment, ..self.seen_at(Observed(estimate)) }
    }

    fn seen_at<P: Place<N>, const N: usize>(self, place: P) -> Seen<'a, P, N> {
        Seen { evaluation: Evaluation::new(place, self.view), look: self, increment: None }
    }

    fn judge<const N: usize>(&self, selection: Decision, place: impl Place<N>) -> Result<Decision> {
        let mut seen = self.seen_at(place);
        let decision = self.test.judge(self.number, selection, self.claimed, &mut seen);
        seen.evaluation.check().map(|()| decision)
    }

    /// Leaves out the last cases, as far as they cannot change whether one of `wanted` is made.
    pub(super) fn asking_for(&'a self, wanted: &'a [Decision], watch: Watch) -> Question<'a> {
        let all = self.rule.map_or(&[][..], |rule| &rule.cases);
        let is_open = |case: &(Condition, Decision)| case.1.selected.is_within(self.view.enrolled);
        let always_holds =
            |case: &(Condition, _)| matches!(&case.0, Condition::All(p) if p.is_empty());
        let catch_all = all.iter().position(|case| is_open(case) && always_holds(case));
        let none = self.rule.map_or(Decision::keeping(self.view.enrolled), |_| Decision::STOP);
        let otherwise = catch_all.map_or(none, |index| all[index].1);
        let cases = &all[..catch_all.unwrap_or(all.len())];
        let question = Question { look: self, cases, otherwise, wanted, watch };
        let usual = question.answer_after(otherwise);
        let differs = |selection| usual.is_none() || question.answer_after(selection) != usual;
        let last = cases.iter().rposition(|case| is_open(case) && differs(case.1));
        Question { cases: &cases[..last.map_or(0, |index| index + 1)], ..question }
    }
}

/// Whether a look makes one of some decisions, and the claims that are watched.
pub(super) struct Question<'a> {
    look: &'a Look<'a>,
    cases: &'a [(Condition, Decision)],
    /// What is selected if none of `cases` holds.
    otherwise: Decision,
    wanted: &'a [Decision],
    watch: Watch,
}

impl Question<'_> {
    pub fn holds<const N: usize>(&self, place: &mut impl Place<N>) -> Result<bool> {
        let case = first_case(self.cases, place, self.look.view)?;
        let selection = case.map_or(self.otherwise, |index| self.cases[index].1);
        let is_wanted = match self.answer_after(selection) {
            Some(answer) => answer,
            None => self.wanted.contains(&self.look.judge(selection, &mut *place)?),
        };
        let (Look { number, test, claimed, .. }, watch) = (*self.look, self.watch);
        let mut seen = self.look.seen_at(place);
        let is_same =
            |claim| test.is_claimed(number, claim, claimed, &mut seen) == watch.made.has(claim);
        let holds = is_wanted && watch.claims.members().all(is_same);
        seen.evaluation.check().map(|()| holds)
    }

    /// The answer once this is selected, unless the test can still change it.
    fn answer_after(&self, selection: Decision) -> Option<bool> {
        let outcomes = self.look.test.outcomes(self.look.number, selection);
        let answers = outcomes.map(|decision| self.wanted.contains(&decision));
        answers.iter().all(|&answer| answer == answers[0]).then_some(answers[0])
    }
}

/// The estimates at a place, as evidence.
struct Seen<'a, P, const N: usize> {
    evaluation: Evaluation<'a, P, N>,
    look: Look<'a>,
    increment: Option<&'a Increment>,
}

impl<P: Place<N>, const N: usize> Evidence for Seen<'_, P, N> {
    fn passes(&mut self, population: SubgroupSet, boundary: f64) -> bool {
        let Look { guard, subgroups, view, .. } = self.look;
        let raise = |guard: Guard| guard.raise(boundary, subgroups.shares(population), view.se);
        let boundary = guard.map_or(boundary, raise);
        boundary.is_finite() && self.promises(population, boundary)
    }

    fn promises(&mut self, population: SubgroupSet, boundary: f64) -> bool {
        self.evaluation.shows_benefit(self.look.subgroups.shares(population), boundary)
    }

    fn increment(&self) -> Option<Increment> {
        self.increment.copied()
    }
}
