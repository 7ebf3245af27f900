//! Moves vertices onto the planes of the mirrors that they belong to or touch, so that flattening opens no crack.

use std::collections::BTreeSet;

use raytrace::{Point, Vector};

use super::{bodies::Bodies, mirrors::Mirror, options::Resolution};
use crate::geometry::{Facet, Frame};

/// Mirrors of two bodies that touch and are this near to one plane lie in it.
const COPLANAR_M: f64 = 1.1e-3;
/// The sine of the least angle at which planes are taken to cross.
const CROSSING: f64 = 1e-3;

pub(super) struct Snapped {
    pub(super) vertices: Vec<Point>,
    /// Whether anything else holds on to each vertex of a mirror's outline.
    pub(super) is_held: Vec<bool>,
}

/// Also gives one plane to mirrors that nearly share it. They come from the largest down, and the larger prevail.
pub(super) fn snap(
    bodies: &Bodies,
    mirrors: &mut [Mirror],
    mirror_of: &[Option<usize>],
    resolution: Resolution,
) -> Snapped {
    let mut is_held = vec![false; bodies.vertices.len()];
    // Each entry is a vertex, whether it only touches the mirror, and the mirror.
    let mut ties: Vec<(usize, bool, usize)> = Vec::new();
    for number in 0..mirrors.len() {
        let mut rim = BTreeSet::new();
        for (face, side) in mirrors[number].faces.iter().flat_map(|&face| [0, 1, 2].map(|side| (face, side))) {
            let (ends, mut across) = (bodies.faces[face].side(side), bodies.edges.across(face, side).peekable());
            ties.push((ends[0], false, number));
            let is_free = across.peek().is_none();
            if is_free
                || across
                    .any(|(other, _)| mirror_of[other] != Some(number) || bodies.body_of[other] != bodies.body_of[face])
            {
                rim.extend(ends.map(|end| (end, bodies.body_of[face])));
                ends.iter().for_each(|&end| is_held[end] |= !is_free);
            }
        }
        let mut larger = BTreeSet::new();
        for &(vertex, body) in &rim {
            for (face, other) in
                touched(bodies, vertex, resolution.crack_m(), |face| mirror_of[face].filter(|&other| other != number))
            {
                is_held[vertex] = true;
                ties.push((vertex, true, other));
                larger.extend((other < number && bodies.body_of[face] != body).then_some(other));
            }
        }
        let holds_rim = |plane: &Frame| {
            let reach_m = COPLANAR_M.min(resolution.crack_m());
            plane.normal.dot(&mirrors[number].plane.normal).abs() > 0.99
                && rim.iter().all(|&(vertex, _)| plane.height(&bodies.vertices[vertex]).abs() <= reach_m)
        };
        if let Some(plane) = larger.into_iter().map(|other| mirrors[other].plane).find(holds_rim) {
            mirrors[number].plane = plane;
        }
    }
    ties.sort_unstable();
    ties.dedup();
    let mut vertices = bodies.vertices.to_vec();
    for ties in ties.chunk_by(|a, b| a.0 == b.0) {
        let planes = ties.iter().map(|&(_, _, mirror)| &mirrors[mirror].plane);
        vertices[ties[0].0] = onto(vertices[ties[0].0], planes, 3.0 * resolution.stray_m());
    }
    Snapped { vertices, is_held }
}

/// The faces within `reach_m` of a vertex for which `mirror` gives something, each with that.
fn touched(
    bodies: &Bodies,
    vertex: usize,
    reach_m: f64,
    mirror: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let point = bodies.vertices[vertex];
    let is_near = |&(face, _): &(usize, usize)| {
        bodies.faces[face].corners.contains(&vertex)
            || (Facet::new(&bodies.points(face)).nearest_to(&point) - point).norm() <= reach_m
    };
    bodies
        .index
        .near(&[point], reach_m)
        .into_iter()
        .filter_map(|face| Some((face, mirror(face)?)))
        .filter(is_near)
        .collect()
}

/// The nearest point on as many of the planes as it can reach by steps of `reach_m`, the first before the others.
fn onto<'a>(mut point: Point, planes: impl Iterator<Item = &'a Frame>, reach_m: f64) -> Point {
    let mut fixed: Vec<Vector> = Vec::with_capacity(3);
    for plane in planes {
        let free = fixed.iter().fold(plane.normal, |free, axis| free - axis * axis.dot(&free));
        let sin = free.norm();
        if sin > CROSSING && (fixed.is_empty() || plane.height(&point).abs() <= reach_m * sin) {
            point -= free * (plane.height(&point) / (sin * sin));
            fixed.push(free / sin);
        }
    }
    point
}
