//! One subgroup's estimate at one look, as `look_estimates()` gives it without covariates.
//!
//! Arrays have the control arm first.

use crate::error::{Error, Result};

/// How two arms' risks are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Treatment minus control.
    RiskDifference,
    /// Its logarithm.
    RiskRatio,
    /// Its logarithm.
    OddsRatio,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    pub estimate: f64,
    pub se: f64,
    /// The standard error at the null effect, and the degrees of freedom.
    pub null_se: f64,
    pub df: f64,
    /// The outcomes or events behind it.
    pub count: f64,
    /// Each arm's part of the model's variance is its `spread` times its `scarcity`.
    pub spread: [f64; 2],
    pub scarcity: [f64; 2],
}

impl Fit {
    /// The standard error that this fit implies for the data of an `earlier` one.
    pub fn model_se(&self, earlier: &Self) -> f64 {
        (self.spread[0] * earlier.scarcity[0] + self.spread[1] * earlier.scarcity[1]).sqrt()
    }

    /// `squares` are about each arm's own mean.
    pub fn of_means(n: [f64; 2], mean: [f64; 2], squares: f64) -> Result<Self> {
        let (count, scarcity) = (n[0] + n[1], n.map(f64::recip));
        accept(n[0] > 0.0 && n[1] > 0.0 && count > 2.0)?;
        let (df, variance) = (count - 2.0, squares / (count - 2.0));
        let (estimate, se) = (mean[1] - mean[0], (variance * (scarcity[0] + scarcity[1])).sqrt());
        Ok(Self { estimate, se, null_se: se, df, count, spread: [variance; 2], scarcity })
    }

    pub fn of_risks(n: [f64; 2], events: [f64; 2], measure: Measure, null: f64) -> Result<Self> {
        let (risk, scarcity) = ([0, 1].map(|arm| events[arm] / n[arm]), n.map(f64::recip));
        let estimate = measure.effect(risk);
        accept(estimate.is_finite())?;
        let se_at = |risk: [f64; 2]| {
            (measure.variance(risk[0]) * scarcity[0] + measure.variance(risk[1]) * scarcity[1])
                .sqrt()
        };
        let spread = [0, 1].map(|arm| {
            let [own, shrunken] = [risk[arm], (events[arm] + 1.0) / (n[arm] + 2.0)];
            let [own, shrunken] = [own, shrunken].map(|risk| measure.variance(risk));
            if measure == Measure::OddsRatio {
                own
            } else {
                own.max(shrunken)
            }
        });
        let (count, se, null_se) =
            (n[0] + n[1], se_at(risk), se_at(measure.likeliest(n, events, null)));
        let fit =
            Self { estimate, se, null_se, df: (count - 2.0).max(1.0), count, spread, scarcity };
        let stand_in = || fit.model_se(&fit);
        Ok(if se > 0.0 {
            fit
        } else {
            Self { se: stand_in(), null_se: null_se.max(stand_in()), ..fit }
        })
    }
}

pub(super) fn accept(is_estimable: bool) -> Result<()> {
    is_estimable.then_some(()).ok_or(Error::Refused)
}

impl Measure {
    fn effect(self, [control, treated]: [f64; 2]) -> f64 {
        match self {
            Self::RiskDifference => treated - control,
            Self::RiskRatio => (treated / control).ln(),
            Self::OddsRatio => (treated * (1.0 - control) / (control * (1.0 - treated))).ln(),
        }
    }

    /// The risk under treatment, as a function of that under control.
    pub(super) fn shift(self, effect: f64) -> impl Fn(f64) -> f64 {
        let ratio = effect.exp();
        move |risk| match self {
            Self::RiskDifference => risk + effect,
            Self::RiskRatio => risk * ratio,
            Self::OddsRatio => risk * ratio / (1.0 - risk + risk * ratio),
        }
    }

    /// One over the slope of the scale on which this measure is a difference.
    fn stretch(self, risk: f64) -> f64 {
        match self {
            Self::RiskDifference => 1.0,
            Self::RiskRatio => risk,
            Self::OddsRatio => risk * (1.0 - risk),
        }
    }

    /// That of one patient, on that scale.
    fn variance(self, risk: f64) -> f64 {
        risk * (1.0 - risk) / self.stretch(risk).powi(2)
    }

    /// The arms' likeliest risks, among those whose effect is `null` (Farrington and Manning).
    fn likeliest(self, n: [f64; 2], events: [f64; 2], null: f64) -> [f64; 2] {
        if null == 0.0 {
            return [(events[0] + events[1]) / (n[0] + n[1]); 2];
        }
        let (shift, back) = (self.shift(null), self.shift(-null));
        let score = |arm: usize, risk: f64| {
            (events[arm] - n[arm] * risk) / (risk * (1.0 - risk)) * self.stretch(risk)
        };
        // By halving, as the most may lie at either end.
        let [mut low, mut high] = [0.0, 1.0].map(|end| back(end).clamp(0.0, 1.0));
        for _ in 0..36 {
            let middle = (low + high) / 2.0;
            let rises = score(0, middle) + score(1, shift(middle)) > 0.0;
            (low, high) = if rises { (middle, high) } else { (low, middle) };
        }
        [(low + high) / 2.0, shift((low + high) / 2.0)]
    }
}
