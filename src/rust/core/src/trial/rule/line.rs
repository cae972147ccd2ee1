//! Comparing linear functions along a line through the stage 1 estimates, up to rounding.

use crate::error::{require, Result};
use std::cmp::Ordering;

/// A sum is zero if it is below this share of its terms' total size. Users type rounded
/// decimals, and `(0.1 + 0.2) / 2` must not exceed `0.15`.
const TIE: f64 = 32.0 * f64::EPSILON;

/// A computed sum, with the total size of the terms that went into it.
#[derive(Clone, Copy, Debug, Default)]
struct Rounded {
    sum: f64,
    size: f64,
}

impl Rounded {
    fn new(value: f64) -> Self {
        Self { sum: value, size: value.abs() }
    }

    fn plus(self, other: Self, factor: f64) -> Self {
        Self { sum: self.sum + factor * other.sum, size: self.size + factor.abs() * other.size }
    }

    fn sign(self) -> Ordering {
        if self.sum.abs() <= TIE * self.size {
            Ordering::Equal
        } else {
            self.sum.total_cmp(&0.0)
        }
    }
}

/// The function `value + s · slope`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Line {
    value: Rounded,
    slope: Rounded,
}

impl Line {
    pub fn new(value: f64, slope: f64) -> Self {
        Self { value: Rounded::new(value), slope: Rounded::new(slope) }
    }

    fn plus(self, other: Self, factor: f64) -> Self {
        Self {
            value: self.value.plus(other.value, factor),
            slope: self.slope.plus(other.slope, factor),
        }
    }

    /// Where a sloping line crosses zero. A tie at the observed estimates is exactly there.
    fn root(self) -> Point {
        if self.value.sign() == Ordering::Equal {
            return Point::exactly(0.0);
        }
        let at = -self.value.sum / self.slope.sum;
        let error = TIE * (self.value.size + at.abs() * self.slope.size) / self.slope.sum.abs();
        // The crossing is not a tie, so it stays on its own side of the observed estimates.
        Point { at, error: error.min(at.abs() / 4.0) }
    }
}

impl std::ops::Mul<f64> for Line {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::default().plus(self, factor)
    }
}

impl std::iter::Sum for Line {
    fn sum<I: Iterator<Item = Self>>(lines: I) -> Self {
        lines.fold(Self::default(), |total, line| total.plus(line, 1.0))
    }
}

/// A value of `s`, with a bound on its rounding error.
#[derive(Clone, Copy, Debug)]
struct Point {
    at: f64,
    error: f64,
}

impl Point {
    fn exactly(at: f64) -> Self {
        Self { at, error: 0.0 }
    }
}

/// A position on the line `stage1 + s · direction`.
pub struct Cursor<'a> {
    stage1: &'a [f64],
    direction: Option<&'a [f64]>,
    position: Point,
    next_turn: Point,
    overflowed: bool,
}

impl<'a> Cursor<'a> {
    /// Without a direction, the cursor stays at `stage1`.
    pub fn new(stage1: &'a [f64], direction: Option<&'a [f64]>) -> Self {
        let start = Point::exactly(f64::NEG_INFINITY);
        Self { stage1, direction, position: start, next_turn: start, overflowed: false }
    }

    pub fn estimate(&self, subgroup: usize) -> Line {
        Line::new(
            self.stage1[subgroup],
            self.direction.map_or(0.0, |direction| direction[subgroup]),
        )
    }

    /// Moves to the next turn, if there is one, and returns it.
    pub fn advance(&mut self) -> Option<f64> {
        self.position = std::mem::replace(&mut self.next_turn, Point::exactly(f64::INFINITY));
        (self.position.at < f64::INFINITY).then_some(self.position.at)
    }

    /// The first point ahead at which a comparison made since the last move turns.
    pub fn next_turn(&self) -> f64 {
        self.next_turn.at
    }

    /// The order of two lines just past the position.
    pub fn compare(&mut self, left: Line, right: Line) -> Ordering {
        let difference = left.plus(right, -1.0);
        self.overflowed |= !(difference.value.size + difference.slope.size).is_finite();
        let finally = difference.slope.sign();
        if finally == Ordering::Equal {
            return difference.value.sign();
        }
        // Turns within rounding of each other are one turn: a sliver of a window between them
        // could outweigh a real window in a far tail.
        let root = difference.root();
        if root.at - root.error > self.position.at + self.position.error {
            if root.at < self.next_turn.at {
                self.next_turn = root;
            }
            finally.reverse()
        } else {
            finally
        }
    }

    pub fn check_overflow(&self) -> Result<()> {
        require(!self.overflowed, "size of the numbers in the rule")
    }
}
