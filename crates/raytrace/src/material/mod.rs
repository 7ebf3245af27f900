//! What walls are made of.

mod itu;
mod slab;

use std::f64::consts::TAU;

use channel::{Complex64, Frequency};
pub use itu::Itu;
pub use slab::{Coefficients, Side};

const VACUUM_PERMITTIVITY_F_M: f64 = 8.854_187_812_8e-12;

/// From this conductivity on, a layer is a metal and nothing passes through it.
const METAL_CONDUCTIVITY_S_M: f64 = 1e6;

/// A substance whose permittivity and conductivity are powers of frequency, as in ITU-R P.2040.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    /// The real relative permittivity at 1 GHz.
    pub permittivity: f64,
    /// The power of frequency that the permittivity follows.
    pub permittivity_exponent: f64,
    /// The conductivity at 1 GHz.
    pub conductivity_s_m: f64,
    /// The power of frequency that the conductivity follows.
    pub conductivity_exponent: f64,
}

impl Medium {
    /// A medium with the same permittivity and conductivity at every frequency.
    pub fn constant(permittivity: f64, conductivity_s_m: f64) -> Self {
        Self { permittivity, permittivity_exponent: 0.0, conductivity_s_m, conductivity_exponent: 0.0 }
    }

    /// The complex relative permittivity. Loss makes its imaginary part negative.
    pub fn relative_permittivity(&self, frequency: Frequency) -> Complex64 {
        let ghz = frequency.hz() / 1e9;
        let conductivity_s_m = self.conductivity_s_m * ghz.powf(self.conductivity_exponent);
        Complex64::new(
            self.permittivity * ghz.powf(self.permittivity_exponent),
            -conductivity_s_m / (TAU * frequency.hz() * VACUUM_PERMITTIVITY_F_M),
        )
    }
}

/// One layer of a wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    /// What it is made of.
    pub medium: Medium,
    /// How thick it is.
    pub thickness_m: f64,
}

/// The shape into which a rough surface scatters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Lobe {
    /// The cosine of the angle from the normal.
    #[default]
    Lambertian,
    /// ((1 + cos ψ) / 2) to this power, ψ being the angle from the specular direction.
    Directive(u32),
}

/// A stack of layers in air, or a perfect conductor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name under which results mention it.
    pub name: String,
    /// The layers from the front, the side from which a surface's vertices run counter-clockwise.
    /// A perfect conductor has none.
    pub layers: Vec<Layer>,
    /// The scattering coefficient S, from 0 to 1: the share S² of the reflected power is diffuse.
    pub scattering: f64,
    /// Where the diffuse power goes.
    pub lobe: Lobe,
    /// The share that [`Clutter`](crate::Clutter) covers on both sides, in place of the scene's.
    pub clutter: Option<f64>,
}

impl Material {
    /// A smooth wall of these layers, listed from the front. Without any it is a perfect conductor.
    pub fn layered(name: impl Into<String>, layers: Vec<Layer>) -> Self {
        Self { name: name.into(), layers, scattering: 0.0, lobe: Lobe::default(), clutter: None }
    }

    /// A smooth wall of one layer.
    pub fn slab(name: impl Into<String>, medium: Medium, thickness_m: f64) -> Self {
        Self::layered(name, vec![Layer { medium, thickness_m }])
    }

    /// A smooth sheet that reflects everything.
    pub fn perfect_conductor(name: impl Into<String>) -> Self {
        Self::layered(name, Vec::new())
    }

    /// Whether this is a perfect conductor.
    pub fn is_perfect_conductor(&self) -> bool {
        self.layers.is_empty()
    }

    /// Whether it is the same from both sides.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.layers.iter().eq(self.layers.iter().rev())
    }

    /// Whether nothing passes: true of a perfect conductor and of any stack with a layer of metal.
    pub fn is_opaque(&self) -> bool {
        self.is_perfect_conductor()
            || self.layers.iter().any(|layer| layer.medium.conductivity_s_m >= METAL_CONDUCTIVITY_S_M)
    }

    /// The length of air with the same delay as all layers together, at 1 GHz and without loss.
    pub(crate) fn optical_thickness_m(&self) -> f64 {
        self.layers.iter().map(|layer| layer.thickness_m * layer.medium.permittivity.sqrt()).sum()
    }

    /// How much longer the first pass through it makes a path seem, at the angle whose cosine is given.
    pub fn crossing_delay_m(&self, frequency: Frequency, cos: f64) -> f64 {
        let index = |layer: &Layer| (layer.medium.relative_permittivity(frequency) - 1.0 + cos * cos).sqrt().re;
        self.layers.iter().map(|layer| layer.thickness_m * (index(layer) - cos)).sum()
    }

    /// The thickness of all layers together.
    pub fn thickness_m(&self) -> f64 {
        self.layers.iter().map(|layer| layer.thickness_m).sum()
    }
}
