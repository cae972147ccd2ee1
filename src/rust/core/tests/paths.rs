//! The fast path against the fallback, on the first problems of the validation sweep.

mod hard;

use hard::theorem::Row;
use hard::trials::HardTrial;
use hard::Problem;

fn assert_agreement<P: Problem>(count: u64) {
    for problem in (0..count).map(P::random) {
        let shares =
            problem.disagreement().unwrap_or_else(|error| panic!("{error} for {problem:?}"));
        for (quantity, share) in P::QUANTITIES.iter().zip(shares) {
            assert!(share <= 1.0, "{quantity} differ by {share} tolerances for {problem:?}");
        }
        assert!(problem.interval().is_ok_and(|[lower, upper]| lower < upper));
    }
}

#[test]
fn both_paths_agree_on_theorem_1() {
    assert_agreement::<Row>(10_000);
}

#[test]
fn a_finer_grid_agrees_after_several_looks() {
    assert_agreement::<HardTrial<false>>(500);
}

#[test]
fn a_finer_grid_agrees_under_cumulative_conditioning() {
    assert_agreement::<HardTrial<true>>(200);
}
