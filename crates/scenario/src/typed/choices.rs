//! The names that editors offer for a key.

use raytrace::Itu;
use schemars::{Schema, SchemaGenerator, json_schema};

use crate::wall_types::WallType;

pub(crate) const BUILT_IN_ANTENNAS: [&str; 4] = ["isotropic", "short_dipole", "half_wave_dipole", "biconical"];

/// The named levels of clutter, each with the share of every surface that it covers.
pub const CLUTTER_LEVELS: [(&str, f64); 4] = [("empty", 0.0), ("sparse", 0.12), ("furnished", 0.25), ("crowded", 0.4)];

pub(super) fn clutter(_: &mut SchemaGenerator) -> Schema {
    let names = CLUTTER_LEVELS.map(|(name, _)| name);
    json_schema!({ "anyOf": [{ "enum": names }, { "type": "number", "minimum": 0, "maximum": 1 }] })
}

pub(super) fn certainty(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "enum": ["known", "unknown"] })
}

pub(super) fn itu(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "enum": Itu::ALL.iter().map(Itu::name).collect::<Vec<_>>() })
}

pub(super) fn built_in(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "enum": WallType::ALL.iter().map(WallType::name).collect::<Vec<_>>() })
}

/// Any name, with the built-in ones offered.
fn suggesting<'a>(names: impl IntoIterator<Item = &'a str>) -> Schema {
    json_schema!({ "anyOf": [{ "enum": names.into_iter().collect::<Vec<_>>() }, { "type": "string" }] })
}

pub(super) fn material(_: &mut SchemaGenerator) -> Schema {
    suggesting(WallType::ALL.iter().map(WallType::name))
}

pub(super) fn antenna(_: &mut SchemaGenerator) -> Schema {
    suggesting(BUILT_IN_ANTENNAS)
}
