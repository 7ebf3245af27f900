//! How a diffracted wave spreads, and how wide its transition regions are.

use super::route::RouteGeometry;
use crate::sheets::Edge;

pub(crate) struct Wavefront {
    pub(crate) spreading: f64,
    /// For each edge, the distance parameter at which the path jumps, on that edge's shadow
    /// boundaries, by just the path that does not bend there.
    pub(crate) distances_m: [f64; 2],
    /// The edge at which the path is nearer to a boundary.
    pub(crate) grazed: usize,
}

impl Wavefront {
    /// For the pieces of a path between its edges, and the angles at which it comes to and leaves each.
    pub(crate) fn along(pieces: &[RouteGeometry], edges: &[&Edge], angles: &[[f64; 2]]) -> Self {
        let (a, b) = (pieces[0].length_m, pieces[1].length_m);
        let Some(c) = pieces.get(2).map(|piece| piece.length_m) else {
            return Self { spreading: 1.0 / (a * b * (a + b)).sqrt(), distances_m: [a * b / (a + b); 2], grazed: 0 };
        };
        // By stationary phase along both edges; `twist` is the cosine between them as seen along the ray.
        let across = [0, 1].map(|i| edges[i].direction.cross(&pieces[1].departure));
        let twist = across[0].normalize().dot(&across[1].normalize());
        let width = a * c * ((a + b) * (b + c) - twist * twist * a * c);

        // An edge on a boundary needs its `paired` distance, and the other edge the one that it has `alone`.
        let alone = [a * (b + c), (a + b) * c].map(|product| product / (a + b + c));
        let paired = [alone[1], alone[0]].map(|other| width / (other * (a + b + c).powi(2)));
        let clearance =
            [0, 1].map(|i| paired[i] * across[i].norm_squared() * off_boundary(edges[i], angles[i]) + 1e-30);
        let blended = |i: usize| paired[i] * (alone[i] / paired[i]).powf(clearance[i] / (clearance[0] + clearance[1]));
        Self {
            spreading: 1.0 / width.sqrt(),
            distances_m: [0, 1].map(blended),
            grazed: usize::from(clearance[1] < clearance[0]),
        }
    }
}

/// The squared sine of half the angle to the nearest shadow or reflection boundary.
fn off_boundary(edge: &Edge, [from, to]: [f64; 2]) -> f64 {
    let angles = [from - to, from + to, from + to - 2.0 * edge.opening_rad];
    angles.map(|angle| (angle / 2.0).cos().powi(2)).into_iter().fold(1.0, f64::min)
}
