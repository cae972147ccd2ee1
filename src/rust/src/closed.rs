//! A closed test's claims and limits, and the boundaries of one population.

use crate::convert::{inversion, reply, Fields};
use crate::plan::Plan;
use cumau_core::{
    crossing_chance, crossing_scale, spending_boundaries, Claims, Error, Inversion, Record, Result,
};
use extendr_api::{extendr, extendr_module, list, List};

/// What is `claimed` after each look, and each claim's `reach`. For each look of each set of claims
/// but the empty one, the `stage`'s z and the `combined` one.
fn evidence(record: &Record, count: usize) -> List {
    let standings = record.standings();
    let claimed: Vec<_> = standings.iter().map(|standing| f64::from(standing.claimed.0)).collect();
    let reach: Vec<_> = (0..count).map(|claim| record.reach(claim, claimed.len())).collect();
    let z = Claims::subsets(count).skip(1).flat_map(|set| record.evidence(set, |_| 0.0));
    let (stage, combined): (Vec<_>, Vec<_>) = z.map(|[stage, combined]| (stage, combined)).unzip();
    list!(claimed = claimed, reach = reach, stage = stage, combined = combined)
}

// Without a `method`, the evidence. With one, for each `claim` its `first` and `second` value, on
// the sides of benefit and of harm: the limits at a `scale`, or else the reach against an `effect`.
#[extendr]
fn rust_closed(trial: List) -> List {
    reply(|| {
        let fields = Fields::new(&trial);
        let plan = Plan::new(&fields)?;
        let record = plan.record(&fields)?.ok_or(Error::Invalid("stages"))?;
        let count = fields.numbers("claims")?.len();
        let Ok(method) = fields.word("method") else { return Ok(evidence(&record, count)) };
        let (method, mirror) = (inversion(method)?, record.mirrored());
        let solve = |(row, &claim): (usize, &f64)| {
            let claim =
                (0..count).find(|&own| (own + 1) as f64 == claim).ok_or(Error::Invalid("claim"))?;
            if let Ok(scale) = fields.number("scale") {
                return record.limits(claim, method, scale).map(|[first, second]| (first, second));
            }
            let effect = *fields.numbers("effect")?.get(row).ok_or(Error::Invalid("effect"))?;
            let harm = mirror.reach_against(claim, -effect, Inversion::Repeated);
            Ok((record.reach_against(claim, effect, method), harm))
        };
        let rows = fields.numbers("claim")?.iter().enumerate().map(solve);
        let (first, second): (Vec<f64>, Vec<f64>) =
            rows.collect::<Result<Vec<_>>>()?.into_iter().unzip();
        Ok(list!(first = first, second = second))
    })
}

// For looks of these cumulative `sizes`, the `value` that a `task` gives for its `input`: the
// "chance" of crossing each multiple of a `shape`, the "scale" for each chance, or the boundaries
// that "spend" a chance at each look.
#[extendr]
fn rust_crossing(request: List) -> List {
    reply(|| {
        let fields = Fields::new(&request);
        let (sizes, input) = (fields.numbers("sizes")?, fields.numbers("input")?);
        let chance = |&scale: &f64| {
            let boundaries: Vec<_> = fields.numbers("shape")?.iter().map(|z| scale * z).collect();
            crossing_chance(sizes, &boundaries)
        };
        let scale = |&chance: &f64| crossing_scale(sizes, fields.numbers("shape")?, chance);
        let value: Vec<f64> = match fields.word("task")? {
            "chance" => input.iter().map(chance).collect(),
            "scale" => input.iter().map(scale).collect(),
            _ => spending_boundaries(sizes, input),
        }?;
        Ok(list!(value = value))
    })
}

extendr_module! {
    mod closed;
    fn rust_closed;
    fn rust_crossing;
}
