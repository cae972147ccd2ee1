//! Whole trials, with rules that are made to fit their data.

use super::{share, Dice, Problem};
use cumau_core::{
    Alternative, Claims, Conditioning, Estimates, Estimator, Hybrid, Inference, Interim, Level,
    Look, Looks, Method, Path, Procedure, Result, Rule, Subgroups, Test, Trial, View, Weights,
};

type Tokens = Vec<(&'static str, f64)>;

/// With `CUMULATIVE`, two subgroups and a few looks; else one subgroup and up to 20 interim looks.
#[derive(Debug)]
pub struct HardTrial<const CUMULATIVE: bool> {
    looks: Looks,
    rules: Vec<Tokens>,
    weights: Vec<f64>,
    response: Vec<f64>,
    alpha: f64,
    /// In standard errors from the estimate.
    null: f64,
    /// For the sequential interval, which is always stagewise.
    settling: usize,
}

impl Dice {
    /// Ordinary, or as little as 1e-6.
    fn distance(&mut self) -> f64 {
        if self.chance(0.2) {
            self.log_between(1e-6, 0.1)
        } else {
            self.between(0.1, 5.0)
        }
    }

    /// Stages with as little as 0.5% of the information, some far from what came before.
    fn looks(&mut self, count: usize, subgroups: usize) -> Looks {
        let shares: Vec<_> = (0..count).map(|_| self.log_between(0.005, 1.0)).collect();
        let (total, is_even) = (shares.iter().sum::<f64>(), self.chance(0.3));
        let contradiction = if self.chance(0.3) { self.between(-20.0, 20.0) } else { 0.0 };
        let turn = self.between(1.0, count as f64) as usize;
        let mut looks = Looks::new(subgroups);
        for (look, share) in shares.iter().enumerate() {
            let share = if is_even { 1.0 / count as f64 } else { (share / total).max(0.005) };
            let (mut estimate, mut se) = (Vec::new(), Vec::new());
            for i in 0..subgroups {
                let is_absent = look > 0 && i > 0 && self.chance(0.3);
                let error =
                    self.between(-2.0, 2.0) + if look == turn { contradiction } else { 0.0 };
                let own_se = self.between(1.0, 1.0 + i as f64) / share.sqrt();
                estimate.push(own_se * error);
                se.push(if is_absent { f64::INFINITY } else { own_se });
            }
            looks.push(Estimates { estimate: &estimate, se: &se }).unwrap();
        }
        looks
    }

    /// A condition on one sum of the estimates that holds at `seen`: a half-line, an interval, or
    /// a union with a half-line beyond.
    fn condition(&mut self, seen: Estimates) -> Tokens {
        let sign = if self.chance(0.7) { 1.0 } else { -1.0 };
        let mut sum = vec![("sum", seen.se.len() as f64)];
        let (mut value, mut se) = (0.0, 0.0_f64);
        let only = self.between(0.0, 2.0 * seen.se.len() as f64) as usize;
        for i in 0..seen.se.len() {
            let factor = match only {
                only if only >= seen.se.len() && i > 0 => self.between(-2.0, 2.0),
                only if only >= seen.se.len() || only == i => sign,
                _ => 0.0,
            };
            sum.extend([("scale", factor), ("estimate", f64::from(1 << i))]);
            (value, se) = (value + factor * seen.estimate[i], se.hypot(factor * seen.se[i]));
        }
        let above =
            |gap: f64| [&[("above", 0.0)], &sum[..], &[("number", value + gap * se)]].concat();
        let below = |gap: f64| [vec![("not", 0.0)], above(gap)].concat();
        let edge = -self.distance();
        let own = if self.chance(0.6) {
            above(edge)
        } else {
            [vec![("all", 2.0)], above(edge), below(self.distance())].concat()
        };
        if self.chance(0.8) {
            return own;
        }
        [vec![("any", 2.0)], own, below(edge - self.log_between(0.01, 20.0))].concat()
    }
}

impl<const CUMULATIVE: bool> HardTrial<CUMULATIVE> {
    fn infer(&self, path: Path, settling: Option<usize>) -> Result<Inference> {
        let subgroups = Subgroups::new(&vec![1.0; self.weights.len()])?;
        let rules = self.rules.iter().map(|tokens| Rule::new(tokens.iter().copied(), &subgroups));
        let rules: Vec<_> = rules.collect::<Result<_>>()?;
        let (mut interims, test) = (Vec::new(), &Test::default());
        for (number, rule) in rules.iter().enumerate() {
            let Estimates { estimate, se } = self.looks.cumulative(number);
            let view = View { se, enrolled: subgroups.all(), benefit: 1.0, null: 0.0 };
            let look = Look {
                number,
                subgroups: &subgroups,
                rule: Some(rule),
                test,
                guard: None,
                claimed: Claims::default(),
                view,
            };
            let decision = look.decide(estimate)?;
            interims.push(Interim { look, estimate, response: &self.response, decision });
        }
        let conditioning =
            if CUMULATIVE { Conditioning::Cumulative } else { Conditioning::Stagewise };
        let trial = Trial { looks: &self.looks, interims: &interims, closed: None };
        let weights = Weights::new(&self.weights)?;
        match settling {
            Some(look) => trial.sequential(&weights, look, path),
            None => trial.infer(&weights, conditioning, path),
        }
    }

    fn procedure(&self, method: Method) -> Result<Procedure> {
        Ok(Procedure::Conditional(method, Level::from_alpha(self.alpha)?))
    }

    /// Limits and estimates in standard errors from the estimate, and p-values.
    fn results(&self, path: Path) -> Result<Vec<[f64; 2]>> {
        let law = self.infer(path, None)?;
        let (observed, se) = law.statistic();
        let standardise = |x: f64| (x - observed) / se;
        let (cumau, ctost) = (self.procedure(Method::Cumau)?, self.procedure(Method::Ctost)?);
        let hybrid = Procedure::Hybrid(Hybrid::new(self.alpha, 50.0)?);
        let limits =
            |procedure| Ok(law.interval(procedure, Alternative::TwoSided)?.map(standardise));
        let estimate = |estimator| Ok([law.estimate(estimator)?.map_or(0.0, standardise); 2]);
        let p = |procedure, side| law.p_value(procedure, side, observed + se * self.null);
        Ok(vec![
            limits(cumau)?,
            limits(ctost)?,
            limits(hybrid)?,
            estimate(Estimator::MaximumLikelihood)?,
            estimate(Estimator::MedianUnbiased)?,
            estimate(Estimator::Umvcue)?,
            [p(cumau, Alternative::TwoSided)?; 2],
            [p(ctost, Alternative::Less)?, p(ctost, Alternative::Greater)?],
        ])
    }
}

impl<const CUMULATIVE: bool> Problem for HardTrial<CUMULATIVE> {
    const QUANTITIES: &'static [&'static str] = &[
        "C-UMAU limits",
        "C-TOST limits",
        "hybrid limits",
        "MLE",
        "median-unbiased",
        "UMVCUE",
        "UMPU p-value",
        "tails",
        "coarse grid",
    ];

    fn random(seed: u64) -> Self {
        let (subgroups, most_interims) = if CUMULATIVE { (2, 4.0) } else { (1, 21.0) };
        Self::draw(seed, subgroups, most_interims)
    }

    fn disagreement(&self) -> Result<Vec<f64>> {
        compare_grids(Self::QUANTITIES, |path| self.results(path))
    }

    fn interval(&self) -> Result<[f64; 2]> {
        self.infer(Path::Fast, None)?
            .interval(self.procedure(Method::Cumau)?, Alternative::TwoSided)
    }
}

impl<const CUMULATIVE: bool> HardTrial<CUMULATIVE> {
    fn draw(seed: u64, subgroups: usize, most_interims: f64) -> Self {
        let mut dice = Dice::new(seed);
        let interims = dice.log_between(1.0, most_interims) as usize;
        let count = interims + usize::from(dice.chance(if CUMULATIVE { 0.9 } else { 0.7 }));
        let looks = dice.looks(count, subgroups);
        let mut rule = |look: usize| {
            let mut tokens = vec![("case", 1.0), ("all", subgroups as f64)];
            (0..subgroups).for_each(|_| tokens.extend(dice.condition(looks.cumulative(look))));
            // Higher estimates would have been a success, which only the sequential interval sees.
            let seen = looks.cumulative(look).estimate[0];
            tokens.extend([("success", 1.0), ("above", 0.0), ("estimate", 1.0), ("number", seen)]);
            tokens
        };
        let rules = (0..interims).map(&mut rule).collect();
        let other = if dice.chance(0.3) { 0.0 } else { dice.between(-1.0, 1.0) };
        let response = if dice.chance(0.8) { 1.0 } else { dice.between(-1.0, 1.0) };
        Self {
            looks,
            rules,
            weights: [1.0, other][..subgroups].to_vec(),
            response: vec![response; subgroups],
            alpha: dice.log_between(1e-4, 0.5),
            null: dice.between(-8.0, 8.0),
            settling: dice.log_between(1.0, interims as f64 + 2.0) as usize - 1,
        }
    }
}

/// Each quantity on the standard grid, and then all that a simulation uses on the coarse one.
pub fn compare_grids(
    names: &[&str],
    results: impl Fn(Path) -> Result<Vec<[f64; 2]>>,
) -> Result<Vec<f64>> {
    let (coarse, fast, fine) =
        (results(Path::Coarse)?, results(Path::Fast)?, results(Path::Fallback)?);
    let (mut shares, mut worst) = (Vec::new(), 0.0_f64);
    for (i, name) in names.iter().enumerate().take(fine.len()) {
        if name.ends_with("p-value") || *name == "tails" {
            shares.push(share(fast[i], fine[i], |value| 1e-6 * value.max(1e-190)));
            continue;
        }
        shares.push(share(fast[i], fine[i], |value| 1e-7 * value.abs().max(1.0)));
        if *name != "UMVCUE" {
            worst = worst.max(share(coarse[i], fine[i], |value| 1e-4 * value.abs().max(1.0)));
        }
    }
    shares.push(worst);
    Ok(shares)
}

/// A hard trial for the sequential interval, which has a table for each look after the settling one.
#[derive(Debug)]
pub struct Ordered(HardTrial<false>);

impl Ordered {
    fn results(&self, path: Path) -> Result<Vec<[f64; 2]>> {
        let law = self.0.infer(path, Some(self.0.settling))?;
        let (observed, se) = law.statistic();
        let standardise = |x: f64| (x - observed) / se;
        let procedure = Procedure::Sequential(Level::from_alpha(self.0.alpha)?);
        let p = |side| law.p_value(procedure, side, observed + se * self.0.null);
        Ok(vec![
            law.interval(procedure, Alternative::TwoSided)?.map(standardise),
            [law.estimate_for(procedure, Alternative::TwoSided)?.map_or(0.0, standardise); 2],
            [p(Alternative::Less)?, p(Alternative::Greater)?],
        ])
    }
}

impl Problem for Ordered {
    const QUANTITIES: &'static [&'static str] =
        &["limits", "median-unbiased", "tails", "coarse grid"];

    /// One in twenty has up to 20 interim looks, and the others up to six.
    fn random(seed: u64) -> Self {
        let subgroups = if seed % 3 == 0 { 2 } else { 1 };
        Self(HardTrial::draw(seed, subgroups, if seed % 40 < 2 { 21.0 } else { 7.0 }))
    }

    fn disagreement(&self) -> Result<Vec<f64>> {
        compare_grids(Self::QUANTITIES, |path| self.results(path))
    }

    fn interval(&self) -> Result<[f64; 2]> {
        let procedure = Procedure::Sequential(Level::from_alpha(self.0.alpha)?);
        self.0.infer(Path::Fast, Some(self.0.settling))?.interval(procedure, Alternative::TwoSided)
    }
}
