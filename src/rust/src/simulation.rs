//! A simulation that R advances one time slice at a time.

use crate::convert::{inversion, reply, Fields};
use crate::patients::patients;
use crate::threads::first_blocks;
use cumau_core::{
    Action, Analysis, Decision, Draw, Ending, Error, Interval, Milestone, Result, Study,
    SubgroupSet, Subgroups, Sums, Tally,
};
use extendr_api::{extendr, extendr_module, list, ExternalPtr, List};

/// Lives only during `simulate_trials()`: no result holds one.
#[derive(Debug)]
struct Run {
    study: Study,
    tally: Tally,
    done: u64,
}

fn ending(fields: &Fields, subgroups: &Subgroups) -> Result<Ending> {
    let alpha = fields.number("alpha")?;
    let interval = |method: &Fields| match (method.numbers("below"), method.numbers("above")) {
        (Ok(below), Ok(above)) => {
            let kind =
                if method.flag("is_tested").is_ok() { Interval::Tested } else { Interval::Normal };
            Ok(kind(below.iter().zip(above).map(|(&a, &b)| [a, b]).collect()))
        }
        _ if method.number("scale").is_ok() => {
            Ok(Interval::Closed(inversion(method.word("method")?)?, method.number("scale")?))
        }
        _ => method.procedure(method.word("method")?, alpha).map(Interval::Adjusted),
    };
    Ok(Ending {
        decision: fields.decision()?,
        selection: fields.set("selection")?,
        alpha,
        populations: fields.populations(subgroups)?,
        intervals: fields.records("intervals")?.iter().map(interval).collect::<Result<_>>()?,
    })
}

pub fn settled(plan: &Fields) -> Result<Vec<Vec<SubgroupSet>>> {
    plan.records("settled")?.iter().map(|look| look.sets("sets")).collect()
}

fn study(plan: &Fields, effect: &[f64], seed: f64) -> Result<Study> {
    let subgroups = plan.subgroups()?;
    let endings = plan.records("endings")?;
    let analysis = Analysis {
        endings: endings.iter().map(|fields| ending(fields, &subgroups)).collect::<Result<_>>()?,
        settled: settled(plan)?,
        conditioning: plan.conditioning()?,
        alternative: plan.alternative()?,
        null: plan.number("null")?,
    };
    let draw = match plan.record("patients") {
        Some(fields) => Draw::Patients(patients(&fields)?),
        None if plan.flag("is_even").is_ok() => Draw::EvenEstimates,
        None => Draw::Estimates,
    };
    Study::new(plan.design()?, analysis, effect, draw, seed as u64)
}

// A `run` of one scenario, with no trial done yet.
#[extendr]
fn rust_start_run(plan: List, effect: &[f64], seed: f64) -> List {
    reply(|| {
        let study = study(&Fields::new(&plan), effect, seed)?;
        Ok(list!(run = ExternalPtr::new(Run { tally: study.empty_tally(), study, done: 0 })))
    })
}

// Simulates for one time slice towards `nsim` trials, and returns the number `done` so far
// with the fields of a `Tally`.
#[extendr]
fn rust_advance_run(mut run: ExternalPtr<Run>, nsim: f64, threads: f64) -> List {
    reply(|| {
        let Run { study, tally, done } = run.try_addr_mut().map_err(|_| Error::Invalid("run"))?;
        let size = study.block_size();
        for block in
            first_blocks(*done..nsim as u64, size, threads as u64, |trials| study.run(trials))
        {
            tally.add(&block?);
            *done = (*done + size).min(nsim as u64);
        }
        Ok(as_list(tally, *done))
    })
}

fn as_list(tally: &Tally, done: u64) -> List {
    let doubles = |counts: &[u64]| counts.iter().map(|&count| count as f64).collect::<Vec<_>>();
    let column =
        |field: fn(&Sums) -> f64| tally.sums.iter().flatten().map(field).collect::<Vec<_>>();
    let by_look =
        |field: fn(&Milestone) -> f64| tally.calendar.values().map(field).collect::<Vec<_>>();
    let (look, population): (Vec<_>, Vec<_>) =
        tally.calendar.keys().map(|(look, set)| (*look as i32 + 1, set.to_bits())).unzip();
    list!(
        done = done as f64,
        count = doubles(&tally.counts),
        successes = doubles(&tally.successes),
        claims = doubles(&tally.claims),
        last_looks = doubles(&tally.last_looks),
        patients = tally.patients,
        refused = tally.refused as f64,
        exhausted = tally.exhausted as f64,
        had = tally.had,
        lacking = tally.lacking,
        enrolled = tally.ends.enrolled,
        months = tally.ends.month,
        calendar = list!(
            look = look,
            selected = population,
            trials = by_look(|sums| sums.trials),
            month = by_look(|sums| sums.month),
            enrolled = by_look(|sums| sums.enrolled),
            outcomes = by_look(|sums| sums.outcomes),
            last_entry = by_look(|sums| sums.last_entry)
        ),
        paths = List::from_values(tally.paths.iter().map(|(path, trials)| as_path(path, *trials))),
        covered = column(|sums| sums.covered),
        above = column(|sums| sums.above),
        below = column(|sums| sums.below),
        width = column(|sums| sums.width),
        error = column(|sums| sums.error),
        squared_error = column(|sums| sums.squared_error)
    )
}

// A stage's `size` is `NaN` unless it was resized.
fn as_path(path: &[Decision], trials: u64) -> List {
    let size = |decision: &Decision| match decision.action {
        Action::Resize(size) => size,
        _ => f64::NAN,
    };
    list!(
        selected = path.iter().map(|decision| decision.selected.to_bits()).collect::<Vec<_>>(),
        size = path.iter().map(size).collect::<Vec<_>>(),
        trials = trials as f64
    )
}

// The `Replay` of one of a run's trials, from 1, with its `tally`, so that tests can check both.
#[extendr]
fn rust_run_patients(run: ExternalPtr<Run>, trial: f64) -> List {
    reply(|| {
        let (trial, mut tally) = (trial as u64 - 1, run.study.empty_tally());
        let replay = run.study.replay(trial)?;
        tally.add(&run.study.run(trial..trial + 1)?);
        Ok(list!(
            rows = replay.rows,
            months = replay.months,
            fits = replay.fits,
            tally = as_list(&tally, 1)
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
    fn rust_run_patients;
}
