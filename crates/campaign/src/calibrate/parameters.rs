//! The parameters of a scenario, and the coordinates in which they are fitted.
//!
//! A coordinate is zero at the scenario's value, and one at a standard deviation of the prior.

use channel::Band;
use raytrace::{Layer, Material, Scene};
use scenario::{Freedom, Scenario};

use super::{Determination, FittedParameter, Quantity};
use crate::words::significant;

/// The priors' standard deviations. The first three are those of the natural logarithm.
const PERMITTIVITY_PRIOR: f64 = 0.25;
const CONDUCTIVITY_PRIOR: f64 = 2.0;
const THICKNESS_PRIOR: f64 = 0.25;
const SCATTERED_SHARE_PRIOR: f64 = 0.4;
const GAIN_PRIOR_DB: f64 = 6.0;

/// Conductivity is fitted as a logarithm above this, and linearly below, so that it may be zero.
const SMALL_CONDUCTIVITY_S_M: f64 = 1e-3;
/// Beyond this a layer would turn into a metal, which paths do not pass.
const MAX_CONDUCTIVITY_S_M: f64 = 1e5;
/// The imaginary part of the relative permittivity of a wall that reflects about 60%.
const REFLECTIVE_LOSS: f64 = 30.0;
/// A smooth material is first tried this rough, since a tail that is absent shows nothing of its shape.
const FIRST_SCATTERING: f64 = 0.5;
/// Less scattering than this is not worth the time that a tail takes.
const NEGLIGIBLE_SCATTERING: f64 = 0.03;
/// A posterior that keeps this share of the prior's width has learnt next to nothing.
const UNDETERMINED: f64 = 0.7;

/// One number that may be fitted, other than the system's delay.
#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub(super) material: Option<usize>,
    pub(super) quantity: Quantity,
    /// The layers that share it.
    layers: Vec<usize>,
    start: f64,
    /// None if it is fixed.
    bounds: Option<[f64; 2]>,
}

impl Parameter {
    fn new(material: Option<usize>, quantity: Quantity, layers: Vec<usize>, start: f64, freedom: Freedom) -> Self {
        let [low, high] = match quantity {
            Quantity::Permittivity => [1.0, 15.0],
            Quantity::Conductivity => [0.0, 1e3],
            Quantity::Thickness => [start / 3.0, start * 3.0],
            Quantity::Scattering => [0.0, 0.95],
            Quantity::Gain | Quantity::Delay => [-200.0, 200.0],
        };
        let limit = |bound: f64| match quantity {
            Quantity::Conductivity => bound.min(MAX_CONDUCTIVITY_S_M),
            Quantity::Thickness => bound.max(start / 100.0),
            _ => bound,
        };
        let bounds = match freedom {
            Freedom::Fixed => None,
            Freedom::Free => Some([low.min(start), high.max(start)].map(limit)),
            Freedom::Between(low, high) => Some([low, high].map(limit)),
        };
        Self { material, quantity, layers, start, bounds }
    }

    /// The scale on which the prior is symmetric, in its standard deviations.
    fn scaled(&self, value: f64) -> f64 {
        match self.quantity {
            Quantity::Permittivity => value.ln() / PERMITTIVITY_PRIOR,
            Quantity::Conductivity => (value + SMALL_CONDUCTIVITY_S_M).ln() / CONDUCTIVITY_PRIOR,
            Quantity::Thickness => value.ln() / THICKNESS_PRIOR,
            Quantity::Scattering => value * value / SCATTERED_SHARE_PRIOR,
            Quantity::Gain | Quantity::Delay => value / GAIN_PRIOR_DB,
        }
    }

    pub(super) fn coordinate(&self, value: f64) -> f64 {
        self.scaled(value) - self.scaled(self.start)
    }

    /// The value at a coordinate, held within the bounds.
    pub(super) fn value(&self, coordinate: f64) -> f64 {
        let Some([low, high]) = self.bounds else { return self.start };
        let scaled = coordinate + self.scaled(self.start);
        let value = match self.quantity {
            Quantity::Permittivity => (scaled * PERMITTIVITY_PRIOR).exp(),
            Quantity::Conductivity => (scaled * CONDUCTIVITY_PRIOR).exp() - SMALL_CONDUCTIVITY_S_M,
            Quantity::Thickness => (scaled * THICKNESS_PRIOR).exp(),
            Quantity::Scattering => (scaled * SCATTERED_SHARE_PRIOR).max(0.0).sqrt(),
            Quantity::Gain | Quantity::Delay => scaled * GAIN_PRIOR_DB,
        };
        value.clamp(low, high)
    }

    /// The lowest and the highest coordinate.
    pub(super) fn range(&self) -> [f64; 2] {
        self.bounds.map_or([0.0; 2], |bounds| bounds.map(|bound| self.coordinate(bound)))
    }

    /// Where the search begins.
    pub(super) fn first_guess(&self) -> f64 {
        let is_smooth = self.quantity == Quantity::Scattering && self.start == 0.0;
        let [low, high] = self.range();
        if is_smooth { self.coordinate(FIRST_SCATTERING) } else { 0.0 }.clamp(low, high)
    }

    /// For a conductivity, the coordinate at which the wall reflects well over a band, or the nearest allowed.
    pub(super) fn reflective(&self, band: Band, scene: &Scene) -> Option<f64> {
        let material = self.material.filter(|_| self.quantity == Quantity::Conductivity)?;
        let mut medium = scene.materials()[material].layers[self.layers[0]].medium;
        medium.conductivity_s_m = 1.0;
        let [low, high] = self.range();
        Some(self.coordinate(REFLECTIVE_LOSS / -medium.relative_permittivity(band.centre()).im).clamp(low, high))
    }

    /// The value as it is written down.
    fn rounded(&self, coordinate: f64) -> f64 {
        let (value, [low, high]) = (self.value(coordinate), self.bounds.unwrap_or([self.start; 2]));
        let is_negligible = match self.quantity {
            Quantity::Scattering => value < NEGLIGIBLE_SCATTERING,
            _ => value.abs() < 1e-9,
        };
        if is_negligible { 0.0 } else { significant(value, 4) }.clamp(low, high)
    }

    fn set(&self, value: f64, materials: &mut [Material], gain_db: &mut f64) {
        let Some(material) = self.material.map(|index| &mut materials[index]) else {
            return *gain_db = value;
        };
        if self.quantity == Quantity::Scattering {
            material.scattering = value;
        }
        for &layer in &self.layers {
            let layer = &mut material.layers[layer];
            match self.quantity {
                Quantity::Permittivity => layer.medium.permittivity = value,
                Quantity::Conductivity => layer.medium.conductivity_s_m = value,
                _ => layer.thickness_m = value,
            }
        }
    }

    /// The result, from the coordinate and its standard deviation.
    fn describe(&self, materials: &[Material], coordinate: f64, deviation: f64) -> FittedParameter {
        let (value, [lowest, highest]) = (self.rounded(coordinate), self.range());
        let [low, high] = [-deviation, deviation].map(|step| self.value(coordinate + step));
        let tolerance = if self.quantity == Quantity::Gain { 0.8 } else { 0.1 * value };
        let status = if self.bounds.is_none() {
            Determination::Fixed
        } else if deviation > UNDETERMINED {
            Determination::Undetermined
        } else if coordinate <= lowest || coordinate >= highest {
            Determination::AtBound
        } else if 2.0 * (high - value).max(value - low) <= tolerance {
            Determination::Determined
        } else {
            Determination::Weak
        };
        let material = self.material.map(|index| &materials[index]);
        let is_layered = material.is_some_and(|material| material.layers.len() > 1);
        FittedParameter {
            material: material.map(|material| material.name.clone()),
            layers: self.layers.iter().filter(|_| is_layered).map(|layer| layer + 1).collect(),
            quantity: self.quantity,
            start: self.start,
            value,
            low: low.min(value),
            high: high.max(value),
            status,
        }
    }
}

/// The materials and the gain at some coordinates.
#[derive(Clone, Debug)]
pub(super) struct Values {
    pub(super) scene: Scene,
    pub(super) gain_db: f64,
}

impl Values {
    pub(super) fn new(geometry: &Scene, materials: Vec<Material>, gain_db: f64) -> Self {
        let scene = geometry.with_materials(materials).expect("the bounds keep materials physical, and not metal");
        Self { scene, gain_db }
    }
}

/// The parameters of a scenario. Coordinates come in the order of `free`.
pub(super) struct Space {
    pub(super) free: Vec<Parameter>,
    all: Vec<Parameter>,
    start: Values,
}

impl Space {
    /// `thickness` frees each thickness of which the scenario says nothing.
    pub(super) fn new(scenario: &Scenario, thickness: bool) -> Self {
        let (scene, gain_db) = (&scenario.scene, scenario.system.gain_db);
        let gain = scenario.calibration.gain_db.unwrap_or(Freedom::Free);
        let mut all = vec![Parameter::new(None, Quantity::Gain, Vec::new(), gain_db, gain)];
        for (index, material) in scene.materials().iter().enumerate() {
            if !scene.surfaces().iter().any(|surface| surface.material == index) {
                continue;
            }
            let allowed = scenario.calibration.material(&material.name);
            let mut add = |quantity, layers, start, freedom: Option<Freedom>| {
                all.push(Parameter::new(Some(index), quantity, layers, start, freedom.unwrap_or(Freedom::Free)));
            };
            for (layer, alike) in groups(material, |layer| layer.medium).filter(|(layer, _)| !is_air(layer)) {
                add(Quantity::Permittivity, alike.clone(), layer.medium.permittivity, allowed.permittivity);
                add(Quantity::Conductivity, alike, layer.medium.conductivity_s_m, allowed.conductivity);
            }
            if allowed.thickness.map_or(thickness, |freedom| freedom != Freedom::Fixed) {
                for (layer, alike) in groups(material, |layer| *layer) {
                    add(Quantity::Thickness, alike, layer.thickness_m, allowed.thickness);
                }
            }
            add(Quantity::Scattering, Vec::new(), material.scattering, allowed.scattering);
        }
        let free = all.iter().filter(|parameter| parameter.bounds.is_some()).cloned().collect();
        Self { free, all, start: Values { scene: scene.clone(), gain_db } }
    }

    /// The scenario's own values.
    pub(super) fn start(&self) -> Values {
        self.start.clone()
    }

    pub(super) fn values(&self, coordinates: &[f64]) -> Values {
        self.values_by(coordinates, Parameter::value)
    }

    /// The values as they are written down.
    pub(super) fn rounded_values(&self, coordinates: &[f64]) -> Values {
        self.values_by(coordinates, Parameter::rounded)
    }

    fn values_by(&self, coordinates: &[f64], value: impl Fn(&Parameter, f64) -> f64) -> Values {
        let (mut materials, mut gain_db) = (self.start.scene.materials().to_vec(), self.start.gain_db);
        for (parameter, &coordinate) in self.free.iter().zip(coordinates) {
            parameter.set(value(parameter, coordinate), &mut materials, &mut gain_db);
        }
        Values::new(&self.start.scene, materials, gain_db)
    }

    /// Every parameter, fixed or free, given the free ones' coordinates and standard deviations.
    pub(super) fn describe(&self, coordinates: &[f64], deviations: &[f64]) -> Vec<FittedParameter> {
        let mut fitted = coordinates.iter().copied().zip(deviations.iter().copied());
        let describe = |parameter: &Parameter| {
            let (coordinate, deviation) = parameter.bounds.and_then(|_| fitted.next()).unwrap_or_default();
            parameter.describe(self.start.scene.materials(), coordinate, deviation)
        };
        self.all.iter().map(describe).collect()
    }
}

fn is_air(layer: &Layer) -> bool {
    layer.medium.permittivity == 1.0 && layer.medium.conductivity_s_m == 0.0
}

/// Each distinct layer that waves enter, with the indices of all that have its `key`.
fn groups<K: PartialEq>(material: &Material, key: fn(&Layer) -> K) -> impl Iterator<Item = (&Layer, Vec<usize>)> {
    let layers = &material.layers;
    let is_entered = |layer: &Layer| layer.thickness_m > 0.0 && layer.medium.conductivity_s_m <= MAX_CONDUCTIVITY_S_M;
    layers.iter().enumerate().filter_map(move |(index, layer)| {
        let is_alike = |&other: &usize| is_entered(&layers[other]) && key(&layers[other]) == key(layer);
        let alike: Vec<usize> = (0..layers.len()).filter(is_alike).collect();
        (alike.first() == Some(&index)).then_some((layer, alike))
    })
}
