//! Geometry from other programs: triangle meshes and floor plans.

mod mesh;
mod plan;

use std::collections::BTreeMap;

pub(crate) use mesh::mesh;
pub(crate) use plan::plan;

use crate::{fault::Fault, limits::MAX_NAME_CHARS};

/// A finite number. Some exporters follow the system's language and write a decimal comma, but none groups digits.
fn number(word: Option<&str>, line: usize) -> Result<f64, Fault> {
    let word = word.ok_or_else(|| Fault::at(line, "a number is missing; export the file again"))?;
    let number =
        word.parse().or_else(|_| word.replace(',', ".").parse::<f64>()).ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Fault::at(line, format!("`{}` is not a number; export the file again", files::excerpt(word))))
}

/// A name in a file, cut to the longest that a scenario may have.
fn name(text: &str) -> String {
    text.trim().chars().take(MAX_NAME_CHARS).collect()
}

/// What `map` has for a name in a file, in whatever case it is written.
fn look_up<'a, T>(map: &'a BTreeMap<String, T>, name: &str) -> Option<(&'a String, &'a T)> {
    map.get_key_value(name).or_else(|| map.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)))
}
