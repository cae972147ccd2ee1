//! The conditional laws of an estimate: each a normal density times a weight, the chance of the
//! decisions given the estimate.
//!
//! [`chain`] and [`region`] each derive a [`weight`], which [`weighted`] makes a family by way of
//! a [`table`]. [`pooled`] is Theorem 1, the case that has a closed form.

pub mod chain;
pub mod family;
pub mod pooled;
pub mod region;
pub mod stages;
pub mod table;
pub mod truncated;
pub mod weight;
pub mod weighted;
pub mod windows;

/// Which numerical route to take. All give the same answers, to their accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Closed forms and Newton's method, falling back wherever either is in doubt.
    Fast,
    /// The same, but where the weight is tabulated, on a grid that is good to 1e-4 standard errors:
    /// enough for a simulation.
    Coarse,
    /// Only the careful quadrature, a grid twice as fine and bracketed searches: a check on the
    /// fast path.
    Fallback,
}

impl Path {
    pub(crate) fn grid(self) -> table::Grid {
        match self {
            Self::Fast => table::Grid::Standard,
            Self::Coarse => table::Grid::Coarse,
            Self::Fallback => table::Grid::Fine,
        }
    }
}
