//! Integrals against a normal curve over an interval, however remote or narrow.
//!
//! Each integral starts at the interval's highest point and is scaled by the height there,
//! so nothing underflows and nothing cancels.

use crate::law::family::Moments;
use crate::law::windows::closest;
use crate::numerics::exponential::exp2;
use crate::numerics::normal::PEAK;
use crate::numerics::quadrature::gauss_legendre;
use std::f64::consts::LOG2_E;
use wide::f64x4;

/// The curve is followed until it has fallen by `exp(-DEPTH)`.
const DEPTH: f64 = 38.0;

/// An interval that keeps its own width, which rounding its ends would lose.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub lower: f64,
    pub upper: f64,
    pub width: f64,
}

impl Span {
    pub fn new((lower, upper): (f64, f64)) -> Self {
        Self { lower, upper, width: upper - lower }
    }

    /// The parts below and above `x`.
    pub fn split(self, x: f64) -> [Option<Self>; 2] {
        if x <= self.lower {
            return [None, Some(self)];
        }
        if x >= self.upper {
            return [Some(self), None];
        }
        let rounded = self.upper - self.lower;
        let stretch = if rounded.is_finite() { self.width / rounded } else { 1.0 };
        let part =
            |lower: f64, upper: f64| Some(Self { lower, upper, width: (upper - lower) * stretch });
        [part(self.lower, x), part(x, self.upper)]
    }

    /// The same interval, counted from `origin`.
    pub fn counted_from(self, origin: f64) -> Self {
        if origin < self.lower || origin > self.upper {
            return Self { lower: self.lower - origin, upper: self.upper - origin, ..self };
        }
        let [below, above] = self.split(origin).map(|part| part.map_or(0.0, |part| part.width));
        Self { lower: -below, upper: above, ..self }
    }

    /// The one or two stretches over which the curve with this `centre` and `sd` falls.
    pub fn slopes(self, centre: f64, sd: f64) -> impl Iterator<Item = Slope> {
        let slope = move |top: f64, width: f64, direction: f64| {
            let gap = (top - centre).abs() / sd;
            // Solves y (gap + y / 2) = DEPTH; a gap too large to square has the limit.
            let hypotenuse = if gap < 1e100 { (gap * gap + 2.0 * DEPTH).sqrt() } else { gap };
            let length = (width / sd).min(2.0 * DEPTH / (gap + hypotenuse));
            Slope { top, gap, length, step: direction * sd }
        };
        let [below, above] = self.split(centre);
        let below = below.map(|span| slope(span.upper, span.width, -1.0));
        below.into_iter().chain(above.map(|span| slope(span.lower, span.width, 1.0)))
    }
}

/// A stretch over which a normal curve falls.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    /// Where the curve is highest.
    pub top: f64,
    /// The distance from the curve's centre to `top`, in standard deviations.
    gap: f64,
    /// The length of the stretch, in standard deviations.
    length: f64,
    /// One standard deviation, downhill.
    step: f64,
}

impl Slope {
    /// The extent that the nodes cover: a bound on the sum of their weights.
    pub fn extent(&self) -> f64 {
        self.length * self.step.abs()
    }

    /// Quadrature nodes as `(offset from top, weight)`, for a curve of height 1 at `top`.
    pub fn nodes(self) -> impl Iterator<Item = (f64x4, f64x4)> {
        let vectors = match self.length * (self.gap + self.length) {
            fall if fall < 0.01 => 1,
            fall if fall < 2.0 => 3,
            _ => 6,
        };
        gauss_legendre(vectors).iter().map(move |nodes| {
            let y = nodes.at * self.length;
            let height = exp2(y * (y * 0.5 + self.gap) * -LOG2_E);
            (y * self.step, nodes.weight * height * self.extent())
        })
    }

    /// The area under the curve, and the moments of the offset from `top`.
    fn moments(self) -> (f64, Moments) {
        let mut sums = [f64x4::ZERO; 4];
        for (offset, mut term) in self.nodes() {
            for sum in &mut sums {
                *sum += term;
                term *= offset;
            }
        }
        let [area, first, second, third] = sums.map(f64x4::reduce_add);
        let mean = first / area;
        let variance = second / area - mean * mean;
        let third = third / area - mean * (3.0 * variance + mean * mean);
        (area, Moments { mean, variance, third })
    }
}

/// A normal law truncated to a union of spans.
#[derive(Clone, Copy, Debug)]
pub struct Truncated {
    pub centre: f64,
    sd: f64,
    /// The point of highest density.
    pub mode: f64,
    /// The area under the curve of height 1 at `mode`.
    pub area: f64,
    /// The moments of the offset from `mode`.
    pub offset: Moments,
}

impl Truncated {
    pub fn new(spans: &[Span], centre: f64, sd: f64) -> Self {
        let mode = closest(centre, spans.iter().map(|span| (span.lower, span.upper)));
        let mut law = Self { centre, sd, mode, area: 0.0, offset: Moments::default() };
        for slope in spans.iter().flat_map(|span| span.slopes(centre, sd)) {
            let height = law.log_height(slope.top).exp();
            if height * slope.extent() > f64::MIN_POSITIVE {
                let (area, mut moments) = slope.moments();
                moments.mean += slope.top - mode;
                law.mix_in(area * height, moments);
            }
        }
        law
    }

    /// The log chance that a normal variable falls in `spans`.
    pub fn log_chance(spans: &[Span], centre: f64, sd: f64) -> f64 {
        Self::new(spans, centre, sd).log_kept()
    }

    /// The log of the share of the normal law that truncation kept.
    pub fn log_kept(&self) -> f64 {
        (PEAK * self.area / self.sd).ln() - 0.5 * ((self.mode - self.centre) / self.sd).powi(2)
    }

    /// The log of the curve's height at `x`, relative to that at the mode.
    pub fn log_height(&self, x: f64) -> f64 {
        let mean_gap = (x - self.centre) / 2.0 + (self.mode - self.centre) / 2.0;
        -((x - self.mode) / self.sd) * (mean_gap / self.sd)
    }

    /// Pools central moments, as raw ones would cancel between distant spans.
    fn mix_in(&mut self, area: f64, new: Moments) {
        let old = self.offset;
        let total = self.area + area;
        let (kept, added) = (self.area / total, area / total);
        let shift = new.mean - old.mean;
        let spread = kept * added * shift;
        self.area = total;
        self.offset = Moments {
            mean: kept * old.mean + added * new.mean,
            variance: kept * old.variance + added * new.variance + spread * shift,
            third: kept * old.third
                + added * new.third
                + 3.0 * spread * (new.variance - old.variance)
                + spread * shift * shift * (kept - added),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::normal::mills_ratio;

    fn span(lower: f64, upper: f64) -> Span {
        Span::new((lower, upper))
    }

    #[test]
    fn the_area_of_a_tail_is_mills_ratio() {
        for gap in [0.0, 0.3, 1.0, 2.5, 6.0, 40.0, 1e4, 1e150, 1e200] {
            let law = Truncated::new(&[span(0.0, f64::INFINITY)], -gap, 1.0);
            assert!((law.area / mills_ratio(gap) - 1.0).abs() < 2e-14, "gap {gap}");
        }
    }

    #[test]
    fn pieces_of_the_whole_line_mix_to_the_normal_law() {
        let cuts = [f64::NEG_INFINITY, -1.0, -0.99, 0.7, 4.0, f64::INFINITY];
        let spans: Vec<_> = cuts.windows(2).map(|ends| span(ends[0], ends[1])).collect();
        let Moments { mean, variance, third } = Truncated::new(&spans, 0.5, 2.0).offset;
        assert!(mean.abs() < 1e-13 && (variance - 4.0).abs() < 1e-12 && third.abs() < 1e-10);
    }
}
