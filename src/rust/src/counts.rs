//! Quick simulations that only count how trials end.

use crate::convert::{reply, Fields};
use crate::plan::Plan;
use crate::simulation::settled;
use cumau_core::{Claims, Estimates, Floor, Outlook};
use extendr_api::{extendr, extendr_module, list, List};

// The fields of each `Floor` of a design.
#[extendr]
fn rust_floors(plan: List) -> List {
    reply(|| {
        let plan = Fields::new(&plan);
        let floors = plan.design()?.floors(&settled(&plan)?)?;
        let column = |field: fn(&Floor) -> f64| floors.iter().map(field).collect::<Vec<_>>();
        Ok(list!(
            selected = column(|floor| floor.selection.to_bits()),
            trials = column(|floor| floor.trials as f64),
            early = column(|floor| floor.early as f64)
        ))
    })
}

// In how many of `nsim` trials from a `latest` look on each of the `populations` is claimed.
#[extendr]
fn rust_outlook(request: List) -> List {
    reply(|| {
        let fields = Fields::new(&request);
        let plan = Plan::new(&fields)?;
        let closed = plan.record(&fields)?.and_then(|record| record.standings().pop());
        let estimates = |estimate, se| {
            Ok(Estimates { estimate: fields.numbers(estimate)?, se: fields.numbers(se)? })
        };
        let outlook = Outlook {
            looks: fields.number("latest")? as usize,
            seen: estimates("estimate", "se")?,
            standing: closed.unwrap_or(Claims(fields.number("claimed")? as u8).into()),
            decision: fields.decision()?,
            effect: estimates("effect", "spread")?,
        };
        let (seed, trials) = (fields.number("seed")? as u64, fields.number("nsim")? as u64);
        let counts =
            outlook.claims(&fields.design()?, &fields.sets("populations")?, seed, trials)?;
        Ok(list!(count = counts.into_iter().map(|count| count as f64).collect::<Vec<_>>()))
    })
}

extendr_module! {
    mod counts;
    fn rust_floors;
    fn rust_outlook;
}
