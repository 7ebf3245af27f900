//! Triangles that share their vertices, and which of them meet at each edge.

use raytrace::{Point, Vector};

/// Of more faces than this on one edge, the rest are nobody's neighbours.
const MAX_FACES_ON_AN_EDGE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    pub(super) corners: [usize; 3],
    pub(super) label: usize,
    pub(super) material: usize,
    /// The same for all faces that the file itself joins by their vertices.
    pub(super) piece: usize,
}

impl Triangle {
    pub(super) fn side(&self, side: usize) -> [usize; 2] {
        [self.corners[side], self.corners[(side + 1) % 3]]
    }

    pub(super) fn points(&self, vertices: &[Point]) -> [Point; 3] {
        self.corners.map(|corner| vertices[corner])
    }

    /// Along the normal, with the area as its length.
    pub(super) fn area(&self, vertices: &[Point]) -> Vector {
        let [a, b, c] = self.points(vertices);
        (b - a).cross(&(c - a)) / 2.0
    }
}

/// The sides of all faces, gathered by edge. Side k of face f has the number 3 f + k.
pub(super) struct Edges {
    sides: Vec<u32>,
    /// For each side, where the sides of its edge begin and end.
    runs: Vec<[u32; 2]>,
}

impl Edges {
    pub(super) fn of(faces: &[Triangle]) -> Self {
        let ends = |side: usize| {
            let [a, b] = faces[side / 3].side(side % 3);
            [a.min(b), a.max(b)]
        };
        // Sorted by counting for the lower end, which leaves only the few edges of each vertex to compare.
        let mut places = vec![0; faces.iter().flat_map(|face| face.corners).max().unwrap_or(0) + 2];
        (0..3 * faces.len()).for_each(|side| places[ends(side)[0] + 1] += 1);
        (1..places.len()).for_each(|vertex| places[vertex] += places[vertex - 1]);
        let mut sorted = vec![(0, 0); 3 * faces.len()];
        for side in 0..sorted.len() {
            let [low, high] = ends(side);
            sorted[places[low]] = ((low as u64) << 32 | high as u64, side as u32);
            places[low] += 1;
        }
        sorted.chunk_by_mut(|a, b| a.0 >> 32 == b.0 >> 32).for_each(<[_]>::sort_unstable);
        let (mut runs, mut start) = (vec![[0; 2]; sorted.len()], 0);
        for edge in sorted.chunk_by(|a, b| a.0 == b.0) {
            let run = [start, start + edge.len().min(MAX_FACES_ON_AN_EDGE) as u32];
            edge.iter().for_each(|&(_, side)| runs[side as usize] = run);
            start += edge.len() as u32;
        }
        Self { sides: sorted.into_iter().map(|(_, side)| side).collect(), runs }
    }

    /// The other faces on one side of a face, each with its own side there.
    pub(super) fn across(&self, face: usize, side: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let [start, end] = self.runs[3 * face + side].map(|at| at as usize);
        let all = self.sides[start..end].iter().map(|&side| (side as usize / 3, side as usize % 3));
        all.filter(move |&(other, _)| other != face)
    }

    pub(super) fn is_free(&self, face: usize, side: usize) -> bool {
        self.across(face, side).next().is_none()
    }
}

/// Sets of numbers that can be joined. Each is known by its least member.
pub(super) struct DisjointSets(Vec<usize>);

impl DisjointSets {
    pub(super) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub(super) fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub(super) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
