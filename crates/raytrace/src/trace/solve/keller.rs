//! Where the shortest way between two points touches one edge, or two.

use crate::{
    Point,
    geometry::{Span, tolerance::TOUCH_M},
    sheets::Edge,
};

/// A point as seen from an edge's line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeCoordinates {
    along_m: f64,
    pub(crate) distance_m: f64,
}

impl EdgeCoordinates {
    #[inline]
    pub(crate) fn of(point: &Point, edge: &Edge) -> Self {
        let offset = point - edge.start;
        let [x, y] = [edge.axes[0].dot(&offset), edge.axes[1].dot(&offset)];
        Self { along_m: edge.direction.dot(&offset), distance_m: (x * x + y * y).sqrt() }
    }

    /// The position on the edge at which the rays to both points make equal angles with it.
    #[inline]
    pub(crate) fn diffraction_point_m(&self, other: &Self) -> f64 {
        self.along_m + (other.along_m - self.along_m) * self.distance_m / (self.distance_m + other.distance_m)
    }
}

/// The positions on two edges, if the first lies in `span`.
pub(crate) fn two_diffraction_points(
    from: &EdgeCoordinates,
    edges: [&Edge; 2],
    to: &EdgeCoordinates,
    span: Span,
) -> Option<[f64; 2]> {
    let second_for = |point: &Point| EdgeCoordinates::of(point, edges[1]).diffraction_point_m(to);
    // The length is convex in the first position, so its slope has one zero.
    let slope = |first_m: f64| {
        let point = edges[0].at(first_m);
        let (along_m, onward) = (first_m - from.along_m, edges[1].at(second_for(&point)) - point);
        along_m / (along_m * along_m + from.distance_m * from.distance_m).sqrt()
            - onward.dot(&edges[0].direction) / onward.norm().max(TOUCH_M)
    };
    let low = Some((span.from, slope(span.from))).filter(|(_, slope)| *slope <= 0.0)?;
    let high = Some((span.to, slope(span.to))).filter(|(_, slope)| *slope > 0.0)?;

    // False position, in which an end that stays has its weight halved (the Illinois method).
    let (mut older, mut newer) = (low, high);
    for _ in 0..100 {
        let first_m = newer.0 - newer.1 * (newer.0 - older.0) / (newer.1 - older.1);
        let next = (first_m, slope(first_m));
        older = if next.1 * newer.1 < 0.0 { newer } else { (older.0, older.1 / 2.0) };
        newer = next;
        if newer.1.abs() < 1e-12 {
            return Some([first_m, second_for(&edges[0].at(first_m))]);
        }
        // The slope jumps past zero at a vertex that the edges share, where no ray runs between them.
        if (newer.0 - older.0).abs() < 1e-13 {
            break;
        }
    }
    None
}
