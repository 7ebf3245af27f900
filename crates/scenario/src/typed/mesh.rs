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
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Up {
    X,
    Y,
    Z,
}

/// Geometry from a file. What is flat becomes mirrors, and a wall that is drawn as a solid is one wall.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mesh {
    /// An OBJ, PLY, STL, glTF or GLB file, or a Mitsuba scene (XML), relative to the scenario.
    pub(crate) file: String,
    /// The name under which paths mention it. Without it, the file's.
    pub(crate) name: Option<String>,
    /// The unit of its coordinates. Without it, "m".
    pub(crate) units: Option<Units>,
    /// Its axis that points up. Without it, "y" for glTF and otherwise "z".
    pub(crate) up: Option<Up>,
    /// The wall type for each material, object or solid named in the file, or "none" to leave it out.
    #[serde(default)]
    pub(crate) materials: BTreeMap<String, MaterialName>,
    /// The wall type of all other faces.
    pub(crate) material: Option<MaterialName>,
    /// Whether its faces are the middle of walls, which then reflect from their own faces. Without it, false.
    pub(crate) centred: Option<bool>,
    /// Two faces up to this many metres apart are one solid wall. With 0, each face is a whole wall. Without it,
    /// eight times the material's thickness, from 0.3 to 0.8.
    pub(crate) max_thickness: Option<f64>,
    /// Whether solid walls are as thick as they are drawn, in place of their material's thickness. Without it, true.
    pub(crate) drawn_thickness: Option<bool>,
    /// Faces within this RMS distance of one plane are one mirror, in metres. Without it, a sixteenth of a wavelength.
    pub(crate) flatness: Option<f64>,
    /// Faces smaller than this many metres, and curved ones, reflect only rays. With 0, every face is a mirror.
    /// Without it, a wavelength.
    pub(crate) detail: Option<f64>,
    /// Where its origin goes. Without it, [0, 0, 0].
    pub(crate) at: Option<Offset>,
    /// A turn about `at` in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}
