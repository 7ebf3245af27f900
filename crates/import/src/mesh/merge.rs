//! Joins a mesh's coplanar faces into as few polygons as it can.
//!
//! A patch grows from its largest face across shared edges, while the material is the same and the corners stay in
//! that face's plane. The edges that two of its faces share then cancel, and those that remain are its outline.

use std::collections::{BTreeMap, HashMap, HashSet};

use raytrace::{Point, Surface, Vector};

use super::faces::Mesh;
use crate::{
    geometry::{Frame, Region, SAME_M, SLIVER_M, Work, area_vector, cell, nearest_on_segment, sides},
    limits::MAX_VERTICES,
};

/// Vertices that round to the same multiple of this are one.
const WELD_M: f64 = 1e-5;

/// How far a corner may be from its patch's plane. It allows for coordinates with four decimals.
const FLAT_M: f64 = SAME_M / 4.0;

/// The cosine of the largest angle between the faces of one patch, about 2.5 degrees.
const PARALLEL: f64 = 0.999;

/// Over this many faces on one edge, the rest are not merged across it.
const MAX_FACES_ON_AN_EDGE: usize = 16;

struct Face {
    corners: Vec<usize>,
    label: usize,
    area: Vector,
}

/// Polygons that cover the faces that have a material, each with the label of its largest face.
///
/// `materials` has one entry for each label. Only faces with equal entries are joined.
pub fn polygons(mesh: &Mesh, materials: &[Option<usize>]) -> Vec<(Vec<Point>, usize)> {
    let (vertices, faces) = (&mesh.vertices, flat_faces(mesh, materials));
    let mut on_edge: Vec<([usize; 2], usize)> = Vec::new();
    for (index, face) in faces.iter().enumerate() {
        on_edge.extend(sides(&face.corners).map(|(a, b)| ([a.min(b), a.max(b)], index)));
    }
    on_edge.sort_unstable();
    let beside = |(a, b): (usize, usize)| {
        let edge = [a.min(b), a.max(b)];
        let from_first = on_edge[on_edge.partition_point(|&(other, _)| other < edge)..].iter();
        from_first.take(MAX_FACES_ON_AN_EDGE).take_while(move |&&(other, _)| other == edge).map(|&(_, face)| face)
    };

    let (mut is_taken, mut work, mut polygons) = (vec![false; faces.len()], Work::default(), Vec::new());
    for (seed_at, seed) in faces.iter().enumerate() {
        if std::mem::replace(&mut is_taken[seed_at], true) {
            continue;
        }
        let frame = Frame::new(vertices[seed.corners[0]], seed.area.normalize());
        let belongs = |face: &Face| {
            materials[face.label] == materials[seed.label]
                && face.area.normalize().dot(&frame.normal).abs() > PARALLEL
                && face.corners.iter().all(|&corner| frame.height(&vertices[corner]).abs() <= FLAT_M)
        };
        let (mut patch, mut done) = (vec![seed], 0);
        while let Some(&face) = patch.get(done) {
            for other in sides(&face.corners).flat_map(beside) {
                if !is_taken[other] && belongs(&faces[other]) {
                    is_taken[other] = true;
                    patch.push(&faces[other]);
                }
            }
            done += 1;
        }
        let rings = joined(&patch, vertices, &frame, &mut work);
        let rings = rings.unwrap_or_else(|| patch.iter().map(|face| ring(&face.corners, vertices)).collect());
        polygons.extend(rings.into_iter().map(|ring| (ring, seed.label)));
    }
    polygons
}

fn ring(corners: &[usize], vertices: &[Point]) -> Vec<Point> {
    corners.iter().map(|&corner| vertices[corner]).collect()
}

/// From the largest down, with vertices welded, warped faces split, and faces that are there twice taken once.
fn flat_faces(mesh: &Mesh, materials: &[Option<usize>]) -> Vec<Face> {
    let mut firsts = HashMap::new();
    let weld = |(index, vertex): (usize, &Point)| *firsts.entry(cell(*vertex, WELD_M)).or_insert(index);
    let welded: Vec<usize> = mesh.vertices.iter().enumerate().map(weld).collect();

    let (mut faces, mut seen) = (Vec::new(), HashSet::new());
    for face in mesh.faces.iter().filter(|face| materials[face.label].is_some()) {
        let corners: Vec<usize> =
            sides(&face.corners).map(|(a, b)| (welded[a], welded[b])).filter(|(a, b)| a != b).map(|(a, _)| a).collect();
        let is_whole = corners.len() == 3 || Surface::new("", 0, ring(&corners, &mesh.vertices)).validate().is_ok();
        let fan = || (2..corners.len()).map(|k| vec![corners[0], corners[k - 1], corners[k]]).collect();
        for corners in if is_whole { vec![corners.clone()] } else { fan() } {
            let area = area_vector(&ring(&corners, &mesh.vertices));
            let mut name = corners.clone();
            name.sort_unstable();
            if area.norm() > SLIVER_M * SLIVER_M && seen.insert(name) {
                faces.push(Face { corners, label: face.label, area });
            }
        }
    }
    faces.sort_by(|a, b| b.area.norm_squared().total_cmp(&a.area.norm_squared()));
    faces
}

/// One polygon or, if the patch has holes, trapezoids. `None` if its own faces are as good.
fn joined(patch: &[&Face], vertices: &[Point], frame: &Frame, work: &mut Work) -> Option<Vec<Vec<Point>>> {
    if patch.len() == 1 {
        return None;
    }
    let outlines: Vec<_> = outlines(patch, &frame.normal)
        .iter()
        .map(|corners| without_straight_corners(&ring(corners, vertices)))
        .collect();
    let corners: usize = outlines.iter().map(Vec::len).sum();
    if corners > MAX_VERTICES {
        return None;
    }
    work.spend(corners * corners).ok()?;
    if matches!(&outlines[..], [only] if Surface::new("", 0, only.clone()).validate().is_ok()) {
        return Some(outlines);
    }
    let mut region = Region::default();
    outlines.iter().for_each(|outline| region.add_edges(0, sides(&frame.flatten_ring(outline))));
    let pieces =
        region.pieces(|[inside, ..]| inside, work).ok().filter(|pieces| (1..=patch.len()).contains(&pieces.len()))?;
    Some(pieces.iter().map(|piece| frame.lift_ring(piece)).collect())
}

/// The closed chains of the edges that do not cancel, with the inside on their left.
fn outlines(patch: &[&Face], normal: &Vector) -> Vec<Vec<usize>> {
    let mut surplus: BTreeMap<(usize, usize), isize> = BTreeMap::new();
    for face in patch {
        let turn = if face.area.dot(normal) > 0.0 { 1 } else { -1 };
        sides(&face.corners)
            .for_each(|(a, b)| *surplus.entry((a.min(b), a.max(b))).or_default() += if a < b { turn } else { -turn });
    }
    let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for ((a, b), count) in surplus.into_iter().filter(|&(_, count)| count != 0) {
        let (from, to) = if count > 0 { (a, b) } else { (b, a) };
        onward.entry(from).or_default().extend(std::iter::repeat_n(to, count.unsigned_abs()));
    }
    let mut outlines = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        // As many edges leave each vertex as reach it, so a walk can only end where it began.
        let outline: Vec<usize> = std::iter::successors(Some(start), |at| onward.get_mut(at)?.pop()).skip(1).collect();
        outlines.extend(Some(outline).filter(|outline| !outline.is_empty()));
    }
    outlines
}

fn without_straight_corners(ring: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for (at, (corner, next)) in sides(ring).enumerate() {
        let before = kept.last().copied().unwrap_or(ring[(at + ring.len() - 1) % ring.len()]);
        if (nearest_on_segment(corner, (before, next)) - corner).norm() > WELD_M / 5.0 {
            kept.push(corner);
        }
    }
    kept
}
