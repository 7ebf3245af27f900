//! A polygon in coordinates of its own plane.

use raytrace::{Point, Vector};

use super::ring::{Point2, area_vector, nearest_on_segment, sides};

/// Right-handed axes in a plane. In a wall the first is level and the second points up.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Point,
    axes: [Vector; 2],
    pub normal: Vector,
}

impl Frame {
    pub fn new(origin: Point, normal: Vector) -> Self {
        let level = Vector::z().cross(&normal).try_normalize(1e-3);
        let first = level.unwrap_or_else(|| (Vector::x() - normal * normal.x).normalize());
        Self { origin, axes: [first, normal.cross(&first)], normal }
    }

    /// The distance of a point from the plane, positive on the front.
    pub fn height(&self, point: &Point) -> f64 {
        self.normal.dot(&(point - self.origin))
    }

    pub fn flatten(&self, point: &Point) -> Point2 {
        self.axes.map(|axis| axis.dot(&(point - self.origin))).into()
    }

    pub fn flatten_ring(&self, ring: &[Point]) -> Vec<Point2> {
        ring.iter().map(|vertex| self.flatten(vertex)).collect()
    }

    pub fn lift(&self, point: &Point2) -> Point {
        self.origin + self.axes[0] * point.x + self.axes[1] * point.y
    }

    pub fn lift_ring(&self, ring: &[Point2]) -> Vec<Point> {
        ring.iter().map(|vertex| self.lift(vertex)).collect()
    }
}

/// A valid polygon, ready for questions of distance.
pub struct Facet {
    pub frame: Frame,
    /// Counter-clockwise.
    pub ring: Vec<Point2>,
}

impl Facet {
    pub fn new(vertices: &[Point]) -> Self {
        let frame = Frame::new(vertices[0], area_vector(vertices).normalize());
        Self { frame, ring: frame.flatten_ring(vertices) }
    }

    pub fn contains(&self, point: &Point2) -> bool {
        let passes_on_the_right = |&(a, b): &(Point2, Point2)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        sides(&self.ring).filter(passes_on_the_right).count() % 2 == 1
    }

    pub fn nearest_to(&self, point: &Point) -> Point {
        let flat = self.frame.flatten(point);
        if self.contains(&flat) {
            return self.frame.lift(&flat);
        }
        let on_sides = sides(&self.ring).map(|side| nearest_on_segment(flat, side));
        self.frame.lift(&on_sides.min_by(|a, b| (a - flat).norm().total_cmp(&(b - flat).norm())).unwrap_or(flat))
    }

    /// How far along the unit `direction` the line through `from` meets the polygon.
    pub fn distance_along(&self, from: &Point, direction: &Vector) -> Option<f64> {
        let distance_m = -self.frame.height(from) / self.frame.normal.dot(direction);
        (distance_m.is_finite() && self.contains(&self.frame.flatten(&(from + direction * distance_m))))
            .then_some(distance_m)
    }
}
