//! `[antennas.NAME]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::value::{Scalar, Several};

/// An antenna of some `type`, or with a tabulated `pattern`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Antenna {
    /// A built-in antenna, "directional" or "omnidirectional".
    #[serde(rename = "type")]
    pub(crate) kind: Option<String>,
    /// A file with the pattern, relative to the scenario.
    pub(crate) pattern: Option<String>,
    /// The peak gain of a directional or omnidirectional antenna.
    pub(crate) gain_dbi: Option<f64>,
    /// The half-power beamwidth in degrees: one number, or [horizontal, vertical].
    pub(crate) beamwidth_deg: Option<Several<f64>>,
    /// How far the back of a directional antenna's pattern lies below its peak.
    pub(crate) front_to_back_db: Option<f64>,
    /// "vertical", "horizontal", "rhcp", "lhcp", or a slant in degrees.
    pub(crate) polarization: Option<Scalar>,
    /// A file with the antenna's measured S11, whose mismatch is applied.
    pub(crate) s11: Option<String>,
}
