//! Parts of the plan with their holes, and the Boolean operations on them.

use std::collections::BTreeSet;

use i_overlay::{
    core::{fill_rule::FillRule, overlay_rule::OverlayRule},
    float::{single::SingleFloatOverlay, slice::FloatSlice},
};

use super::segment::{Segment, Segments, Vector2, extent};
use crate::geometry::{Point2, area_m2, sides};

/// An outline may stray this far from a straight line and still be one.
const STRAIGHT_M: f64 = 0.002;

/// Shapes are grown by this much before they are united, so that rounding leaves no crack between them.
const GROUT_M: f64 = 1e-5;

type Ring = Vec<Point2>;

/// A polygon's outline and then its holes. The inside is on the left of each.
#[derive(Clone)]
pub(super) struct Shape(pub(super) Vec<Ring>);

impl Shape {
    pub(super) fn edges(&self) -> impl Iterator<Item = Segment> {
        self.0.iter().flat_map(|ring| sides(ring).map(|(from, to)| Segment::new(from, to)))
    }

    /// The width and the length of the rectangle with its area and perimeter. A rounder shape has its diameter twice.
    pub(super) fn size_m(&self) -> [f64; 2] {
        let area_m2: f64 = self.0.iter().map(|ring| area_m2(ring)).sum();
        let mean_m = self.edges().map(|edge| edge.length()).sum::<f64>() / 4.0;
        match mean_m * mean_m - area_m2 {
            excess_m2 @ 0.0.. => [mean_m - excess_m2.sqrt(), mean_m + excess_m2.sqrt()],
            _ => [area_m2 / mean_m; 2],
        }
    }
}

/// Shapes that do not overlap.
pub(super) struct Area {
    pub(super) shapes: Vec<Shape>,
    pub(super) edges: Segments,
    /// The shape of each edge.
    pub(super) owners: Vec<usize>,
    east_m: f64,
}

impl Area {
    pub(super) fn new(shapes: Vec<Shape>) -> Self {
        let owners = shapes.iter().enumerate().flat_map(|(at, shape)| shape.edges().map(move |_| at)).collect();
        let edges = Segments::new(shapes.iter().flat_map(Shape::edges));
        Self { east_m: extent(edges.list.iter().map(|edge| edge.from))[1].x, shapes, edges, owners }
    }

    /// All that any of the shapes covers, with straight sides as one edge each.
    pub(super) fn union(shapes: &[Shape]) -> Self {
        let grout: Vec<Ring> = shapes.iter().flat_map(Shape::edges).map(|it| it.widened(GROUT_M, GROUT_M)).collect();
        let united = overlay(shapes, &grout, OverlayRule::Union).into_iter().filter_map(|Shape(rings)| {
            let mut rings = rings.into_iter().map(|ring| without_grout(&straightened(ring)));
            let outline = rings.next().filter(|ring| ring.len() >= 3)?;
            Some(Shape([outline].into_iter().chain(rings.filter(|ring| ring.len() >= 3)).collect()))
        });
        Self::new(united.collect())
    }

    /// What is left when counter-clockwise rings are cut out.
    pub(super) fn without(&self, rings: &[Ring]) -> Self {
        Self::new(overlay(&self.shapes, rings, OverlayRule::Difference))
    }

    pub(super) fn shape_at(&self, point: Point2) -> Option<usize> {
        let mut inside = BTreeSet::new();
        for (at, Segment { from, to }) in
            self.edges.near(&Segment::new(point, [self.east_m.max(point.x), point.y].into()), 0.0)
        {
            let passes_east = (from.y > point.y) != (to.y > point.y)
                && point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
            if passes_east && !inside.insert(self.owners[at]) {
                inside.remove(&self.owners[at]);
            }
        }
        inside.first().copied()
    }
}

/// The regions into which lines divide the plane. The outermost is bounded by a frame `margin_m` away from them.
pub(super) fn regions(lines: &[Segment], margin_m: f64) -> Vec<Shape> {
    if lines.is_empty() {
        return Vec::new();
    }
    let [low, high] = extent(lines.iter().flat_map(Segment::ends));
    let (low, high) = (low - Vector2::repeat(margin_m), high + Vector2::repeat(margin_m));
    let frame = vec![[low.x, low.y], [high.x, low.y], [high.x, high.y], [low.x, high.y]];
    let lines: Vec<Vec<[f64; 2]>> = lines.iter().map(|line| plain(&line.ends())).collect();
    shapes(frame.slice_by_as::<i64>(&lines, FillRule::NonZero))
}

fn overlay(subject: &[Shape], clip: &[Ring], rule: OverlayRule) -> Vec<Shape> {
    if subject.is_empty() {
        return Vec::new();
    }
    let subject: Vec<_> = subject.iter().flat_map(|shape| &shape.0).map(|ring| plain(ring)).collect();
    let clip: Vec<_> = clip.iter().map(|ring| plain(ring)).collect();
    shapes(subject.overlay_as::<i64>(&clip, rule, FillRule::NonZero))
}

fn plain(points: &[Point2]) -> Vec<[f64; 2]> {
    points.iter().map(|&point| point.into()).collect()
}

fn shapes(plain: Vec<Vec<Vec<[f64; 2]>>>) -> Vec<Shape> {
    let ring = |points: Vec<[f64; 2]>| points.into_iter().map(Point2::from).collect();
    plain.into_iter().map(|rings| Shape(rings.into_iter().map(ring).collect())).collect()
}

fn without_grout(ring: &[Point2]) -> Ring {
    let corner = |(before, after): (Segment, Segment)| {
        let (a, b) = (before.left(), after.left());
        before.to + (a + b) * GROUT_M / (1.0 + a.dot(&b)).max(0.1)
    };
    let edges: Vec<Segment> = sides(ring).map(|(from, to)| Segment::new(from, to)).collect();
    sides(&edges).map(corner).collect()
}

/// The corners of a ring, by Douglas and Peucker's method.
fn straightened(mut ring: Ring) -> Ring {
    let farthest = |ring: &[Point2], from: Segment| {
        ring.iter().map(|&point| from.distance(point)).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
    };
    // The point farthest from any other is surely a corner.
    let Some((start, _)) = ring.first().and_then(|&first| farthest(&ring, Segment::new(first, first))) else {
        return ring;
    };
    ring.rotate_left(start);
    ring.push(ring[0]);
    let (mut kept, mut pending) = (vec![0], vec![ring.len() - 1]);
    while let (Some(&from), Some(&to)) = (kept.last(), pending.last()) {
        match farthest(&ring[from + 1..to], Segment::new(ring[from], ring[to])) {
            Some((at, distance_m)) if distance_m > STRAIGHT_M => pending.push(from + 1 + at),
            _ => kept.extend(pending.pop()),
        }
    }
    // Of a side that is parallel to a chord, any point may have been the farthest.
    let mut corners = vec![ring[0]];
    for pair in kept[1..].windows(2) {
        if Segment::new(corners[corners.len() - 1], ring[pair[1]]).distance(ring[pair[0]]) > STRAIGHT_M / 2.0 {
            corners.push(ring[pair[0]]);
        }
    }
    corners
}
