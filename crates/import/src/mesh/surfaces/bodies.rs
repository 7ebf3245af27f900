//! Joins triangles into bodies: the skins of one material that hang together, each turned one way throughout.

use std::f64::consts::TAU;

use raytrace::{Point, Vector};

use super::triangles::{Edges, Triangle};
use crate::geometry::Index;

pub(super) struct Bodies<'a> {
    pub(super) vertices: &'a [Point],
    /// Their corners run the same way round on all of a body, though not yet known to face outwards.
    pub(super) faces: Vec<Triangle>,
    /// Along each face's normal, with its area as the length.
    pub(super) areas: Vec<Vector>,
    /// Whether the file has the corners the other way round.
    pub(super) is_reversed: Vec<bool>,
    pub(super) edges: Edges,
    pub(super) body_of: Vec<usize>,
    /// The faces of each body.
    pub(super) members: Vec<Vec<usize>>,
    pub(super) index: Index,
}

impl<'a> Bodies<'a> {
    pub(super) fn new(vertices: &'a [Point], mut faces: Vec<Triangle>) -> Self {
        let edges = Edges::of(&faces);
        let (mut body_of, mut is_reversed) = (vec![usize::MAX; faces.len()], vec![false; faces.len()]);
        let mut members: Vec<Vec<usize>> = Vec::new();
        for seed in 0..faces.len() {
            if body_of[seed] != usize::MAX {
                continue;
            }
            body_of[seed] = members.len();
            let (mut body, mut done) = (vec![seed], 0);
            while let Some(&face) = body.get(done) {
                for side in 0..3 {
                    if let Some((other, its_side)) = mate(&faces, vertices, &edges, (face, side))
                        && body_of[other] == usize::MAX
                    {
                        is_reversed[other] =
                            is_reversed[face] != (faces[face].side(side) == faces[other].side(its_side));
                        body_of[other] = members.len();
                        body.push(other);
                    }
                }
                done += 1;
            }
            members.push(body);
        }
        faces
            .iter_mut()
            .zip(&is_reversed)
            .filter(|(_, is_reversed)| **is_reversed)
            .for_each(|(face, _)| face.corners.reverse());
        let edges = if is_reversed.contains(&true) { Edges::of(&faces) } else { edges };
        let points: Vec<[Point; 3]> = faces.iter().map(|face| face.points(vertices)).collect();
        let index = Index::new(points.iter().map(|points| &points[..]));
        let areas = faces.iter().map(|face| face.area(vertices)).collect();
        Self { vertices, faces, areas, is_reversed, edges, body_of, members, index }
    }

    pub(super) fn points(&self, face: usize) -> [Point; 3] {
        self.faces[face].points(self.vertices)
    }

    pub(super) fn area_m2(&self, faces: &[usize]) -> f64 {
        faces.iter().map(|&face| self.areas[face].norm()).sum()
    }

    pub(super) fn side_m(&self, face: usize, side: usize) -> f64 {
        let [a, b] = self.faces[face].side(side);
        (self.vertices[a] - self.vertices[b]).norm()
    }

    /// The faces that share an edge with this one.
    pub(super) fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> {
        (0..3).flat_map(move |side| self.edges.across(face, side)).map(|(other, _)| other)
    }

    /// The faces that a line meets within `reach_m` along a unit direction, nearest first, with their distances.
    pub(super) fn crossings(
        &self,
        from: Point,
        direction: Vector,
        reach_m: f64,
        counts: impl Fn(usize) -> bool,
    ) -> Vec<(f64, usize)> {
        let crossing = |face: usize| {
            let ([a, b, c], area) = (self.points(face), self.areas[face]);
            let distance_m = (a - from).dot(&area) / direction.dot(&area);
            let point = from + direction * distance_m;
            let is_inside =
                [(a, b), (b, c), (c, a)].iter().all(|(p, q)| (p - point).cross(&(q - point)).dot(&area) >= 0.0);
            (distance_m > 1e-5 && distance_m <= reach_m && is_inside).then_some((distance_m, face))
        };
        let near = self.index.along_segment(from, from + direction * reach_m, 0.0);
        let mut found: Vec<(f64, usize)> = near.filter(|&face| counts(face)).filter_map(crossing).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        found
    }

    /// So many points that are spread evenly over some faces, each with its face.
    pub(super) fn samples(&self, faces: &[usize], count: usize) -> Vec<(usize, Point)> {
        let step_m2 = self.area_m2(faces) / count as f64;
        let (mut samples, mut covered_m2) = (Vec::with_capacity(count), 0.0);
        for &face in faces {
            covered_m2 += self.areas[face].norm();
            while samples.len() < count && (samples.len() as f64 + 0.5) * step_m2 <= covered_m2 {
                // Irrational steps keep the points off the lines along which things are drawn.
                let [u, v] = [0.754_877_666, 0.569_840_291].map(|step| (0.41 + step * samples.len() as f64).fract());
                let ([u, v], [a, b, c]) = (if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] }, self.points(face));
                samples.push((face, a + (b - a) * u + (c - a) * v));
            }
        }
        samples
    }
}

/// A face, and one of its sides.
type Side = (usize, usize);

/// The face with which a skin goes on across an edge. Where several meet, the file's own grouping may tell, or else
/// the way that they are turned.
fn mate(faces: &[Triangle], vertices: &[Point], edges: &Edges, own @ (face, side): Side) -> Option<Side> {
    let kinship = |face: usize| [faces[face].material, faces[face].label, faces[face].piece];
    let only_kin = |depth: usize| {
        let mut kin = edges.across(face, side).filter(|&(other, _)| kinship(other)[..depth] == kinship(face)[..depth]);
        kin.next().filter(|_| kin.next().is_none())
    };
    let behind = |side: Side| next_behind(faces, vertices, edges, side);
    (1..=3).find_map(only_kin).or_else(|| behind(own).filter(|&other| behind(other) == Some(own)))
}

/// Where closed skins of one material share an edge, the first face that is met on turning about it into a face's back.
fn next_behind(faces: &[Triangle], vertices: &[Point], edges: &Edges, (face, side): Side) -> Option<Side> {
    let kin = edges.across(face, side).filter(|&(other, _)| faces[other].material == faces[face].material);
    let opposed = kin.clone().filter(|&(other, its_side)| faces[other].side(its_side) != faces[face].side(side));
    (2 * opposed.clone().count() == kin.count() + 1).then_some(())?;
    let inwards = |(face, side): Side| {
        let [from, to] = faces[face].side(side).map(|end| vertices[end]);
        faces[face].area(vertices).cross(&(to - from)).normalize()
    };
    let (along, back) = (inwards((face, side)), -faces[face].area(vertices).normalize());
    // A face that lies on this one is the last, whatever the rounding.
    let angle_rad = |other: Side| (inwards(other).dot(&back).atan2(inwards(other).dot(&along)) - 0.01).rem_euclid(TAU);
    opposed.min_by(|&a, &b| angle_rad(a).total_cmp(&angle_rad(b)))
}
