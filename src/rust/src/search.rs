//! A search for the worst case that R advances one time slice at a time.

use crate::convert::{reply, Fields};
use crate::threads::first_blocks;
use cumau_core::{BatchSums, Error, Event, Goal, Problem, Progress, Result, Search};
use extendr_api::{extendr, extendr_module, list, ExternalPtr, List};

/// Lives only during one call from the user: no result holds one.
#[derive(Debug)]
struct Run {
    search: Search,
    /// The trials of the current batch that were run so far, and their sums.
    done: u64,
    sums: BatchSums,
}

fn problem(request: &Fields) -> Result<Problem> {
    let event = match request.word("event")? {
        "false_claim" => Event::FalseClaim,
        "overstates" => Event::Overstates,
        "understates" => Event::Understates,
        "errs" => Event::Errs,
        _ => return Err(Error::Invalid("event")),
    };
    let goal = match request.number("constant") {
        Ok(constant) => Goal::Chance { constant },
        _ => Goal::Constant { chance: request.number("chance")?, floor: request.number("floor")? },
    };
    let known_effects = request.numbers("known_effects").unwrap_or_default();
    Ok(Problem {
        known_effects: known_effects.chunks(request.subgroups()?.count()).map(Vec::from).collect(),
        design: request.design()?,
        populations: request.sets("populations")?,
        event,
        goal,
        precision: request.number("precision")?,
    })
}

// A `run` of a search, with no trial done yet.
#[extendr]
fn rust_start_search(request: List) -> List {
    reply(|| {
        let search = Search::new(problem(&Fields::new(&request))?)?;
        Ok(list!(run = ExternalPtr::new(Run { search, done: 0, sums: BatchSums::default() })))
    })
}

// Searches for one time slice at most. Once it is over, returns the `value`, its `se`, and the
// `effect` at which it was found.
#[extendr]
fn rust_advance_search(mut run: ExternalPtr<Run>, threads: f64) -> List {
    reply(|| {
        let Run { search, done, sums } = run.try_addr_mut().map_err(|_| Error::Invalid("run"))?;
        let batch = match search.next()? {
            Progress::Needs(batch) => batch,
            Progress::Done(found) => {
                return Ok(list!(value = found.value, se = found.se, effect = found.effect))
            }
        };
        let (size, trials) = (batch.block_size(), batch.trials.start + *done..batch.trials.end);
        for block in first_blocks(trials, size, threads as u64, |block| search.run(&batch, block)) {
            sums.add(&block?);
            *done += size;
        }
        if batch.trials.start + *done >= batch.trials.end {
            search.record(std::mem::take(sums));
            *done = 0;
        }
        Ok(list!())
    })
}

extendr_module! {
    mod search;
    fn rust_start_search;
    fn rust_advance_search;
}
