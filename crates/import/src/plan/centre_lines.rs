//! Finds the middle of walls that are drawn as their two faces.

use std::ops::Range;

use nalgebra::Vector2;
use raytrace::Point;

use super::outline::lift;
use crate::geometry::{Edge, Exhausted, Index, Point2, SAME_M, Work};

/// Faces further apart belong to different walls. A shorter line without a partner is the end of a wall.
const MAX_THICKNESS_M: f64 = 0.6;

/// The sine of the largest angle between the faces of one wall.
const PARALLEL: f64 = 0.01;

/// A line as its start, its direction and its length.
#[derive(Clone, Copy)]
struct Line {
    from: Point2,
    direction: Vector2<f64>,
    length_m: f64,
}

impl Line {
    fn new((from, to): Edge) -> Self {
        Self { from, direction: (to - from).normalize(), length_m: (to - from).norm() }
    }

    fn at(&self, along_m: f64) -> Point2 {
        self.from + self.direction * along_m
    }

    fn along(&self, point: Point2) -> f64 {
        (point - self.from).dot(&self.direction)
    }

    fn ends(&self) -> [Point; 2] {
        [lift(self.from), lift(self.at(self.length_m))]
    }

    /// What a stretch of `other` covers of this line.
    fn shadow(&self, other: &Self, stretch: &Range<f64>) -> Range<f64> {
        let [a, b] = [stretch.start, stretch.end].map(|along_m| self.along(other.at(along_m)));
        a.min(b)..a.max(b)
    }
}

/// The middle of a wall, and the distance between its faces: zero if it is drawn as one line.
pub(super) type Wall = (Edge, f64);

/// One wall for each pair of faces, and for each long line that has no partner.
pub fn paired(edges: &[Edge], work: &mut Work) -> Result<Vec<Wall>, Exhausted> {
    let faces: Vec<Line> = edges.iter().copied().map(Line::new).collect();

    let mut pairs = Vec::new();
    for (first, second) in neighbours(&faces, work)?.into_iter().filter(|(first, second)| first < second) {
        let (a, b) = (faces[first], faces[second]);
        let apart_m = a.direction.perp(&(b.at(b.length_m / 2.0) - a.from)).abs();
        if a.direction.perp(&b.direction).abs() < PARALLEL && (SAME_M..=MAX_THICKNESS_M).contains(&apart_m) {
            pairs.push((apart_m, first, second));
        }
    }
    // The nearest faces pair first, and each stretch of a face pairs once.
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut unpaired: Vec<Vec<Range<f64>>> =
        faces.iter().map(|face| std::iter::once(0.0..face.length_m).collect()).collect();
    let mut walls = Vec::new();
    for (apart_m, first, second) in pairs {
        let (a, b) = (faces[first], faces[second]);
        work.spend(unpaired[first].len() * unpaired[second].len() * 10)?;
        let shadows: Vec<_> = unpaired[second].iter().map(|stretch| a.shadow(&b, stretch)).collect();
        let common = unpaired[first]
            .iter()
            .flat_map(|own| shadows.iter().map(|it| own.start.max(it.start)..own.end.min(it.end)));
        for stretch in
            common.filter(|stretch| stretch.end - stretch.start >= apart_m - SAME_M / 2.0).collect::<Vec<_>>()
        {
            let middle = |along_m| nalgebra::center(&a.at(along_m), &b.at(b.along(a.at(along_m))));
            walls.push(((middle(stretch.start), middle(stretch.end)), apart_m));
            remove(&mut unpaired[second], &b.shadow(&a, &stretch));
            remove(&mut unpaired[first], &stretch);
        }
    }
    for (face, stretches) in faces.iter().zip(unpaired) {
        let long = stretches.into_iter().filter(|stretch| stretch.end - stretch.start > MAX_THICKNESS_M);
        walls.extend(long.map(|stretch| ((face.at(stretch.start), face.at(stretch.end)), 0.0)));
    }
    Ok(walls)
}

/// Every ordered pair of lines that come within a wall's thickness of each other.
fn neighbours(lines: &[Line], work: &mut Work) -> Result<Vec<(usize, usize)>, Exhausted> {
    let ends: Vec<_> = lines.iter().map(Line::ends).collect();
    let index = Index::new(ends.iter().map(|ends| &ends[..]));
    let mut pairs = Vec::new();
    for (at, ends) in ends.iter().enumerate() {
        let near = index.near(ends, MAX_THICKNESS_M);
        work.spend(100 * near.len())?;
        pairs.extend(near.into_iter().filter(|&other| other != at).map(|other| (at, other)));
    }
    Ok(pairs)
}

fn remove(stretches: &mut Vec<Range<f64>>, taken: &Range<f64>) {
    let rest = stretches.iter().flat_map(|it| [it.start..it.end.min(taken.start), it.start.max(taken.end)..it.end]);
    *stretches = rest.filter(|stretch| !stretch.is_empty()).collect();
}

/// Faces pair only up to a junction, so each wall is lengthened to the middle of the one that it meets there.
pub fn joined(walls: &[Wall], work: &mut Work) -> Result<Vec<Edge>, Exhausted> {
    let lines: Vec<Line> = walls.iter().map(|&(edge, _)| Line::new(edge)).collect();
    let mut extents: Vec<Range<f64>> = lines.iter().map(|line| 0.0..line.length_m).collect();
    for (at, other_at) in neighbours(&lines, work)? {
        let ((own, own_m), (other, other_m)) = ((lines[at], walls[at].1), (lines[other_at], walls[other_at].1));
        let (sin, cos) = (own.direction.perp(&other.direction), own.direction.dot(&other.direction).abs());
        let reaches = |line: &Line, along_m: f64, line_m: f64, met_m: f64| {
            let reach_m = ((met_m + line_m * cos) / 2.0 / sin.abs()).min(MAX_THICKNESS_M) + 2.0 * SAME_M;
            (-reach_m..=line.length_m + reach_m).contains(&along_m)
        };
        let along_m = (other.from - own.from).perp(&other.direction) / sin;
        let meet =
            reaches(&own, along_m, own_m, other_m) && reaches(&other, other.along(own.at(along_m)), other_m, own_m);
        if sin.abs() >= PARALLEL && meet {
            extents[at] = extents[at].start.min(along_m)..extents[at].end.max(along_m);
        }
    }
    Ok(lines.iter().zip(extents).map(|(line, extent)| (line.at(extent.start), line.at(extent.end))).collect())
}
