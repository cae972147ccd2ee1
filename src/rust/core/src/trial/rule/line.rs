//! The walk along a line through the estimates, which derives every window.

use super::form::{Form, Place, Rounded, TIE};
use super::{Decision, Watch};
use crate::error::Result;
use crate::trial::Interim;
use std::cmp::Ordering;

impl Interim<'_> {
    /// The ranges of `s` over which the decision at `estimate + s · direction` is one of `wanted`.
    /// They always hold zero.
    ///
    /// The decision can change only where a comparison does. So walk along the line, each time
    /// to the next point at which one of the comparisons just made turns.
    pub(crate) fn deciding_along(
        &self,
        wanted: &[Decision],
        watch: Watch,
        direction: &[f64],
    ) -> Result<Vec<(f64, f64)>> {
        let question = self.look.asking_for(wanted, watch);
        let start = Point::exactly(f64::NEG_INFINITY);
        let mut cursor =
            Cursor { estimate: self.estimate, direction, position: start, next_turn: start };
        let mut ranges: Vec<(f64, f64)> = Vec::new();
        while let Some(start) = cursor.advance() {
            if question.holds(&mut cursor)? {
                match ranges.last_mut() {
                    Some((_, end)) if *end == start => *end = cursor.next_turn.at,
                    _ => ranges.push((start, cursor.next_turn.at)),
                }
            }
        }
        if !ranges.iter().any(|&(start, end)| start <= 0.0 && 0.0 <= end) {
            ranges.push((0.0, 0.0));
        }
        Ok(ranges)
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

    /// Where a sloping line crosses zero. A tie at the observed estimates is exactly there.
    fn root(value: Rounded, slope: Rounded) -> Self {
        if value.sign() == Ordering::Equal {
            return Self::exactly(0.0);
        }
        let at = -value.sum / slope.sum;
        let error = TIE * (value.size + at.abs() * slope.size) / slope.sum.abs();
        // The crossing is not a tie, so it stays on its own side of the observed estimates.
        Self { at, error: error.min(at.abs() / 4.0) }
    }
}

/// The place just past `position` on the line.
struct Cursor<'a> {
    estimate: &'a [f64],
    direction: &'a [f64],
    position: Point,
    /// The first point ahead at which a comparison made since the last move turns.
    next_turn: Point,
}

impl Cursor<'_> {
    /// Moves to the next turn, if there is one, and returns it.
    fn advance(&mut self) -> Option<f64> {
        self.position = std::mem::replace(&mut self.next_turn, Point::exactly(f64::INFINITY));
        (self.position.at < f64::INFINITY).then_some(self.position.at)
    }
}

impl Place<1> for Cursor<'_> {
    fn estimate(&self, subgroup: usize) -> Form<1> {
        Form {
            value: Rounded::new(self.estimate[subgroup]),
            slopes: [Rounded::new(self.direction[subgroup])],
        }
    }

    fn sign(&mut self, Form { value, slopes: [slope] }: Form<1>) -> Ordering {
        let finally = slope.sign();
        if finally == Ordering::Equal {
            return value.sign();
        }
        // Turns within rounding of each other are one turn: a sliver of a window between them
        // could outweigh a real window in a far tail.
        let root = Point::root(value, slope);
        if root.at - root.error > self.position.at + self.position.error {
            if root.at < self.next_turn.at {
                self.next_turn = root;
            }
            finally.reverse()
        } else {
            finally
        }
    }
}
