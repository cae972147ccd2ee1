//! When a trial's looks would come, if its patients arrived and fared at their mean pace.

use super::{Endpoint, Patients};
use crate::error::{require, Error, Result};
use crate::trial::subgroups::{SubgroupSet, MAX_SUBGROUPS};
use roots::{find_root_brent, SimpleConvergency};
use std::f64::consts::LN_2;

/// Later than any trial.
const LAST_MONTH: f64 = 1e9;
/// Of the midpoint rule, over the quantiles of the times that can have passed.
const NODES: u32 = 128;
/// A look that its patients cannot give is put where they have given this share of what they can.
const NEARLY_ALL: f64 = 0.99;

/// One stage of a path.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The subgroups that it enrols. They are among those of the stage before.
    pub enrolled: SubgroupSet,
    /// The outcomes or events that it must gain.
    pub size: f64,
    /// Those that are planned after it.
    pub later_sizes: f64,
}

/// Where a trial stands at the end of a [`Leg`].
#[derive(Clone, Debug)]
pub struct Expected {
    /// The month of its look.
    pub month: f64,
    /// All patients so far.
    pub enrolled: f64,
    /// Each subgroup's outcomes or events in that stage.
    pub gains: Vec<f64>,
    /// The most that the stage could gain, however long it lasted.
    pub supply: f64,
}

/// A trial's enrolment, as ranges of the full population's arrivals so far.
struct Pace<'a> {
    patients: &'a Patients,
    effect: &'a [f64],
    open: Vec<[f64; 2]>,
}

impl Pace<'_> {
    /// The arrivals by a month for which a subgroup was open that still is.
    fn admitted(&self, month: f64) -> f64 {
        let arrived = self.patients.recruitment.arrivals(month);
        self.open.iter().map(|[from, to]| (arrived.min(*to) - from).max(0.0)).sum()
    }

    /// A subgroup's outcomes or events by a month.
    fn outcomes(&self, subgroup: usize, month: f64) -> f64 {
        let Patients { endpoint, dropout, recruitment, .. } = self.patients;
        let share = recruitment.share(SubgroupSet::single(subgroup));
        let survival = match endpoint {
            Endpoint::Delayed(_, delay) => {
                return share * (1.0 - dropout) * self.admitted(month - delay)
            }
            Endpoint::Timed(survival) => survival,
        };
        let (median, shape) = (survival.median[subgroup], survival.shape);
        let in_arm = |hazard: f64| {
            let passed = -(-hazard * (month / median).powf(shape)).exp_m1();
            let at_node = |node| {
                let quantile = passed * (f64::from(node) + 0.5) / f64::from(NODES);
                let time = median * (-(-quantile).ln_1p() / hazard).powf(shape.recip());
                (1.0 - dropout).powf(time / 12.0) * self.admitted(month - time)
            };
            passed * (0..NODES).map(at_node).sum::<f64>() / f64::from(NODES)
        };
        let (treated, ratio) = (recruitment.treated_share, self.effect[subgroup].exp());
        share * ((1.0 - treated) * in_arm(LN_2) + treated * in_arm(LN_2 * ratio))
    }

    /// The arrivals for which a leg can stay open, after a look in this month.
    fn room(&self, leg: &Leg, since: f64, enrolled: f64) -> f64 {
        let share = self.patients.recruitment.share(leg.enrolled);
        match &self.patients.endpoint {
            Endpoint::Timed(survival) => (survival.most - enrolled) / share,
            Endpoint::Delayed(_, delay) => {
                let pipeline = self.admitted(since) - self.admitted(since - delay);
                // With a little to spare, the last look is a root and not a plateau.
                let wanted = (leg.size + leg.later_sizes) * (1.0 + 1e-8);
                wanted / (1.0 - self.patients.dropout) / share - pipeline
            }
        }
    }

    fn follow(&mut self, leg: &Leg, since: f64, enrolled: f64) -> Result<Expected> {
        let recruitment = &self.patients.recruitment;
        let (from, room) = (recruitment.arrivals(since), self.room(leg, since, enrolled).max(0.0));
        self.open.push([from, from + room]);
        let mut before = [0.0; MAX_SUBGROUPS];
        leg.enrolled.members().for_each(|i| before[i] = self.outcomes(i, since));
        let gain = |i: usize, month| self.outcomes(i, month) - before[i];
        let total = |month| leg.enrolled.members().map(|i| gain(i, month)).sum::<f64>();
        let supply = total(LAST_MONTH);
        let wanted = if supply > leg.size { leg.size } else { NEARLY_ALL * supply };
        let month = first_month(since, |month| total(month) - wanted)?;
        let own = |i| if leg.enrolled.has(i) { gain(i, month) } else { 0.0 };
        let gains = (0..self.effect.len()).map(own).collect();
        let admitted = room.min(recruitment.arrivals(month) - from);
        self.open.pop();
        self.open.push([from, from + admitted]);
        let enrolled = enrolled + admitted * recruitment.share(leg.enrolled);
        Ok(Expected { month, enrolled, gains, supply })
    }
}

/// The month, `since` or later, in which a rising `excess` reaches zero.
fn first_month(since: f64, excess: impl Fn(f64) -> f64) -> Result<f64> {
    if excess(since) >= 0.0 {
        return Ok(since);
    }
    let (mut early, mut late) = (since, since + 8.0);
    while excess(late) < 0.0 && late < LAST_MONTH {
        (early, late) = (late, (since + 4.0 * (late - since)).min(LAST_MONTH));
    }
    let mut convergency = SimpleConvergency { eps: 1e-10 * late.max(100.0), max_iter: 500 };
    find_root_brent(early, late, excess, &mut convergency).map_err(|_| Error::NoConvergence)
}

impl Patients {
    /// The end of each of a path's legs, under one true `effect` a subgroup.
    pub fn expect(&self, effect: &[f64], path: &[Leg]) -> Result<Vec<Expected>> {
        self.check(effect.len())?;
        let is_known = |leg: &Leg| leg.enrolled.members().all(|i| i < effect.len());
        require(path.iter().all(is_known), "path")?;
        let mut pace = Pace { patients: self, effect, open: Vec::new() };
        let (mut since, mut enrolled) = (0.0, 0.0);
        let ends = path.iter().map(|leg| {
            let end = pace.follow(leg, since, enrolled)?;
            (since, enrolled) = (end.month, end.enrolled);
            Ok(end)
        });
        ends.collect()
    }
}
