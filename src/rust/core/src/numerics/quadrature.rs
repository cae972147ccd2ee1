//! Gauss-Legendre rules on (0, 1), packed four nodes to a vector.

use std::f64::consts::PI;
use std::sync::OnceLock;
use wide::f64x4;

/// The longest rule, in vectors.
pub const MAX_VECTORS: usize = 8;

/// Four nodes and their weights.
#[derive(Clone, Copy, Debug)]
pub struct Nodes {
    pub at: f64x4,
    pub weight: f64x4,
}

/// The rule with `4 * vectors` nodes, for up to [`MAX_VECTORS`].
pub fn gauss_legendre(vectors: usize) -> &'static [Nodes] {
    static RULES: OnceLock<[Vec<Nodes>; MAX_VECTORS + 1]> = OnceLock::new();
    &RULES.get_or_init(|| std::array::from_fn(build_rule))[vectors]
}

fn build_rule(vectors: usize) -> Vec<Nodes> {
    let pack = |vector: usize| {
        let four: [_; 4] = std::array::from_fn(|lane| node(4 * vectors, 4 * vector + lane));
        Nodes { at: four.map(|(at, _)| at).into(), weight: four.map(|(_, weight)| weight).into() }
    };
    (0..vectors).map(pack).collect()
}

/// A root of the Legendre polynomial by Newton's method, and its weight.
fn node(degree: usize, index: usize) -> (f64, f64) {
    let mut x = (PI * (index as f64 + 0.75) / (degree as f64 + 0.5)).cos();
    for _ in 0..6 {
        let (value, slope) = legendre(degree, x);
        x -= value / slope;
    }
    let (_, slope) = legendre(degree, x);
    ((1.0 - x) / 2.0, 1.0 / ((1.0 - x) * (1.0 + x) * slope * slope))
}

fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (1.0, x);
    for n in (1..degree).map(|n| n as f64) {
        (previous, value) = (value, ((2.0 * n + 1.0) * x * value - n * previous) / (n + 1.0));
    }
    (value, degree as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn n_nodes_integrate_powers_below_2n_exactly() {
        for vectors in 1..=MAX_VECTORS {
            for power in 0..8 * vectors as i32 {
                let integral: f64 = gauss_legendre(vectors)
                    .iter()
                    .map(|n| {
                        (n.weight * f64x4::from(n.at.to_array().map(|x| x.powi(power))))
                            .reduce_add()
                    })
                    .sum();
                assert!((integral * f64::from(power + 1) - 1.0).abs() < 1e-14);
            }
        }
    }
}
