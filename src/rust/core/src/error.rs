//! The ways in which a computation can be refused.

use std::fmt;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The named input is outside its domain.
    Invalid(&'static str),
    /// Without a second stage, the estimate lies where selection could not have put it.
    OutsideWindows,
    /// Without a second stage, windows of no width leave nothing that can vary.
    NoWidth,
    /// The decisions could be made only on a sliver of the estimates, too thin to integrate over.
    Sliver,
    /// The decisions see more than two directions of the noise in the interim estimates.
    TooManyDirections,
    /// A rule cuts the estimates into too many regions.
    TooIntricate,
    /// A root search could not reach its tolerance.
    NoConvergence,
    /// The search for a worst case kept finding worse ones.
    Unsettled,
    /// The analysis of real patients would refuse these.
    Refused,
    /// The patients can never give the events of the next look.
    Exhausted,
    /// One trial has too many patients to simulate them one by one.
    TooManyPatients,
}

/// A value, or why there is none.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The kind of failure, by which a caller can choose its advice.
    pub fn code(self) -> &'static str {
        match self {
            Self::Invalid(_) | Self::OutsideWindows | Self::NoWidth => "input",
            Self::Sliver | Self::TooManyDirections | Self::TooIntricate => "region",
            Self::NoConvergence => "solver",
            Self::Unsettled => "search",
            Self::Refused | Self::Exhausted | Self::TooManyPatients => "patients",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(input) => write!(f, "invalid {input}"),
            Self::OutsideWindows => {
                f.write_str("with no second stage, `estimate` cannot lie outside its windows")
            }
            Self::NoWidth => f.write_str("a window of no width needs a second stage"),
            Self::Sliver => {
                f.write_str("the decisions are possible on only a sliver of the estimates")
            }
            Self::TooManyDirections => {
                f.write_str("the decisions depend on more than two directions of noise")
            }
            Self::TooIntricate => {
                f.write_str("the rule divides the estimates into too many regions")
            }
            Self::NoConvergence => f.write_str("the solver could not reach its tolerance"),
            Self::Unsettled => f.write_str("the search did not settle"),
            Self::Refused => f.write_str("the effect cannot be estimated"),
            Self::Exhausted => f.write_str("the patients cannot give the events"),
            Self::TooManyPatients => f.write_str("a trial enrols millions of patients"),
        }
    }
}

impl std::error::Error for Error {}

/// Refuses `input` unless it is `valid`.
pub(crate) fn require(valid: bool, input: &'static str) -> Result<()> {
    valid.then_some(()).ok_or(Error::Invalid(input))
}

/// Stops an overflow from passing for a result.
pub(crate) fn finite(value: f64) -> Result<f64> {
    value.is_finite().then_some(value).ok_or(Error::NoConvergence)
}
