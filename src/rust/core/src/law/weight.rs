//! The weight `g(t)`: the chance of the observed decisions, given that the estimate is `t`.
//!
//! It does not depend on the effect. `t` counts standard errors from the observed estimate.

use super::stages::Stages;
use super::table::{Grid, Table};
use super::windows::Windows;
use crate::error::Result;

pub trait Weight: std::fmt::Debug {
    /// `log g` within `radius` of zero.
    fn tabulate(&self, radius: f64, grid: Grid) -> Result<Table>;

    /// Where `g` is positive.
    fn support(&self) -> &Windows;

    /// Where `g` jumps, to zero or otherwise.
    fn jumps(&self) -> Vec<f64>;

    /// As [`super::family::Family::smoothness`].
    fn smoothness(&self) -> f64;

    /// Theorem 1's inputs, if they give this weight.
    fn as_theorem(&self) -> Option<(Stages, &Windows)> {
        None
    }
}
