//! Building blocks that know nothing of trials.

pub mod exponential;
pub mod normal;
pub mod polyhedron;
pub mod polynomial;
pub mod quadrature;
pub mod random;
pub mod student;
