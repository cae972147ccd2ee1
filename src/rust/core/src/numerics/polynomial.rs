//! Interpolation on (−1, 1) at Chebyshev points, with an estimate of its error.

use std::f64::consts::PI;
use std::sync::OnceLock;
use wide::f64x4;

/// The number of points, and of coefficients.
pub const POINTS: usize = 16;
const DEGREE: f64 = (POINTS - 1) as f64;

struct Basis {
    points: [f64; POINTS],
    /// Row `k` takes values to the coefficient of `Tₖ`.
    analysis: [[f64; POINTS]; POINTS],
    /// Row `k` is `Tₖ` in powers of `x`.
    powers: [[f64; POINTS]; POINTS],
}

fn basis() -> &'static Basis {
    static BASIS: OnceLock<Basis> = OnceLock::new();
    BASIS.get_or_init(|| {
        let angle = |point: usize| PI * (1.0 - point as f64 / DEGREE);
        let share = |index: usize| if index == 0 || index == POINTS - 1 { 0.5 } else { 1.0 };
        let mut powers = [[0.0; POINTS]; POINTS];
        (powers[0][0], powers[1][1]) = (1.0, 1.0);
        for k in 2..POINTS {
            powers[k] = std::array::from_fn(|n| {
                n.checked_sub(1).map_or(0.0, |below| 2.0 * powers[k - 1][below]) - powers[k - 2][n]
            });
        }
        Basis {
            points: std::array::from_fn(|point| angle(point).cos()),
            analysis: std::array::from_fn(|k| {
                std::array::from_fn(|point| {
                    2.0 / DEGREE * share(k) * share(point) * (k as f64 * angle(point)).cos()
                })
            }),
            powers,
        }
    })
}

/// The points at which to sample, from −1 to 1.
pub fn points() -> &'static [f64; POINTS] {
    &basis().points
}

/// A polynomial, by its coefficients from the constant up.
#[derive(Clone, Debug)]
pub struct Polynomial([f64; POINTS]);

impl Polynomial {
    /// The interpolant of values at [`points`], and the size of its last two Chebyshev terms.
    pub fn through(values: &[f64; POINTS]) -> (Self, f64) {
        let Basis { analysis, powers, .. } = basis();
        // A large constant would leave its rounding error in every term.
        let level = values[POINTS / 2];
        let terms = analysis
            .map(|row| row.iter().zip(values).map(|(a, value)| a * (value - level)).sum::<f64>());
        let mut coefficients = [0.0; POINTS];
        for (term, row) in terms.iter().zip(powers).rev() {
            for (coefficient, power) in coefficients.iter_mut().zip(row) {
                *coefficient += term * power;
            }
        }
        coefficients[0] += level;
        (Self(coefficients), terms[POINTS - 2].abs() + terms[POINTS - 1].abs())
    }

    /// The straight line with these values at −1 and 1.
    pub fn line(first: f64, last: f64) -> Self {
        let mut coefficients = [0.0; POINTS];
        (coefficients[0], coefficients[1]) = ((last + first) / 2.0, (last - first) / 2.0);
        Self(coefficients)
    }

    pub fn derivative(&self) -> Self {
        Self(std::array::from_fn(|n| self.0.get(n + 1).map_or(0.0, |c| c * (n + 1) as f64)))
    }

    #[inline(always)]
    pub fn at(&self, x: f64) -> f64 {
        estrin(&self.0, x)
    }

    #[inline(always)]
    pub fn at_four(&self, x: f64x4) -> f64x4 {
        estrin(&self.0, x)
    }

    /// The least and greatest values at [`points`].
    pub fn range(&self) -> (f64, f64) {
        let values = points().map(|x| self.at(x));
        values.iter().fold((values[0], values[0]), |(low, high), &v| (low.min(v), high.max(v)))
    }
}

/// Estrin's scheme, whose products do not wait for each other as Horner's do.
#[inline(always)]
fn estrin<T>(c: &[f64; POINTS], x: T) -> T
where
    T: Copy + From<f64> + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
{
    let (x2, x4) = (x * x, (x * x) * (x * x));
    let pair = |n: usize| T::from(c[n]) + T::from(c[n + 1]) * x;
    let cubic = |n: usize| pair(n) + pair(n + 2) * x2;
    (cubic(0) + cubic(4) * x4) + (cubic(8) + cubic(12) * x4) * (x4 * x4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_estimate_bounds_the_error() {
        for rate in [1.5, 3.0, 6.0] {
            let f = |x: f64| (rate * x + 1.0).sin() + 1000.0;
            let (polynomial, estimate) = Polynomial::through(&points().map(f));
            let errors = (-50..=50).map(|i| f64::from(i) / 50.0).map(|x| polynomial.at(x) - f(x));
            assert!(errors.fold(0.0, |worst, error| error.abs().max(worst)) < estimate + 1e-12);
        }
    }

    #[test]
    fn derivatives_are_those_of_the_function() {
        let (polynomial, _) = Polynomial::through(&points().map(f64::exp));
        let (least, greatest) = polynomial.derivative().range();
        assert!(
            (least - (-1.0_f64).exp()).abs() < 1e-12 && (greatest - 1.0_f64.exp()).abs() < 1e-12
        );
    }
}
