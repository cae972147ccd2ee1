//! Convex polyhedra in three dimensions, cut from a large box.

pub type Point = [f64; 3];

/// Half the side of the box. Its corners round to about 1e-12.
const BOX: f64 = 1e4;
/// A corner this close to a plane is on it.
pub const THICKNESS: f64 = 1e-10;

/// The points `p` with `normal · p + offset > 0`. The normal has length one.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: Point,
    pub offset: f64,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

impl Plane {
    pub fn new(normal: Point, offset: f64) -> Self {
        let length = dot(&normal, &normal).sqrt();
        Self { normal: normal.map(|x| x / length), offset: offset / length }
    }

    pub fn reversed(self) -> Self {
        Self { normal: self.normal.map(|x| -x), offset: -self.offset }
    }

    fn height(&self, point: &Point) -> f64 {
        dot(&self.normal, point) + self.offset
    }

    /// A square on the plane that reaches beyond the box.
    fn square(&self) -> Vec<Point> {
        let axis = if self.normal[0].abs() < 0.6 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
        let u = Self::new(cross(self.normal, axis), 0.0).normal;
        let v = cross(self.normal, u);
        let corner = |(a, b): (f64, f64)| {
            std::array::from_fn(|i| {
                2.0 * BOX * (a * u[i] + b * v[i]) - self.offset * self.normal[i]
            })
        };
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(corner).to_vec()
    }

    /// The part of a convex polygon that is inside.
    fn clip(&self, corners: &[Point]) -> Vec<Point> {
        let mut kept = Vec::with_capacity(corners.len() + 1);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (start, end) = (self.height(from), self.height(to));
            if start > 0.0 {
                kept.push(*from);
            }
            if (start > 0.0) != (end > 0.0) {
                kept.push(std::array::from_fn(|i| {
                    from[i] + (to[i] - from[i]) * (start / (start - end))
                }));
            }
        }
        kept
    }
}

#[derive(Clone, Debug)]
struct Face {
    plane: Plane,
    corners: Vec<Point>,
    is_of_box: bool,
}

/// Only planes that still bound it are kept.
#[derive(Clone, Debug)]
pub struct Polyhedron(Vec<Face>);

impl Polyhedron {
    /// The whole box.
    pub fn space() -> Self {
        let face = |index: usize| {
            let (axis, sign) = (index / 2, if index % 2 == 0 { 1.0 } else { -1.0 });
            let place = |(a, b): (f64, f64), depth: f64| {
                let mut point = [depth, a, b];
                point.rotate_right(axis);
                point
            };
            let corners = [(-BOX, -BOX), (BOX, -BOX), (BOX, BOX), (-BOX, BOX)];
            Face {
                plane: Plane { normal: place((0.0, 0.0), sign), offset: BOX },
                corners: corners.map(|corner| place(corner, -sign * BOX)).to_vec(),
                is_of_box: true,
            }
        };
        Self((0..6).map(face).collect())
    }

    /// The planes that bound it, without those of the box.
    pub fn planes(&self) -> impl Iterator<Item = Plane> + '_ {
        self.0.iter().filter(|face| !face.is_of_box).map(|face| face.plane)
    }

    pub fn corners(&self) -> impl Iterator<Item = &Point> {
        self.0.iter().flat_map(|face| &face.corners)
    }

    /// Whether any of it is inside `plane`.
    pub fn reaches_into(&self, plane: Plane) -> bool {
        self.corners().any(|corner| plane.height(corner) > THICKNESS)
    }

    /// The part inside a plane that passes through it.
    pub fn cut(&self, plane: Plane) -> Self {
        let corners = self.0.iter().fold(plane.square(), |corners, face| face.plane.clip(&corners));
        let kept = self
            .0
            .iter()
            .filter(|face| face.corners.iter().any(|corner| plane.height(corner) > THICKNESS))
            .map(|face| Face { corners: plane.clip(&face.corners), ..*face });
        Self(kept.chain([Face { plane, corners, is_of_box: false }]).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tetrahedron_keeps_its_four_planes_and_corners() {
        let planes = [
            ([1.0, 0.0, 0.0], 5.0),
            ([1.0, 0.0, 0.0], 0.0),
            ([0.0, 1.0, 0.0], 0.0),
            ([0.0, 0.0, 1.0], 0.0),
            ([-1.0, -1.0, -1.0], 1.0),
        ];
        let shape = planes.iter().fold(Polyhedron::space(), |shape, &(normal, offset)| {
            shape.cut(Plane::new(normal, offset))
        });
        assert_eq!(shape.planes().count(), 4);
        let is_whole = |x: &f64| x.abs() < 1e-11 || (x - 1.0).abs() < 1e-11;
        assert!(shape.corners().flatten().all(is_whole));
        assert!(shape.reaches_into(Plane::new([1.0, 1.0, 0.0], -0.99)));
        assert!(!shape.reaches_into(Plane::new([1.0, 1.0, 0.0], -1.0)));
    }
}
