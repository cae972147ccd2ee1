//! The windows of a decision that a closed test took part in.
//!
//! Its claims are not linear in the estimates, nor a function of the running one. So the differences
//! between the stages are held fixed too, up to the last interim look at which it could have ended
//! the trial. Those stages then move together along one line, on which each claim is made from one
//! point on.

use super::Record;
use crate::error::{require, Result};
use crate::law::windows::Windows;
use crate::solve::root::{rising_root, Probe};
use crate::trial::claims::{Claims, MAX_CLAIMS};
use crate::trial::rule::Look;
use crate::trial::stagewise::intersection;
use crate::trial::subgroups::Weights;
use crate::trial::{Interim, Trial};

/// A claim that does not turn within so many standard errors never does.
const FURTHEST: f64 = 1e3;

impl Trial<'_> {
    /// Whether a closed test could have ended the trial at an interim look.
    pub(crate) fn turns_on_closed_test(&self, look: usize) -> bool {
        let Interim { look: Look { number, test, view, .. }, .. } = self.interims[look];
        let is_tested = |number| test.boundaries(number)[0].is_some();
        let can_narrow = || {
            let candidates = self.interims[look].candidates();
            candidates.members().any(|claim| test.claims[claim] != view.enrolled)
        };
        self.closed.is_some() && (is_tested(number) || (0..number).any(is_tested) && can_narrow())
    }

    /// The changes to every stage's estimate so far at which a look decides as `wanted`. `ranges`
    /// gives those of the look alone, once its claims are known.
    pub(crate) fn closed_leeway(
        &self,
        record: &Record,
        look: usize,
        (weights, se): (&Weights, f64),
        ranges: impl Fn(&Interim) -> Result<Vec<(f64, f64)>>,
    ) -> Result<Vec<(f64, f64)>> {
        let interim = self.interims[look];
        let sign = weights.0[0].1.signum();
        require(
            weights.0.iter().all(|term| term.1.signum() == sign),
            "contrast for a closed test",
        )?;
        // Along the line, this way is towards benefit.
        let towards = sign * interim.look.view.benefit;
        let rates = self.rates(look, weights, sign);
        let turn = |claim| Ok((claim, record.turn(claim, interim.look.number, &rates, se)?));
        let turns: Vec<_> = interim.candidates().members().map(turn).collect::<Result<_>>()?;
        let mut cuts: Vec<f64> = turns.iter().map(|(_, turn)| *turn).collect();
        cuts.extend([f64::NEG_INFINITY, f64::INFINITY]);
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        let mut leeway = vec![(0.0, 0.0)];
        for ends in cuts.windows(2) {
            let made = turns.iter().filter(|(_, turn)| *turn <= ends[0]).map(|(claim, _)| *claim);
            let look = Look { claimed: made.collect::<Claims>(), ..interim.look };
            let (from, to) = (towards * ends[0], towards * ends[1]);
            let part = [(from.min(to), from.max(to))];
            leeway.extend(intersection(&ranges(&Interim { look, ..interim })?, &part));
        }
        leeway.retain(|&(lower, upper)| lower < upper || lower == 0.0);
        Ok(Windows::new(leeway)?.bounds().to_vec())
    }

    /// How fast each claim's estimate moves towards benefit in each stage, by its number.
    fn rates(&self, look: usize, weights: &Weights, sign: f64) -> Vec<[f64; MAX_CLAIMS]> {
        let Look { number, subgroups, test, .. } = self.interims[look].look;
        let mut rates = vec![[0.0; MAX_CLAIMS]; number + 1];
        for (position, rates) in rates[number - look..].iter_mut().enumerate() {
            let stage_se = self.looks.stage(position).se;
            let whole = weights.se(stage_se);
            for (claim, rate) in test.claims.iter().zip(rates).filter(|_| whole.is_finite()) {
                let moves = |(i, share): (usize, f64)| {
                    let weight = weights.0.iter().find(|term| term.0 == i)?.1;
                    Some(share * sign * weight * (stage_se[i] / whole).powi(2))
                };
                *rate = subgroups.shares(*claim).filter_map(moves).sum();
            }
        }
        rates
    }
}

impl Record<'_> {
    /// The move towards benefit beyond which a claim is made by a look.
    fn turn(&self, claim: usize, look: usize, rates: &[[f64; MAX_CLAIMS]], se: f64) -> Result<f64> {
        let mut moved = self.clone();
        let mut excess = |by: f64| {
            for ((stage, own), rates) in moved.stages.iter_mut().zip(&self.stages).zip(rates) {
                stage.distance = std::array::from_fn(|g| own.distance[g] + by * rates[g]);
            }
            moved.reach(claim, look + 1) - 1.0
        };
        let is_made = excess(0.0) > 0.0;
        let away = if is_made { -1.0 } else { 1.0 };
        if (excess(away * FURTHEST * se) > 0.0) == is_made {
            return Ok(away * f64::INFINITY);
        }
        let probe = |by| {
            let value = excess(by);
            Probe { value, step: -value * se, scale: se }
        };
        Ok(away * (away * rising_root(probe, 0.0, None)?).max(0.0))
    }
}
