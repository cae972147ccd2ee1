//! Student's t, as the normal deviate that has the same tail.

use super::normal::upper_quantile;
use statrs::function::beta::checked_beta_reg;

/// From here on, Hill's series is the more accurate.
const MANY: f64 = 300.0;

/// The `z` whose upper tail is that of a positive `t` with `df` degrees of freedom.
pub fn as_normal(t: f64, df: f64) -> f64 {
    if df == f64::INFINITY {
        return t;
    }
    // Near zero, the tails' own argument would round to 1.
    let middle =
        (df < MANY && t < 0.5).then(|| checked_beta_reg(0.5, df / 2.0, t * t / (df + t * t)));
    if let Some(Ok(middle)) = middle {
        return upper_quantile(0.5 - middle / 2.0);
    }
    let both_tails = (df < MANY).then(|| checked_beta_reg(df / 2.0, 0.5, df / (df + t * t)));
    match both_tails {
        Some(Ok(tails)) if tails > 1e-300 => upper_quantile(tails / 2.0),
        _ => by_series(t, df),
    }
}

/// G. W. Hill (1970), Communications of the ACM 13, 617-619.
fn by_series(t: f64, df: f64) -> f64 {
    let a = (df - 0.5).max(df / 2.0);
    let (b, y) = (48.0 * a * a, a * (t * t / df).ln_1p());
    let rest = (((-0.4 * y - 3.3) * y - 24.0) * y - 85.5) / (0.8 * y * y + 100.0 + b);
    (1.0 + (rest + y + 3.0) / b) * y.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_the_closed_forms_of_one_and_two_degrees_of_freedom() {
        for t in [1e-9_f64, 0.05, 1.0, 2.5, 40.0, 1e6] {
            let root = (2.0 + t * t).sqrt();
            let tails = [(1.0 / t).atan() / std::f64::consts::PI, 1.0 / (root * (root + t))];
            for (df, tail) in [1.0, 2.0].into_iter().zip(tails) {
                assert!((as_normal(t, df) - upper_quantile(tail)).abs() < 1e-11, "{t} on {df}");
            }
        }
    }

    #[test]
    fn its_two_ways_meet() {
        for t in [0.5, 2.0, 4.0, 8.0] {
            assert!((as_normal(t, MANY - 1e-9) - as_normal(t, MANY)).abs() < 1e-10, "at {t}");
        }
    }
}
