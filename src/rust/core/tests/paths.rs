//! The fast path against the fallback, on the first cases of the validation sweep.

mod hard_cases;

use hard_cases::{Case, QUANTITIES};

#[test]
fn both_paths_agree_on_hard_cases() {
    for seed in 0..10_000 {
        let case = Case::random(seed);
        let shares = case.disagreement().unwrap_or_else(|error| panic!("{error} for {case:?}"));
        for (quantity, share) in QUANTITIES.iter().zip(shares) {
            assert!(share <= 1.0, "{quantity} differ by {share} tolerances for {case:?}");
        }
    }
}
