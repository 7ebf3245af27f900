//! Finds a layer's keys in a material that is built in, or has a list of one layer.

use toml_edit::{Array, InlineTable, Item, TableLike, Value, value};

use super::tree::entries;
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
    for (itu, thickness_m) in wall.layers() {
        let mut layer =
            Value::from(InlineTable::from_iter([("itu", Value::from(itu.name())), ("thickness", thickness_m.into())]));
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
}
