//! Thins out detail that is drawn more finely than a wave sees, and gives it the normals of the curve that it stands for.

use raytrace::{Point, Vector};
use rustc_hash::FxHashMap;

use super::{
    mirrors::SOFT,
    repair::renumber,
    triangles::{DisjointSets, Edges, Triangle},
};
use crate::{geometry::cell, limits::MAX_SURFACES};

/// Vertices are merged within cubes of this share of the smallest mirror, or of a wavelength if that is less.
const CELL: f64 = 1.0 / 8.0;
/// The cubes grow until so few triangles are left.
const MAX_TRIANGLES: usize = MAX_SURFACES * 3 / 4;
const MAX_CELL_M: f64 = 0.5;

/// Merges the vertices of each body that share a cube and face one way, but for those that are `pinned`. Each
/// face's `piece` is its body. Merging opens no holes.
pub(super) fn thin_out(faces: &mut Vec<Triangle>, vertices: &[Point], pinned: &[bool], detail_m: f64) {
    let mut cell_m = CELL * detail_m;
    while cell_m > 0.0 {
        let merged = clusters(faces, vertices, pinned, cell_m);
        renumber(faces, vertices, &merged);
        if faces.len() <= MAX_TRIANGLES || cell_m > MAX_CELL_M {
            return;
        }
        cell_m *= (faces.len() as f64 / MAX_TRIANGLES as f64).sqrt().max(1.5);
    }
}

/// For each vertex, the one that is nearest to the middle of its cluster.
fn clusters(faces: &[Triangle], vertices: &[Point], pinned: &[bool], cell_m: f64) -> Vec<usize> {
    let edges = Edges::of(faces);
    // The normal, the body and whether it is on an outline, which must not shrink.
    let mut traits: Vec<Option<(Vector, usize, bool)>> = vec![None; vertices.len()];
    for (number, face) in faces.iter().enumerate() {
        let area = face.area(vertices);
        for (side, &corner) in face.corners.iter().enumerate().filter(|&(_, &corner)| !pinned[corner]) {
            let (normal, _, is_on_outline) = traits[corner].get_or_insert((Vector::zeros(), face.piece, false));
            *normal += area;
            *is_on_outline |= edges.is_free(number, side);
        }
    }
    let mut members: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (vertex, (normal, body, is_on_outline)) in traits.into_iter().enumerate().filter_map(|(at, it)| Some((at, it?)))
    {
        let facing = (normal.iamax(), normal[normal.iamax()] > 0.0);
        members.entry((cell(vertices[vertex], cell_m), body, facing, is_on_outline)).or_default().push(vertex);
    }
    let mut merged: Vec<usize> = (0..vertices.len()).collect();
    for cluster in members.values() {
        let middle = cluster.iter().map(|&vertex| vertices[vertex].coords).sum::<Vector>() / cluster.len() as f64;
        let offset = |vertex: usize| (vertices[vertex].coords - middle).norm_squared();
        let kept = cluster.iter().copied().min_by(|&a, &b| offset(a).total_cmp(&offset(b))).unwrap_or(cluster[0]);
        cluster.iter().for_each(|&vertex| merged[vertex] = kept);
    }
    merged
}

/// The unit normals at each face's corners: the mean over the faces that soft creases join to it there, with Max's
/// weights (J. Graphics Tools 4, 1999), which are exact on a sphere.
pub(super) fn smooth_normals(faces: &[Triangle], vertices: &[Point]) -> Vec<[Vector; 3]> {
    let normals: Vec<Vector> = faces.iter().map(|face| face.area(vertices).normalize()).collect();
    let (edges, mut fans) = (Edges::of(faces), DisjointSets::new(3 * faces.len()));
    for (face, side) in (0..3 * faces.len()).map(|corner| (corner / 3, corner % 3)) {
        for (other, its_side) in edges.across(face, side) {
            if faces[face].corners[side] != faces[other].corners[its_side] && normals[face].dot(&normals[other]) > SOFT
            {
                fans.join(3 * face + side, 3 * other + (its_side + 1) % 3);
            }
        }
    }
    let mut sums = vec![Vector::zeros(); 3 * faces.len()];
    for corner in 0..sums.len() {
        let points = faces[corner / 3].points(vertices);
        let [next, last] = [1, 2].map(|step| points[(corner + step) % 3] - points[corner % 3]);
        sums[fans.find(corner)] += next.cross(&last) / (next.norm_squared() * last.norm_squared());
    }
    let at_corners = |face: usize| {
        [0, 1, 2].map(|corner| sums[fans.find(3 * face + corner)].try_normalize(0.0).unwrap_or(normals[face]))
    };
    (0..faces.len()).map(at_corners).collect()
}
