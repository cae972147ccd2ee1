//! Exact conditional inference for two-stage adaptive enrichment trials, after
//! Li, Stallard, Glimm, Magirr and Kimani (arXiv:2603.13583).
//!
//! Data flow one way. A [`Rule`] makes a decision, a [`Population`] turns it into
//! [`Windows`] on its stage 1 estimate, and an [`Observation`] inverts the conditional law
//! of the pooled estimate. A [`Study`] repeats that on simulated trials.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used))]

mod error;
mod law;
mod numerics;
mod solve;
mod trial;

pub use error::{Error, Result};
pub use law::family::Side;
pub use law::stages::Stages;
pub use law::windows::Windows;
pub use solve::distribution::Distribution;
pub use solve::level::Level;
pub use solve::observation::{Alternative, Estimator, Method, Observation};
pub use solve::Path;
pub use trial::population::{Population, Target};
pub use trial::rule::Rule;
pub use trial::simulation::{Analysis, Continuation, Procedure, Study, Sums, Tally, BLOCK_SIZE};
pub use trial::subgroups::{SubgroupSet, Subgroups};
