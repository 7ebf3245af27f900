//! One ray: where it lands, and the rays that leave from there.

use super::{
    lobe,
    optics::{Event, Incidence, Step},
    random::Random,
    stokes::Rotation,
};
use crate::{
    Lobe, Point, Scene, Surface, Vector,
    geometry::{perpendicular_to, reflect},
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub(super) origin: Point,
    pub(super) direction: Vector,
    /// The first axis of its field.
    pub(super) axis: Vector,
    /// The sheet that it leaves.
    sheet: Option<usize>,
}

impl Ray {
    pub(super) fn new(origin: Point, direction: Vector) -> Self {
        Self { origin, direction, axis: perpendicular_to(&direction), sheet: None }
    }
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
    pub(super) incidence: Incidence,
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

    /// The ray that leaves by an event, unless the draw points into the surface.
    #[inline]
    pub(super) fn leave(&self, event: Event, lobe: Lobe, random: &mut Random) -> Option<(Ray, Step)> {
        let (normal, mirror) = (&self.normal, reflect(&self.ray.direction, &self.normal));
        let (direction, weight) = match event {
            Event::Reflection => (mirror, 1.0),
            Event::Transmission => (self.ray.direction, 1.0),
            Event::Roughness => lobe::sample(lobe, normal, &mirror, random)?,
            Event::Clutter => lobe::sample(Lobe::Lambertian, normal, &mirror, random)?,
        };
        let (mut axis, rotation) = self.axis_across(if event == Event::Clutter { &direction } else { normal });
        if event == Event::Roughness {
            axis = direction.cross(normal).try_normalize(1e-7).unwrap_or_else(|| perpendicular_to(&direction));
        }
        let leaving_angle = lobe::angle(direction.dot(normal).abs());
        let step = Step { incidence: self.incidence, event, leaving_angle, rotation, weight: weight as f32 };
        Some((Ray { origin: self.point(), direction, axis, sheet: Some(self.sheet) }, step))
    }
}

/// A scene, ready to have rays cast into it.
pub(super) struct Caster<'a> {
    pub(super) scene: &'a Scene,
    /// For each surface, that of its front.
    normals: Vec<Vector>,
}

impl<'a> Caster<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        // Here, and not inside the threads that cast.
        scene.sheets();
        Self { scene, normals: scene.surfaces().iter().map(Surface::normal).collect() }
    }

    #[inline]
    pub(super) fn cast(&self, ray: &Ray) -> Option<Hit> {
        let met = self.scene.sheets().first_hit(&ray.origin, &ray.direction, ray.sheet)?;
        let (front, surface) = (self.normals[met.surface], &self.scene.surfaces()[met.surface]);
        let cos = ray.direction.dot(&front);
        let is_behind = cos > 0.0;
        let [before, behind] = self.scene.zones_beside(surface, &(ray.origin + ray.direction * met.distance_m));
        let (normal, zones) = if is_behind { (-front, [behind, before]) } else { (front, [before, behind]) };
        let incidence =
            Incidence { material: surface.material as u32, zones, angle: lobe::angle(cos.abs()), is_behind };
        Some(Hit { ray: *ray, distance_m: met.distance_m, sheet: met.sheet, surface: met.surface, normal, incidence })
    }

    #[inline]
    pub(super) fn lobe(&self, hit: &Hit) -> Lobe {
        self.scene.materials()[hit.incidence.material as usize].lobe
    }
}
