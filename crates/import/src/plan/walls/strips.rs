//! The stretches of wall that have a face on either side.

use std::ops::Range;

use super::network::PARALLEL;
use crate::{
    geometry::Point2,
    plan::{
        area::Area,
        segment::{Segment, Segments},
    },
};

/// How much of a strip is left to the junction at each end, so that every end has one.
const MARGIN_M: f64 = 0.005;

/// A thicker stretch of wall that is no longer than this is a pier.
const MAX_PIER_M: f64 = 1.0;

pub(super) struct Strip {
    pub(super) middle: Segment,
    pub(super) thickness_m: f64,
    /// What it covers, counter-clockwise: a little more than its width, and a little less than its length.
    pub(super) outline: Vec<Point2>,
    /// A point in the junction at each end.
    pub(super) in_junctions: [Point2; 2],
}

/// From the longest down. They do not overlap.
pub(super) fn strips(area: &Area, max_thickness_m: f64) -> Vec<Strip> {
    let edges = &area.edges;
    let mut strips = Vec::new();
    for (at, edge) in edges.list.iter().enumerate() {
        let opposite = opposite(edges, edge, max_thickness_m).into_iter().filter(|&(_, other)| other > at);
        strips.extend(opposite.filter_map(|(stretch, other)| Strip::between(&edge.part(&stretch), &edges.list[other])));
    }
    // Across a wall there is room for a circle that touches both faces. Along it there is not.
    strips.retain(|it| edges.around(it.middle.middle(), 0.475 * it.thickness_m).next().is_none());
    strips.sort_by(|a, b| b.middle.length().total_cmp(&a.middle.length()));

    let middles = Segments::new(strips.iter().map(|strip| strip.middle));
    let mut is_kept = vec![true; strips.len()];
    for (at, own) in middles.list.iter().enumerate() {
        let longer: Vec<usize> =
            middles.near(own, max_thickness_m).map(|it| it.0).filter(|&it| it < at && is_kept[it]).collect();
        is_kept[at] = !longer.iter().any(|&other| {
            let (line, centre) = (middles.list[other], own.middle());
            (0.0..line.length()).contains(&line.along(centre))
                && line.across(centre).abs() < strips[other].thickness_m / 2.0
        });
        if let Some(line) = longer.iter().map(|&other| strips[other].middle).find(|line| strips[at].is_pier_of(line)) {
            let [from, to] = own.ends().map(|end| line.at(line.along(end)));
            strips[at].middle = Segment::new(from, to);
        }
    }
    strips.into_iter().zip(is_kept).filter_map(|(strip, is_kept)| is_kept.then_some(strip)).collect()
}

/// Each stretch of an edge from which one edge is seen straight across the wall, and that edge.
fn opposite(edges: &Segments, edge: &Segment, max_thickness_m: f64) -> Vec<(Range<f64>, usize)> {
    let corners = edges.near(edge, max_thickness_m).flat_map(|(_, other)| other.ends());
    let mut stops: Vec<f64> = corners.map(|corner| edge.along(corner).clamp(0.0, edge.length())).collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier < 1e-4);
    let mut seen: Vec<(Range<f64>, usize)> = Vec::new();
    for pair in stops.windows(2) {
        let hit = edges.cast(edge.at((pair[0] + pair[1]) / 2.0), edge.left(), 1e-4..max_thickness_m + MARGIN_M);
        let Some((other, _)) = hit.filter(|&(other, _)| edges.list[other].sine(edge) < PARALLEL) else { continue };
        match seen.last_mut() {
            Some((stretch, last)) if *last == other && stretch.end == pair[0] => stretch.end = pair[1],
            _ => seen.push((pair[0]..pair[1], other)),
        }
    }
    seen
}

impl Strip {
    fn between(face: &Segment, opposite: &Segment) -> Option<Self> {
        // In a curve, only what lies square to both faces is clear of the next strip.
        let [from_m, to_m] = face.ends().map(|end| face.along(opposite.at(opposite.along(end))));
        let stretch = from_m.max(0.0)..to_m.min(face.length());
        let (length_m, inwards, face) = (stretch.end - stretch.start, face.left(), face.part(&stretch));
        if length_m < 3.0 * MARGIN_M {
            return None;
        }
        let width_m = |along_m: f64| opposite.met_from(face.at(along_m), inwards).unwrap_or(0.0);
        let middle = |along_m: f64| face.at(along_m) + inwards * width_m(along_m) / 2.0;
        let near = |along_m: f64| face.at(along_m) - inwards * MARGIN_M / 10.0;
        let far = |along_m: f64| face.at(along_m) + inwards * (width_m(along_m) + MARGIN_M / 10.0);
        let (start_m, end_m) = (MARGIN_M, length_m - MARGIN_M);
        Some(Self {
            middle: Segment::new(middle(0.0), middle(length_m)),
            thickness_m: width_m(length_m / 2.0),
            outline: vec![near(start_m), near(end_m), far(end_m), far(start_m)],
            in_junctions: [middle(MARGIN_M / 2.0), middle(length_m - MARGIN_M / 2.0)],
        })
    }

    /// Whether the wall along `line` runs on through this, which would otherwise put a kink in it.
    fn is_pier_of(&self, line: &Segment) -> bool {
        let Self { middle, thickness_m, .. } = self;
        middle.length() <= MAX_PIER_M
            && middle.sine(line) < PARALLEL / 20.0
            && line.across(middle.middle()).abs() < thickness_m / 2.0
            && middle.ends().iter().any(|&end| line.distance(end) < *thickness_m)
    }
}
