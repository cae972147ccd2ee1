//! Confidence levels, with the constants that every interval at one level shares.

use crate::error::{require, Result};
use crate::numerics::normal;

/// A tail probability as the solvers use it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TailArea {
    /// Its logarithm.
    pub log: f64,
    /// Its standard normal quantile, positive for an area below one half.
    pub z: f64,
}

impl TailArea {
    pub const HALF: Self = Self { log: -std::f64::consts::LN_2, z: 0.0 };

    pub fn new(area: f64) -> Self {
        Self { log: area.ln(), z: normal::upper_quantile(area) }
    }

    /// Where the area itself underflows, `z` is only good enough to start a search.
    pub fn from_log(log: f64) -> Self {
        let area = log.exp();
        let z = if area.is_normal() { normal::upper_quantile(area) } else { (-2.0 * log).sqrt() };
        Self { log, z }
    }

    /// The area of the opposite tail.
    pub fn complement(self) -> Self {
        Self::from_log((-self.log.exp_m1()).ln())
    }
}

/// A confidence level `1 − α`.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub(crate) alpha: TailArea,
    pub(crate) half_alpha: TailArea,
}

impl Level {
    /// The level with error rate `alpha`, strictly between 0 and 1.
    pub fn from_alpha(alpha: f64) -> Result<Self> {
        require(alpha > 0.0 && alpha < 1.0, "level")?;
        Ok(Self { alpha: TailArea::new(alpha), half_alpha: TailArea::new(alpha / 2.0) })
    }
}
