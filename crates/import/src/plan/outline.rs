//! What a floor spans.

use raytrace::Point;

use super::segment::lift;
use crate::{
    geometry::{Point2, area_m2},
    limits::MAX_VERTICES,
};

/// The convex hull, counter-clockwise, by Andrew's monotone chain. `None` if the points are in line.
pub(super) fn hull(mut points: Vec<Point2>) -> Option<Vec<Point>> {
    // Adding zero turns -0 into 0, which would otherwise sort apart.
    points.sort_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then((a.y + 0.0).total_cmp(&(b.y + 0.0))));
    let mut hull: Vec<Point2> = Vec::new();
    for _ in ["lower", "upper"] {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if (b - a).perp(&(point - a)) <= 1e-12) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    let every = hull.len().div_ceil(MAX_VERTICES).max(1);
    (area_m2(&hull) > 0.01).then(|| hull.into_iter().step_by(every).map(lift).collect())
}
