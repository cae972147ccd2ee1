//! A rule's conditions, and their values at any [`Place`].

use super::form::{Form, Place};
use super::View;
use crate::error::{require, Result};
use crate::numerics::normal::{density, upper_quantile, SplitTail};
use crate::trial::subgroups::{SubgroupSet, Terms, Weights};
use std::borrow::Cow;
use std::cmp::Ordering;

/// A mean of some subgroups' estimates.
#[derive(Clone, Debug)]
pub enum Mean {
    ByPrevalence(Weights),
    ByInverseVariance(SubgroupSet),
}

impl Mean {
    fn weights(&self, se: &[f64]) -> Cow<'_, Weights> {
        match self {
            Self::ByPrevalence(weights) => Cow::Borrowed(weights),
            Self::ByInverseVariance(set) => {
                let least = set.members().map(|i| se[i]).fold(f64::INFINITY, f64::min);
                let precision = |i: usize| (least / se[i]).powi(2);
                let total: f64 = set.members().map(precision).sum();
                Cow::Owned(Weights(set.members().map(|i| (i, precision(i) / total)).collect()))
            }
        }
    }
}

/// A function that rules may apply to numbers and standard errors, by its name in R.
pub fn function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "log" => f64::ln,
        "exp" => f64::exp,
        "sqrt" => f64::sqrt,
        "qnorm" => |p| -upper_quantile(p),
        "pnorm" => |x| SplitTail::new(-x, density(x)).value(),
        "qlogis" => |p| (p / (1.0 - p)).ln(),
        _ => return None,
    })
}

/// A piecewise linear function of the estimates. A known one is free of them.
#[derive(Clone, Debug)]
pub enum Quantity {
    Number(f64),
    Estimate(Mean),
    Z(Mean),
    Se(Mean),
    Sum(Vec<Quantity>),
    /// A known factor, times any quantity.
    Product(Box<[Quantity; 2]>),
    Scaled(f64, Box<Quantity>),
    /// Of a known base and exponent.
    Power(Box<[Quantity; 2]>),
    /// Of a known quantity.
    Function(fn(f64) -> f64, Box<Quantity>),
    Abs(Box<Quantity>),
    /// The greatest or the least of the first quantity and the others.
    Extreme(Ordering, Box<Quantity>, Vec<Quantity>),
}

#[derive(Clone, Debug)]
pub enum Condition {
    Above(Quantity, Quantity),
    Dropped(SubgroupSet),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

pub struct Evaluation<'a, P, const N: usize> {
    place: P,
    view: View<'a>,
    overflowed: bool,
}

impl<'a, P: Place<N>, const N: usize> Evaluation<'a, P, N> {
    pub fn new(place: P, view: View<'a>) -> Self {
        Self { place, view, overflowed: false }
    }

    /// Refuses what was found from numbers that were not finite.
    pub fn check(&self) -> Result<()> {
        require(!self.overflowed, "size of the numbers in the rule")
    }

    pub fn holds(&mut self, condition: &Condition) -> bool {
        match condition {
            Condition::Above(left, right) => {
                let (left, right) = (self.piece(left), self.piece(right));
                self.compare(left, right) == Ordering::Greater
            }
            Condition::Dropped(set) => !set.is_within(self.view.enrolled),
            Condition::Not(inner) => !self.holds(inner),
            Condition::All(parts) => parts.iter().all(|part| self.holds(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part)),
        }
    }

    fn compare(&mut self, left: Form<N>, right: Form<N>) -> Ordering {
        let difference = left.plus(right, -1.0);
        self.overflowed |= !difference.is_finite();
        if self.overflowed {
            Ordering::Equal
        } else {
            self.place.sign(difference)
        }
    }

    /// Whether the z of a weighted sum, with benefit positive, is above `boundary`.
    pub fn shows_benefit(&mut self, terms: impl Terms, boundary: f64) -> bool {
        let z = self.z(terms).times(self.view.benefit);
        self.compare(z, Form::constant(boundary)) == Ordering::Greater
    }

    /// The mean of the estimates' distances `from` a value.
    fn mean(&self, terms: impl Terms, from: f64) -> Form<N> {
        let distance = |i: usize| self.place.estimate(i).plus(Form::constant(from), -1.0);
        terms.fold(Form::constant(0.0), |sum, (i, weight)| sum.plus(distance(i), weight))
    }

    fn z(&self, terms: impl Terms) -> Form<N> {
        self.mean(terms.clone(), self.view.null).times(1.0 / terms.se(self.view.se))
    }

    fn known(&mut self, quantity: &Quantity) -> f64 {
        self.piece(quantity).value.sum
    }

    /// The linear piece in force at the place.
    fn piece(&mut self, quantity: &Quantity) -> Form<N> {
        let se = self.view.se;
        match quantity {
            Quantity::Number(value) => Form::constant(*value),
            Quantity::Estimate(mean) => self.mean(mean.weights(se).terms(), 0.0),
            Quantity::Z(mean) => self.z(mean.weights(se).terms()),
            Quantity::Se(mean) => Form::constant(mean.weights(se).se(se)),
            Quantity::Sum(terms) => {
                terms.iter().fold(Form::constant(0.0), |sum, term| sum.plus(self.piece(term), 1.0))
            }
            Quantity::Product(parts) => self.piece(&parts[1]).times(self.known(&parts[0])),
            Quantity::Scaled(factor, inner) => self.piece(inner).times(*factor),
            Quantity::Power(parts) => {
                Form::constant(self.known(&parts[0]).powf(self.known(&parts[1])))
            }
            Quantity::Function(f, inner) => Form::constant(f(self.known(inner))),
            Quantity::Abs(inner) => {
                let form = self.piece(inner);
                let is_negative = self.compare(form, Form::constant(0.0)) == Ordering::Less;
                form.times(if is_negative { -1.0 } else { 1.0 })
            }
            Quantity::Extreme(wanted, first, others) => {
                others.iter().fold(self.piece(first), |best, other| {
                    let form = self.piece(other);
                    if self.compare(form, best) == *wanted {
                        form
                    } else {
                        best
                    }
                })
            }
        }
    }
}
