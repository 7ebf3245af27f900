//! From the faces of a file to the surfaces that a wave meets.
//!
//! Faces are [`repair`]ed and joined into [`bodies`]. What is flat becomes [`mirrors`], onto which the vertices
//! [`snap`], and the rest is [`detail`]. Faces that bound [`solids`] get their side and their [`thickness`].

mod bodies;
mod detail;
mod fit;
mod junctions;
mod mirrors;
mod model;
mod options;
mod outliers;
mod outline;
mod patches;
mod repair;
mod snap;
mod solids;
mod thickness;
mod triangles;

pub use model::{Account, Model};
pub use options::{Resolution, Substance};
use raytrace::{Point, Surface, Vector};

use self::{
    bodies::Bodies,
    junctions::{Exposure, exposure},
    outline::Outline,
    solids::{Filling, Kind, OPPOSITE, Solids},
    triangles::Triangle,
};
use super::faces::Mesh;
use crate::geometry::Work;

/// A face that lies against another solid is set back by this much, or the tracer would see only one of the two.
const SET_BACK_M: f64 = 1e-4;
/// A hollow body that is deeper is plainly a room, and not worth a mention.
const ROOM_M: f64 = 1.5;

/// The surfaces of a mesh in metres. `substances` has an entry for each label, and `None` leaves its faces out.
pub fn surfaces(mesh: &Mesh, substances: &[Option<Substance>], resolution: Resolution) -> Model {
    let faces = repair::triangles(mesh, substances, resolution.crack_m());
    let attempt = |faces, may_fuse| model(&Bodies::new(&mesh.vertices, faces), substances, resolution, may_fuse);
    attempt(faces, true).or_else(|fused| attempt(fused, false)).unwrap_or_default()
}

/// Where solids of one material have faces in common and `may_fuse` is set, gives the faces without those instead.
fn model(
    bodies: &Bodies,
    substances: &[Option<Substance>],
    resolution: Resolution,
    may_fuse: bool,
) -> Result<Model, Vec<Triangle>> {
    let mut mirrors = mirrors::mirrors(bodies, resolution);
    let mirror_of = outliers::absorb(bodies, &mut mirrors, resolution);
    let snapped = snap::snap(bodies, &mut mirrors, &mirror_of, resolution);
    let (patches, patch_of) = patches::patches(bodies, mirrors);
    let solids = Solids::find(bodies, (&patches, &patch_of), substances, resolution);
    if let Some(faces) = may_fuse.then(|| junctions::fused(&solids)).flatten() {
        return Err(faces);
    }
    let outlines: Vec<Outline> = patches.iter().map(|patch| Outline::of(patch, bodies, &snapped, resolution)).collect();

    let has_solids = solids.kinds.iter().any(|kind| matches!(kind, Kind::Solid(_)));
    let mut assembly = Assembly {
        solids: &solids,
        outlines: &outlines,
        vertices: &snapped.vertices,
        work: Work::default(),
        model: Model::default(),
    };
    for number in 0..patches.len() {
        assembly.add_patch(number, if has_solids { exposure(&solids, number) } else { Exposure::Open });
    }
    assembly.add_detail(resolution.detail_m.min(resolution.wavelength_m));
    for kind in &solids.kinds {
        match *kind {
            Kind::Plate { .. } => assembly.model.account.plates += 1,
            Kind::Hollow(depth_m) if depth_m < ROOM_M => assembly.model.account.hollow_m.push(depth_m),
            _ => {}
        }
    }
    Ok(assembly.model)
}

struct Assembly<'a> {
    solids: &'a Solids<'a>,
    outlines: &'a [Outline],
    /// Snapped onto their mirrors.
    vertices: &'a [Point],
    work: Work,
    model: Model,
}

impl Assembly<'_> {
    fn add_patch(&mut self, number: usize, exposure: Exposure) {
        let (solids, bodies) = (self.solids, self.solids.bodies);
        let (patch, filling) = (&solids.patches[number], solids.fillings[number]);
        let (first, mut pattern) = (patch.faces[0], Surface::new("", patch.material, Vec::new()));
        let mut shift = Vector::zeros();
        match solids.kinds[patch.body] {
            _ if exposure == Exposure::Buried => return,
            Kind::Plate { normal, .. } if patch.plane.normal.dot(&normal) < OPPOSITE => return,
            Kind::Plate { middle, thickness_m, .. } => {
                shift = patch.plane.normal * patch.plane.height(&middle);
                (pattern.centred, pattern.thickness_m) = (true, Some(rounded(thickness_m)));
            }
            _ => pattern.is_solid = filling.is_some(),
        }
        if let (Exposure::Lined, Some(Filling { outwards, .. })) = (exposure, filling) {
            shift = patch.plane.normal * (-outwards * SET_BACK_M);
        }
        let zones =
            filling.and_then(|filling| thickness::zones(solids, self.outlines, number, filling, &mut self.work));
        let zones = zones.unwrap_or_else(|| {
            let own_faces = || {
                patch
                    .faces
                    .iter()
                    .map(|&face| patch.plane.flatten_ring(&bodies.faces[face].points(self.vertices)))
                    .collect()
            };
            let polygons = self.outlines[number].polygons(&mut self.work).unwrap_or_else(own_faces);
            vec![(filling.map_or(0.0, |filling| filling.depth_m), polygons)]
        });
        let is_reversed = filling.map_or(bodies.is_reversed[first], |filling| filling.outwards < 0.0);
        let (label, limit_m) = (bodies.faces[first].label, solids.substance(first).max_thickness_m);
        let is_doubled = matches!(solids.kinds[patch.body], Kind::Sheets)
            && filling.is_some_and(|filling| filling.depth_m < solids.substance(first).min_apart_m);
        let filling = filling.filter(|_| !is_doubled);
        for (depth_m, polygons) in zones {
            if filling.is_some() {
                // The depth behind the end of a wall is the wall's length, which need not be exact.
                pattern.thickness_m =
                    Some(if depth_m > limit_m + 2e-3 { (depth_m * 4.0).ceil() / 4.0 } else { rounded(depth_m) });
            }
            for polygon in polygons {
                let ring = polygon.iter().map(|corner| patch.plane.lift(corner) + shift).collect();
                self.add(Surface::clone(&pattern), ring, is_reversed, label);
            }
        }
        for fillet in self.outlines[number].fillets.iter().filter(|_| !pattern.centred) {
            let mut surface = pattern.clone();
            surface.is_detail = true;
            self.add(surface, fillet.to_vec(), is_reversed, label);
        }

        let account = &mut self.model.account;
        account.mirrors += 1;
        account.flattened_m = account.flattened_m.max(patch.roughness_m);
        if let Some(Filling { depth_m, .. }) = filling.filter(|filling| filling.depth_m <= limit_m.min(patch.width_m)) {
            let [least_m, most_m] = account.walls_m.unwrap_or([depth_m; 2]);
            account.walls_m = Some([least_m.min(depth_m), most_m.max(depth_m)]);
        }
    }

    fn add_detail(&mut self, detail_m: f64) {
        let (solids, bodies) = (self.solids, self.solids.bodies);
        let (mut faces, mut pinned) = (Vec::new(), vec![false; self.vertices.len()]);
        for (number, face) in bodies.faces.iter().enumerate() {
            let piece = bodies.body_of[number];
            match (solids.patch_of[number], solids.kinds[piece]) {
                (Some(_), _) => face.corners.iter().for_each(|&corner| pinned[corner] = true),
                (None, Kind::Plate { .. }) => {}
                (None, _) => faces.push(Triangle { piece, ..*face }),
            }
        }
        self.model.account.detail = faces.len();
        detail::thin_out(&mut faces, self.vertices, &pinned, detail_m);
        for (face, normals) in faces.iter().zip(detail::smooth_normals(&faces, self.vertices)) {
            let mut surface = Surface::new("", face.material, Vec::new());
            let mut is_reversed = false;
            if let Kind::Solid(Filling { outwards, depth_m }) = solids.kinds[face.piece] {
                // In steps of a tenth, so that many small things share their coefficients.
                (surface.is_solid, surface.thickness_m) = (true, Some(rounded(1.1_f64.powf(depth_m.log(1.1).round()))));
                is_reversed = outwards < 0.0;
            }
            (surface.is_detail, surface.normals) = (true, Some(Box::new(normals)));
            self.add(surface, face.points(self.vertices).to_vec(), is_reversed, face.label);
        }
    }

    fn add(&mut self, mut surface: Surface, ring: Vec<Point>, is_reversed: bool, label: usize) {
        surface.vertices = ring;
        if is_reversed {
            surface.turn_over();
        }
        if surface.validate().is_ok() {
            self.model.surfaces.push((surface, label));
        }
    }
}

/// To a millimetre, or to a tenth of one for a pane or a sheet.
fn rounded(thickness_m: f64) -> f64 {
    let per_m = if thickness_m < 0.02 { 1e4 } else { 1e3 };
    (thickness_m * per_m).round().max(1.0) / per_m
}
