//! The scenario as it is typed. Only keys and types are checked here, and `resolve` does the rest.
//!
//! The doc comments on the fields become the descriptions in the JSON Schema, which editors show.

mod antenna;
mod blocks;
mod choices;
mod material;
mod mesh;
mod plan;
mod settings;
mod terminal;
mod units;
mod value;

use std::collections::BTreeMap;

pub(crate) use antenna::*;
pub(crate) use blocks::*;
pub(crate) use choices::BUILT_IN_ANTENNAS;
pub use choices::CLUTTER_LEVELS;
pub(crate) use material::*;
pub(crate) use mesh::*;
pub(crate) use plan::*;
use schemars::JsonSchema;
use serde::Deserialize;
pub(crate) use settings::*;
pub(crate) use terminal::*;
pub(crate) use units::*;
pub(crate) use value::*;

/// The newest version of the scenario format, which a scenario may state as `version`.
pub const FORMAT_VERSION: u32 = 1;

/// A room, the antennas in it and the sweeps measured there. Lengths are in metres, and z is up.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "Feixe scenario")]
pub(crate) struct Document {
    /// The version of the scenario format. Without it, 1.
    version: Option<u32>,
    /// The title of tables and reports. Without it, the file's name.
    pub(crate) name: Option<String>,
    /// What the plan leaves out: "empty" (the default), "sparse", "furnished", "crowded", or the share of every surface
    /// that it covers.
    #[serde(default)]
    #[schemars(schema_with = "choices::clutter")]
    pub(crate) clutter: Option<Scalar>,
    pub(crate) band: Band,
    pub(crate) solver: Solver,
    pub(crate) scattering: Scattering,
    pub(crate) system: System,
    /// Wall types by name. `feixe materials` lists the built-in ones.
    pub(crate) materials: BTreeMap<String, Material>,
    pub(crate) building: Building,
    /// Rooms with their walls, floor and ceiling. A wall that two rooms share exists once.
    pub(crate) rooms: Vec<Room>,
    /// Walls along polylines.
    pub(crate) walls: Vec<Wall>,
    /// Cabinets and other boxes.
    pub(crate) boxes: Vec<Furniture>,
    /// Desk tops, screens and other rectangles.
    pub(crate) panels: Vec<Furniture>,
    /// Round and rectangular pillars.
    pub(crate) pillars: Vec<Pillar>,
    /// Geometry from OBJ, PLY and STL files.
    pub(crate) meshes: Vec<Mesh>,
    /// Floor plans from DXF files.
    pub(crate) plans: Vec<Plan>,
    /// Flat polygons.
    pub(crate) surfaces: Vec<Surface>,
    /// Antennas by name, beyond the built-in ones.
    pub(crate) antennas: BTreeMap<String, Antenna>,
    /// Where the signal is sent from.
    pub(crate) transmitters: Vec<Terminal>,
    /// Where it is received. Each transmitter and each receiver make a link.
    pub(crate) receivers: Vec<Terminal>,
    /// The sweeps or mean levels measured on the links.
    pub(crate) measurements: Vec<Measurement>,
    /// How to read and correct all sweeps, unless a measurement says otherwise.
    #[schemars(with = "Sweeps")]
    pub(crate) sweeps: toml::Table,
    pub(crate) tolerances: Tolerances,
    pub(crate) calibration: Calibration,
    pub(crate) corrections: Corrections,
}
