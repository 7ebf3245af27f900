//! Turns a patch into as few polygons as it can. The edges that two of its faces share cancel, and those that remain
//! are its outline.

use std::collections::BTreeMap;

use raytrace::{Point, Surface};

use super::{bodies::Bodies, options::Resolution, patches::Patch, snap::Snapped};
use crate::{
    geometry::{Point2, Region, Work, sides},
    limits::MAX_VERTICES,
};

/// A corner this near to a line lies on it. The tracer sees no crack so narrow.
const STRAIGHT_M: f64 = 2e-8;
/// The same for a corner that holds on to nothing. It allows for coordinates with four decimals.
const LOOSE_M: f64 = 2.5e-4;
/// A free outline may be this many times as ragged as its face is rough.
const RAGGED: f64 = 7.0;

pub(super) struct Outline {
    /// In the patch's plane, with the inside on their left.
    pub(super) rings: Vec<Vec<Point2>>,
    /// Triangles that close the cracks to the vertices that could not be moved into that plane.
    pub(super) fillets: Vec<[Point; 3]>,
}

impl Outline {
    pub(super) fn of(patch: &Patch, bodies: &Bodies, snapped: &Snapped, resolution: Resolution) -> Self {
        let (chains, plane) = (chains(patch, bodies), &patch.plane);
        let loose_m = (RAGGED * patch.roughness_m).max(LOOSE_M).min(resolution.stray_m());
        let corner = |&vertex: &usize| {
            (plane.flatten(&snapped.vertices[vertex]), if snapped.is_held[vertex] { STRAIGHT_M } else { loose_m })
        };
        let rings = chains.iter().map(|chain| simplified(&chain.iter().map(corner).collect::<Vec<_>>()));

        let mut fillets = Vec::new();
        for (a, b) in chains.iter().flat_map(|chain| sides(chain)) {
            let [a, b] = [a, b].map(|vertex| snapped.vertices[vertex]);
            let [under_a, under_b] = [a, b].map(|vertex| vertex - plane.normal * plane.height(&vertex));
            fillets.extend(((a - under_a).norm() > STRAIGHT_M).then_some([a, under_b, under_a]));
            fillets.extend(((b - under_b).norm() > STRAIGHT_M).then_some([a, b, under_b]));
        }
        Self { rings: rings.filter(|ring| ring.len() >= 3).collect(), fillets }
    }

    /// One polygon or, if it has holes, trapezoids. `None` if that would take too long.
    pub(super) fn polygons(&self, work: &mut Work) -> Option<Vec<Vec<Point2>>> {
        let corners: usize = self.rings.iter().map(Vec::len).sum();
        (corners <= MAX_VERTICES && (corners <= 4 || work.spend(corners * corners).is_ok())).then_some(())?;
        let is_simple = |ring: &[Point2]| {
            Surface::new("", 0, ring.iter().map(|at| Point::new(at.x, at.y, 0.0)).collect()).validate().is_ok()
        };
        if matches!(&self.rings[..], [only] if is_simple(only)) {
            return Some(self.rings.clone());
        }
        let mut region = Region::default();
        self.rings.iter().for_each(|ring| region.add_edges(0, sides(ring)));
        region.pieces(|[inside, ..]| inside, work).ok()
    }
}

/// The closed chains of the edges that do not cancel.
fn chains(patch: &Patch, bodies: &Bodies) -> Vec<Vec<usize>> {
    let all = patch.faces.iter().flat_map(|&face| sides(&bodies.faces[face].corners));
    let mut turns: Vec<([usize; 2], isize)> =
        all.map(|(a, b)| if a < b { ([a, b], 1) } else { ([b, a], -1) }).collect();
    turns.sort_unstable();
    let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for edge in turns.chunk_by(|a, b| a.0 == b.0) {
        let ([a, b], surplus) = (edge[0].0, edge.iter().map(|(_, turn)| turn).sum::<isize>());
        let (from, to) = if surplus > 0 { (a, b) } else { (b, a) };
        (0..surplus.abs()).for_each(|_| onward.entry(from).or_default().push(to));
    }
    let mut chains = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        // As many edges leave each vertex as reach it, so a walk can only end where it began.
        let chain: Vec<usize> = std::iter::successors(Some(start), |at| onward.get_mut(at)?.pop()).skip(1).collect();
        chains.extend(Some(chain).filter(|chain| !chain.is_empty()));
    }
    chains
}

/// Without the corners that are within their own tolerance of a straight side, by Douglas and Peucker's method.
fn simplified(ring: &[(Point2, f64)]) -> Vec<Point2> {
    let at = |index: usize| ring[index % ring.len()];
    let excess_m = |index: usize, [from, to]: [usize; 2]| {
        let ((point, tolerance_m), from, to) = (at(index), at(from).0, at(to).0);
        let off_m = (to - from)
            .try_normalize(STRAIGHT_M)
            .map_or((point - from).norm(), |along| along.perp(&(point - from)).abs());
        Some(off_m).filter(|&off_m| off_m > tolerance_m)
    };
    // The point that is farthest from any other is a true corner.
    let distance_m = |index: usize| (ring[index].0 - ring[0].0).norm();
    let start = (0..ring.len()).max_by(|&a, &b| distance_m(a).total_cmp(&distance_m(b))).unwrap_or(0);
    let (mut kept, mut pending): (Vec<usize>, _) = (Vec::new(), vec![[start, start + ring.len()]]);
    while let Some([from, to]) = pending.pop() {
        let corners = (from + 1..to).filter_map(|index| Some((excess_m(index, [from, to])?, index)));
        match corners.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, corner)) => pending.extend([[corner, to], [from, corner]]),
            // On a side that is parallel to a chord, the farthest point is no corner.
            None if kept
                .last()
                .is_some_and(|&last| (last + 1..to).all(|index| excess_m(index, [last, to]).is_none())) => {}
            None => kept.push(from),
        }
    }
    kept.into_iter().map(|index| at(index).0).collect()
}
