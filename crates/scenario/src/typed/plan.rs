//! `[[plans]]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, de};

use super::{
    blocks::MaterialName,
    units::Units,
    value::{Offset, Several, Xy},
};

/// A floor plan whose lines become walls.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plan {
    /// An ASCII DXF file, relative to the scenario.
    pub(crate) file: String,
    /// The unit of its coordinates. Without it, the one that the file states.
    pub(crate) units: Option<Units>,
    /// The wall type of each layer, or a table. Other layers are left out.
    #[serde(default)]
    pub(crate) layers: BTreeMap<String, LayerChoice>,
    /// Two opposite corners of the part to take, in metres from the drawing's origin. Without it, the whole sheet.
    pub(crate) crop: Option<[Xy; 2]>,
    /// How far apart the two faces of a wall may be, in metres. Without it, 0.9.
    pub(crate) max_thickness: Option<f64>,
    /// The height of the walls in metres. Without it, the storey's.
    pub(crate) height: Option<f64>,
    /// The material of the floor, which spans all the walls.
    pub(crate) floor: Option<MaterialName>,
    /// The material of the ceiling.
    pub(crate) ceiling: Option<MaterialName>,
    /// Whether single lines are the middle of walls, which then reflect from their faces.
    pub(crate) centred: Option<bool>,
    /// Where its origin goes. Without it, [0, 0].
    pub(crate) at: Option<Offset>,
    /// A turn about `at` in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// Its storey, or a list of those that have this plan. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}

/// What stands on the lines of one layer.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlanLayer {
    /// The wall type, or "none" for an opening. With `symbols`, and without this, the building's doors and windows.
    pub(crate) material: Option<MaterialName>,
    /// The height of the lower edge above the floor, in metres. Without it 0, or 0.9 for the `symbols` of windows.
    pub(crate) sill: Option<f64>,
    /// The height in metres. Without it, up to the ceiling, or with `symbols` 2.1 for doors and 1.2 for windows.
    pub(crate) height: Option<f64>,
    /// The wall type above and below, where the plan breaks a wall for a door or a window. Without it, that wall's.
    pub(crate) surround: Option<MaterialName>,
    /// Whether each wall is drawn as its two faces, which then become one wall along their middle.
    pub(crate) double_lines: Option<bool>,
    /// Whether, among `double_lines`, a line that bounds no wall is a wall by itself. Without it, true.
    pub(crate) single_lines: Option<bool>,
    /// Whether each wall is as thick as it is drawn, and not as its material. Without it, false.
    pub(crate) drawn_thickness: Option<bool>,
    /// What the layer's symbols stand for. Without it, a layer that is named for doors or windows is read as symbols,
    /// and on another their blocks and swings are picked out.
    pub(crate) symbols: Option<Symbols>,
}

/// What the lines of a layer are symbols of.
#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Symbols {
    Doors,
    Windows,
    /// Doors and windows, told apart by their look.
    Openings,
    /// Nothing: each line stands where it is drawn.
    None,
}

/// A wall type, or a table.
#[derive(JsonSchema)]
#[schemars(with = "super::value::Either<MaterialName, PlanLayer>", inline)]
pub(crate) struct LayerChoice(pub(crate) PlanLayer);

impl<'de> Deserialize<'de> for LayerChoice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameOrTable).map(Self)
    }
}

struct NameOrTable;

impl<'de> de::Visitor<'de> for NameOrTable {
    type Value = PlanLayer;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the name of a material, or a table")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<PlanLayer, E> {
        Ok(PlanLayer { material: Some(MaterialName(name.to_owned())), ..PlanLayer::default() })
    }

    fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<PlanLayer, A::Error> {
        PlanLayer::deserialize(de::value::MapAccessDeserializer::new(table))
    }
}
