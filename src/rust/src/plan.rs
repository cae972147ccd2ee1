//! Reading a real trial's looks, in the light of its design.

use crate::convert::Fields;
use cumau_core::{
    Claims, Error, Guard, Increment, Interim, Look, Record, Result, Rule, Subgroups, Test, View,
};

/// What R says of one look, with the parts that a [`Look`] borrows.
pub struct Seen<'a> {
    fields: &'a Fields,
    rule: Option<Rule>,
}

/// The same for the whole trial.
pub struct Plan {
    pub subgroups: Subgroups,
    pub test: Test,
    benefit: f64,
    pub null: f64,
}

impl Plan {
    pub fn new(fields: &Fields) -> Result<Self> {
        Ok(Self {
            subgroups: fields.subgroups()?,
            test: fields.test()?,
            benefit: fields.number("benefit")?,
            null: fields.number("design_null")?,
        })
    }

    pub fn read<'a>(&self, fields: &'a Fields) -> Result<Seen<'a>> {
        let has_rule = fields.words("operation").is_ok();
        Ok(Seen { fields, rule: has_rule.then(|| fields.rule(&self.subgroups)).transpose()? })
    }

    pub fn look<'a>(&'a self, Seen { fields, rule }: &'a Seen) -> Result<Look<'a>> {
        let (se, enrolled) = (fields.numbers("se")?, fields.set("enrolled")?);
        let guard = fields.numbers("null_se").ok().zip(fields.numbers("df").ok());
        Ok(Look {
            number: fields.number("look")? as usize - 1,
            subgroups: &self.subgroups,
            rule: rule.as_ref(),
            test: &self.test,
            guard: guard.map(|(null_se, df)| Guard { null_se, df }),
            claimed: Claims(fields.number("claimed").unwrap_or(0.0) as u8),
            view: View { se, enrolled, benefit: self.benefit, null: self.null },
        })
    }

    pub fn interim<'a>(&'a self, seen: &'a Seen) -> Result<Interim<'a>> {
        let (look, estimate) = (self.look(seen)?, seen.fields.numbers("estimate")?);
        let response = seen.fields.numbers("response")?;
        if response.len() != estimate.len() {
            return Err(Error::Invalid("response"));
        }
        Ok(Interim { look, estimate, response, decision: look.decide(estimate)? })
    }

    /// What a closed test saw of the `stages`, if there are any.
    pub fn record(&self, trial: &Fields) -> Result<Option<Record<'_>>> {
        let increment = |stage: &Fields| {
            let (seen, estimate) = (self.read(stage)?, stage.numbers("estimate")?);
            Increment::checked(&self.look(&seen)?, estimate)
        };
        let record = |stages: Vec<Fields>| {
            Record::new(&self.test, stages.iter().map(increment).collect::<Result<_>>()?)
        };
        trial.records("stages").ok().filter(|stages| !stages.is_empty()).map(record).transpose()
    }
}
