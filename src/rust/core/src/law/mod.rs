//! The conditional laws of an estimate: each a normal density times the chance of the decisions.

pub mod family;
pub mod pooled;
pub mod stages;
pub mod truncated;
pub mod windows;
