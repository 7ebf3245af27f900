//! Finds the faces that a wave sees as mirrors. All others are detail.
//!
//! Faces that lie in one plane as drawn make a *facet*. Facets then grow together for as long as they stay flat to a
//! small part of a wavelength. What results is a mirror, unless it is small or part of something curved.

use raytrace::Vector;

use super::{bodies::Bodies, fit, options::Resolution};
use crate::geometry::{Frame, bounds};

/// How far a corner may be from its facet's plane. It allows for coordinates with four decimals.
const FACET_M: f64 = 2.5e-4;
/// The cosine of the largest angle within a facet, about 2.5 degrees.
const PARALLEL: f64 = 0.999;
/// The cosine of the sharpest crease that a curved thing is drawn with: 46 degrees, so that an octagon is round.
pub(super) const SOFT: f64 = 0.695;
/// Faces with soft creases along this share of their outline are part of a curve, unless they are wider than this.
const CURVED_SHARE: f64 = 0.3;
const CURVED_WIDTH_M: f64 = 1.5;
/// It takes so many faces to tell noise from curvature.
const MANY_FACES: usize = 32;
/// These bound the work: how often a facet joins something that proves not to be flat, and how often a mirror tries
/// its neighbours again.
const MAX_FAILURES: u8 = 3;
const MAX_ROUNDS: usize = 6;
/// While a mirror grows, so many of its faces give its plane.
const FITTED_FACES: usize = 200;

pub(super) struct Mirror {
    pub(super) faces: Vec<usize>,
    pub(super) plane: Frame,
    /// The RMS distance of its faces from the plane.
    pub(super) roughness_m: f64,
}

struct Facet {
    faces: Vec<usize>,
    body: usize,
    area: Vector,
    diameter_m: f64,
    width_m: f64,
}

struct Facets<'a> {
    bodies: &'a Bodies<'a>,
    resolution: Resolution,
    /// From the largest down.
    list: Vec<Facet>,
    of_face: Vec<usize>,
}

/// From the largest down.
pub(super) fn mirrors(bodies: &Bodies, resolution: Resolution) -> Vec<Mirror> {
    let facets = Facets::new(bodies, resolution);
    let count = facets.list.len();
    let (mut is_taken, mut failures, mut marks) = (vec![false; count], vec![0; count], vec![usize::MAX; count]);
    let mut mirrors = Vec::new();
    for seed in 0..count {
        if is_taken[seed] || failures[seed] > 0 {
            continue;
        }
        let members = facets.grow(seed, &mut marks, |facet| !is_taken[facet] && failures[facet] < MAX_FAILURES);
        match (members.len() > 1).then(|| facets.as_one_mirror(&members)).flatten() {
            Some(mirror) => {
                members.iter().for_each(|&facet| is_taken[facet] = true);
                mirrors.push(mirror);
            }
            None => members.iter().for_each(|&facet| failures[facet] += 1),
        }
    }
    mirrors.extend((0..count).filter(|&facet| !is_taken[facet]).filter_map(|facet| facets.by_itself(facet)));
    mirrors.sort_by_cached_key(|mirror| std::cmp::Reverse((bodies.area_m2(&mirror.faces) as f32).to_bits()));
    mirrors
}

/// Four times the area over the perimeter: the side of a square, or twice the width of a strip. Also the share of
/// the perimeter across which `is_soft` holds for a face and its neighbour.
pub(super) fn measure(
    bodies: &Bodies,
    faces: &[usize],
    has: impl Fn(usize) -> bool,
    is_soft: impl Fn(usize, usize) -> bool,
) -> (f64, f64) {
    let (mut perimeter_m, mut soft_m) = (f64::MIN_POSITIVE, 0.0);
    for (face, side) in faces.iter().flat_map(|&face| [0, 1, 2].map(|side| (face, side))) {
        let mut across = bodies.edges.across(face, side).map(|(other, _)| other);
        if !across.clone().any(&has) {
            perimeter_m += bodies.side_m(face, side);
            if across.any(|other| bodies.body_of[other] == bodies.body_of[face] && is_soft(face, other)) {
                soft_m += bodies.side_m(face, side);
            }
        }
    }
    (4.0 * bodies.area_m2(faces) / perimeter_m, soft_m / perimeter_m)
}

fn cosine(a: &Vector, b: &Vector) -> f64 {
    a.dot(b) / (a.norm_squared() * b.norm_squared()).sqrt()
}

impl<'a> Facets<'a> {
    fn new(bodies: &'a Bodies<'a>, resolution: Resolution) -> Self {
        let flat_m = FACET_M.min(resolution.stray_m());
        let mut order: Vec<usize> = (0..bodies.faces.len()).collect();
        order.sort_by_cached_key(|&face| std::cmp::Reverse((bodies.areas[face].norm() as f32).to_bits()));
        let (mut is_taken, mut list) = (vec![usize::MAX; order.len()], Vec::new());
        for seed in order {
            if is_taken[seed] != usize::MAX {
                continue;
            }
            let (origin, normal, body) = (bodies.points(seed)[0], bodies.areas[seed].normalize(), bodies.body_of[seed]);
            let belongs = |face: usize| {
                // A sliver's normal is all rounding.
                let is_sliver = || {
                    2.0 * bodies.areas[face].norm()
                        <= flat_m * (0..3).map(|side| bodies.side_m(face, side)).fold(0.0, f64::max)
                };
                bodies.body_of[face] == body
                    && bodies.points(face).iter().all(|point| normal.dot(&(point - origin)).abs() <= flat_m)
                    && (cosine(&bodies.areas[face], &normal) > PARALLEL || is_sliver())
            };
            is_taken[seed] = seed;
            let (mut faces, mut done) = (vec![seed], 0);
            while let Some(&face) = faces.get(done) {
                for other in bodies.neighbours(face) {
                    if is_taken[other] == usize::MAX && belongs(other) {
                        is_taken[other] = seed;
                        faces.push(other);
                    }
                }
                done += 1;
            }
            let (low, high) = bounds(
                faces.iter().flat_map(|&face| &bodies.faces[face].corners).map(|&corner| &bodies.vertices[corner]),
            );
            let (width_m, _) = measure(bodies, &faces, |face| is_taken[face] == seed, |_, _| false);
            let area = normal * bodies.area_m2(&faces);
            list.push(Facet { faces, body, area, diameter_m: (high - low).norm(), width_m });
        }
        list.sort_by_cached_key(|facet| std::cmp::Reverse((facet.area.norm() as f32).to_bits()));
        let mut of_face = is_taken;
        for (number, facet) in list.iter().enumerate() {
            facet.faces.iter().for_each(|&face| of_face[face] = number);
        }
        Self { bodies, resolution, list, of_face }
    }

    /// A facet's area vector on the side that `towards`, a normal of `body`, is on. Other bodies may be turned either way.
    fn facing(&self, facet: usize, body: usize, towards: &Vector) -> Vector {
        let Facet { area, body: own, .. } = self.list[facet];
        if own != body && area.dot(towards) < 0.0 { -area } else { area }
    }

    /// The facets round a seed that stay near one plane. `marks` tells which seed last met each facet.
    fn grow(&self, seed: usize, marks: &mut [usize], is_free: impl Fn(usize) -> bool) -> Vec<usize> {
        let (bodies, stray_m, body) = (self.bodies, self.resolution.stray_m(), self.list[seed].body);
        let mut plane = Frame::new(bodies.points(self.list[seed].faces[0])[0], self.list[seed].area.normalize());
        let (mut members, mut faces, mut area, mut fitted) = (Vec::new(), Vec::new(), Vector::zeros(), 1);
        let mut waiting = std::collections::VecDeque::from([seed]);
        let refitted = |faces: &[usize], area: &Vector, plane: &Frame| {
            // The seed is the largest facet. Unless it outweighs the rest, any faces will do.
            let is_even = self.list[seed].area.norm() < area.norm() / 10.0;
            let step = if is_even { 1 + faces.len() / FITTED_FACES } else { 1 };
            let sample: Vec<usize> = faces.iter().step_by(step).copied().collect();
            fit::plane(bodies, &sample, area.try_normalize(0.0).unwrap_or(plane.normal))
        };
        marks[seed] = seed;
        for _ in 0..MAX_ROUNDS {
            let (before, mut refused) = (members.len(), Vec::new());
            while let Some(number) = waiting.pop_front() {
                let (facet, facing) = (&self.list[number], self.facing(number, body, &plane.normal));
                // A facet no larger than the noise may point anywhere. A larger one that turns away is a rim or a step.
                let follows = cosine(&facing, &plane.normal) > SOFT || facet.diameter_m <= 2.0 * stray_m;
                let is_near =
                    |&face: &usize| bodies.points(face).iter().all(|point| plane.height(point).abs() <= stray_m);
                if number != seed && !(follows && facet.faces.iter().all(is_near)) {
                    refused.push(number);
                    continue;
                }
                members.push(number);
                faces.extend_from_slice(&facet.faces);
                area += facing;
                for other in facet.faces.iter().flat_map(|&face| bodies.neighbours(face)).map(|face| self.of_face[face])
                {
                    if is_free(other) && std::mem::replace(&mut marks[other], seed) != seed {
                        waiting.push_back(other);
                    }
                }
                if members.len() >= 2 * fitted {
                    (plane, fitted) = (refitted(&faces, &area, &plane), members.len());
                }
            }
            if members.len() == before.max(1) || refused.is_empty() {
                break;
            }
            plane = refitted(&faces, &area, &plane);
            waiting.extend(refused);
        }
        members
    }

    /// The first member is the seed.
    fn as_one_mirror(&self, members: &[usize]) -> Option<Mirror> {
        let (bodies, seed) = (self.bodies, &self.list[members[0]]);
        let area: Vector = members.iter().map(|&facet| self.facing(facet, seed.body, &seed.area)).sum();
        let normal = area.try_normalize(self.resolution.detail_m.powi(2))?;
        let projected_m2: f64 = members.iter().map(|&facet| self.list[facet].area.dot(&normal).abs()).sum();
        // Both sides of something thin lie near one plane too.
        if area.norm() < projected_m2 / 2.0 {
            return None;
        }
        let faces: Vec<usize> = members.iter().flat_map(|&facet| &self.list[facet].faces).copied().collect();
        // A rounded rim should not tilt the face that it surrounds.
        let plane = if seed.area.norm() > 0.8 * projected_m2 {
            self.plane_of(seed)
        } else {
            fit::plane(bodies, &faces, normal)
        };
        let roughness_m = fit::roughness_m(bodies, &faces, &plane);
        if roughness_m > self.resolution.flatness_m {
            return None;
        }
        let mut sorted = members.to_vec();
        sorted.sort_unstable();
        let has = |face: usize| sorted.binary_search(&self.of_face[face]).is_ok();
        let (width_m, soft_share) =
            measure(bodies, &faces, has, |a, b| cosine(&bodies.areas[a], &bodies.areas[b]) > SOFT);
        let bulge_m = (faces.len() >= MANY_FACES).then(|| fit::bulge_m(bodies, &faces, &plane));
        let is_noise = bulge_m.is_some_and(|bulge_m| bulge_m < 0.7 * roughness_m);
        let is_curved = self.is_curved(width_m, soft_share) || bulge_m > Some(self.resolution.flatness_m / 2.0);
        (width_m >= self.resolution.detail_m / 2.0 && (is_noise || !is_curved)).then_some(Mirror {
            faces,
            plane,
            roughness_m,
        })
    }

    fn by_itself(&self, number: usize) -> Option<Mirror> {
        let (facet, detail_m) = (&self.list[number], self.resolution.detail_m);
        if facet.area.norm() < detail_m * detail_m || facet.width_m < detail_m / 2.0 {
            return None;
        }
        // A flat face between much narrower or wider ones has a bevel, or is one.
        let is_soft = |_, other: usize| {
            let other = &self.list[self.of_face[other]];
            cosine(&facet.area, &other.area) > SOFT && (0.25..4.0).contains(&(other.width_m / facet.width_m))
        };
        let (width_m, soft_share) = measure(self.bodies, &facet.faces, |face| self.of_face[face] == number, is_soft);
        (!self.is_curved(width_m, soft_share)).then(|| {
            let plane = self.plane_of(facet);
            Mirror {
                faces: facet.faces.clone(),
                plane,
                roughness_m: fit::roughness_m(self.bodies, &facet.faces, &plane),
            }
        })
    }

    fn plane_of(&self, facet: &Facet) -> Frame {
        fit::plane(self.bodies, &facet.faces, facet.area.normalize())
    }

    fn is_curved(&self, width_m: f64, soft_share: f64) -> bool {
        self.resolution.detail_m > 0.0 && soft_share > CURVED_SHARE && width_m < CURVED_WIDTH_M
    }
}
