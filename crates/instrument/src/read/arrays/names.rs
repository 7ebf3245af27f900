//! What an array's name says of it, with the texts that stand beside it.

use std::collections::HashMap;

use super::variables::{Array, Variables};
use crate::heading::{Label, Ports};

const UNIT_KEYS: [&str; 2] = ["unit", "units"];
const PARAMETER_KEYS: [&str; 7] = ["parameter", "param", "sparam", "name", "label", "trace", "type"];

/// The label of each array.
pub(super) fn labels(variables: &Variables) -> Vec<Label> {
    let plain = |path: &str| path.to_lowercase().replace('_', ".");
    let texts: HashMap<String, &str> = variables.texts.iter().map(|(path, text)| (plain(path), &**text)).collect();
    let text = |prefix: &str, keys: &[&str]| keys.iter().find_map(|key| texts.get(&plain(&format!("{prefix}{key}"))));
    let in_cells = parameters_in_cells(variables);
    let label = |array: &Array| {
        let (own, beside) = (format!("{}.", array.name), &array.name[..array.name.rfind('.').map_or(0, |at| at + 1)]);
        let label = label(&array.name, text(&own, &UNIT_KEYS).copied());
        let said = text(&own, &PARAMETER_KEYS).or(text(beside, &PARAMETER_KEYS)).or(in_cells.get(&*array.name));
        let Some(said) = said.map(|text| Label::new(text)).filter(|_| !label.quantity.is_axis()) else { return label };
        // Structures that are numbered by name, as `run 1` and `run 2` are, are still repeats.
        let name = said.name.replace(char::is_numeric, "");
        let is_element = beside.ends_with(").") || array.name.ends_with('}');
        let said = Label { name: if is_element { name } else { String::new() }, ..said };
        if label.is_auxiliary { label } else { label.within(&said) }
    };
    variables.arrays.iter().map(label).collect()
}

/// The parameter of each array in a cell array that holds as many names of parameters.
fn parameters_in_cells(variables: &Variables) -> HashMap<&str, &str> {
    let mut cells: HashMap<&str, (Vec<&str>, Vec<&str>)> = HashMap::new();
    for (path, text) in variables.texts.iter().filter(|(_, text)| Ports::named(text).is_some()) {
        cells.entry(path.split('{').next().unwrap_or_default()).or_default().1.push(text);
    }
    for Array { name, .. } in variables.arrays.iter().filter(|array| array.name.ends_with('}')) {
        cells.entry(name.split('{').next().unwrap_or_default()).or_default().0.push(name);
    }
    let matched = cells.into_values().filter(|(arrays, texts)| arrays.len() == texts.len());
    matched.flat_map(|(arrays, texts)| arrays.into_iter().zip(texts)).collect()
}

/// The elements of one array of structures or cells are sweeps of the same thing, so their numbers name nothing.
fn label(name: &str, unit: Option<&str>) -> Label {
    let mut parts = name.split('.').map(|part| part.split(['(', '{']).next().unwrap_or_default());
    // A record's field may be headed like a column.
    let is_path = !name.contains([' ', '[', '/']) && has_only_indices(name);
    let path = if is_path { parts.clone().collect::<Vec<_>>().join(".") } else { name.to_owned() };
    let short = if is_path { parts.next_back().unwrap_or_default() } else { name };
    let own = Label::new(&unit.map_or(short.to_owned(), |unit| format!("{short} ({unit})")));
    let outer = if is_path && !own.quantity.is_axis() { parts.collect::<Vec<_>>().join(" ") } else { String::new() };
    Label { text: path, ..own.within(&Label::new(&outer)) }
}

fn has_only_indices(name: &str) -> bool {
    name.split('(').skip(1).all(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(")."))
}
