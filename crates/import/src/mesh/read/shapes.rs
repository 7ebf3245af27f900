//! The simple shapes of a Mitsuba scene, at unit size and with their fronts outwards.

use std::f64::consts::{PI, TAU};

use crate::{fault::Fault, mesh::faces::Mesh};

/// The sides of a circle. Their creases are soft enough to be taken as a curve.
const ROUND: usize = 32;

/// `None` if there is no shape of this name.
pub(super) fn unit(name: &str) -> Option<Result<Mesh, Fault>> {
    let circle = |step: usize, radius: f64, z: f64| {
        let (sin, cos) = (TAU * step as f64 / ROUND as f64).sin_cos();
        [radius * cos, radius * sin, z]
    };
    let band = |low: (f64, f64), high: (f64, f64)| {
        (0..ROUND).map(move |k| {
            [(k, low), (k + 1, low), (k + 1, high), (k, high)].map(|(k, (radius, z))| circle(k, radius, z)).to_vec()
        })
    };
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let polygons: Vec<Vec<[f64; 3]>> = match name {
        "rectangle" => vec![square.map(|[x, y]| [x, y, 0.0]).to_vec()],
        "disk" => vec![(0..ROUND).map(|step| circle(step, 1.0, 0.0)).collect()],
        "cube" => {
            let face = |axis: usize, sign: f64| {
                square.map(|[x, y]| std::array::from_fn(|at| [sign * x, y, sign][(at + axis) % 3])).to_vec()
            };
            (0..3).flat_map(|axis| [face(axis, 1.0), face(axis, -1.0)]).collect()
        }
        "cylinder" => band((1.0, 0.0), (1.0, 1.0)).collect(),
        "sphere" => {
            let parallel = |row: usize| (TAU * row as f64 / ROUND as f64 - PI / 2.0).sin_cos();
            let rows = (0..ROUND / 2).map(|row| [row, row + 1].map(parallel).map(|(sin, cos)| (cos, sin)));
            rows.flat_map(|[low, high]| band(low, high)).collect()
        }
        _ => return None,
    };
    Some(joined(&polygons))
}

/// The polygons with shared vertices, which tells them from those of a shape that they touch.
fn joined(polygons: &[Vec<[f64; 3]>]) -> Result<Mesh, Fault> {
    let (mut mesh, mut numbers) = (Mesh::default(), std::collections::HashMap::new());
    for polygon in polygons {
        let mut corners = Vec::new();
        for &corner in polygon {
            let place = crate::geometry::cell(corner.into(), 1e-9);
            let number = numbers.get(&place).map_or_else(|| mesh.add_vertex(corner), |&number| Ok(number))?;
            corners.push(*numbers.entry(place).or_insert(number));
        }
        corners.dedup();
        mesh.add_face(corners, 0)?;
    }
    Ok(mesh)
}
