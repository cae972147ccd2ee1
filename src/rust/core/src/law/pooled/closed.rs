//! The quick evaluation of a law: closed forms, and one orthant probability an edge.
//!
//! With `h` an edge and `k` a cut, both standardised, `u = (k − ρh) / q` and `v = (h − ρk) / q`:
//!
//! - `E[Z; Z₁ > h, Z > k] = φ(k) Q(v) + ρ φ(h) Q(u)`
//! - `E[Z² − 1; Z₁ > h, Z > k] = k φ(k) Q(v) + ρ φ(h) (ρh Q(u) + q φ(u))`
//!
//! A window is a difference of such terms. Differences cancel, so the error is tracked and
//! there is no answer when it matters.

use super::orthant::Orthant;
use super::Pooled;
use crate::law::family::{Moments, Side, Tail};
use crate::numerics::normal::{density, SplitTail};

const MAX_EDGES: usize = 4;
/// An edge this remote changes nothing by more than [`Orthant::ERROR_FLOOR`].
const REMOTE: f64 = 10.5;
/// The relative error allowed in a tail probability.
const TAIL_TOLERANCE: f64 = 1e-10;
/// The same for the chance of selection.
const CHANCE_TOLERANCE: f64 = 2e-12;

#[derive(Clone, Copy, Debug, Default)]
struct Edge {
    h: f64,
    /// 1 where a window opens, −1 where it closes.
    sign: f64,
    density: f64,
}

pub struct Closed<'a> {
    pub family: &'a Pooled,
    pub effect: f64,
    pub moments: Moments,
    orthant: &'a Orthant,
    edges: [Edge; MAX_EDGES],
    edge_count: usize,
    /// 1 if a window is already open below all `edges`, else 0.
    open_below: f64,
    /// The probability of selection.
    chance: f64,
    /// The conditional mean less the effect.
    bias: f64,
    /// A bound on the absolute error of an unconditional probability.
    error: f64,
}

impl<'a> Closed<'a> {
    #[inline(always)]
    pub fn new(family: &'a Pooled, effect: f64) -> Option<Self> {
        let orthant = family.orthant.as_ref()?;
        let rho = family.rho;
        let mut edges = [Edge::default(); MAX_EDGES];
        let (mut edge_count, mut open_below, mut error) = (0, 0.0, Orthant::ERROR_FLOOR);
        let mut chance = SplitTail::default();
        // E[Z₁], E[Z₁² − 1] and E[Z₁³ − 2 Z₁] over the windows.
        let mut sums = [0.0; 3];
        for span in &family.spans {
            for (bound, sign) in [(span.lower, 1.0), (span.upper, -1.0)] {
                let h = bound - rho * effect;
                if h.abs() < REMOTE {
                    let density = density(h);
                    let tail = SplitTail::new(h, density);
                    chance.add(sign, tail);
                    error += Orthant::error_bound(h, tail.part.abs());
                    let term = sign * density;
                    sums = [sums[0] + term, sums[1] + term * h, sums[2] + term * h * h];
                    *edges.get_mut(edge_count)? = Edge { h, sign, density };
                    edge_count += 1;
                } else if h < 0.0 {
                    open_below += sign;
                }
            }
        }
        chance.whole += open_below;
        let chance = chance.value();
        if error > CHANCE_TOLERANCE * chance {
            return None;
        }
        let [first, second, third] = sums.map(|sum| sum * (1.0 / chance));
        let bias = rho * first;
        let moments = Moments {
            mean: effect + bias,
            variance: 1.0 + rho * rho * second - bias * bias,
            third: rho * rho * rho * (third + first * (2.0 * first * first - 3.0 * second - 1.0)),
        };
        Some(Self {
            family,
            effect,
            moments,
            orthant,
            edges,
            edge_count,
            open_below,
            chance,
            bias,
            error,
        })
    }

    #[inline(always)]
    pub fn tail(&self, cut: f64, side: Side) -> Option<Tail> {
        let (rho, q, s) = (self.family.rho, self.family.q, side.sign());
        let k = cut - self.effect;
        let cut_density = density(k);
        let mut mass = self.chance * SplitTail::new(s * k, cut_density).value();
        // The chance of selection given that the pooled estimate is at the cut.
        let mut selected = SplitTail { whole: self.open_below, part: 0.0 };
        let (mut first, mut second) = (0.0, 0.0);
        for edge in &self.edges[..self.edge_count] {
            let (u, v) = (s * (k - rho * edge.h) * (1.0 / q), (edge.h - rho * k) * (1.0 / q));
            let u_density = density(u);
            let beyond = SplitTail::new(u, u_density).value();
            // φ(k) φ(v) = φ(h) φ(u) saves an exponential.
            selected.add(edge.sign, SplitTail::new(v, u_density * (edge.density / cut_density)));
            mass += s * edge.sign * self.orthant.excess(edge.h, k);
            let weight = s * edge.sign * rho * edge.density;
            first += weight * beyond;
            second += weight * (s * rho * edge.h * beyond + q * u_density);
        }
        let density = cut_density * selected.value();
        first += density;
        second += mass + s * k * density;
        let bias = s * self.bias;
        let per_chance = 1.0 / self.chance;
        let trusted = self.error < TAIL_TOLERANCE * mass && cut_density > f64::MIN_POSITIVE;
        trusted.then_some(Tail {
            log_scale: 0.0,
            mass: mass * per_chance,
            first: (first - bias * mass) * per_chance,
            second: (second - bias * (2.0 * first - bias * mass)) * per_chance,
            density: density * per_chance,
        })
    }
}
