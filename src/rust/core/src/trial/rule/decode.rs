//! Reading a rule from its tokens. Saved designs hold these, so their meaning is fixed.

use super::expression::{function, Condition, Mean, Quantity};
use super::{Action, Decision};
use crate::error::{require, Error, Result};
use crate::trial::subgroups::{SubgroupSet, Subgroups};
use std::cmp::Ordering;

/// Guards the stack against damaged tokens; R refuses rules long before this depth.
const MAX_DEPTH: usize = 500;
const MALFORMED: Error = Error::Invalid("rule");

pub fn cases<'a>(
    tokens: impl Iterator<Item = (&'a str, f64)>,
    subgroups: &Subgroups,
) -> Result<Vec<(Condition, Decision)>> {
    let mut decoder = Decoder { tokens, subgroups };
    let mut cases = Vec::new();
    while let Some((operation, value)) = decoder.tokens.next() {
        let selected = SubgroupSet::from_bits(value)?;
        require(selected.is_within(subgroups.all()), "rule")?;
        let action = match operation {
            "case" if selected == SubgroupSet::EMPTY => Action::Stop,
            "case" => Action::Continue,
            "success" => Action::Success,
            "resize" => Action::Resize(decoder.next(0)?.1),
            _ => return Err(MALFORMED),
        };
        cases.push((decoder.condition(0)?, Decision { selected, action }));
    }
    Ok(cases)
}

struct Decoder<'s, I> {
    tokens: I,
    subgroups: &'s Subgroups,
}

impl<'a, I: Iterator<Item = (&'a str, f64)>> Decoder<'_, I> {
    fn next(&mut self, depth: usize) -> Result<(&'a str, f64)> {
        self.tokens
            .next()
            .filter(|(_, value)| depth < MAX_DEPTH && value.is_finite())
            .ok_or(MALFORMED)
    }

    fn several<T>(
        &mut self,
        count: f64,
        mut one: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count as usize).map(|_| one(self)).collect()
    }

    fn condition(&mut self, depth: usize) -> Result<Condition> {
        let (operation, value) = self.next(depth)?;
        let inner = |decoder: &mut Self| decoder.condition(depth + 1);
        Ok(match operation {
            "above" => Condition::Above(self.quantity(depth + 1)?, self.quantity(depth + 1)?),
            "dropped" => Condition::Dropped(SubgroupSet::from_bits(value)?),
            "not" => Condition::Not(Box::new(inner(self)?)),
            "all" => Condition::All(self.several(value, inner)?),
            "any" => Condition::Any(self.several(value, inner)?),
            _ => return Err(MALFORMED),
        })
    }

    fn quantity(&mut self, depth: usize) -> Result<Quantity> {
        let (operation, value) = self.next(depth)?;
        let inner = |decoder: &mut Self| decoder.quantity(depth + 1);
        Ok(match operation {
            "number" => Quantity::Number(value),
            "estimate" | "stratified_estimate" => Quantity::Estimate(self.mean(operation, value)?),
            "z" | "stratified_z" => Quantity::Z(self.mean(operation, value)?),
            "se" | "stratified_se" => Quantity::Se(self.mean(operation, value)?),
            "times" => Quantity::Product(Box::new([inner(self)?, inner(self)?])),
            "power" => Quantity::Power(Box::new([inner(self)?, inner(self)?])),
            "sum" => Quantity::Sum(self.several(value, inner)?),
            "scale" => Quantity::Scaled(value, Box::new(inner(self)?)),
            "abs" => Quantity::Abs(Box::new(inner(self)?)),
            "max" | "min" => {
                let wanted = if operation == "max" { Ordering::Greater } else { Ordering::Less };
                Quantity::Extreme(wanted, Box::new(inner(self)?), self.several(value - 1.0, inner)?)
            }
            name => Quantity::Function(function(name).ok_or(MALFORMED)?, Box::new(inner(self)?)),
        })
    }

    fn mean(&self, operation: &str, bits: f64) -> Result<Mean> {
        let set = SubgroupSet::from_bits(bits)?;
        let weights = self.subgroups.weights(set)?;
        Ok(if operation.starts_with("stratified") {
            Mean::ByInverseVariance(set)
        } else {
            Mean::ByPrevalence(weights)
        })
    }
}
