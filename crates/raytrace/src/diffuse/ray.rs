//! One ray: where it lands, and the rays that leave from there.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::{
    lobe,
    optics::{Event, Incidence, Step, TailOptics},
    random::Random,
    stokes::{Rotation, Stokes},
};
use crate::{
    Lobe, Point, Scene, Surface, Vector,
    geometry::{perpendicular_to, reflect},
    sheets::{self, JUNCTION_M, are_one_wall, depth_in_wall_m},
};

/// A ray passes no more faces for free. At an edge, rounding could have it meet two of them in turn for ever.
const MAX_FREE_FACES: u16 = 16;
/// How far into a solid to look for its other faces.
const LOOK_AHEAD_M: f64 = 2.0 * JUNCTION_M;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub(super) origin: Point,
    pub(super) direction: Vector,
    /// The first axis of its field.
    pub(super) axis: Vector,
    /// The sheet that it leaves.
    sheet: Option<usize>,
    /// The materials of the solids that have taken their loss from it, one bit each, and of those that it has begun to leave.
    paid: u32,
    leaving: u32,
}

impl Ray {
    pub(super) fn new(origin: Point, direction: Vector) -> Self {
        Self { origin, direction, axis: perpendicular_to(&direction), sheet: None, paid: 0, leaving: 0 }
    }
}

/// A ray's way to the next surface that does anything to it.
pub(super) struct Flight {
    /// The ray from where it is out of the solids that it had entered, how far on that is, and past how many faces.
    pub(super) ray: Ray,
    pub(super) buried_m: f64,
    pub(super) faces: u16,
    pub(super) hit: Option<Hit>,
}

/// The face whose coefficients a transmitted ray takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    normal: Vector,
    pub(super) incidence: Incidence,
}

/// A ray's arrival at a surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    ray: Ray,
    pub(super) distance_m: f64,
    pub(super) sheet: usize,
    pub(super) surface: usize,
    /// On the side from which the ray came.
    pub(super) normal: Vector,
    /// That of the curve for which the surface stands.
    smooth_normal: Vector,
    pub(super) incidence: Incidence,
    pub(super) passage: Passage,
    pub(super) is_detail: bool,
    /// Its material's bit, if it is the face of a penetrable solid.
    solid: u32,
}

impl Hit {
    #[inline]
    pub(super) fn point(&self) -> Point {
        self.ray.origin + self.ray.direction * self.distance_m
    }

    #[inline]
    pub(super) fn cos(&self) -> f64 {
        -self.ray.direction.dot(&self.normal)
    }

    /// The normal of the plane that holds the ray and another direction, and the rotation to it.
    #[inline]
    pub(super) fn axis_across(&self, other: &Vector) -> (Vector, Rotation) {
        let Ray { direction, axis, .. } = &self.ray;
        let across = direction.cross(other).try_normalize(1e-7).unwrap_or(*axis);
        (across, Rotation::between(axis, &across, direction))
    }

    /// How many faces of a wall a transmitted ray crosses here.
    #[inline]
    pub(super) fn faces(&self) -> u16 {
        if self.solid == 0 { 2 } else { 1 }
    }

    /// Whether no exact path can leave by an event.
    #[inline]
    pub(super) fn scatters(&self, event: Event) -> bool {
        event.scatters() || (self.is_detail && event == Event::Reflection)
    }

    /// What leaves by each event, of a power on the ray's own axes.
    #[inline]
    pub(super) fn leaving(&self, optics: &TailOptics, power: &Stokes) -> [f32; 4] {
        let at = |incidence, normal| optics.leaving(incidence, &power.turned(self.axis_across(normal).1));
        let mut powers = at(self.incidence, &self.normal);
        if self.solid != 0 {
            let passed = Event::Transmission as usize;
            powers[passed] = at(self.passage.incidence, &self.passage.normal)[passed];
        }
        powers
    }

    /// The ray that leaves by an event, unless the draw points into the surface.
    #[inline]
    pub(super) fn leave(&self, event: Event, lobe: Lobe, random: &mut Random) -> Option<(Ray, Step)> {
        let mut ray = Ray { origin: self.point(), sheet: Some(self.sheet), ..self.ray };
        let (normal, incidence) = match event {
            Event::Reflection => (&self.smooth_normal, self.incidence),
            Event::Transmission => (&self.passage.normal, self.passage.incidence),
            _ => (&self.normal, self.incidence),
        };
        let mirror = reflect(&ray.direction, normal);
        let (direction, weight) = match event {
            Event::Reflection => (mirror, 1.0),
            Event::Transmission => (ray.direction, 1.0),
            Event::Roughness => lobe::sample(lobe, normal, &mirror, random)?,
            Event::Clutter => lobe::sample(Lobe::Lambertian, normal, &mirror, random)?,
        };
        let (mut axis, rotation) = self.axis_across(if event == Event::Clutter { &direction } else { normal });
        if event == Event::Roughness {
            axis = direction.cross(normal).try_normalize(1e-7).unwrap_or_else(|| perpendicular_to(&direction));
        } else if event == Event::Transmission {
            ray.paid |= self.solid;
            ray.leaving |= if self.incidence.is_within { self.solid } else { 0 };
        }
        let leaving_angle = lobe::angle(direction.dot(normal).abs());
        let step = Step { incidence, event, leaving_angle, rotation, weight: weight as f32 };
        Some((Ray { direction, axis, ..ray }, step))
    }
}

/// What the rays need of a surface.
struct Face {
    front: Vector,
    /// Its material's bit, if it is the face of a penetrable solid.
    solid: u32,
}

/// A scene, ready to have rays cast into it.
pub(super) struct Caster<'a> {
    pub(super) scene: &'a Scene,
    faces: Vec<Face>,
}

impl<'a> Caster<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        // Here, and not inside the threads that cast.
        scene.sheets();
        let face = |surface: &Surface| {
            let is_solid = surface.is_solid && !scene.materials()[surface.material].is_opaque();
            Face { front: surface.normal(), solid: u32::from(is_solid).rotate_left(surface.material as u32) }
        };
        Self { scene, faces: scene.surfaces().iter().map(face).collect() }
    }

    /// A solid takes its whole loss at the first face that a ray crosses, so the ray passes the wall's others for free.
    #[inline]
    pub(super) fn cast(&self, ray: &Ray) -> Flight {
        let (mut ray, mut buried_m, mut faces) = (*ray, 0.0, 0);
        while let Some(met) = self.scene.sheets().first_hit(&ray.origin, &ray.direction, ray.sheet) {
            let Face { front, solid } = self.faces[met.surface];
            let enters = [ray.leaving & solid == 0, ray.direction.dot(&front) < 0.0];
            if ray.paid & solid == 0 || !are_one_wall(enters, met.distance_m) || faces == MAX_FREE_FACES {
                let ended = solid | if met.distance_m > JUNCTION_M { ray.leaving } else { 0 };
                (ray.paid, ray.leaving) = (ray.paid & !ended, ray.leaving & !ended);
                return Flight { ray, buried_m, faces, hit: Some(self.hit(&ray, &met)) };
            }
            ray.leaving |= if enters[1] { 0 } else { solid };
            (ray.origin, ray.sheet) = (ray.origin + ray.direction * met.distance_m, Some(met.sheet));
            (buried_m, faces) = (buried_m + met.distance_m, faces + 1);
        }
        Flight { ray, buried_m, faces, hit: None }
    }

    #[inline]
    fn hit(&self, ray: &Ray, met: &sheets::Hit) -> Hit {
        let (surface, solid) = (&self.scene.surfaces()[met.surface], self.faces[met.surface].solid);
        let point = ray.origin + ray.direction * met.distance_m;
        let own @ Passage { normal, incidence } = self.passage(met.surface, &point, &ray.direction);
        let passage = if solid == 0 { own } else { self.shortest_passage(met, &point, &ray.direction).unwrap_or(own) };
        // Near a silhouette the curve's normal would send the ray through the surface.
        let smooth = surface.normals.as_ref().map(|_| surface.normal_at(&point));
        let smooth_normal =
            smooth.filter(|smooth| reflect(&ray.direction, smooth).dot(&normal) > 0.0).unwrap_or(normal);
        let sheets::Hit { distance_m, sheet, .. } = *met;
        let (surface, is_detail) = (met.surface, surface.is_detail);
        Hit { ray: *ray, distance_m, sheet, surface, normal, smooth_normal, incidence, passage, is_detail, solid }
    }

    #[inline]
    fn passage(&self, surface: usize, point: &Point, direction: &Vector) -> Passage {
        let Face { front, solid } = self.faces[surface];
        let cos = direction.dot(&front);
        let is_behind = cos > 0.0;
        let [before, behind] = self.scene.zones_beside(&self.scene.surfaces()[surface], point);
        let (normal, zones) = if is_behind { (-front, [behind, before]) } else { (front, [before, behind]) };
        let (stack, angle) = (self.scene.stack_of(surface) as u32, lobe::angle(cos.abs()));
        Passage { normal, incidence: Incidence { stack, zones, angle, is_behind, is_within: is_behind && solid != 0 } }
    }

    /// The later face of the same wall that stands for it, as on an exact path, unless the first one does.
    fn shortest_passage(&self, first: &sheets::Hit, point: &Point, direction: &Vector) -> Option<Passage> {
        let cos = |surface: usize| direction.dot(&self.faces[surface].front);
        let depth_m =
            |surface: usize| depth_in_wall_m(self.scene.surfaces()[surface].thickness_m.unwrap_or(0.0), cos(surface));
        let mut row: SmallVec<[sheets::Hit; 8]> = SmallVec::new();
        let reach_m = (depth_m(first.surface) + JUNCTION_M).min(LOOK_AHEAD_M);
        self.scene.sheets().hits(point, &(point + direction * reach_m), |met| {
            let is_akin = self.faces[met.surface].solid == self.faces[first.surface].solid;
            row.extend((is_akin && met.sheet != first.sheet).then_some(met));
            ControlFlow::Continue(())
        });
        row.push(sheets::Hit { distance_m: 0.0, ..*first });
        row.sort_unstable_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
        let goes_on = |a: &sheets::Hit, b: &sheets::Hit| {
            are_one_wall([a, b].map(|met| cos(met.surface) < 0.0), b.distance_m - a.distance_m)
        };
        let shortest =
            row.chunk_by(goes_on).next()?.iter().min_by(|a, b| depth_m(a.surface).total_cmp(&depth_m(b.surface)))?;
        (shortest.surface != first.surface)
            .then(|| self.passage(shortest.surface, &(point + direction * shortest.distance_m), direction))
    }

    #[inline]
    pub(super) fn lobe(&self, hit: &Hit) -> Lobe {
        self.scene.stacks()[hit.incidence.stack as usize].lobe
    }
}
