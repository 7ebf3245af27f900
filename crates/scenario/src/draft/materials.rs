//! Finds a layer's keys in a material that is built in, or has a list of one layer.

use toml_edit::{Array, Item, TableLike, Value, value};

use super::tree::{entries, insert};
use crate::wall_types::WallType;

const LAYER_KEYS: [&str; 6] =
    ["itu", "permittivity", "conductivity", "permittivity_exponent", "conductivity_exponent", "thickness"];

/// Makes the material of this name ready for a change to `key`, and says whether that key stands in its only layer.
pub(super) fn prepare(material: &mut dyn TableLike, name: &str, key: &str) -> Result<bool, String> {
    if key == "layers" || LAYER_KEYS.contains(&key) {
        spell_out_built_in(material, name);
    }
    let Some(layers) = material.get("layers").filter(|_| LAYER_KEYS.contains(&key)) else { return Ok(false) };
    match entries(layers).count() {
        1 => Ok(true),
        count => Err(format!("the material has {count} layers; name one from 0 on, as in `layers.0.{key}`")),
    }
}

/// Gives a material that is only named, or is `like` a built-in type, that type's own layers.
fn spell_out_built_in(material: &mut dyn TableLike, name: &str) {
    let is_own = ["itu", "permittivity", "thickness", "layers"].iter().any(|key| material.contains_key(key));
    let wall = WallType::named(material.get("like").and_then(Item::as_str).unwrap_or(name));
    let Some(wall) = wall.filter(|_| !is_own) else { return };
    let mut layers = Array::new();
    for layer in wall.layers_as_toml() {
        let mut layer: Value = layer.parse().expect("a built-in layer is an inline table");
        layer.decor_mut().set_prefix("\n    ");
        layers.push_formatted(layer);
    }
    layers.set_trailing_comma(true);
    layers.set_trailing("\n");
    let comments_above = material.key("like").map(|key| key.leaf_decor().clone());
    if let Some(Item::Value(like)) = material.remove("like") {
        *layers.decor_mut() = like.decor().clone();
    }
    material.insert("layers", value(layers));
    if let Some((mut key, comments)) = material.key_mut("layers").zip(comments_above) {
        *key.leaf_decor_mut() = comments;
    }
    if wall.faces_up() && !material.contains_key("faces_up") {
        insert(material, "faces_up", value(true));
    }
}

#[cfg(test)]
mod tests {
    use toml_edit::DocumentMut;

    use super::*;
    use crate::Scenario;

    #[test]
    fn a_built_in_type_is_the_same_when_spelt_out() {
        for (wall, band) in WallType::ALL.iter().flat_map(|wall| [(wall, [2e9, 3e9]), (wall, [14e10, 15e10])]) {
            let text = format!(
                "band = {{ start = {}, stop = {} }}
                materials.own = {{ like = '{}' }}
                rooms = [{{ size = [4, 4], floor = 'own', ceiling = 'own' }}]
                transmitters = [{{ name = 'tx', position = [1, 1, 1] }}]",
                band[0],
                band[1],
                wall.name()
            );
            let mut document: DocumentMut = text.parse().unwrap();
            spell_out_built_in(document["materials"]["own"].as_table_like_mut().unwrap(), "own");
            assert!(!document.to_string().contains("like"));
            let [named, spelt] =
                [text, document.to_string()].map(|text| Scenario::parse(text, "a.toml").unwrap().scene);
            assert_eq!(named.materials(), spelt.materials());
            assert_eq!(named.surfaces(), spelt.surfaces());
        }
    }
}
