//! What a wall does to the field, apart from its coefficients.

use crate::{Point, Scene, Side, Vector};

/// A change of the field's axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) cos: f64,
    pub(crate) sin: f64,
}

impl Turn {
    pub(super) const NONE: Self = Self { cos: 1.0, sin: 0.0 };

    /// From the first axis `old` to `new`, both across `heading`.
    pub(super) fn between(old: &Vector, new: &Vector, heading: &Vector) -> Self {
        Self { cos: new.dot(old), sin: new.dot(&old.cross(heading)) }
    }

    /// This turn and then another.
    pub(super) fn then(self, next: Self) -> Self {
        Self { cos: self.cos * next.cos - self.sin * next.sin, sin: self.sin * next.cos + self.cos * next.sin }
    }
}

/// A reflection or transmission, which scales the TE and TM parts of the field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wall {
    /// To the axes TE and TM.
    pub(crate) turn: Turn,
    /// Its index in [`Scene::stacks`].
    pub(crate) stack: usize,
    pub(crate) cos_incidence: f64,
    pub(crate) side: Side,
    pub(crate) reflects: bool,
}

impl Wall {
    /// The wall, the share of the field that stays specular, and the air that the wall takes off the path.
    pub(super) fn on(
        scene: &Scene,
        (surface, point): (usize, &Point),
        turn: Turn,
        cos_to_front: f64,
        reflects: bool,
    ) -> (Self, f64, f64) {
        let (stack, surface) = (scene.stack_of(surface), &scene.surfaces()[surface]);
        let material = &scene.stacks()[stack];
        // At exactly grazing incidence a layer of air would give 0 / 0.
        let cos_incidence = cos_to_front.abs().max(1e-9);
        let side = if cos_to_front < 0.0 { Side::Front } else { Side::Back };
        let [before, behind] = scene.clutter_on(surface, point);
        let specular = match (reflects, side) {
            (false, _) => 1.0 - before.max(behind),
            (true, Side::Front) => (1.0 - before) * (1.0 - material.scattering * material.scattering),
            (true, Side::Back) => (1.0 - behind) * (1.0 - material.scattering * material.scattering),
        };
        let saved_m = if reflects && !surface.centred { 0.0 } else { material.thickness_m() * cos_incidence };
        (Self { turn, stack, cos_incidence, side, reflects }, specular.sqrt(), saved_m)
    }
}
