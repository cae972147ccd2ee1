//! The boundary between R and `cumau-core`: vectors in and out, and threads. No statistics.
//!
//! R checks and coerces all input first. What the core refuses comes back as data, in a list
//! with a `failure` element, so that R can word the error.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used))]

mod closed;
mod convert;
mod counts;
mod patients;
mod plan;
mod search;
mod simulation;
mod theorem;
mod threads;
mod trial;

use extendr_api::prelude::*;

extendr_module! {
    mod cumau;
    use closed;
    use counts;
    use patients;
    use search;
    use simulation;
    use theorem;
    use trial;
}
