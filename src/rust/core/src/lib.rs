//! Exact conditional inference for adaptive enrichment trials, after Li, Stallard, Glimm, Magirr
//! and Kimani (arXiv:2603.13583), and beyond their two stages.
//!
//! Data flow one way. At each of a [`Trial`]'s [`Looks`] a [`Rule`] selects and the
//! [`Test`] judges, which makes a [`Decision`]. The chance of those decisions weights the normal law
//! of a population's estimate, and an [`Inference`] inverts that law. A [`Study`] repeats this on
//! simulated estimates or [`Patients`], and a [`Search`] finds the worst case over all effects. [`Observation`]
//! and [`Distribution`] are the paper's Theorem 1 by itself. A [`Closed`] test keeps a [`Record`],
//! and an [`Outlook`] runs a trial on from the middle.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used))]

mod error;
mod law;
mod numerics;
mod search;
mod solve;
mod trial;

pub use error::{Error, Result};
pub use law::family::Side;
pub use law::stages::Stages;
pub use law::windows::Windows;
pub use law::Path;
pub use search::{Batch, BatchSums, Event, Found, Goal, Problem, Progress, Search};
pub use solve::distribution::Distribution;
pub use solve::hybrid::Hybrid;
pub use solve::inference::{Inference, Procedure};
pub use solve::level::Level;
pub use solve::observation::{Alternative, Estimator, Method, Observation};
pub use trial::analysis::{Analysis, Ending, Interval};
pub use trial::claims::{Claims, Standing};
pub use trial::closed::{Closed, Increment, Intersection, Inversion, Record};
pub use trial::crossing::{crossing_chance, crossing_scale, spending_boundaries};
pub use trial::design::{Design, LookRules};
pub use trial::floor::Floor;
pub use trial::guard::Guard;
pub use trial::looks::{Estimates, Looks};
pub use trial::outlook::Outlook;
pub use trial::patients::{
    Endpoint, Expected, Leg, Measure, Outcome, Patients, Recruitment, Replay, Survival,
};
pub use trial::rule::{Action, Decision, Look, Rule, View};
pub use trial::simulation::{Draw, Study};
pub use trial::stagewise::{Step, Steps};
pub use trial::subgroups::{SubgroupSet, Subgroups, Weights};
pub use trial::tally::{Milestone, Sums, Tally};
pub use trial::test::Test;
pub use trial::{Conditioning, Interim, Trial};
