//! The values of an estimate that lead to the observed decision.

use crate::error::{require, Result};

/// A union of closed intervals, held sorted and disjoint, and never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Windows(Vec<(f64, f64)>);

impl Windows {
    /// Merges `(lower, upper)` pairs that may be unsorted or overlapping.
    ///
    /// Single points have no probability, so they count only when there is nothing wider.
    pub fn new(mut bounds: Vec<(f64, f64)>) -> Result<Self> {
        let holds_a_number = |&(lower, upper): &(f64, f64)| {
            lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY
        };
        require(!bounds.is_empty() && bounds.iter().all(holds_a_number), "windows")?;
        if bounds.len() > 1 {
            if bounds.iter().any(|(lower, upper)| lower < upper) {
                bounds.retain(|(lower, upper)| lower < upper);
            }
            bounds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            bounds.dedup_by(|next, kept| {
                let touches = next.0 <= kept.1;
                if touches {
                    kept.1 = kept.1.max(next.1);
                }
                touches
            });
        }
        Ok(Self(bounds))
    }

    /// No restriction.
    pub fn whole_line() -> Self {
        Self(vec![(f64::NEG_INFINITY, f64::INFINITY)])
    }

    pub(crate) fn is_whole_line(&self) -> bool {
        self.0[0] == (f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The finite ends.
    pub(crate) fn edges(&self) -> impl Iterator<Item = f64> + '_ {
        self.0.iter().flat_map(|&(lower, upper)| [lower, upper]).filter(|edge| edge.is_finite())
    }

    /// The distance from the first window to the last.
    pub(crate) fn spread(&self) -> f64 {
        (self.0[self.0.len() - 1].0 - self.0[0].1).max(0.0)
    }

    /// The `(lower, upper)` pairs, in increasing order.
    pub fn bounds(&self) -> &[(f64, f64)] {
        &self.0
    }

    /// The outermost edges.
    pub(crate) fn hull(&self) -> (f64, f64) {
        (self.0[0].0, self.0[self.0.len() - 1].1)
    }

    pub(crate) fn has_width(&self) -> bool {
        self.0[0].0 < self.0[0].1
    }

    /// The point of the windows that is closest to `x`.
    pub(crate) fn nearest(&self, x: f64) -> f64 {
        closest(x, self.0.iter().copied())
    }
}

/// The point closest to `x` in any of the `(lower, upper)` intervals.
pub(crate) fn closest(x: f64, intervals: impl Iterator<Item = (f64, f64)>) -> f64 {
    intervals
        .map(|(lower, upper)| x.max(lower).min(upper))
        // In sorted order a midpoint decides; distances from a remote `x` would round alike.
        .reduce(|best, next| if x > best / 2.0 + next / 2.0 { next } else { best })
        .unwrap_or(x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn unsorted_and_overlapping_windows_are_merged() {
        let windows =
            Windows::new(vec![(5.0, 6.0), (0.0, 2.0), (9.0, 9.0), (1.0, 1.5), (2.0, 3.0)]);
        assert_eq!(windows.unwrap().bounds(), [(0.0, 3.0), (5.0, 6.0)]);
    }

    #[test]
    fn windows_that_hold_no_number_are_refused() {
        for bounds in
            [vec![], vec![(1.0, 0.0)], vec![(f64::NAN, 0.0)], vec![(f64::INFINITY, f64::INFINITY)]]
        {
            assert_eq!(Windows::new(bounds), Err(Error::Invalid("windows")));
        }
    }

    #[test]
    fn the_nearest_point_is_found_from_any_distance() {
        let windows = Windows::new(vec![(0.0, 1.0), (5.0, 6.0)]).unwrap();
        let nearest = [-1e30, 0.5, 2.9, 3.1, 5.5, 1e30].map(|x| windows.nearest(x));
        assert_eq!(nearest, [0.0, 0.5, 1.0, 5.0, 5.5, 6.0]);
    }
}
