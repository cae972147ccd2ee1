//! Rows of Theorem 1.

use super::{share, Dice, Problem};
use cumau_core::{
    Alternative, Distribution, Estimator, Level, Method, Observation, Path, Result, Side, Stages,
    Windows,
};

#[derive(Debug)]
pub struct Row {
    pub estimate: f64,
    pub se1: f64,
    pub se2: f64,
    pub bounds: Vec<(f64, f64)>,
    pub alpha: f64,
    null: f64,
}

impl Dice {
    /// One to three windows from 1e-12 wide to infinite, and a point in one of them.
    fn windows(&mut self) -> (Vec<(f64, f64)>, f64) {
        let count = if self.chance(0.6) { 1 } else { self.between(2.0, 4.0) as usize };
        let mut edge = self.between(-3.0, 3.0);
        let mut bounds = Vec::new();
        for _ in 0..count {
            let width = if self.chance(0.3) {
                self.log_between(1e-12, 0.1)
            } else {
                self.log_between(0.1, 20.0)
            };
            bounds.push((edge, edge + width));
            edge += width + self.log_between(0.01, 50.0);
        }
        let (lower, upper) = bounds[self.between(0.0, count as f64) as usize];
        let point = lower + (upper - lower) * self.between(0.001, 0.999);
        if self.chance(0.3) {
            bounds[0].0 = f64::NEG_INFINITY;
        }
        if self.chance(0.3) {
            bounds[count - 1].1 = f64::INFINITY;
        }
        (bounds, point)
    }
}

impl Row {
    fn level(&self) -> Result<Level> {
        Level::from_alpha(self.alpha)
    }

    fn observation(&self, path: Path) -> Result<Observation> {
        Observation::new(
            self.estimate,
            Stages::new(self.se1, self.se2)?,
            &Windows::new(self.bounds.clone())?,
            path,
        )
    }

    fn results(&self, path: Path) -> Result<[[f64; 2]; 7]> {
        let (observation, windows) = (self.observation(path)?, Windows::new(self.bounds.clone())?);
        let null_law =
            Distribution::new(self.null, Stages::new(self.se1, self.se2)?, &windows, path)?;
        let estimate =
            |estimator| observation.estimate(estimator).map(|value| [value.unwrap_or(f64::NAN); 2]);
        let tail = |side| null_law.log_tail(self.estimate, side).map(f64::exp);
        Ok([
            observation.interval(Method::Cumau, Alternative::TwoSided, self.level()?)?,
            observation.interval(Method::Ctost, Alternative::TwoSided, self.level()?)?,
            estimate(Estimator::MaximumLikelihood)?,
            estimate(Estimator::MedianUnbiased)?,
            null_law.umpu_region(self.level()?)?,
            [observation.p_value(Method::Cumau, Alternative::TwoSided, self.null)?; 2],
            [tail(Side::Lower)?, tail(Side::Upper)?],
        ])
    }
}

impl Problem for Row {
    const QUANTITIES: &'static [&'static str] = &[
        "C-UMAU limits",
        "C-TOST limits",
        "MLE",
        "median-unbiased",
        "UMPU region",
        "UMPU p-value",
        "tails",
    ];

    /// Stage 1 has from 0.001 to 0.999 of the information or, one time in ten, all of it. The
    /// stages are up to 50 standard errors apart, and the level is from 0.5 to 1 − 1e-6.
    fn random(seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let (bounds, stage1) = dice.windows();
        let odds = dice.log_between(1.0 / 999.0, 999.0);
        let apart =
            if dice.chance(0.5) { dice.between(-3.0, 3.0) } else { dice.between(-50.0, 50.0) };
        let (estimate, se2) = if dice.chance(0.1) {
            (stage1, f64::INFINITY)
        } else {
            (stage1 + apart / (1.0 + odds).sqrt(), odds.sqrt())
        };
        // A power of two changes the scale without rounding a narrow window away.
        let se1 = dice.between(-20.0, 20.0).round().exp2();
        Self {
            estimate: estimate * se1,
            se1,
            se2: se2 * se1,
            bounds: bounds.iter().map(|(lower, upper)| (lower * se1, upper * se1)).collect(),
            alpha: dice.log_between(1e-6, 0.5),
            null: (estimate + dice.between(-8.0, 8.0) / (1.0 + 1.0 / odds).sqrt()) * se1,
        }
    }

    fn disagreement(&self) -> Result<Vec<f64>> {
        let (fast, fallback) = (self.results(Path::Fast)?, self.results(Path::Fallback)?);
        let se = Stages::new(self.se1, self.se2)?.pooled_se();
        let accuracy = if self.alpha < 1e-4 || self.se2.is_infinite() { 1e-7 } else { 1e-9 };
        let compare = |(quantity, name): (usize, &&str)| {
            share(fast[quantity], fallback[quantity], |value| match *name {
                "UMPU p-value" | "tails" => 1e-8 * value.max(1e-190),
                _ => accuracy * se.max((value - self.estimate).abs()),
            })
        };
        Ok(Self::QUANTITIES.iter().enumerate().map(compare).collect())
    }

    fn interval(&self) -> Result<[f64; 2]> {
        self.observation(Path::Fast)?.interval(Method::Cumau, Alternative::TwoSided, self.level()?)
    }
}
