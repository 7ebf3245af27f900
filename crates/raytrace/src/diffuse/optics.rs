//! What each material does to a ray's power, tabulated.

use std::{
    array::from_fn,
    borrow::Cow,
    f64::consts::FRAC_PI_2,
    sync::{Arc, OnceLock},
};

use channel::{Band, SPEED_OF_LIGHT_M_S};
use rayon::prelude::*;

use super::{
    lobe::{ANGLES, balance, cosine},
    spectrum::{NODES, Nodes, Spectrum, total},
    stokes::{Mueller, Rotation, Stokes},
};
use crate::{
    Material, Scene, Side,
    stacks::{StackIndex, resized},
};

/// A node is a mean under a Hann window that reaches to its neighbours, with so many samples to each
/// period of the wall's ripple. Any less smooth a mean would keep some of the ripple.
const SAMPLES_PER_RIPPLE: f64 = 3.0;
const MAX_STEPS_PER_NODE: usize = 8;
/// Clutter keeps this share of the polarisation, as metal facets would, and mixes the rest.
const CLUTTER_POLARISATION: f32 = 0.5;

/// The ways in which power leaves a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Reflection,
    Transmission,
    /// Scattering by the wall itself.
    Roughness,
    Clutter,
}

impl Event {
    pub(super) const ALL: [Self; 4] = [Self::Reflection, Self::Transmission, Self::Roughness, Self::Clutter];

    pub(super) fn scatters(self) -> bool {
        matches!(self, Self::Roughness | Self::Clutter)
    }
}

/// All that decides what a surface does to a ray.
#[derive(Clone, Copy, Debug)]
pub(super) struct Incidence {
    /// Its index in [`Scene::stacks`].
    pub(super) stack: u32,
    /// Where [`Clutter`](crate::Clutter) has its share, on the ray's side and on the other.
    pub(super) zones: [u32; 2],
    pub(super) angle: u8,
    pub(super) is_behind: bool,
    /// Whether the ray comes from within a solid, whose faces reflect only outwards.
    pub(super) is_within: bool,
}

/// How one ray's power follows from that of the ray before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) incidence: Incidence,
    pub(super) event: Event,
    pub(super) leaving_angle: u8,
    /// To the axes of the plane of incidence, or for clutter of the plane of scattering.
    pub(super) rotation: Rotation,
    /// Makes up for the rays that were not followed.
    pub(super) weight: f32,
}

#[derive(Debug)]
struct Wall {
    /// From the front and from the back.
    reflection: [[Mueller; ANGLES]; 2],
    transmission: [Mueller; ANGLES],
    /// For each side of a rough wall, what [`balance`] gives.
    balance: Option<[[Spectrum; ANGLES]; 2]>,
    /// How much longer the wall makes a ray that crosses it seem.
    delay_m: [f32; ANGLES],
    rough_share: f32,
    clutter: Option<f32>,
}

impl Wall {
    fn new(material: &Material, nodes: Nodes) -> Self {
        let empty = [Mueller::default(); ANGLES];
        let (mut reflection, mut transmission) = ([empty; 2], empty);
        let is_symmetric = material.is_symmetric();
        let widest_hz = nodes.frequency((NODES - 1) as f64).hz() - nodes.frequency((NODES - 2) as f64).hz();
        let ripples = widest_hz * 2.0 * material.optical_thickness_m() / SPEED_OF_LIGHT_M_S;
        let steps = ((SAMPLES_PER_RIPPLE * ripples).ceil() as usize).clamp(1, MAX_STEPS_PER_NODE);
        for step in 1..(NODES + 1) * steps {
            let position = step as f64 / steps as f64 - 1.0;
            let frequency = nodes.frequency(position);
            let weights = Spectrum::from_array(from_fn(|node| {
                let apart = (position - node as f64).abs();
                if apart < 1.0 { ((FRAC_PI_2 * apart).cos().powi(2) / steps as f64) as f32 } else { 0.0 }
            }));
            for angle in 0..ANGLES {
                let front = material.coefficients(frequency, cosine(angle), Side::Front);
                let back =
                    if is_symmetric { front } else { material.coefficients(frequency, cosine(angle), Side::Back) };
                reflection[0][angle].add(front.reflection, weights);
                reflection[1][angle].add(back.reflection, weights);
                transmission[angle].add(front.transmission, weights);
            }
        }
        let balanced = |side: &[Mueller; ANGLES]| balance(material.lobe, side.map(|matrix| matrix.mean));
        Self {
            balance: (material.scattering > 0.0).then(|| reflection.each_ref().map(balanced)),
            reflection,
            transmission,
            delay_m: from_fn(|angle| material.crossing_delay_m(nodes.centre(), cosine(angle)) as f32),
            rough_share: material.scattering.powi(2) as f32,
            clutter: material.clutter.map(|share| share as f32),
        }
    }
}

/// A stack is tabulated when a ray first meets it, since a mesh may have hundreds of thicknesses.
#[derive(Debug)]
struct Stack {
    material: Material,
    wall: OnceLock<Box<Wall>>,
}

impl Stack {
    fn new(material: Material) -> Arc<Self> {
        Arc::new(Self { material, wall: OnceLock::new() })
    }

    #[inline]
    fn wall(&self, nodes: Nodes) -> &Wall {
        self.wall.get_or_init(|| Box::new(Wall::new(&self.material, nodes)))
    }
}

/// What a scene's materials do to diffuse power over a band. With it a [`TailLink`](super::TailLink)
/// is evaluated again without tracing.
#[derive(Clone, Debug)]
pub struct TailOptics {
    pub(super) band: Band,
    pub(super) nodes: Nodes,
    /// The materials, and then a stack for each entry of `drawn`.
    stacks: Vec<Arc<Stack>>,
    /// Each material that is drawn at another thickness, with that.
    drawn: Vec<(usize, f64)>,
    /// The share of clutter in each zone.
    clutter: Vec<f32>,
}

impl TailOptics {
    /// Tabulates the materials, which must be in the scene's order. There is no clutter but their own.
    pub fn new(materials: &[Material], band: Band) -> Self {
        let nodes = Nodes::new(band);
        let stacks: Vec<_> = materials.iter().cloned().map(Stack::new).collect();
        stacks.par_iter().for_each(|stack| _ = stack.wall(nodes));
        Self { band, nodes, stacks, drawn: Vec::new(), clutter: Vec::new() }
    }

    /// Tabulates a scene's materials and clutter.
    pub fn of(scene: &Scene, band: Band) -> Self {
        let mut optics = Self::new(scene.materials(), band);
        optics.update(scene);
        optics
    }

    /// Puts another material at an index.
    ///
    /// # Panics
    /// If there is no material at `index`.
    pub fn replace(&mut self, index: usize, material: &Material) {
        let count = self.stacks.len() - self.drawn.len();
        let (materials, further) = self.stacks.split_at_mut(count);
        materials[index] = Stack::new(material.clone());
        for (stack, &(_, thickness_m)) in further.iter_mut().zip(&self.drawn).filter(|(_, (of, _))| *of == index) {
            *stack = Stack::new(resized(material, thickness_m));
        }
    }

    /// Takes the materials and the clutter of a scene with the same geometry, and tabulates what has changed.
    pub fn update(&mut self, scene: &Scene) {
        for (index, material) in scene.materials().iter().enumerate() {
            if self.stacks[index].material != *material {
                self.replace(index, material);
            }
        }
        if let Cow::Owned(whole) = self.with_drawn(scene.stack_index()) {
            *self = whole;
        }
        self.clutter = scene.clutter().shares().map(|share| share as f32).collect();
    }

    /// These optics with a scene's drawn thicknesses, which those from [`Self::new`] lack.
    pub(super) fn with_drawn(&self, index: &StackIndex) -> Cow<'_, Self> {
        if self.drawn == index.resized {
            return Cow::Borrowed(self);
        }
        let materials = &self.stacks[..self.stacks.len() - self.drawn.len()];
        let further =
            index.resized.iter().map(|&(of, thickness_m)| Stack::new(resized(&materials[of].material, thickness_m)));
        let stacks = materials.iter().cloned().chain(further).collect();
        Cow::Owned(Self { stacks, drawn: index.resized.clone(), ..self.clone() })
    }

    /// The wall, and the part of the surface that each [`Event`] acts on.
    #[inline]
    fn parts(&self, incidence: Incidence) -> (&Wall, [f32; 4]) {
        let wall = self.stacks[incidence.stack as usize].wall(self.nodes);
        let cover = |zone: u32| wall.clutter.or(self.clutter.get(zone as usize).copied()).unwrap_or(0.0);
        let (near, far) = (cover(incidence.zones[0]), cover(incidence.zones[1]));
        let (bare, covered) = if incidence.is_within { (0.0, 0.0) } else { (1.0 - near, near) };
        (wall, [bare * (1.0 - wall.rough_share), 1.0 - near.max(far), bare * wall.rough_share, covered])
    }

    /// The power that leaves by each [`Event`], summed over the nodes. `wave` is on the axes TE and TM.
    #[inline]
    pub(super) fn leaving(&self, incidence: Incidence, wave: &Stokes) -> [f32; 4] {
        let ((wall, parts), angle) = (self.parts(incidence), usize::from(incidence.angle));
        let reflected = total(wall.reflection[usize::from(incidence.is_behind)][angle].power(wave));
        let powers = [reflected, total(wall.transmission[angle].power(wave)), reflected, total(wave.i)];
        from_fn(|event| (parts[event] * powers[event]).max(0.0))
    }

    /// The power after a step.
    #[inline]
    pub(super) fn apply(&self, step: &Step, before: &Stokes) -> Stokes {
        let (wall, parts) = self.parts(step.incidence);
        let (side, angle) = (usize::from(step.incidence.is_behind), usize::from(step.incidence.angle));
        let wave = before.turned(step.rotation) * (parts[step.event as usize] * step.weight);
        match (step.event, &wall.balance) {
            (Event::Reflection, _) => wall.reflection[side][angle].apply(&wave),
            (Event::Transmission, _) => wall.transmission[angle].apply(&wave),
            (Event::Roughness, None) => Stokes::default(),
            (Event::Roughness, Some(balance)) => {
                let (matrices, leaving) = (&wall.reflection[side], usize::from(step.leaving_angle));
                let power = matrices[angle].power(&wave) * balance[side][angle] * balance[side][leaving];
                Stokes { i: power * matrices[leaving].mean, q: power * matrices[leaving].split, ..Stokes::default() }
            }
            (Event::Clutter, _) => {
                let kept = wave * CLUTTER_POLARISATION;
                Stokes { i: wave.i, q: kept.q, u: -kept.u, v: -kept.v }
            }
        }
    }

    #[inline]
    pub(super) fn delay_m(&self, incidence: Incidence) -> f64 {
        self.stacks[incidence.stack as usize].wall(self.nodes).delay_m[usize::from(incidence.angle)].into()
    }
}
