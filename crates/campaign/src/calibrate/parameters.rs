//! The parameters of a scenario, and the coordinates in which they are fitted.
//!
//! A coordinate is zero at the scenario's value, and one at a standard deviation of the prior.

use raytrace::{Clutter, Layer, Material, Scene, TailSettings};
use scenario::{Freedom, Scenario};

use super::{
    Determination, FittedParameter, Quantity,
    constructions::{Construction, alternatives},
};
use crate::words::significant;

/// Conductivity is fitted as a logarithm above this, and linearly below, so that it may be zero.
const SMALL_CONDUCTIVITY_S_M: f64 = 2e-3;
/// A layer that conducts better stands for metal, and is fitted only on request.
const SHEET_CONDUCTIVITY_S_M: f64 = 20.0;
/// Beyond this a layer would turn into a metal, which paths do not pass.
const MAX_CONDUCTIVITY_S_M: f64 = 1e5;
/// Rays are scattered at least this much while they are traced, to learn what more of it would do.
const SAMPLED_SCATTERING: f64 = 0.3;
const SAMPLED_CLUTTER: f64 = 0.15;
/// At the default number of rays, their noise moves a fitted clutter or scattering by about this share of its prior.
const RAY_NOISE: f64 = 0.2;
/// A posterior that keeps this share of the prior's width has learnt next to nothing.
pub(super) const UNDETERMINED: f64 = 0.7;

/// One number that may be fitted, other than the system's delay.
#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub(super) material: Option<usize>,
    pub(super) quantity: Quantity,
    /// Whether the user has asked for it to be fitted.
    pub(super) is_requested: bool,
    /// The layers that share it.
    layers: Vec<usize>,
    start: f64,
    /// None if it is fixed.
    bounds: Option<[f64; 2]>,
    /// The prior's standard deviation, on the scale of [`scaled`].
    pub(super) prior: f64,
}

/// The scale on which a quantity's prior is symmetric.
fn scaled(quantity: Quantity, value: f64) -> f64 {
    match quantity {
        Quantity::Permittivity | Quantity::Thickness => value.ln(),
        Quantity::Conductivity => (value + SMALL_CONDUCTIVITY_S_M).ln(),
        Quantity::Scattering => value * value,
        Quantity::Gain | Quantity::Delay | Quantity::Clutter => value,
    }
}

impl Parameter {
    /// `usual` is its freedom where the user states none.
    fn new(material: Option<usize>, quantity: Quantity, start: f64, stated: Option<Freedom>, usual: Freedom) -> Self {
        let (prior, [low, high]): (f64, _) = match quantity {
            Quantity::Permittivity => (0.25, [(start / 2.0).max(1.0), start * 2.0]),
            Quantity::Conductivity => (0.8, [start / 10.0, (start + SMALL_CONDUCTIVITY_S_M) * 10.0]),
            Quantity::Thickness => (0.25, [start / 2.0, start * 2.0]),
            Quantity::Scattering => (0.3, [0.0, 0.95]),
            Quantity::Clutter => (0.15, [0.0, 0.6]),
            Quantity::Gain | Quantity::Delay => (200.0, [-200.0, 200.0]),
        };
        let limit = |bound: f64| match quantity {
            Quantity::Conductivity => bound.min(MAX_CONDUCTIVITY_S_M),
            Quantity::Thickness => bound.max(start / 100.0),
            _ => bound,
        };
        let (bounds, prior) = match stated.unwrap_or(usual) {
            Freedom::Fixed => (None, prior),
            Freedom::Free => (Some([low.min(start), high.max(start)].map(limit)), prior),
            Freedom::Between(low, high) => {
                let [low, high] = [low, high].map(limit);
                (Some([low, high]), prior.max((scaled(quantity, high) - scaled(quantity, low)) / 4.0))
            }
        };
        let is_requested = stated.is_some() && bounds.is_some();
        Self { material, quantity, is_requested, layers: Vec::new(), start, bounds, prior }
    }

    /// The scenario's value, or the nearest that the bounds allow.
    fn home(&self) -> f64 {
        self.bounds.map_or(self.start, |[low, high]| self.start.clamp(low, high))
    }

    fn coordinate(&self, value: f64) -> f64 {
        (scaled(self.quantity, value) - scaled(self.quantity, self.home())) / self.prior
    }

    /// The value at a coordinate, held within the bounds.
    fn value(&self, coordinate: f64) -> f64 {
        let Some([low, high]) = self.bounds.filter(|_| coordinate != 0.0) else { return self.home() };
        let on_scale = coordinate * self.prior + scaled(self.quantity, self.home());
        let value = match self.quantity {
            Quantity::Permittivity | Quantity::Thickness => on_scale.exp(),
            Quantity::Conductivity => on_scale.exp() - SMALL_CONDUCTIVITY_S_M,
            Quantity::Scattering => on_scale.max(0.0).sqrt(),
            Quantity::Gain | Quantity::Delay | Quantity::Clutter => on_scale,
        };
        value.clamp(low, high)
    }

    /// The lowest and the highest coordinate.
    pub(super) fn range(&self) -> [f64; 2] {
        self.bounds.map_or([0.0; 2], |bounds| bounds.map(|bound| self.coordinate(bound)))
    }

    /// The value as it is written down.
    fn rounded(&self, coordinate: f64) -> f64 {
        let (value, [low, high]) = (self.value(coordinate), self.bounds.unwrap_or([self.start; 2]));
        match self.quantity {
            _ if coordinate == 0.0 => value,
            Quantity::Gain | Quantity::Clutter | Quantity::Scattering => {
                crate::words::rounded(value, 2).clamp(low, high)
            }
            _ => significant(value, 3).clamp(low, high),
        }
    }

    fn set(&self, value: f64, materials: &mut [Material], clutter: &mut Clutter) {
        match (self.quantity, self.material) {
            (Quantity::Clutter, _) => clutter.share = value,
            (Quantity::Scattering, Some(material)) => materials[material].scattering = value,
            (_, None) => {}
            (quantity, Some(material)) => self.layers.iter().for_each(|&layer| {
                let layer = &mut materials[material].layers[layer];
                match quantity {
                    Quantity::Permittivity => layer.medium.permittivity = value,
                    Quantity::Conductivity => layer.medium.conductivity_s_m = value,
                    _ => layer.thickness_m = value,
                }
            }),
        }
    }

    /// The result, from the coordinate and how far from that the truth is likely to be.
    fn describe(&self, materials: &[Material], coordinate: f64, deviation: f64) -> FittedParameter {
        let (value, [lowest, highest]) = (self.rounded(coordinate), self.range());
        let [low, high] = [-deviation, deviation].map(|step| self.value(coordinate + step));
        let tolerance = match self.quantity {
            Quantity::Gain => 0.8,
            Quantity::Clutter => 0.05,
            _ => 0.1 * value,
        };
        let status = if self.bounds.is_none() {
            Determination::Fixed
        } else if coordinate == 0.0 && deviation > UNDETERMINED {
            Determination::Undetermined
        } else if value != self.start && (coordinate <= lowest || coordinate >= highest) {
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

/// One model: a coordinate for each free parameter, and the constructions that replace materials.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) at: Vec<f64>,
    pub(super) constructions: Vec<usize>,
}

/// All the models that a calibration may choose from.
pub(super) struct Space<'a> {
    pub(super) free: Vec<Parameter>,
    pub(super) constructions: Vec<Construction>,
    all: Vec<Parameter>,
    scene: &'a Scene,
    rays: usize,
}

impl<'a> Space<'a> {
    /// `thickness` frees each thickness of which the scenario says nothing.
    pub(super) fn new(scenario: &'a Scenario, thickness: bool) -> Self {
        let (scene, allowed, mut constructions) = (&scenario.scene, &scenario.calibration, Vec::new());
        let free_if = |is_free: bool| if is_free { Freedom::Free } else { Freedom::Fixed };
        let mut all =
            vec![Parameter::new(None, Quantity::Gain, scenario.system.gain_db, allowed.gain_db, Freedom::Free)];
        let mut is_used = vec![false; scene.materials().len()];
        scene.surfaces().iter().for_each(|surface| is_used[surface.material] = true);
        for (index, material) in scene.materials().iter().enumerate().filter(|&(index, _)| is_used[index]) {
            let allowed = allowed.material(&material.name);
            let mut add = |quantity, layers, start, stated, is_free| {
                all.push(Parameter {
                    layers,
                    ..Parameter::new(Some(index), quantity, start, stated, free_if(is_free))
                });
            };
            for (Layer { medium, .. }, alike) in
                groups(material, |layer| layer.medium).filter(|(layer, _)| !is_air(layer))
            {
                let is_free = medium.conductivity_s_m < SHEET_CONDUCTIVITY_S_M;
                add(Quantity::Permittivity, alike.clone(), medium.permittivity, allowed.permittivity, is_free);
                add(Quantity::Conductivity, alike, medium.conductivity_s_m, allowed.conductivity, is_free);
            }
            if let Some(freedom) =
                allowed.thickness.or(thickness.then_some(Freedom::Free)).filter(|&it| it != Freedom::Fixed)
            {
                for (layer, alike) in groups(material, |layer| *layer) {
                    add(Quantity::Thickness, alike, layer.thickness_m, Some(freedom), true);
                }
            }
            add(Quantity::Scattering, Vec::new(), material.scattering, allowed.scattering, material.scattering > 0.0);
            // Whoever limits a wall's substance or its thickness knows what it is.
            if [allowed.permittivity, allowed.conductivity, allowed.thickness]
                .iter()
                .flatten()
                .all(|&it| it == Freedom::Free)
            {
                constructions.extend(alternatives(scene, index, scenario.band));
            }
        }
        let has_surfaces = free_if(!scene.surfaces().is_empty());
        all.push(Parameter::new(None, Quantity::Clutter, scene.clutter().share, allowed.clutter, has_surfaces));
        let free = all.iter().filter(|parameter| parameter.bounds.is_some()).cloned().collect();
        Self { free, constructions, all, scene, rays: scenario.scattering.rays }
    }

    /// The scenario's own model.
    pub(super) fn origin(&self) -> Point {
        Point { at: vec![0.0; self.free.len()], constructions: Vec::new() }
    }

    /// The error of a free parameter's coordinate that all links share, so that their scatter does not show it.
    pub(super) fn ray_noise(&self, parameter: usize) -> f64 {
        let scatters = matches!(self.free[parameter].quantity, Quantity::Clutter | Quantity::Scattering);
        if scatters { RAY_NOISE * (TailSettings::default().rays as f64 / self.rays as f64).sqrt() } else { 0.0 }
    }

    /// Whether a construction has replaced the material of a free parameter.
    pub(super) fn is_replaced(&self, parameter: usize, point: &Point) -> bool {
        point.constructions.iter().any(|&it| Some(self.constructions[it].material) == self.free[parameter].material)
    }

    pub(super) fn scene(&self, point: &Point) -> Scene {
        self.scene_with(point, |index| self.free[index].value(point.at[index]))
    }

    /// The scene and the system's gain, as they are written down.
    pub(super) fn rounded(&self, point: &Point) -> (Scene, f64) {
        let gain = &self.all[0];
        let gain_db = gain.rounded(gain.bounds.map_or(0.0, |_| point.at[0]));
        (self.scene_with(point, |index| self.free[index].rounded(point.at[index])), gain_db)
    }

    /// The scene in which rays are traced for all the others.
    pub(super) fn scattering_scene(&self) -> Scene {
        self.scene_with(&self.origin(), |index| match &self.free[index] {
            free if free.quantity == Quantity::Scattering => free.home().clamp(SAMPLED_SCATTERING, 0.95),
            free if free.quantity == Quantity::Clutter => free.home().clamp(SAMPLED_CLUTTER, 0.9),
            free => free.home(),
        })
    }

    fn scene_with(&self, point: &Point, value: impl Fn(usize) -> f64) -> Scene {
        let (mut materials, mut clutter) = (self.scene.materials().to_vec(), self.scene.clutter().clone());
        self.free.iter().enumerate().for_each(|(index, free)| free.set(value(index), &mut materials, &mut clutter));
        for Construction { material, layers, .. } in point.constructions.iter().map(|&index| &self.constructions[index])
        {
            materials[*material].layers.clone_from(layers);
        }
        let scene = self.scene.with_materials(materials).and_then(|scene| scene.with_clutter(clutter));
        scene.expect("the bounds keep materials physical, and not metal")
    }

    /// Every parameter, fixed or free, but for those of layers that a construction has replaced.
    pub(super) fn describe(&self, point: &Point, deviations: &[f64]) -> Vec<FittedParameter> {
        let mut fitted = point.at.iter().copied().zip(deviations.iter().copied());
        let describe = |parameter: &Parameter| {
            let (coordinate, deviation) = parameter.bounds.and_then(|_| fitted.next()).unwrap_or_default();
            let replaces = |&it: &usize| Some(self.constructions[it].material) == parameter.material;
            let is_gone = !parameter.layers.is_empty() && point.constructions.iter().any(replaces);
            (!is_gone).then(|| parameter.describe(self.scene.materials(), coordinate, deviation))
        };
        self.all.iter().filter_map(describe).collect()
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
