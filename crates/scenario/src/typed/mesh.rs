//! `[[meshes]]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    blocks::{MaterialName, Repeat},
    units::Units,
    value::{Offset, Several},
};

/// The axis of a file that points up.
#[derive(Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Up {
    X,
    Y,
    #[default]
    Z,
}

/// Geometry from a file. Coplanar triangles of one material are merged.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mesh {
    /// An OBJ, PLY or STL file, relative to the scenario.
    pub(crate) file: String,
    /// The name under which paths mention it. Without it, the file's.
    pub(crate) name: Option<String>,
    /// The unit of its coordinates. Without it, "m".
    pub(crate) units: Option<Units>,
    /// Its axis that points up. Without it, "z".
    pub(crate) up: Option<Up>,
    /// The wall type for each material, object or solid named in the file, or "none" to leave it out.
    #[serde(default)]
    pub(crate) materials: BTreeMap<String, MaterialName>,
    /// The wall type of all other faces.
    pub(crate) material: Option<MaterialName>,
    /// Whether its faces are the middle of walls, which then reflect from their own faces. Without it, false.
    pub(crate) centred: Option<bool>,
    /// Where its origin goes. Without it, [0, 0, 0].
    pub(crate) at: Option<Offset>,
    /// A turn about `at` in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}
