//! Faces for the tests, and the OBJ text of them.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(super) type Face = Vec<[f64; 3]>;

/// Each face has vertices of its own, as in an STL file.
pub(super) fn obj(faces: &[Face], decimals: usize) -> String {
    let face = |face: &Face| {
        let vertices: String = face.iter().map(|[x, y, z]| format!("v {x:.0$} {y:.0$} {z:.0$}\n", decimals)).collect();
        format!("{vertices}f{}\n", (1..=face.len()).rev().map(|back| format!(" -{back}")).collect::<String>())
    };
    faces.iter().map(face).collect()
}

pub(super) fn moved(faces: &[Face], motion: impl Fn([f64; 3]) -> [f64; 3]) -> Vec<Face> {
    faces.iter().map(|face| face.iter().copied().map(&motion).collect()).collect()
}

/// Over a counter-clockwise foot: the sides, and then the bottom and the top.
pub(super) fn prism(foot: &[[f64; 2]], [low, high]: [f64; 2]) -> Vec<Face> {
    let at = |corner: usize, z: f64| [foot[corner % foot.len()][0], foot[corner % foot.len()][1], z];
    let sides = (0..foot.len()).map(|k| vec![at(k, low), at(k + 1, low), at(k + 1, high), at(k, high)]);
    let lids = [(0..foot.len()).rev().map(|k| at(k, low)).collect(), (0..foot.len()).map(|k| at(k, high)).collect()];
    sides.chain(lids).collect()
}

/// South, east, north, west, bottom and top.
pub(super) fn cuboid([x, y, z]: [f64; 3], [u, v, w]: [f64; 3]) -> Vec<Face> {
    prism(&[[x, y], [u, y], [u, v], [x, v]], [z, w])
}

/// The triangles of a function over the unit square.
pub(super) fn patch(steps: [usize; 2], point: impl Fn(f64, f64) -> [f64; 3]) -> Vec<Face> {
    let at = |i: usize, j: usize| point(i as f64 / steps[0] as f64, j as f64 / steps[1] as f64);
    let pair =
        |(i, j)| [vec![at(i, j), at(i + 1, j), at(i + 1, j + 1)], vec![at(i, j), at(i + 1, j + 1), at(i, j + 1)]];
    (0..steps[0] * steps[1]).map(|k| (k / steps[1], k % steps[1])).flat_map(pair).collect()
}

/// Each parallelogram as so many rows and columns of triangles.
pub(super) fn divided(faces: &[Face], steps: usize) -> Vec<Face> {
    let point =
        |it: &Face, u: f64, v: f64| [0, 1, 2].map(|k| it[0][k] + u * (it[1][k] - it[0][k]) + v * (it[3][k] - it[0][k]));
    faces.iter().flat_map(|face| patch([steps; 2], |u, v| point(face, u, v))).collect()
}

pub(super) fn sphere(radius_m: f64, parallels: usize) -> Vec<Face> {
    let point = |u: f64, v: f64| [(TAU * u).cos() * (PI * v).sin(), (TAU * u).sin() * (PI * v).sin(), -(PI * v).cos()];
    patch([2 * parallels, parallels], |u, v| point(u, v).map(|x| x * radius_m))
}

/// Each vertex moved by so much RMS along each axis, the same in all its faces.
pub(super) fn noisy(faces: &[Face], rms_m: f64) -> Vec<Face> {
    moved(faces, |point| {
        let place =
            point.iter().fold(0_i64, |hash, x| hash.wrapping_mul(1_000_003).wrapping_add((x * 1e5).round() as i64));
        let mut random = Pcg64::seed_from_u64(place as u64);
        point.map(|x| x + rms_m * (0..3).map(|_| random.random_range(-1.0..1.0)).sum::<f64>())
    })
}
