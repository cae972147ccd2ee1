//! Decisions and windows, against the paper's formulas and cases solved by hand.

use cumau_core::{
    Claims, Error, Estimates, Interim, Look, Looks, Rule, SubgroupSet, Subgroups, Test, Trial, View,
};

const INF: f64 = f64::INFINITY;

/// Tokens written as `operation` or `operation:value`.
fn rule(text: &str, subgroups: &Subgroups) -> Result<Rule, Error> {
    let token = |word| {
        let (operation, value) = str::split_once(word, ':').unwrap_or((word, "0"));
        (operation, value.parse().unwrap())
    };
    Rule::new(text.split_whitespace().map(token), subgroups)
}

fn halves() -> Subgroups {
    Subgroups::new(&[0.5, 0.5]).unwrap()
}

fn view() -> View<'static> {
    View { se: &[1.0, 1.0], enrolled: halves().all(), benefit: 1.0, null: 0.0 }
}

fn assert_windows(text: &str, stage1: [f64; 2], target: f64, expected: &[(f64, f64)]) {
    let rule = &rule(text, &halves()).unwrap();
    let (subgroups, test) = (&halves(), &Test::default());
    let look = Look {
        number: 0,
        subgroups,
        rule: Some(rule),
        test,
        guard: None,
        claimed: Claims::default(),
        view: view(),
    };
    let decision = look.decide(&stage1).unwrap();
    let interim = Interim { look, estimate: &stage1, response: &[1.0; 2], decision };
    let mut looks = Looks::new(2);
    looks.push(Estimates { estimate: &stage1, se: view().se }).unwrap();
    let weights = halves().weights(SubgroupSet::from_bits(target).unwrap()).unwrap();
    let steps =
        Trial { looks: &looks, interims: &[interim], closed: None }.stagewise(&weights).unwrap();
    let windows = steps.0[0].windows().unwrap().unwrap();
    let bounds = windows.bounds();
    let close = |a: f64, b: f64| a == b || (a - b).abs() < 1e-14;
    let matches = bounds.iter().zip(expected).all(|(a, b)| close(a.0, b.0) && close(a.1, b.1));
    assert!(bounds.len() == expected.len() && matches, "{bounds:?} is not {expected:?}");
}

const D2: &str = "case:3 above estimate:3 number:0.15
    case:1 all:2 above estimate:1 number:0.15 not above estimate:2 estimate:1
    case:2 above estimate:2 number:0.15";

#[test]
fn d2_has_the_windows_of_appendix_b2() {
    assert_windows(D2, [0.6, 0.1], 3.0, &[(0.15, INF)]);
    assert_windows(D2, [0.6, 0.1], 1.0, &[(0.2, INF)]);
    assert_windows(D2, [0.4, -0.7], 1.0, &[(0.15, 1.0)]);
    assert_windows(D2, [0.1, -0.7], 1.0, &[(-INF, 0.15)]);
}

#[test]
fn a_comparison_within_rounding_is_a_tie() {
    let decision = rule(D2, &halves()).unwrap().deciding_case(&[0.1, 0.2], view());
    assert_eq!(decision, Ok(Some(2)));
}

#[test]
fn absolute_values_and_extremes_give_unions() {
    assert_windows(
        "case:3 above abs estimate:1 number:1",
        [2.0, 0.0],
        1.0,
        &[(-INF, -1.0), (1.0, INF)],
    );
    let tent = "case:3 above min:2 estimate:1 sum:2 number:4 scale:-1 estimate:1 number:1";
    assert_windows(tent, [2.0, 0.0], 1.0, &[(1.0, 3.0)]);
}

#[test]
fn bounds_that_differ_only_by_rounding_leave_no_sliver() {
    let text = "case:3 any:2 above estimate:1 number:5
        all:2 above estimate:1 number:0.3 above number:0.9 scale:3 estimate:1";
    for stage1 in [5.1, 6.7, 7.3, 8.9] {
        assert_windows(text, [stage1, 0.0], 1.0, &[(5.0, INF)]);
    }
}

#[test]
fn a_decision_made_at_one_point_has_a_window_of_no_width() {
    let text = "case:3 all:2 not above estimate:1 number:1 not above number:1 estimate:1";
    assert_windows(text, [1.0, 0.0], 1.0, &[(1.0, 1.0)]);
}

#[test]
fn damaged_tokens_are_refused() {
    let too_deep = format!("case:1 {} all:0", "not ".repeat(100_000));
    for text in
        ["above", "case:1", "case:1 number:1", "case:1 all:1e18", "case:1 above z:4 z:1", &too_deep]
    {
        assert!(matches!(rule(text, &halves()), Err(Error::Invalid(_))));
    }
}

#[test]
fn an_overflow_is_refused() {
    let rule = rule("case:3 above scale:1e300 estimate:1 number:0", &halves()).unwrap();
    assert!(matches!(rule.decide(&[1e300, 0.0], view()), Err(Error::Invalid(_))));
}
