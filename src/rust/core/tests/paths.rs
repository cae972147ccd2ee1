//! The fast path against the fallback, on the first problems of the validation sweep.

mod hard;

use hard::closed::ClosedTrial;
use hard::theorem::Row;
use hard::trials::{HardTrial, Ordered};
use hard::Problem;

fn assert_agreement<P: Problem>(seeds: impl IntoIterator<Item = u64>) {
    for problem in seeds.into_iter().map(P::random) {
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
    assert_agreement::<Row>(0..10_000);
}

#[test]
fn a_finer_grid_agrees_after_several_looks() {
    assert_agreement::<HardTrial<false>>(0..500);
}

#[test]
fn a_finer_grid_agrees_under_cumulative_conditioning() {
    assert_agreement::<HardTrial<true>>(0..200);
}

#[test]
fn a_finer_grid_agrees_on_the_sequential_interval() {
    assert_agreement::<Ordered>(0..300);
}

#[test]
fn a_closed_test_has_its_limits_and_a_finer_grid_agrees_beside_it() {
    assert_agreement::<ClosedTrial>(0..300);
}

#[test]
fn the_rounding_in_a_thin_region_does_not_disturb_the_umvcue() {
    assert_agreement::<HardTrial<true>>([19_179, 55_662]);
}

#[test]
fn the_coarse_grid_follows_a_thin_gap_and_reaches_remote_limits() {
    assert_agreement::<Ordered>([68_332, 15_823, 70_145]);
}

#[test]
fn the_coarse_grid_finds_the_mle_of_a_narrow_law() {
    assert_agreement::<HardTrial<false>>([62_831, 77_976, 84_534]);
}
