//! One trial's decision, and its populations' estimates and windows.

use crate::convert::{reply, Fields};
use cumau_core::Result;
use extendr_api::{extendr, extendr_module, list, List};

// The `case` that decides, counted from one, or zero if none holds. `stage1` may hold the
// estimates of several trials, one trial after another.
#[extendr]
fn rust_decide(design: List, stage1: &[f64]) -> List {
    reply(|| {
        let (subgroups, rule) = Fields::new(&design).design()?;
        let case = |trial| Ok(rule.deciding_case(trial)?.map_or(0, |index| index as i32 + 1));
        Ok(list!(case = stage1.chunks(subgroups.count()).map(case).collect::<Result<Vec<i32>>>()?))
    })
}

// The inputs of Theorem 1 for each of the trial's `populations`. The bounds are column-major
// matrices with a row a population, padded with `NaN`.
#[extendr]
fn rust_targets(design: List, trial: List) -> List {
    reply(|| {
        let ((subgroups, rule), trial) = (Fields::new(&design).design()?, Fields::new(&trial));
        let (stage1, stage2) = (trial.numbers("stage1")?, trial.numbers("stage2")?);
        let populations = trial.populations(&subgroups)?;
        let targets: Vec<_> =
            populations.iter().map(|p| p.target(&rule, stage1, stage2)).collect::<Result<_>>()?;
        let windows = targets.iter().map(|target| target.windows.bounds().len()).max().unwrap_or(0);
        let (lower, upper): (Vec<f64>, Vec<f64>) = (0..windows)
            .flat_map(|window| {
                targets.iter().map(move |target| target.windows.bounds().get(window))
            })
            .map(|bounds| bounds.copied().unwrap_or((f64::NAN, f64::NAN)))
            .unzip();
        let se = |stage: usize| {
            populations.iter().map(|p| p.standard_errors()[stage]).collect::<Vec<_>>()
        };
        Ok(list!(
            stage1 = targets.iter().map(|target| target.stage1).collect::<Vec<_>>(),
            estimate = targets.iter().map(|target| target.estimate).collect::<Vec<_>>(),
            se = populations.iter().map(|p| p.stages().pooled_se()).collect::<Vec<_>>(),
            se1 = se(0),
            se2 = se(1),
            lower = lower,
            upper = upper
        ))
    })
}

extendr_module! {
    mod trial;
    fn rust_decide;
    fn rust_targets;
}
