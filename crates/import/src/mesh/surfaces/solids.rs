//! Finds which faces bound solids, and on which side.
//!
//! A line that leaves a face into a solid crosses that solid's skin an odd number of times. Many such lines vote, so
//! neither the way that faces are turned nor a missing one matters. Bodies vote on their own first, which lets them
//! overlap. What is left is then paired across bodies, as are the inner and the outer skin of a house.

use raytrace::{Point, Vector};

use super::{
    bodies::Bodies,
    options::{Resolution, Substance},
    patches::Patch,
};
use crate::geometry::bounds;

const BODY_SAMPLES: usize = 48;
const PATCH_SAMPLES: usize = 15;
/// Faces of different bodies are one wall only if they are wider than this.
const LOOSE_WALL_M: f64 = 0.5;
/// They lie in one plane if they are closer than this.
const COPLANAR_M: f64 = 2e-3;
/// The cosine of the largest angle between the faces of one wall, about 10 degrees.
pub(super) const OPPOSITE: f64 = 0.985;
/// A solid is taken to be no deeper than this, which hardly any wave gets through.
const DEEPEST_M: f64 = 2.0;

/// On which side of a face a solid lies, and how deep it is there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filling {
    /// 1 if the face's normal points out of the solid, and -1 if into it.
    pub(super) outwards: f64,
    pub(super) depth_m: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Each face is a whole wall, unless it pairs with one of another body.
    Sheets,
    /// The same for a closed body that is too thick to be solid: a room, or a cupboard of this depth.
    Hollow(f64),
    Solid(Filling),
    /// A thin flat solid, with a point of its middle plane and the normal of its largest face.
    Plate {
        middle: Point,
        normal: Vector,
        thickness_m: f64,
    },
}

pub(super) struct Solids<'a> {
    pub(super) bodies: &'a Bodies<'a>,
    pub(super) patches: &'a [Patch],
    pub(super) patch_of: &'a [Option<usize>],
    pub(super) substances: &'a [Option<Substance>],
    /// Of each body.
    pub(super) kinds: Vec<Kind>,
    /// Of each patch that bounds a solid.
    pub(super) fillings: Vec<Option<Filling>>,
}

impl<'a> Solids<'a> {
    pub(super) fn find(
        bodies: &'a Bodies<'a>,
        (patches, patch_of): (&'a [Patch], &'a [Option<usize>]),
        substances: &'a [Option<Substance>],
        resolution: Resolution,
    ) -> Self {
        let mut solids = Self { bodies, patches, patch_of, substances, kinds: Vec::new(), fillings: Vec::new() };
        solids.kinds = (0..bodies.members.len()).map(|body| solids.kind_of(body, resolution)).collect();
        let own = |patch: &Patch| match solids.kinds[patch.body] {
            Kind::Solid(filling) => solids.behind(patch, filling),
            _ => None,
        };
        solids.fillings = patches.iter().map(own).collect();
        solids.pair_across_bodies();
        solids
    }

    pub(super) fn substance(&self, face: usize) -> Substance {
        let face = &self.bodies.faces[face];
        self.substances[face.label].unwrap_or(Substance::new(face.material, false, 0.0))
    }

    fn normal(&self, face: usize) -> Vector {
        self.patch_of[face]
            .map_or_else(|| self.bodies.areas[face].normalize(), |patch| self.patches[patch].plane.normal)
    }

    fn kind_of(&self, body: usize, resolution: Resolution) -> Kind {
        let (bodies, faces) = (self.bodies, &self.bodies.members[body]);
        let Substance { is_opaque, max_thickness_m, .. } = self.substance(faces[0]);
        if max_thickness_m == 0.0
            || faces.len() < 4
            || faces.iter().all(|&face| self.patch_of[face].is_some_and(|patch| Some(patch) == self.patch_of[faces[0]]))
        {
            return Kind::Sheets;
        }
        let points =
            || faces.iter().flat_map(|&face| &bodies.faces[face].corners).map(|&corner| &bodies.vertices[corner]);
        let (low, high) = bounds(points());
        let lines = |(face, point): (usize, Point)| {
            [-1.0, 1.0].map(|sense| {
                bodies.crossings(point, self.normal(face) * sense, (high - low).norm(), |other| {
                    bodies.body_of[other] == body
                })
            })
        };
        let votes: Vec<Filling> = bodies.samples(faces, BODY_SAMPLES).into_iter().map(lines).filter_map(vote).collect();
        let Some(filling) = majority(&votes, max_thickness_m, BODY_SAMPLES) else {
            return majority(&votes, f64::INFINITY, 2 * (BODY_SAMPLES - 4))
                .map_or(Kind::Sheets, |filling| Kind::Hollow(filling.depth_m));
        };
        let largest = faces.iter().filter_map(|&face| self.patch_of[face]).map(|patch| &self.patches[patch]);
        if let Some(Patch { plane, width_m, .. }) = largest.max_by(|a, b| a.area_m2.total_cmp(&b.area_m2)) {
            let heights = points().map(|point| plane.height(point));
            let (lowest_m, highest_m) =
                heights.fold((0.0, 0.0), |(low, high): (f64, f64), at| (low.min(at), high.max(at)));
            if resolution.is_plate(highest_m - lowest_m, *width_m, is_opaque) {
                let middle = plane.lift(&[0.0; 2].into()) - plane.normal * (filling.outwards * filling.depth_m / 2.0);
                return Kind::Plate { middle, normal: plane.normal, thickness_m: filling.depth_m };
            }
        }
        // Nothing gets into metal, so its faces may as well be sheets.
        if is_opaque { Kind::Sheets } else { Kind::Solid(filling) }
    }

    /// What is behind one patch of a solid. A wide one with nothing behind it, as a floor between open walls, is a sheet.
    fn behind(&self, patch: &Patch, of_body: Filling) -> Option<Filling> {
        let (bodies, inwards) = (self.bodies, patch.plane.normal * -of_body.outwards);
        let depth_m = |(_, point): (usize, Point)| {
            let is_far_side =
                |face| bodies.body_of[face] == patch.body && self.patch_of[face] != self.patch_of[patch.faces[0]];
            bodies.crossings(point, inwards, DEEPEST_M, is_far_side).first().map_or(DEEPEST_M, |&(depth_m, _)| depth_m)
        };
        let depth_m = median(bodies.samples(&patch.faces, PATCH_SAMPLES).into_iter().map(depth_m).collect())?;
        let is_narrow = patch.width_m <= 2.0 * self.substance(patch.faces[0]).max_thickness_m;
        (depth_m < DEEPEST_M || is_narrow).then_some(Filling { depth_m, ..of_body })
    }

    fn pair_across_bodies(&mut self) {
        let is_loose = |patch: &Patch| {
            let substance = self.substance(patch.faces[0]);
            matches!(self.kinds[patch.body], Kind::Sheets | Kind::Hollow(_))
                && !substance.is_opaque
                && substance.max_thickness_m > 0.0
        };
        let mut is_candidate: Vec<bool> =
            self.patches.iter().map(|patch| is_loose(patch) && patch.width_m > LOOSE_WALL_M).collect();
        let mut paired = Vec::new();
        // The second round drops the faces whose partners were dropped in the first.
        for _ in 0..2 {
            let pair = |(patch, &is_one): (&Patch, &bool)| is_one.then(|| self.paired(patch, &is_candidate)).flatten();
            paired = self.patches.iter().zip(&is_candidate).map(pair).collect();
            is_candidate = paired.iter().map(Option::is_some).collect();
        }
        // Reveals, and the narrow faces between them, go with the wide faces of their body.
        let mut of_body = vec![None; self.kinds.len()];
        self.patches
            .iter()
            .zip(&paired)
            .rev()
            .for_each(|(patch, filling)| of_body[patch.body] = filling.or(of_body[patch.body]));
        let is_reveal = |patch: &Patch| patch.width_m <= 2.0 * LOOSE_WALL_M;
        for (number, patch) in self.patches.iter().enumerate() {
            let found = paired[number].or(of_body[patch.body].filter(|_| is_reveal(patch)));
            self.fillings[number] = self.fillings[number].or(found);
        }
        for (kind, filling) in self.kinds.iter_mut().zip(of_body) {
            *kind = if filling.is_some() { Kind::Sheets } else { *kind };
        }
    }

    fn paired(&self, patch: &Patch, is_candidate: &[bool]) -> Option<Filling> {
        let (normal, limit_m) = (patch.plane.normal, self.substance(patch.faces[0]).max_apart_m);
        let is_partner = |face: usize| {
            let other = self.patch_of[face]
                .filter(|&other| is_candidate[other] && Some(other) != self.patch_of[patch.faces[0]]);
            other.map(|other| &self.patches[other]).is_some_and(|other| {
                other.material == patch.material && other.plane.normal.dot(&normal).abs() > OPPOSITE
            })
        };
        // A row of faces ends at the first gap that is wider than a wall.
        let row = |point: Point, sense: f64| {
            let mut row = self.bodies.crossings(point, normal * sense, 8.0 * limit_m, is_partner);
            let mut last_m = 0.0;
            row.retain(|&(at_m, _)| {
                let follows = (COPLANAR_M..=limit_m + COPLANAR_M).contains(&(at_m - last_m));
                last_m = if follows { at_m } else { last_m };
                follows
            });
            row
        };
        let mut votes = Vec::new();
        for (tried, (_, point)) in self.bodies.samples(&patch.faces, PATCH_SAMPLES).into_iter().enumerate() {
            (2 * (tried - votes.len()) <= PATCH_SAMPLES).then_some(())?;
            votes.extend(vote([-1.0, 1.0].map(|sense| row(point, sense))));
        }
        majority(&votes, limit_m, PATCH_SAMPLES)
    }
}

/// From what a line crosses behind a face and before it.
fn vote([behind, before]: [Vec<(f64, usize)>; 2]) -> Option<Filling> {
    match (behind.len() % 2, before.len() % 2) {
        (1, 0) => Some(Filling { outwards: 1.0, depth_m: behind[0].0 }),
        (0, 1) => Some(Filling { outwards: -1.0, depth_m: before[0].0 }),
        _ => None,
    }
}

/// The side on which at least half of so many voters find a solid of up to this depth, with the median depth.
fn majority(votes: &[Filling], limit_m: f64, voters: usize) -> Option<Filling> {
    [1.0, -1.0].into_iter().find_map(|outwards| {
        let agreeing = votes.iter().filter(|vote| vote.outwards == outwards && vote.depth_m <= limit_m + COPLANAR_M);
        let depths_m: Vec<f64> = agreeing.map(|vote| vote.depth_m).collect();
        Some(Filling { outwards, depth_m: (2 * depths_m.len() >= voters).then(|| median(depths_m))?? })
    })
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len().checked_sub(1)? / 2).copied()
}
