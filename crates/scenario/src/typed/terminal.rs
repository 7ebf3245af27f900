//! Transmitters, receivers and what was measured between them.

use schemars::JsonSchema;
use serde::Deserialize;

use super::value::{Either, Offset, Scalar, Several, Xyz};

/// One antenna at a `position`, or many along a `route`, on a `grid` or from a `table`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Terminal {
    /// Its name. The points of a route or a grid add their numbers to it.
    pub(crate) name: Option<String>,
    /// Where it is: [x, y, z].
    pub(crate) position: Option<Xyz>,
    /// The corners [x, y, z] of a walk, with `spacing` or `count`.
    pub(crate) route: Option<Vec<Xyz>>,
    /// Two opposite corners [x, y, z] of a grid, with `spacing`.
    pub(crate) grid: Option<Vec<Xyz>>,
    /// The distance between the points of a route or a grid, in metres.
    pub(crate) spacing: Option<f64>,
    /// The number of points on a route, both ends included.
    pub(crate) count: Option<usize>,
    /// A CSV file or a workbook with the columns name, x, y and z, and perhaps transmitter, file, power_dbm, level and timing.
    pub(crate) table: Option<String>,
    /// The workbook's sheet, by its name or number, where several hold positions.
    pub(crate) sheet: Option<String>,
    /// Puts an array about each position, every element with links of its own. A list makes a planar array.
    pub(crate) array: Option<Several<Array>>,
    /// [x, y, z] in metres per second, which gives each path a Doppler shift.
    pub(crate) velocity: Option<Xyz>,
    /// The storey from whose floor z counts. Without it, 0.
    pub(crate) storey: Option<usize>,
    /// How well the position is known, in metres (one standard deviation).
    pub(crate) position_uncertainty: Option<f64>,
    /// A built-in antenna or one of `[antennas]`. Without it, "isotropic".
    #[serde(default)]
    #[schemars(schema_with = "super::choices::antenna")]
    pub(crate) antenna: Option<String>,
    /// The direction of a dipole's wire, and "up" for other antennas. Without it, [0, 0, 1].
    pub(crate) axis: Option<Xyz>,
    /// What the main beam points at: the name of another terminal, or [x, y, z].
    pub(crate) look_at: Option<Either<String, Xyz>>,
    /// The main beam's direction in degrees, from +x towards +y.
    pub(crate) azimuth_deg: Option<f64>,
    /// The main beam's angle above the horizontal, in degrees.
    pub(crate) elevation_deg: Option<f64>,
    /// A turn about the main beam, in degrees.
    pub(crate) roll_deg: Option<f64>,
    /// "vertical", "horizontal", "rhcp", "lhcp", or a slant in degrees.
    pub(crate) polarization: Option<Scalar>,
}

/// Elements in a line, a `step` apart, or on a level circle of some `radius`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Array {
    /// The number of elements.
    pub(crate) count: usize,
    /// From one element to the next.
    pub(crate) step: Option<Offset>,
    /// The circle's radius in metres.
    pub(crate) radius: Option<f64>,
}

/// What holds for all measurements.
#[derive(JsonSchema)]
#[schemars(deny_unknown_fields)]
#[expect(dead_code, reason = "it gives the schema of a table that is read key by key")]
pub(crate) struct Sweeps {
    /// "unknown" if the sweeps' levels say nothing, as with automatic gain control. Without it, "known".
    #[serde(default)]
    #[schemars(schema_with = "super::choices::certainty")]
    level: Option<String>,
    /// "unknown" if their delays count from no known time, as with no common clock. Without it, "known".
    #[serde(default)]
    #[schemars(schema_with = "super::choices::certainty")]
    timing: Option<String>,
    #[serde(flatten)]
    options: instrument::Options,
}

/// The sweeps of one link, or its mean level.
#[derive(Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct Measurement {
    /// The transmitter's name, where there are several.
    pub(crate) transmitter: Option<String>,
    /// The receiver's name. That of an array, at either end, stands for all its elements, and `file` then holds
    /// `{receiver}` or `{transmitter}` for their names, or `{n}` for their numbers from 1, or `{nnn}` with zeros in front.
    pub(crate) receiver: Option<String>,
    /// A file, a list of files or a pattern such as "r1_*.s2p", relative to the scenario.
    pub(crate) file: Option<instrument::Files>,
    /// A mean level in dBm, in place of a file. The system's gain then includes the transmitted power.
    pub(crate) power_dbm: Option<f64>,
    /// The same in dB.
    pub(crate) power_db: Option<f64>,
    /// "unknown" if the sweep's level says nothing, as with a saturated receiver. Without it, "known".
    #[serde(default)]
    #[schemars(schema_with = "super::choices::certainty")]
    pub(crate) level: Option<String>,
    /// "unknown" if its delays count from no known time, as with no common clock. Without it, "known".
    #[serde(default)]
    #[schemars(schema_with = "super::choices::certainty")]
    pub(crate) timing: Option<String>,
    #[serde(flatten)]
    #[schemars(with = "instrument::Options")]
    pub(crate) options: toml::Table,
}
