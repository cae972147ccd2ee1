//! Reading a rule from its tokens. Saved designs hold these, so their meaning is fixed.

use super::{Condition, Quantity};
use crate::error::{require, Error, Result};
use crate::trial::subgroups::{SubgroupSet, Subgroups, Weights};
use std::cmp::Ordering;

/// Guards the stack against damaged tokens; R refuses rules long before this depth.
const MAX_DEPTH: usize = 500;
const MALFORMED: Error = Error::Invalid("rule");

pub fn cases<'a>(
    tokens: impl Iterator<Item = (&'a str, f64)>,
    subgroups: &Subgroups,
) -> Result<Vec<(Condition, SubgroupSet)>> {
    let mut decoder = Decoder { tokens, subgroups };
    let mut cases = Vec::new();
    while let Some((operation, value)) = decoder.tokens.next() {
        require(operation == "case", "rule")?;
        cases.push((decoder.condition(0)?, SubgroupSet::from_bits(value)?));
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
            "estimate" => Quantity::Linear(self.weights(value)?),
            "z" => {
                let weights = self.weights(value)?;
                Quantity::Scaled(
                    1.0 / weights.se(&self.subgroups.se1),
                    Box::new(Quantity::Linear(weights)),
                )
            }
            "sum" => Quantity::Sum(self.several(value, inner)?),
            "scale" => Quantity::Scaled(value, Box::new(inner(self)?)),
            "abs" => Quantity::Abs(Box::new(inner(self)?)),
            "max" | "min" => {
                let wanted = if operation == "max" { Ordering::Greater } else { Ordering::Less };
                Quantity::Extreme(wanted, Box::new(inner(self)?), self.several(value - 1.0, inner)?)
            }
            _ => return Err(MALFORMED),
        })
    }

    fn weights(&self, bits: f64) -> Result<Weights> {
        self.subgroups.weights(SubgroupSet::from_bits(bits)?)
    }
}
