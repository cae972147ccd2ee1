//! When patients arrive, from which subgroup, and to which arm they go.

use crate::error::{require, Result};
use crate::numerics::random::Stream;
use crate::trial::subgroups::{SubgroupSet, Subgroups, MAX_SUBGROUPS};

/// Patients of the full population arrive as a Poisson process.
#[derive(Clone, Debug)]
pub struct Recruitment {
    subgroups: Subgroups,
    /// Each period's last month, and its patients a month.
    periods: Vec<(f64, f64)>,
    pub(super) treated_share: f64,
}

impl Recruitment {
    /// Each `rate` holds `from` a month on. `allocation` is the treated patients per control.
    pub fn new(subgroups: Subgroups, rate: &[f64], from: &[f64], allocation: f64) -> Result<Self> {
        let are_valid = rate.iter().chain(from).all(|&x| x >= 0.0 && x.is_finite());
        let goes_on = rate.last().is_some_and(|&last| last > 0.0);
        let fit = rate.len() == from.len() && from.windows(2).all(|pair| pair[0] < pair[1]);
        require(are_valid && goes_on && fit && allocation > 0.0, "recruitment")?;
        let ends = from.iter().copied().chain([f64::INFINITY]);
        let periods = ends.zip([0.0].into_iter().chain(rate.iter().copied())).collect();
        Ok(Self { subgroups, periods, treated_share: allocation / (1.0 + allocation) })
    }

    pub(super) fn subgroup_count(&self) -> usize {
        self.subgroups.count()
    }

    /// The share of arrivals who are in these subgroups.
    pub(super) fn share(&self, set: SubgroupSet) -> f64 {
        let total = |set: SubgroupSet| set.members().map(|i| self.subgroups.0[i]).sum::<f64>();
        total(set) / total(self.subgroups.all())
    }

    /// Those who are expected by a month.
    pub(super) fn arrivals(&self, month: f64) -> f64 {
        let add = |(start, total): (f64, f64), &(end, rate): &(f64, f64)| {
            (end, total + rate * (month.min(end) - start).max(0.0))
        };
        self.periods.iter().fold((0.0, 0.0), add).1
    }
}

/// One patient who has just been randomised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entrant {
    pub entry: f64,
    pub subgroup: usize,
    /// 0 for control, and 1 for treatment.
    pub arm: usize,
}

/// One trial's enrolment so far.
pub(super) struct Intake<'a> {
    recruitment: &'a Recruitment,
    /// The month up to which arrivals have been drawn, and the period that holds it.
    pub clock: f64,
    period: usize,
    /// The subgroups that are enrolled, each with its share of them.
    open: Vec<(usize, f64)>,
    /// The arrivals in the full population for each of theirs.
    screened: f64,
    randomised: [f64; MAX_SUBGROUPS],
    /// Where in its block each subgroup starts.
    phase: [f64; MAX_SUBGROUPS],
}

impl<'a> Intake<'a> {
    pub fn new(recruitment: &'a Recruitment) -> Self {
        let (randomised, phase) = ([0.0; MAX_SUBGROUPS], [0.0; MAX_SUBGROUPS]);
        Self { recruitment, clock: 0.0, period: 0, open: vec![], screened: 1.0, randomised, phase }
    }

    pub fn restart(&mut self, stream: &mut Stream) {
        for i in 0..self.recruitment.subgroup_count() {
            (self.randomised[i], self.phase[i]) = (0.0, stream.uniform());
        }
    }

    /// From this month on, only these subgroups are enrolled.
    pub fn resume(&mut self, month: f64, enrolled: SubgroupSet) {
        let subgroups = &self.recruitment.subgroups;
        (self.clock, self.period) = (month, 0);
        self.open.clear();
        self.open.extend(subgroups.shares(enrolled));
        self.screened = self.recruitment.share(enrolled).recip();
    }

    pub fn enrolled(&self) -> f64 {
        self.randomised[..self.recruitment.subgroup_count()].iter().sum()
    }

    /// Moves the clock on by the time in which so many are expected.
    #[inline]
    fn wait_for(&mut self, expected: f64) {
        let mut arrivals = expected * self.screened;
        loop {
            let (end, rate) = self.recruitment.periods[self.period];
            let room = (end - self.clock).max(0.0) * rate;
            if arrivals < room || end == f64::INFINITY {
                self.clock += arrivals / rate;
                return;
            }
            (arrivals, self.clock) = (arrivals - room, self.clock.max(end));
            self.period += 1;
        }
    }

    /// How many of a subgroup's next patients are treated. Its blocks are as small as can be.
    #[inline]
    fn allocate(&mut self, subgroup: usize, count: f64) -> f64 {
        let treated = |n: f64| (n * self.recruitment.treated_share + self.phase[subgroup]) as i64;
        let before = self.randomised[subgroup];
        let more = treated(before + count) - treated(before);
        self.randomised[subgroup] += count;
        more as f64
    }

    #[inline]
    pub fn next(&mut self, stream: &mut Stream) -> Entrant {
        self.wait_for(stream.exponential());
        let mut position = 0;
        if self.open.len() > 1 {
            let mut rest = stream.uniform();
            for (_, share) in &self.open[..self.open.len() - 1] {
                rest -= share;
                position += usize::from(rest > 0.0);
            }
        }
        let subgroup = self.open[position].0;
        Entrant { entry: self.clock, subgroup, arm: self.allocate(subgroup, 1.0) as usize }
    }

    /// Takes back a subgroup's last patient, who came after a look.
    pub fn withdraw(&mut self, subgroup: usize) {
        self.randomised[subgroup] -= 1.0;
    }

    /// The next `count` patients at once. `take` gets each subgroup's, by arm.
    pub fn next_many(
        &mut self,
        count: f64,
        stream: &mut Stream,
        mut take: impl FnMut(usize, [f64; 2], &mut Stream) -> Result<()>,
    ) -> Result<()> {
        self.wait_for(stream.gamma(count)?);
        let (mut left, mut rest) = (count, 1.0);
        for position in 0..self.open.len() {
            let (subgroup, share) = self.open[position];
            let is_last = position + 1 == self.open.len();
            let own =
                if is_last { left } else { stream.binomial(left, f64::min(share / rest, 1.0))? };
            (left, rest) = (left - own, (rest - share).max(0.0));
            let treated = self.allocate(subgroup, own);
            take(subgroup, [own - treated, treated], stream)?;
        }
        Ok(())
    }
}
