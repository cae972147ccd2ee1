//! Exact conditional inference for two-stage adaptive enrichment trials, after
//! Li, Stallard, Glimm, Magirr and Kimani (arXiv:2603.13583).
//!
//! Data flow one way. A [`Rule`] makes a decision, a [`Population`] turns it into
//! [`Windows`] on its stage 1 estimate, and an [`Observation`] inverts the conditional law
//! of the pooled estimate. A [`Study`] repeats that on simulated trials.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used))]

mod distribution;
mod error;
mod exponential;
mod family;
mod level;
mod normal;
mod observation;
mod pooled;
mod population;
mod quadrature;
mod rule;
mod simulation;
mod solve;
mod stages;
mod subgroups;
mod truncated;
mod windows;

pub use distribution::Distribution;
pub use error::{Error, Result};
pub use family::Side;
pub use level::Level;
pub use observation::{Alternative, Estimator, Method, Observation};
pub use population::{Population, Target};
pub use rule::Rule;
pub use simulation::{Analysis, Continuation, Procedure, Study, Sums, Tally, BLOCK_SIZE};
pub use solve::Path;
pub use stages::Stages;
pub use subgroups::{SubgroupSet, Subgroups};
pub use windows::Windows;
