//! A simulation that R advances one time slice at a time.

use crate::convert::{method, reply, Fields};
use crate::threads::first_blocks;
use cumau_core::{
    Analysis, Continuation, Error, Level, Procedure, Result, Study, SubgroupSet, Sums, Tally,
    BLOCK_SIZE,
};
use extendr_api::{extendr, extendr_module, list, ExternalPtr, List};

/// Lives only during `simulate_trials()`: no result holds one.
#[derive(Debug)]
struct Run {
    study: Study,
    tally: Tally,
    done: u64,
}

fn study(design: &Fields, plan: &Fields, effect: &[f64], seed: f64) -> Result<Study> {
    let (subgroups, rule) = design.design()?;
    let continuation = |fields: &Fields| {
        Ok(Continuation {
            selected: SubgroupSet::from_bits(fields.number("selected")?)?,
            se2: fields.numbers("se2")?.to_vec(),
            populations: fields.populations(&subgroups)?,
            level: Level::from_alpha(fields.number("alpha")?)?,
        })
    };
    let continuations =
        plan.records("continuations")?.iter().map(continuation).collect::<Result<_>>()?;
    let procedure = |name| match name {
        "naive" => Ok(Procedure::Normal(1.0)),
        "rosenblum" => plan.number("rosenblum").map(Procedure::Normal),
        _ => method(name).map(Procedure::Conditional),
    };
    let analysis = Analysis {
        procedures: plan.words("method")?.into_iter().map(procedure).collect::<Result<_>>()?,
        alternative: plan.alternative()?,
        null: plan.number("null")?,
    };
    Study::new(subgroups, rule, continuations, analysis, effect, seed as u64)
}

// A `run` of one scenario, with no trial done yet.
#[extendr]
fn rust_start_run(design: List, plan: List, effect: &[f64], seed: f64) -> List {
    reply(|| {
        let study = study(&Fields::new(&design), &Fields::new(&plan), effect, seed)?;
        Ok(list!(run = ExternalPtr::new(Run { tally: study.run(0..0)?, study, done: 0 })))
    })
}

// Simulates for one time slice towards `nsim` trials, and returns the number `done` so far,
// the `count` for each continuation, and the sums in the order of a `Tally`.
#[extendr]
fn rust_advance_run(mut run: ExternalPtr<Run>, nsim: f64, threads: f64) -> List {
    reply(|| {
        let Run { study, tally, done } = run.try_addr_mut().map_err(|_| Error::Invalid("run"))?;
        for block in
            first_blocks(*done..nsim as u64, BLOCK_SIZE, threads as u64, |trials| study.run(trials))
        {
            tally.add(&block?);
            *done = (*done + BLOCK_SIZE).min(nsim as u64);
        }
        let column =
            |field: fn(&Sums) -> f64| tally.sums.iter().flatten().map(field).collect::<Vec<_>>();
        Ok(list!(
            done = *done as f64,
            count = tally.counts.iter().map(|&count| count as f64).collect::<Vec<_>>(),
            covered = column(|sums| sums.covered),
            rejected = column(|sums| sums.rejected),
            width = column(|sums| sums.width),
            error = column(|sums| sums.error),
            squared_error = column(|sums| sums.squared_error)
        ))
    })
}

// The standard normal errors of a run's first trials, so that tests can replay them.
#[extendr]
fn rust_run_errors(run: ExternalPtr<Run>, trials: f64) -> Vec<f64> {
    run.study.errors(0..trials as u64)
}

extendr_module! {
    mod simulation;
    fn rust_start_run;
    fn rust_advance_run;
    fn rust_run_errors;
}
