//! What becomes of a face that lies against another solid, or inside it.

use raytrace::{Point, Vector};
use rustc_hash::FxHashMap;

use super::{
    solids::{Kind, Solids},
    triangles::Triangle,
};

/// How far before a face to look for another solid.
const BEFORE_M: f64 = 2e-3;
/// How far to look for that solid's skin.
const REACH_M: f64 = 3.0;
const SAMPLES: usize = 12;
/// They are aslant, since walls may be open at their tops and ends.
const DIRECTIONS: [[f64; 3]; 5] =
    [[0.91, 0.37, 0.11], [-0.35, 0.92, -0.13], [-0.89, -0.41, 0.17], [0.43, -0.81, -0.39], [0.13, 0.21, 0.97]];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exposure {
    /// Some of it faces the air.
    Open,
    /// It is the broad side of one layer of a wall, against the next.
    Lined,
    /// It is the end of a wall against another solid, or a partition within one. No wave meets it.
    Buried,
}

pub(super) fn exposure(solids: &Solids, number: usize) -> Exposure {
    let (bodies, patch) = (solids.bodies, &solids.patches[number]);
    let Kind::Solid(of_body) = solids.kinds[patch.body] else {
        let is_within =
            |sense: f64| is_covered(solids, number, sense, |face| bodies.faces[face].material == patch.material);
        let is_partition = matches!(solids.kinds[patch.body], Kind::Sheets) && solids.fillings[number].is_none();
        return if is_partition && is_within(1.0) && is_within(-1.0) { Exposure::Buried } else { Exposure::Open };
    };
    match solids.fillings[number] {
        Some(filling) if is_covered(solids, number, filling.outwards, |face| bodies.body_of[face] != patch.body) => {
            if filling.depth_m > 1.5 * of_body.depth_m {
                Exposure::Buried
            } else {
                Exposure::Lined
            }
        }
        _ => Exposure::Open,
    }
}

/// All faces but those that solids of one material have in common, if there are such. Blocks and leaves that are laid
/// face to face then make one wall.
pub(super) fn fused(solids: &Solids) -> Option<Vec<Triangle>> {
    let bodies = solids.bodies;
    let is_on_contact = |face: usize| (0..3).any(|side| bodies.edges.across(face, side).count() >= 3);
    let detail: Vec<usize> = (0..bodies.faces.len()).filter(|&face| solids.patch_of[face].is_none()).collect();
    let parts = solids.patches.iter().map(|patch| &patch.faces[..]).chain(detail.chunks(1));
    let (mut by_rim, mut is_shared) = (FxHashMap::<_, (&[usize], Vector)>::default(), vec![false; bodies.faces.len()]);
    for faces in parts.filter(|faces| faces.iter().any(|&face| is_on_contact(face))) {
        let Kind::Solid(filling) = solids.kinds[bodies.body_of[faces[0]]] else { continue };
        let is_own =
            |(other, _): (usize, usize)| faces.len() > 1 && solids.patch_of[other] == solids.patch_of[faces[0]];
        let sides = faces.iter().flat_map(|&face| [0, 1, 2].map(|side| (face, side)));
        let rim = sides.filter(|&(face, side)| !bodies.edges.across(face, side).any(is_own));
        let mut rim: Vec<usize> = rim.map(|(face, side)| bodies.faces[face].corners[side]).collect();
        rim.sort_unstable();
        let outwards = faces.iter().map(|&face| bodies.areas[face]).sum::<Vector>() * filling.outwards;
        let (others, theirs) = *by_rim.entry((bodies.faces[faces[0]].material, rim)).or_insert((faces, outwards));
        if theirs.dot(&outwards) < 0.0 {
            faces.iter().chain(others).for_each(|&face| is_shared[face] = true);
        }
    }
    let as_drawn = |face: usize| {
        let mut triangle = bodies.faces[face];
        if bodies.is_reversed[face] {
            triangle.corners.reverse();
        }
        triangle
    };
    is_shared.contains(&true).then(|| (0..is_shared.len()).filter(|&face| !is_shared[face]).map(as_drawn).collect())
}

/// Whether all of one side of a patch lies within solids that have these faces.
fn is_covered(solids: &Solids, number: usize, sense: f64, counts: impl Fn(usize) -> bool) -> bool {
    let (bodies, patch) = (solids.bodies, &solids.patches[number]);
    let near_corners = patch.faces.iter().take(SAMPLES).flat_map(|&face| {
        let [a, b, c] = bodies.points(face);
        [[a, b, c], [b, c, a], [c, a, b]]
            .map(|[corner, next, last]| corner + (next - corner) * 0.03 + (last - corner) * 0.02)
    });
    let spread = bodies.samples(&patch.faces, SAMPLES).into_iter().map(|(_, point)| point);
    spread.chain(near_corners).all(|point| is_inside(solids, point + patch.plane.normal * (sense * BEFORE_M), &counts))
}

/// From inside, a line leaves a solid that it has not entered.
fn is_inside(solids: &Solids, point: Point, counts: impl Fn(usize) -> bool) -> bool {
    let bodies = solids.bodies;
    let outwards = |face: usize| match solids.kinds[bodies.body_of[face]] {
        Kind::Solid(filling) if counts(face) => Some(bodies.areas[face] * filling.outwards),
        _ => None,
    };
    let stays_outside = |direction: &[f64; 3]| {
        let direction = Vector::from(*direction).normalize();
        let mut entered = Vec::new();
        bodies.crossings(point, direction, REACH_M, |face| outwards(face).is_some()).into_iter().all(|(_, face)| {
            let enters = outwards(face).is_some_and(|normal| normal.dot(&direction) < 0.0);
            entered.extend(enters.then_some(bodies.body_of[face]));
            entered.contains(&bodies.body_of[face])
        })
    };
    DIRECTIONS.iter().filter(|direction| stays_outside(direction)).nth(DIRECTIONS.len() / 2).is_none()
}
