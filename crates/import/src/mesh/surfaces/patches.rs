//! The part of a mirror that belongs to one body.

use raytrace::{Point, Vector};

use super::{
    bodies::Bodies,
    mirrors::{Mirror, measure},
};
use crate::geometry::Frame;

pub(super) struct Patch {
    pub(super) faces: Vec<usize>,
    pub(super) body: usize,
    pub(super) material: usize,
    /// Its normal is on the side of its faces' own.
    pub(super) plane: Frame,
    pub(super) area_m2: f64,
    /// The side of a square, or twice the width of a strip.
    pub(super) width_m: f64,
    pub(super) roughness_m: f64,
}

/// From the largest mirror down, and the patch of each face that is not detail.
pub(super) fn patches(bodies: &Bodies, mirrors: Vec<Mirror>) -> (Vec<Patch>, Vec<Option<usize>>) {
    let (mut patches, mut patch_of) = (Vec::new(), vec![None; bodies.faces.len()]);
    for Mirror { mut faces, plane, roughness_m } in mirrors {
        faces.sort_by_key(|&face| bodies.body_of[face]);
        for faces in faces.chunk_by(|&a, &b| bodies.body_of[a] == bodies.body_of[b]) {
            let number = Some(patches.len());
            faces.iter().for_each(|&face| patch_of[face] = number);
            let facing: Vector = faces.iter().map(|&face| bodies.areas[face]).sum();
            let origin: Point = plane.lift(&plane.flatten(&bodies.points(faces[0])[0]));
            patches.push(Patch {
                faces: faces.to_vec(),
                body: bodies.body_of[faces[0]],
                material: bodies.faces[faces[0]].material,
                plane: Frame::new(origin, plane.normal * facing.dot(&plane.normal).signum()),
                area_m2: bodies.area_m2(faces),
                width_m: measure(bodies, faces, |face| patch_of[face] == number, |_, _| false).0,
                roughness_m,
            });
        }
    }
    (patches, patch_of)
}
