//! Writes fitted values into the user's own TOML, leaving all else as it is.

use std::path::{Component, Path, PathBuf};

use scenario::{Scenario, WallType};
use toml_edit::{Array, DocumentMut, Item, Table, TableLike, Value, value};

use super::{CalibrateError, Calibration, Determination, FittedParameter, Quantity, significant};

impl Calibration {
    /// The text of the calibrated `scenario` with the fitted values, for a file at `out`. Comments
    /// stay, and the files that it names are found from there.
    pub fn fitted_text(&self, scenario: &Scenario, out: &Path) -> Result<String, CalibrateError> {
        let refuse = |cause: String| CalibrateError::Rewrite(out.display().to_string(), cause);
        let text = with_files_from(scenario, out).map_err(refuse)?;
        let mut document: DocumentMut =
            text.parse().map_err(|error: toml_edit::TomlError| refuse(error.to_string()))?;
        for parameter in self.parameters.iter().filter(|it| it.status != Determination::Fixed && it.value != it.start) {
            set(&mut document, parameter).ok_or_else(|| refuse(format!("`{}` has no table", parameter.owner())))?;
        }
        Ok(document.to_string())
    }
}

fn set(document: &mut DocumentMut, parameter: &FittedParameter) -> Option<()> {
    let (key, new) = match parameter.quantity {
        Quantity::Gain => ("gain_db".to_owned(), Value::from(parameter.value)),
        Quantity::Delay => ("delay".to_owned(), format!("{} ns", significant(parameter.value * 1e9, 10)).into()),
        quantity => (quantity.to_string(), parameter.value.into()),
    };
    let Some(name) = &parameter.material else {
        replace(table_in(document.as_table_mut(), "system")?, &key, new);
        return Some(());
    };
    let material = table_in(table_in(document.as_table_mut(), "materials")?, name)?;
    if parameter.quantity != Quantity::Scattering {
        spell_out_built_in(material, name);
    }
    let Some(layers) = material.get_mut("layers").filter(|_| parameter.quantity != Quantity::Scattering) else {
        replace(material, &key, new);
        return Some(());
    };
    for &layer in if parameter.layers.is_empty() { &[1] } else { &parameter.layers[..] } {
        replace(layers.get_mut(layer - 1)?.as_table_like_mut()?, &key, new.clone());
    }
    Some(())
}

/// The table under a key, made if need be. One that holds only tables gets no header.
fn table_in<'a>(parent: &'a mut dyn TableLike, key: &str) -> Option<&'a mut dyn TableLike> {
    if !parent.contains_key(key) {
        let mut table = Table::new();
        table.set_implicit(true);
        parent.insert(key, Item::Table(table));
    }
    parent.get_mut(key)?.as_table_like_mut()
}

/// Sets a key, keeping the comments around it.
fn replace(table: &mut dyn TableLike, key: &str, mut new: Value) {
    if let Some(old) = table.get_mut(key).and_then(Item::as_value_mut) {
        *new.decor_mut() = old.decor().clone();
        *old = new;
        return;
    }
    // In an inline table, the space before the brace would be left before the comma.
    if let Some(last) = table.iter_mut().last().and_then(|(_, item)| item.as_value_mut())
        && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
    {
        last.decor_mut().set_suffix("");
    }
    table.insert(key, Item::Value(new));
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
        replace(material, "faces_up", true.into());
    }
}

/// The scenario's text, with each relative file name leading from the folder of `out`.
fn with_files_from(scenario: &Scenario, out: &Path) -> Result<String, String> {
    let mut text = scenario.text().to_owned();
    let way = way_between(&real_folder(out)?, &real_folder(scenario.path())?);
    if way.as_os_str().is_empty() {
        return Ok(text);
    }
    let way = way.to_str().ok_or("the way to the scenario's folder is not Unicode; write it beside the scenario")?;
    let way = way.replace(std::path::MAIN_SEPARATOR, "/");
    for (span, name) in scenario.file_references().into_iter().rev() {
        if Path::new(&name).is_relative() {
            text.replace_range(span, &Value::from(format!("{}/{name}", way.trim_end_matches('/'))).to_string());
        }
    }
    Ok(text)
}

/// The folder of a file with links resolved, as far as it exists yet.
fn real_folder(file: &Path) -> Result<PathBuf, String> {
    let file = std::path::absolute(file).map_err(|error| error.to_string())?;
    let mut folder = PathBuf::new();
    for component in file.parent().unwrap_or(&file).components() {
        if component == Component::ParentDir {
            folder.pop();
        } else {
            folder.push(component);
        }
        folder = folder.canonicalize().unwrap_or(folder);
    }
    Ok(folder)
}

/// A relative way between two real folders, or `to` itself if they share no more than a root.
fn way_between(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if from != to && !from.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return to.to_owned();
    }
    from.components().skip(shared).map(|_| Component::ParentDir).chain(to.components().skip(shared)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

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
