//! Trials with a closed test of nested claims, whose information is far from its plan.

use super::trials::compare_grids;
use super::{Dice, Problem};
use cumau_core::{
    Action, Alternative, Claims, Closed, Conditioning, Estimates, Guard, Increment, Inference,
    Interim, Intersection, Inversion, Level, Look, Looks, Method, Path, Procedure, Record, Result,
    SubgroupSet, Subgroups, Test, Trial, View, Weights,
};

#[derive(Debug)]
pub struct ClosedTrial {
    looks: Looks,
    subgroups: Subgroups,
    test: Test,
    df: Vec<f64>,
    weights: Vec<f64>,
    benefit: f64,
    /// Of the boundaries, for the limits.
    scale: f64,
}

impl ClosedTrial {
    fn look<'a>(&'a self, number: usize, se: &'a [f64], claimed: Claims) -> Look<'a> {
        let view = View { se, enrolled: self.subgroups.all(), benefit: self.benefit, null: 0.3 };
        let guard = Some(Guard { null_se: se, df: &self.df });
        Look {
            number,
            subgroups: &self.subgroups,
            rule: None,
            test: &self.test,
            guard,
            claimed,
            view,
        }
    }

    fn record(&self) -> Result<Record<'_>> {
        let increment = |number| {
            let Estimates { estimate, se } = self.looks.stage(number);
            Increment::checked(&self.look(number, se, Claims::default()), estimate)
        };
        Record::new(&self.test, (0..self.looks.count()).map(increment).collect::<Result<_>>()?)
    }

    /// Given its decisions up to any that ended it. The later stages are then overrun.
    fn infer(&self, path: Path) -> Result<Inference> {
        let (record, mut interims) = (self.record()?, Vec::new());
        for (number, standing) in record.standings().iter().enumerate().take(self.looks.count() - 1)
        {
            let Estimates { estimate, se } = self.looks.cumulative(number);
            let look = self.look(number, se, standing.claimed);
            let decision = look.decide(estimate)?;
            interims.push(Interim { look, estimate, response: &[1.0; 4], decision });
            if decision.action != Action::Continue {
                break;
            }
        }
        let trial = Trial { looks: &self.looks, interims: &interims, closed: Some(&record) };
        trial.infer(&Weights::new(&self.weights)?, Conditioning::Stagewise, path)
    }

    fn limits(&self, path: Path, method: Method) -> Result<[f64; 2]> {
        let law = self.infer(path)?;
        let (estimate, se) = law.statistic();
        let procedure = Procedure::Conditional(method, Level::from_alpha(0.05)?);
        Ok(law.interval(procedure, Alternative::TwoSided)?.map(|x| (x - estimate) / se))
    }

    /// Whether every limit has a rejected effect just below it, and one that is not just above.
    fn limits_invert_the_test(&self) -> Result<bool> {
        let (record, mut holds) = (self.record()?, true);
        for claim in 0..self.weights.len() {
            for inversion in [Inversion::Repeated, Inversion::Duality] {
                let limit = record.lower_limit(claim, inversion, self.scale)?;
                let step = 1e-7 * limit.abs().max(1.0);
                let rejects = |effect| record.reach_against(claim, effect, inversion) > self.scale;
                holds &= rejects(limit - step) && !rejects(limit + step);
            }
            let is_claimed = record.standings().last().is_some_and(|end| end.claimed.has(claim));
            holds &= is_claimed == (record.lower_limit(claim, Inversion::Duality, 1.0)? >= 0.0);
        }
        Ok(holds)
    }

    fn draw(seed: u64) -> Result<Self> {
        let mut dice = Dice::new(seed);
        let (count, stages) =
            (dice.between(1.0, 5.0) as usize, dice.log_between(2.0, 8.0) as usize);
        let mut draw =
            |count, low, high| (0..count).map(|_| dice.log_between(low, high)).collect::<Vec<_>>();
        let (prevalence, planned) = (draw(count, 0.05, 1.0), draw(stages, 0.05, 1.0));
        let (mut efficacy, df) = (draw(stages, 1.0, 5.0), draw(count, 3.0, 1e4));
        let (sizes, mut weights) = (draw(stages, 0.005, 1.0), draw(count, 0.01, 1.0));
        efficacy[..stages - 1]
            .iter_mut()
            .filter(|_| dice.chance(0.2))
            .for_each(|z| *z = f64::INFINITY);
        weights[1..].iter_mut().filter(|_| dice.chance(0.3)).for_each(|weight| *weight = 0.0);
        let (mut looks, spread) = (Looks::new(count), if dice.chance(0.2) { 20.0 } else { 3.0 });
        for size in sizes {
            let se: Vec<_> = (0..count).map(|_| dice.log_between(0.3, 3.0) / size.sqrt()).collect();
            let estimate: Vec<_> =
                se.iter().map(|se| 0.3 + se * dice.between(-spread, spread)).collect();
            looks.push(Estimates { estimate: &estimate, se: &se })?;
        }
        let tests = [
            Intersection::Simes,
            Intersection::Bonferroni,
            Intersection::Sidak,
            Intersection::Dunnett,
        ];
        let intersection = tests[dice.between(0.0, if count > 2 { 3.0 } else { 4.0 }) as usize];
        let nested = (1..=count).map(|size| SubgroupSet::from_bits(f64::from((1 << size) - 1)));
        let test = Test::new(&efficacy, &vec![dice.between(-6.0, 1.0); stages - 1])?.with_closed(
            &nested.collect::<Result<Vec<_>>>()?,
            Closed::new(intersection, count, &planned)?,
        )?;
        let (benefit, scale) =
            (if dice.chance(0.5) { 1.0 } else { -1.0 }, dice.log_between(0.3, 2.0));
        Ok(Self {
            looks,
            subgroups: Subgroups::new(&prevalence)?,
            test,
            df,
            weights,
            benefit,
            scale,
        })
    }
}

impl Problem for ClosedTrial {
    const QUANTITIES: &'static [&'static str] =
        &["C-UMAU limits", "C-TOST limits", "coarse grid", "own limits"];

    fn random(seed: u64) -> Self {
        Self::draw(seed).unwrap()
    }

    fn disagreement(&self) -> Result<Vec<f64>> {
        let results = |path| {
            [Method::Cumau, Method::Ctost]
                .map(|method| self.limits(path, method))
                .into_iter()
                .collect()
        };
        let mut shares = compare_grids(Self::QUANTITIES, results)?;
        shares.push(if self.limits_invert_the_test()? { 0.0 } else { f64::INFINITY });
        Ok(shares)
    }

    fn interval(&self) -> Result<[f64; 2]> {
        self.limits(Path::Fast, Method::Cumau)
    }
}
