//! One trial's decisions, and its populations' laws.

use crate::convert::{estimator, reply, Fields};
use crate::plan::Plan;
use cumau_core::{
    Action, Conditioning, Error, Estimates, Inference, Look, Looks, Path, Result, Steps, Trial,
};
use extendr_api::{extendr, extendr_module, list, CanBeNA, ExternalPtr, List};

/// Lives only during one call from the user: no result holds one.
#[derive(Debug)]
struct Laws(Vec<Inference>);

// At a look: the `case` of any rule that selects, counted from one, or zero if none holds; the
// `action` once the test has judged; and the `claims` that then stand.
// Its `estimate` may hold those of several trials in turn.
#[extendr]
fn rust_decide(look: List) -> List {
    reply(|| {
        let fields = Fields::new(&look);
        let plan = Plan::new(&fields)?;
        let seen = plan.read(&fields)?;
        let look = plan.look(&seen)?;
        let case = |trial| {
            let index = look.rule.map(|rule| rule.deciding_case(trial, look.view)).transpose()?;
            Ok(index.flatten().map_or(0, |index| index as i32 + 1))
        };
        let action = |trial| {
            Ok(match (Look { claimed: look.claims_at(trial)?, ..look }).decide(trial)?.action {
                Action::Continue => "continue",
                Action::Resize(_) => "resize",
                Action::Success => "success",
                Action::Stop => "stop",
            })
        };
        let trials = fields.numbers("estimate")?.chunks(plan.subgroups.count());
        Ok(list!(
            case = trials.clone().map(case).collect::<Result<Vec<i32>>>()?,
            claims = trials
                .clone()
                .map(|trial| Ok(f64::from(look.claims_at(trial)?.0)))
                .collect::<Result<Vec<f64>>>()?,
            action = trials.map(action).collect::<Result<Vec<&str>>>()?
        ))
    })
}

// Whether the `rule` in a look `is_free` of the outcome's unit.
#[extendr]
fn rust_rule_scale(look: List) -> List {
    reply(|| {
        let fields = Fields::new(&look);
        let Plan { subgroups, null, .. } = Plan::new(&fields)?;
        Ok(list!(is_free = fields.rule(&subgroups)?.is_free_of_scale(null)))
    })
}

/// A row for each population, interim look and window.
#[derive(Default)]
struct WindowRows([Vec<f64>; 7]);

impl WindowRows {
    fn add(&mut self, population: usize, Steps(steps): &Steps) -> Result<()> {
        for (look, step) in steps.iter().enumerate() {
            let later = steps[look + 1..].iter().map(|later| (step.se / later.stage_se).powi(2));
            let later_se = step.se / later.sum::<f64>().abs().sqrt();
            let Some(windows) = step.windows() else { continue };
            for &(lower, upper) in windows?.bounds() {
                let (position, look) = (population as f64 + 1.0, look as f64 + 1.0);
                let row = [position, look, step.estimate, step.se, later_se, lower, upper];
                self.0.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
            }
        }
        Ok(())
    }

    fn into_list(self) -> List {
        let [position, look, estimate, se, later_se, lower, upper] = self.0;
        list!(
            position = position,
            look = look,
            estimate = estimate,
            se = se,
            later_se = later_se,
            lower = lower,
            upper = upper
        )
    }
}

// The `laws` of the populations in `weights`, for `rust_solve()`, with each one's `estimate`,
// `se` and distance to an `edge`, whether it is `on_edge`, and any `windows`. With a `settling`
// look, they are given the selection alone.
#[extendr]
fn rust_laws(trial: List) -> List {
    reply(|| {
        let fields = Fields::new(&trial);
        let plan = Plan::new(&fields)?;
        let subgroups = &plan.subgroups;
        let mut looks = Looks::new(subgroups.count());
        let stages = |name| fields.numbers(name).map(|values| values.chunks(subgroups.count()));
        for (estimate, se) in stages("stage_estimate")?.zip(stages("stage_se")?) {
            looks.push(Estimates { estimate, se })?;
        }
        let records = fields.records("interims")?;
        let seen: Vec<_> = records.iter().map(|look| plan.read(look)).collect::<Result<_>>()?;
        let interims: Vec<_> = seen.iter().map(|look| plan.interim(look)).collect::<Result<_>>()?;
        if looks.count() == 0 || interims.len() > looks.count() {
            return Err(Error::Invalid("looks"));
        }

        let record = plan.record(&fields)?;
        let trial = Trial { looks: &looks, interims: &interims, closed: record.as_ref() };
        let (mut laws, mut windows) = (Vec::new(), WindowRows::default());
        for weights in fields.populations(subgroups)? {
            laws.push(match (fields.number("settling"), fields.conditioning()?) {
                (Ok(look), _) => trial.sequential(&weights, look as usize, Path::Fast)?,
                (_, Conditioning::Stagewise) => {
                    let steps = trial.stagewise(&weights)?;
                    windows.add(laws.len(), &steps)?;
                    steps.infer(Path::Fast)?
                }
                (_, conditioning) => trial.infer(&weights, conditioning, Path::Fast)?,
            });
        }
        let column = |value: fn(&Inference) -> f64| laws.iter().map(value).collect::<Vec<_>>();
        Ok(list!(
            estimate = column(|law| law.statistic().0),
            se = column(|law| law.statistic().1),
            edge = column(Inference::distance_to_edge),
            on_edge = laws.iter().map(Inference::is_on_edge).collect::<Vec<_>>(),
            windows = windows.into_list(),
            laws = ExternalPtr::new(Laws(laws))
        ))
    })
}

// Runs a task on the law at each `position`, with the `alpha` and `null` beside it. Returns a
// result's `first` and `second` values.
#[extendr]
fn rust_solve(laws: ExternalPtr<Laws>, task: List) -> List {
    reply(|| {
        let Laws(laws) = laws.try_addr().map_err(|_| Error::Invalid("laws"))?;
        let task = Fields::new(&task);
        let solve = |((&position, &alpha), &null): ((&f64, &f64), &f64)| {
            let law =
                laws.get((position as usize).wrapping_sub(1)).ok_or(Error::Invalid("position"))?;
            let procedure = || task.procedure(task.word("method")?, alpha);
            let value = match task.word("name")? {
                "interval" => {
                    return law.interval(procedure()?, task.alternative()?).map(|[a, b]| (a, b))
                }
                "p_value" => Some(law.p_value(procedure()?, task.alternative()?, null)?),
                "floor" => Some(law.floor(task.alternative()?, null)?),
                "estimate" => law.estimate_for(procedure()?, task.alternative()?)?,
                name => law.estimate(estimator(name)?)?,
            };
            Ok((value.unwrap_or(f64::na()), f64::na()))
        };
        let rows =
            task.numbers("position")?.iter().zip(task.numbers("alpha")?).zip(task.numbers("null")?);
        let (first, second): (Vec<f64>, Vec<f64>) =
            rows.map(solve).collect::<Result<Vec<_>>>()?.into_iter().unzip();
        Ok(list!(first = first, second = second))
    })
}

extendr_module! {
    mod trial;
    fn rust_decide;
    fn rust_rule_scale;
    fn rust_laws;
    fn rust_solve;
}
