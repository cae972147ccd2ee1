//! Whether a rule decides alike in every unit of the outcome, as read from its conditions.

use super::expression::{Condition, Quantity};
use super::Rule;

/// A quantity as a constant, plus any part that varies with this power of the unit.
#[derive(Clone, Copy)]
struct Dimension {
    constant: f64,
    power: Option<f64>,
}

impl Rule {
    /// Whether no decision can change when the standard errors, and the estimates' distances from
    /// `null`, are all multiplied alike.
    pub fn is_free_of_scale(&self, null: f64) -> bool {
        self.cases.iter().all(|(condition, _)| is_free(condition, null))
    }
}

fn is_free(condition: &Condition, null: f64) -> bool {
    match condition {
        Condition::Above(left, right) => {
            let difference = || dimension(left, null)?.plus(dimension(right, null)?.times(-1.0));
            difference().and_then(Dimension::pure_power).is_some()
        }
        Condition::Dropped(_) => true,
        Condition::Not(inner) => is_free(inner, null),
        Condition::All(parts) | Condition::Any(parts) => parts.iter().all(|p| is_free(p, null)),
    }
}

/// `None` if the quantity mixes powers.
fn dimension(quantity: &Quantity, null: f64) -> Option<Dimension> {
    let of = |quantity: &Quantity| dimension(quantity, null);
    match quantity {
        Quantity::Number(number) => Some(Dimension::number(*number)),
        Quantity::Estimate(_) => Some(Dimension { constant: null, power: Some(1.0) }),
        Quantity::Z(_) => Some(Dimension::varying(0.0)),
        Quantity::Se(_) => Some(Dimension::varying(1.0)),
        Quantity::Sum(terms) => {
            terms.iter().try_fold(Dimension::number(0.0), |sum, term| sum.plus(of(term)?))
        }
        Quantity::Scaled(factor, inner) => Some(of(inner)?.times(*factor)),
        Quantity::Product(factors) => match [of(&factors[0])?, of(&factors[1])?] {
            [Dimension { constant, power: None }, other]
            | [other, Dimension { constant, power: None }] => Some(other.times(constant)),
            [left, right] => Some(Dimension::varying(left.pure_power()? + right.pure_power()?)),
        },
        Quantity::Power(parts) => match [of(&parts[0])?, of(&parts[1])?] {
            [base, Dimension { constant, power: None }] => base.map(|x| x.powf(constant)),
            [base, exponent] => [base.pure_power()?, exponent.pure_power()?]
                .eq(&[0.0; 2])
                .then_some(Dimension::varying(0.0)),
        },
        Quantity::Function(function, inner) => of(inner)?.map(function),
        Quantity::Abs(inner) => of(inner)?.map(f64::abs),
        Quantity::Extreme(wanted, first, others) => {
            others.iter().try_fold(of(first)?, |best, next| {
                let next = of(next)?;
                let gap = next.plus(best.times(-1.0))?;
                gap.pure_power()?;
                let is_better = gap.constant.partial_cmp(&0.0) == Some(*wanted);
                Some(Dimension { power: gap.power, ..if is_better { next } else { best } })
            })
        }
    }
}

impl Dimension {
    fn number(constant: f64) -> Self {
        Self { constant, power: None }
    }

    fn varying(power: f64) -> Self {
        Self { constant: 0.0, power: Some(power) }
    }

    fn times(self, factor: f64) -> Self {
        Self { constant: factor * self.constant, power: self.power.filter(|_| factor != 0.0) }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let sum = self.constant + other.constant;
        let constant = if sum.abs() < 1e-12 * self.constant.abs() { 0.0 } else { sum };
        let differ = self.power.zip(other.power).is_some_and(|(a, b)| (a - b).abs() > 1e-9);
        (!differ).then_some(Self { constant, power: self.power.or(other.power) })
    }

    /// The power with which the whole of it varies, if there is one.
    fn pure_power(self) -> Option<f64> {
        let power = self.power.unwrap_or(0.0);
        (power == 0.0 || self.constant == 0.0).then_some(power)
    }

    /// Only a function that is itself a power can take what has a unit.
    fn map(self, function: impl Fn(f64) -> f64) -> Option<Self> {
        if self.power.is_none() {
            return Some(Self::number(function(self.constant)));
        }
        let (power, exponent) = (self.pure_power()?, function(2.0).log2());
        if power == 0.0 {
            return Some(Self::varying(0.0));
        }
        let is_power = (function(3.0) / 3.0_f64.powf(exponent) - 1.0).abs() < 1e-9;
        is_power.then_some(Self::varying(power * exponent))
    }
}
