//! Makes triangles of a file's faces, and closes the cracks between them.

use std::collections::BTreeMap;

use raytrace::Point;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    options::Substance,
    triangles::{DisjointSets, Edges, Triangle},
};
use crate::{
    geometry::{Frame, Index, SLIVER_M, area_vector, cell, nearest_on_segment},
    mesh::faces::Mesh,
};

/// Vertices that round to the same multiple of this are one.
const WELD_M: f64 = 1e-5;

/// The faces that have a material and an area, each once, with no crack of up to `crack_m` between them.
pub(super) fn triangles(mesh: &Mesh, substances: &[Option<Substance>], crack_m: f64) -> Vec<Triangle> {
    let vertices = &mesh.vertices;
    let mut firsts = FxHashMap::default();
    let weld = |(index, vertex): (usize, &Point)| *firsts.entry(cell(*vertex, WELD_M)).or_insert(index);
    let welded: Vec<usize> = vertices.iter().enumerate().map(weld).collect();
    let mut faces = triangulate(mesh, substances);
    renumber(&mut faces, vertices, &welded);
    drop_backs(&mut faces);

    let mut free = free_edges(&faces);
    let closed = nearly_the_same(&free, vertices, crack_m);
    if closed.iter().enumerate().any(|(vertex, &first)| vertex != first) {
        renumber(&mut faces, vertices, &closed);
        drop_backs(&mut faces);
        free = free_edges(&faces);
    }
    let junctions = t_junctions(&free, vertices, crack_m);
    let mut whole = Vec::with_capacity(faces.len());
    faces.into_iter().for_each(|face| split(face, [true; 3], &junctions, &mut whole));
    whole
}

fn triangulate(mesh: &Mesh, substances: &[Option<Substance>]) -> Vec<Triangle> {
    let mut pieces = DisjointSets::new(mesh.vertices.len());
    mesh.faces().for_each(|(corners, _)| corners.iter().for_each(|&corner| pieces.join(corners[0], corner)));
    let (mut triangles, mut clipper, mut ears) = (Vec::new(), earcut::Earcut::new(), Vec::<u32>::new());
    for (corners, label) in mesh.faces() {
        let Some(Substance { material, .. }) = substances[label] else { continue };
        let piece = pieces.find(corners[0]);
        if let &[a, b, c] = corners {
            triangles.push(Triangle { corners: [a, b, c], label, material, piece });
            continue;
        }
        let ring: Vec<Point> = corners.iter().map(|&corner| mesh.vertices[corner]).collect();
        let Some(normal) = area_vector(&ring).try_normalize(0.0) else { continue };
        let flat = Frame::new(ring[0], normal).flatten_ring(&ring);
        clipper.earcut(flat.iter().map(|point| [point.x, point.y]), &[], &mut ears);
        for ear in ears.as_chunks::<3>().0 {
            let mut triangle = Triangle { corners: ear.map(|at| corners[at as usize]), label, material, piece };
            if triangle.area(&mesh.vertices).dot(&normal) < 0.0 {
                triangle.corners.reverse();
            }
            triangles.push(triangle);
        }
    }
    triangles
}

/// Replaces each corner, and drops the faces that then have no area or are there twice, turned the same way.
pub(super) fn renumber(faces: &mut Vec<Triangle>, vertices: &[Point], replacements: &[usize]) {
    let mut seen = FxHashSet::with_capacity_and_hasher(faces.len(), Default::default());
    faces.retain_mut(|face| {
        face.corners = face.corners.map(|corner| replacements[corner]);
        face.area(vertices).norm() > SLIVER_M * SLIVER_M && seen.insert(identity(face.corners, face.material))
    });
}

fn identity(mut corners: [usize; 3], material: usize) -> ([usize; 3], usize) {
    let first = (0..3).min_by_key(|&at| corners[at]).unwrap_or(0);
    corners.rotate_left(first);
    (corners, material)
}

/// Some programs write each face again for its back. Where two closed bodies touch, each needs its own.
fn drop_backs(faces: &mut Vec<Triangle>) {
    let numbers: FxHashMap<_, usize> =
        faces.iter().map(|face| identity(face.corners, face.material)).zip(0..).collect();
    let twin = |&Triangle { corners: [a, b, c], material, .. }: &Triangle| {
        numbers.get(&identity([c, b, a], material)).copied()
    };
    let twins: Vec<Option<usize>> = faces.iter().map(twin).collect();
    let twinned = || (0..twins.len()).filter(|&face| twins[face].is_some());
    if twinned().next().is_none() {
        return;
    }
    let (edges, mut skins) = (Edges::of(faces), DisjointSets::new(faces.len()));
    let neighbours =
        |face: usize| (0..3).flat_map(|side| edges.across(face, side)).map(|(other, _)| other).collect::<Vec<_>>();
    for face in twinned() {
        neighbours(face).into_iter().filter(|&other| twins[other].is_some()).for_each(|other| skins.join(face, other));
    }
    let (mut is_open, mut is_held) = (vec![false; faces.len()], vec![false; faces.len()]);
    for face in twinned() {
        let skin = skins.find(face);
        is_open[skin] |= (0..3).any(|side| edges.across(face, side).count() < 3);
        is_held[skin] |= neighbours(face)
            .into_iter()
            .any(|other| twins[other].is_none() && faces[other].material == faces[face].material);
    }
    let mut stays = (0..faces.len()).map(|face| {
        let skin = skins.find(face);
        twins[face].is_none_or(|twin| face < twin) || (is_held[skin] && !is_open[skin])
    });
    faces.retain(|_| stays.next() == Some(true));
}

fn free_edges(faces: &[Triangle]) -> Vec<[usize; 2]> {
    let edges = Edges::of(faces);
    let free = (0..3 * faces.len()).filter(|side| edges.is_free(side / 3, side % 3));
    free.map(|side| faces[side / 3].side(side % 3)).collect()
}

/// The vertices on free edges, each with how far it may move: much less than its edges are long.
fn loose_ends(free: &[[usize; 2]], vertices: &[Point], crack_m: f64) -> (Vec<(usize, f64)>, Index) {
    let mut ends = BTreeMap::new();
    for &[a, b] in free {
        for end in [a, b] {
            let play_m = ends.entry(end).or_insert(crack_m);
            *play_m = play_m.min((vertices[a] - vertices[b]).norm() / 4.0);
        }
    }
    let index = Index::new(ends.keys().map(|&end| &vertices[end..=end]));
    (ends.into_iter().collect(), index)
}

/// For each vertex, the first that is only a crack away.
fn nearly_the_same(free: &[[usize; 2]], vertices: &[Point], crack_m: f64) -> Vec<usize> {
    let (ends, index) = loose_ends(free, vertices, crack_m);
    let mut firsts: Vec<usize> = (0..vertices.len()).collect();
    for &(end, play_m) in &ends {
        let mut near = index.near(&[vertices[end]], play_m).into_iter().map(|at| ends[at]);
        let is_same = |&(other, its_play_m): &(usize, f64)| {
            firsts[other] == other && (vertices[other] - vertices[end]).norm() <= play_m.min(its_play_m)
        };
        firsts[end] = near.find(is_same).map_or(end, |(first, _)| first);
    }
    firsts
}

/// For each free edge, the vertices of other free edges that lie along it, in order.
fn t_junctions(free: &[[usize; 2]], vertices: &[Point], crack_m: f64) -> FxHashMap<[usize; 2], Vec<usize>> {
    let (ends, index) = loose_ends(free, vertices, crack_m);
    let junctions = |&[a, b]: &[usize; 2]| {
        let (from, to) = (vertices[a], vertices[b]);
        let is_along = |&(end, play_m): &(usize, f64)| {
            let point = vertices[end];
            (nearest_on_segment(point, (from, to)) - point).norm() <= play_m
                && [from, to].iter().all(|limit| (limit - point).norm() > crack_m)
        };
        let near = index.along_segment(from, to, crack_m).map(|at| ends[at]);
        let mut along: Vec<usize> = near.filter(is_along).map(|(end, _)| end).collect();
        let position = |end: usize| (vertices[end] - from).dot(&(to - from));
        along.sort_by(|&c, &d| position(c).total_cmp(&position(d)).then(c.cmp(&d)));
        (!along.is_empty()).then_some(([a, b], along))
    };
    free.iter().filter_map(junctions).collect()
}

/// Fans a face out to the junctions on those of its sides that are still whole.
fn split(
    face: Triangle,
    is_whole: [bool; 3],
    junctions: &FxHashMap<[usize; 2], Vec<usize>>,
    parts: &mut Vec<Triangle>,
) {
    let cut = |side: usize| Some((side, junctions.get(&face.side(side))?));
    let Some((side, along)) = (0..3).filter(|&side| is_whole[side]).find_map(cut) else { return parts.push(face) };
    let ([from, to], apex) = (face.side(side), face.corners[(side + 2) % 3]);
    let stops: Vec<usize> = [from].iter().chain(along).chain([&to]).copied().collect();
    for stretch in stops.windows(2).filter(|stretch| !stretch.contains(&apex)) {
        let still_whole =
            [false, stretch[1] == to && is_whole[(side + 1) % 3], stretch[0] == from && is_whole[(side + 2) % 3]];
        split(Triangle { corners: [stretch[0], stretch[1], apex], ..face }, still_whole, junctions, parts);
    }
}
