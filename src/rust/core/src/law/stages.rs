//! The precision of the two stages, and of their inverse-variance mean.

use crate::error::{require, Result};

/// The standard errors of a population's two stage-wise estimates.
#[derive(Clone, Copy, Debug)]
pub struct Stages {
    pub(crate) se1: f64,
    /// The correlation of the pooled estimate with stage 1's: `pooled_se / se1`.
    pub(crate) rho: f64,
    /// The same for stage 2: `√(1 − ρ²)`.
    pub(crate) q: f64,
}

impl Stages {
    /// An infinite `se2` means that there is no second stage.
    pub fn new(se1: f64, se2: f64) -> Result<Self> {
        require(se1 > 0.0 && se1.is_finite() && se2 > 0.0, "standard error")?;
        let ratio = se1.min(se2) / se1.max(se2);
        let major = 1.0 / (1.0 + ratio * ratio).sqrt();
        let (rho, q) = if se1 <= se2 { (major, major * ratio) } else { (major * ratio, major) };
        require(rho * se1 > 0.0, "ratio of standard errors")?;
        Ok(Self { se1, rho, q })
    }

    /// In pooled standard errors, when stage 1 has this standard deviation given the pooled estimate.
    pub(crate) fn with_spread(sd: f64) -> Self {
        let se1 = (1.0 + sd * sd).sqrt();
        Self { se1, rho: 1.0 / se1, q: sd / se1 }
    }

    /// The standard error of the pooled estimate.
    pub fn pooled_se(&self) -> f64 {
        self.rho * self.se1
    }

    /// The inverse-variance mean of two stage-wise estimates.
    pub(crate) fn pool(&self, stage1: f64, stage2: f64) -> f64 {
        if self.has_stage2() {
            self.rho * self.rho * stage1 + self.q * self.q * stage2
        } else {
            stage1
        }
    }

    pub(crate) fn has_stage2(&self) -> bool {
        self.q > 0.0
    }
}
