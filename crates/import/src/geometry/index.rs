//! Finds the polygons near a place or along a ray, without trying them all.

use raytrace::{Point, Vector};
use rstar::{
    AABB, RTree, RTreeObject, SelectionFunction,
    primitives::{GeomWithData, Rectangle},
};

use super::ring::SAME_M;

type Entry = GeomWithData<Rectangle<[f64; 3]>, usize>;

/// The bounding boxes of some sets of points, known by their place in the list that they came from.
pub struct Index(RTree<Entry>);

impl Index {
    pub fn new<'a>(rings: impl IntoIterator<Item = &'a [Point]>) -> Self {
        let entry = |(index, ring)| Entry::new(Rectangle::from_aabb(padded(ring, SAME_M)), index);
        Self(RTree::bulk_load(rings.into_iter().enumerate().map(entry).collect()))
    }

    /// In rising order, all that come within `margin_m` of the box round `points`, and perhaps some more.
    pub fn near(&self, points: &[Point], margin_m: f64) -> Vec<usize> {
        let found = self.0.locate_in_envelope_intersecting(padded(points, margin_m));
        let mut found: Vec<usize> = found.map(|entry| entry.data).collect();
        found.sort_unstable();
        found
    }

    /// All whose box the ray meets.
    pub fn along(&self, from: Point, direction: Vector) -> impl Iterator<Item = usize> {
        self.0
            .locate_with_selection_function(Ray { from, direction, reach: f64::INFINITY, margin_m: 0.0 })
            .map(|entry| entry.data)
    }

    /// All whose box comes within `margin_m` of a segment, and perhaps some more.
    pub fn along_segment(&self, from: Point, to: Point, margin_m: f64) -> impl Iterator<Item = usize> {
        self.0
            .locate_with_selection_function(Ray { from, direction: to - from, reach: 1.0, margin_m })
            .map(|entry| entry.data)
    }
}

/// The lowest and the highest corner of the box round some points.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> (Point, Point) {
    let far = Point::from([f64::INFINITY; 3]);
    points.into_iter().fold((far, -far), |(low, high), point| (low.inf(point), high.sup(point)))
}

fn padded(points: &[Point], margin_m: f64) -> AABB<[f64; 3]> {
    let ((low, high), margin) = (bounds(points), Vector::repeat(margin_m));
    AABB::from_corners((low - margin).into(), (high + margin).into())
}

struct Ray {
    from: Point,
    direction: Vector,
    /// As a multiple of `direction`.
    reach: f64,
    margin_m: f64,
}

impl SelectionFunction<Entry> for Ray {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 3]>) -> bool {
        let (enters, leaves) = (0..3).fold((0.0, self.reach), |(enters, leaves): (f64, f64), axis| {
            let [a, b] = [envelope.lower()[axis] - self.margin_m, envelope.upper()[axis] + self.margin_m]
                .map(|end| (end - self.from[axis]) / self.direction[axis]);
            (enters.max(a.min(b)), leaves.min(a.max(b)))
        });
        enters <= leaves
    }

    fn should_unpack_leaf(&self, entry: &Entry) -> bool {
        self.should_unpack_parent(&entry.envelope())
    }
}
