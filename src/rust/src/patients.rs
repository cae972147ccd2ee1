//! Reading how a trial's patients come and fare.

use crate::convert::Fields;
use cumau_core::{Endpoint, Error, Measure, Outcome, Patients, Recruitment, Result, Survival};

pub fn patients(fields: &Fields) -> Result<Patients> {
    let (rate, from) = (fields.numbers("rate")?, fields.numbers("from")?);
    Ok(Patients {
        endpoint: endpoint(fields)?,
        dropout: fields.number("dropout")?,
        recruitment: Recruitment::new(
            fields.subgroups()?,
            rate,
            from,
            fields.number("allocation")?,
        )?,
        is_guarded: fields.word("statistic")? == "guarded",
        scale: fields.number("scale")?,
        work: fields.number("work")?,
    })
}

fn endpoint(fields: &Fields) -> Result<Endpoint> {
    let values = |name| fields.numbers(name).map(Vec::from);
    let outcome = match fields.word("measure")? {
        "log_hazard_ratio" => {
            let (shape, most) = (fields.number("shape")?, fields.number("most")?);
            return Ok(Endpoint::Timed(Survival { median: values("median")?, shape, most }));
        }
        "mean_difference" => Outcome::Mean(values("sd")?),
        "risk_difference" => Outcome::Risk(values("control")?, Measure::RiskDifference),
        "log_risk_ratio" => Outcome::Risk(values("control")?, Measure::RiskRatio),
        "log_odds_ratio" => Outcome::Risk(values("control")?, Measure::OddsRatio),
        _ => return Err(Error::Invalid("measure")),
    };
    Ok(Endpoint::Delayed(outcome, fields.number("delay")?))
}
