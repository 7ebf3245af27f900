//! The layers that each surface has: those of its material, at the thickness at which it is drawn.

use std::collections::HashMap;

use crate::{Layer, Material, Surface};

/// Which stack each surface has. The first stacks are the materials themselves.
#[derive(Debug)]
pub(crate) struct StackIndex {
    pub(crate) of_surface: Vec<u32>,
    /// The material and the thickness of each further stack.
    pub(crate) resized: Vec<(usize, f64)>,
}

impl StackIndex {
    pub(crate) fn new(surfaces: &[Surface], materials: &[Material]) -> Self {
        let (mut known, mut resized) = (HashMap::new(), Vec::new());
        let stack = |surface: &Surface| match surface.thickness_m {
            Some(thickness_m) => *known.entry((surface.material, thickness_m.to_bits())).or_insert_with(|| {
                resized.push((surface.material, thickness_m));
                (materials.len() + resized.len() - 1) as u32
            }),
            None => surface.material as u32,
        };
        let of_surface = surfaces.iter().map(stack).collect();
        Self { of_surface, resized }
    }

    pub(crate) fn stacks(&self, materials: &[Material]) -> Vec<Material> {
        let further = self.resized.iter().map(|&(material, thickness_m)| resized(&materials[material], thickness_m));
        materials.iter().cloned().chain(further).collect()
    }
}

pub(crate) fn resized(material: &Material, thickness_m: f64) -> Material {
    let mut stack = material.clone();
    resize(&mut stack.layers, thickness_m);
    stack
}

/// Boards and panes come in fixed sizes, so the cavities take up the difference, or else the thickest layers. Where
/// they cannot, all layers do.
fn resize(layers: &mut [Layer], thickness_m: f64) {
    let is_air = |layer: &Layer| {
        layer.medium.permittivity == 1.0 && layer.medium.conductivity_s_m == 0.0 && layer.thickness_m > 0.0
    };
    let has_cavity = layers.iter().any(is_air);
    let thickest_m = layers.iter().map(|layer| layer.thickness_m).fold(0.0, f64::max);
    let is_core = |layer: &Layer| if has_cavity { is_air(layer) } else { layer.thickness_m == thickest_m };
    let skins_m: f64 = layers.iter().filter(|layer| !is_core(layer)).map(|layer| layer.thickness_m).sum();
    let fixed_m = if skins_m < thickness_m { skins_m } else { 0.0 };
    let pliant_m = layers.iter().map(|layer| layer.thickness_m).sum::<f64>() - fixed_m;
    let count = layers.len() as f64;
    for layer in layers.iter_mut().filter(|layer| fixed_m == 0.0 || is_core(layer)) {
        let share = if pliant_m > 0.0 { layer.thickness_m / pliant_m } else { 1.0 / count };
        layer.thickness_m = share * (thickness_m - fixed_m);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Medium;

    #[test]
    fn a_wall_takes_another_thickness_in_its_core() {
        for (given, thickness_m, expected_mm) in [
            (&[(4.0, 240.0)][..], 0.365, &[365.0][..]),
            (&[(4.0, 0.0)], 0.1, &[100.0]),
            (&[(3.0, 15.0), (4.0, 115.0), (3.0, 15.0)], 0.2, &[15.0, 170.0, 15.0]),
            (&[(4.0, 100.0), (1.0, 75.0), (4.0, 100.0)], 0.3, &[100.0, 100.0, 100.0]),
            (&[(4.0, 100.0), (1.0, 75.0), (4.0, 100.0)], 0.11, &[40.0, 30.0, 40.0]),
        ] {
            let layer = |&(permittivity, mm): &(f64, f64)| Layer {
                medium: Medium::constant(permittivity, 0.0),
                thickness_m: mm / 1e3,
            };
            let mut layers: Vec<Layer> = given.iter().map(layer).collect();
            resize(&mut layers, thickness_m);
            let found_mm: Vec<f64> = layers.iter().map(|layer| (layer.thickness_m * 1e6).round() / 1e3).collect();
            assert_eq!(found_mm, expected_mm);
        }
    }
}
