//! The real constructions that a material might be in place of what the plan says.

use channel::Band;
use raytrace::{Itu, Layer, Scene};
use scenario::WallType;

/// For each substance, the wall types that are easily taken for one another.
const LOOKALIKES: [(&str, &[&str]); 4] = [
    ("glass", &["single_glazing", "double_glazing", "coated_glazing"]),
    ("plasterboard", &["stud_partition", "double_stud_partition", "foil_backed_insulation", "brick_partition"]),
    ("brick", &["brick_partition", "brick_wall", "cavity_wall", "stud_partition", "concrete_wall"]),
    ("concrete", &["concrete_wall", "reinforced_concrete", "steel_deck"]),
];

/// Other layers for one material.
#[derive(Clone, Debug)]
pub(super) struct Construction {
    pub(super) material: usize,
    pub(super) name: &'static str,
    pub(super) layers: Vec<Layer>,
}

/// Those of the material at an index, by the substance that it has most of.
pub(super) fn alternatives(scene: &Scene, material: usize, band: Band) -> Vec<Construction> {
    let own = &scene.materials()[material].layers;
    let substances = own.iter().filter_map(|layer| Some((Itu::of(layer.medium)?.name(), layer.thickness_m)));
    let main = substances.filter(|(name, _)| *name != "vacuum").max_by(|a, b| a.1.total_cmp(&b.1));
    let names = LOOKALIKES.iter().filter(|(substance, _)| Some(*substance) == main.map(|(name, _)| name));
    // A type with a top would turn a ceiling over, which the traced rays cannot follow.
    let faces_up = scene.surfaces().iter().all(|surface| surface.material != material || surface.normal().z > 0.9);
    (names.flat_map(|(_, names)| names.iter()).filter_map(|name| WallType::named(name)))
        .filter(|wall| faces_up || !wall.faces_up())
        .map(|wall| Construction { material, name: wall.name(), layers: wall.material_for(band).layers })
        .filter(|construction| construction.layers != *own && !scene.materials()[material].is_opaque())
        .collect()
}
