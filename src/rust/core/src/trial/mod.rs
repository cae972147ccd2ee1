//! From a trial's looks and rules to the law of each population's estimate.

pub mod population;
pub mod rule;
pub mod simulation;
pub mod subgroups;
