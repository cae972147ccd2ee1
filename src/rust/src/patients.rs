//! How a trial's patients come and fare, and when its looks are expected.

use crate::convert::{reply, Fields};
use cumau_core::{
    Endpoint, Error, Expected, Leg, Measure, Outcome, Patients, Recruitment, Result, Survival,
};
use extendr_api::{extendr, extendr_module, list, List};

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

// The fields of what is `Expected` at each look of a path, which has the fields of its legs.
#[extendr]
fn rust_expect(truth: List, effect: &[f64], path: List) -> List {
    reply(|| {
        let path = Fields::new(&path);
        let sizes = path.numbers("size")?.iter().zip(path.numbers("later_sizes")?);
        let leg = |(enrolled, (&size, &later_sizes))| Leg { enrolled, size, later_sizes };
        let legs: Vec<Leg> = path.sets("selected")?.into_iter().zip(sizes).map(leg).collect();
        let ends = patients(&Fields::new(&truth))?.expect(effect, &legs)?;
        let column = |field: fn(&Expected) -> f64| ends.iter().map(field).collect::<Vec<_>>();
        Ok(list!(
            month = column(|end| end.month),
            enrolled = column(|end| end.enrolled),
            supply = column(|end| end.supply),
            gains = ends.iter().flat_map(|end| end.gains.clone()).collect::<Vec<_>>()
        ))
    })
}

extendr_module! {
    mod patients;
    fn rust_expect;
}
