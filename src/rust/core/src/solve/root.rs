//! The root of an increasing function: Newton-like steps while they behave, then Brent's method.

use crate::error::{Error, Result};
use roots::{find_root_brent, Convergency};

const MAX_STEPS: usize = 60;
const MAX_ITERATIONS: usize = 500;

/// What is known of a function at one point.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// The function's value, free of units. It may be infinite.
    pub value: f64,
    /// The move that the derivatives suggest. It may be wild, or not a number.
    pub step: f64,
    /// The distance over which the function changes appreciably.
    pub scale: f64,
}

impl Probe {
    fn is_within(&self, tolerance: f64) -> bool {
        self.step.abs() <= tolerance * self.scale && self.value.abs() <= 4.0 * tolerance
    }
}

/// How close to `x` a bracketed search gets.
pub fn resolution(x: f64, scale: f64) -> f64 {
    1e-12 * scale + 4.0 * f64::EPSILON * x.abs()
}

/// Finds where `f` crosses zero from below.
///
/// A step no larger than `final_step` times the scale is taken as the last. With `None`, no
/// step is taken on trust: the root is bracketed from the start.
#[inline]
pub fn rising_root(
    mut f: impl FnMut(f64) -> Probe,
    start: f64,
    final_step: Option<f64>,
) -> Result<f64> {
    let mut bracket = Bracket::WHOLE_LINE;
    let mut x = start;
    for _ in 0..MAX_STEPS {
        let probe = f(x);
        if final_step.is_some_and(|tolerance| probe.is_within(tolerance)) {
            return Ok(x + probe.step);
        }
        bracket.record(x, probe)?;
        if final_step.is_none() || bracket.collapsed().is_some() {
            break;
        }
        x = bracket.next_point(x, probe.step);
    }
    bracket.search(&mut f)
}

#[derive(Clone, Copy, Debug)]
struct Point {
    x: f64,
    value: f64,
    scale: f64,
}

/// The closest points yet on either side of the root.
struct Bracket {
    below: Point,
    above: Point,
    /// The sizes of the last two moves, the older first.
    moves: [f64; 2],
}

impl Bracket {
    const WHOLE_LINE: Self = Self {
        below: Point { x: f64::NEG_INFINITY, value: f64::NEG_INFINITY, scale: f64::INFINITY },
        above: Point { x: f64::INFINITY, value: f64::INFINITY, scale: f64::INFINITY },
        moves: [f64::INFINITY; 2],
    };

    fn holds(&self, x: f64) -> bool {
        self.below.x < x && x < self.above.x
    }

    fn record(&mut self, x: f64, Probe { value, scale, .. }: Probe) -> Result<()> {
        if value.is_nan() || !x.is_finite() {
            return Err(Error::NoConvergence);
        }
        *(if value < 0.0 { &mut self.below } else { &mut self.above }) = Point { x, value, scale };
        Ok(())
    }

    /// The root, once the ends cannot be told apart.
    fn collapsed(&self) -> Option<f64> {
        let Self { below, above, .. } = self;
        let best = if -below.value < above.value { below.x } else { above.x };
        let width = above.x - below.x;
        (width.is_finite() && width <= resolution(best, below.scale.min(above.scale)))
            .then_some(best)
    }

    /// Evaluates `f` inside the bracket, and returns the root if that reveals it.
    fn narrow(&mut self, f: &mut dyn FnMut(f64) -> Probe, x: f64) -> Result<Option<f64>> {
        let probe = f(x);
        self.record(x, probe)?;
        let is_root = probe.value == 0.0 || probe.is_within(1e-12);
        Ok(if is_root { Some(x) } else { self.collapsed() })
    }

    /// Takes `step` from `x` if that is prudent. Otherwise bisects or, while the bracket is open
    /// on one side, strides out ever further.
    #[inline]
    fn next_point(&mut self, x: f64, step: f64) -> f64 {
        let (below, above) = (self.below.x, self.above.x);
        let next = if (above - below).is_finite() {
            let converging = step.abs() <= self.moves[0] / 2.0;
            if converging && self.holds(x + step) {
                x + step
            } else {
                below / 2.0 + above / 2.0
            }
        } else {
            let (end, outward) =
                if above.is_infinite() { (self.below, 1.0) } else { (self.above, -1.0) };
            let last = if self.moves[1].is_finite() { self.moves[1] } else { 0.0 };
            let stride = 4.0 * last.max(end.scale).max(resolution(x, f64::MIN_POSITIVE));
            let is_prudent = self.holds(x + step) && step.abs() < stride;
            end.x + if is_prudent { step } else { outward * stride }
        };
        self.moves = [self.moves[1], (next - x).abs()];
        next
    }

    #[cold]
    fn search(mut self, f: &mut dyn FnMut(f64) -> Probe) -> Result<f64> {
        let mut root = self.collapsed();
        // Brent's method needs finite values at both ends. The stride overflows, or the bracket
        // collapses, within two thousand rounds.
        while root.is_none() && (self.below.value.is_infinite() || self.above.value.is_infinite()) {
            let end = if self.below.x.is_finite() { self.below.x } else { self.above.x };
            let x = self.next_point(end, f64::NAN);
            root = self.narrow(f, x)?;
        }
        root.map_or_else(|| self.brent(f), Ok)
    }

    /// `roots` picks the points, but the bracket here decides when to stop and on what: the
    /// crate evaluates known ends again, and can return a stale point when it converges.
    fn brent(mut self, f: &mut dyn FnMut(f64) -> Probe) -> Result<f64> {
        let (below, above) = (self.below.x, self.above.x);
        let mut outcome = Ok(None);
        let value_or_stop = |x: f64| {
            if self.holds(x) && outcome == Ok(None) {
                outcome = self.narrow(f, x);
            }
            match outcome {
                Ok(None) if x <= self.below.x => self.below.value,
                Ok(None) => self.above.value,
                _ => 0.0,
            }
        };
        find_root_brent(below, above, value_or_stop, &mut StopAtZero)
            .map_err(|_| Error::NoConvergence)?;
        outcome?
            .or(self.collapsed())
            .or((self.above.value == 0.0).then_some(self.above.x))
            .ok_or(Error::NoConvergence)
    }
}

struct StopAtZero;

impl Convergency<f64> for StopAtZero {
    fn is_root_found(&mut self, y: f64) -> bool {
        y == 0.0
    }

    fn is_converged(&mut self, x1: f64, x2: f64) -> bool {
        (x1 - x2).abs() <= resolution(x1, 0.0)
    }

    fn is_iteration_limit_reached(&mut self, iteration: usize) -> bool {
        iteration >= MAX_ITERATIONS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without_derivative(f: impl Fn(f64) -> f64) -> Result<f64> {
        rising_root(|x| Probe { value: f(x), step: f64::NAN, scale: 1.0 }, 0.0, Some(1e-6))
    }

    #[test]
    fn a_root_is_found_however_far_or_flat() {
        assert!(
            (without_derivative(|x| (x / 3e20 - 1.0).atan()).unwrap() / 3e20 - 1.0).abs() < 1e-14
        );
        assert!(
            (without_derivative(|x| (-7.03_f64).exp() * 1e-30 - (-x).exp() * 1e-30).unwrap()
                - 7.03)
                .abs()
                < 1e-11
        );
    }

    #[test]
    fn infinite_values_are_stepped_around() {
        let root = without_derivative(|x| (x - 2.0).max(0.0).ln() + 20.0).unwrap();
        assert!((root - 2.0 - (-20.0_f64).exp()).abs() < 1e-11);
    }

    #[test]
    fn diverging_newton_steps_are_abandoned() {
        let probe = |x: f64| Probe { value: x.atan(), step: -x.atan() * (1.0 + x * x), scale: 1.0 };
        assert!(rising_root(probe, 5.0, Some(1e-6)).unwrap().abs() < 1e-11);
    }

    #[test]
    fn no_root_is_an_error_and_not_a_guess() {
        assert_eq!(without_derivative(|_| -1.0), Err(Error::NoConvergence));
        assert_eq!(
            without_derivative(|x| if x > 3.0 { f64::NAN } else { -1.0 }),
            Err(Error::NoConvergence)
        );
    }
}
