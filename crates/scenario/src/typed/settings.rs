//! The tables that say how to compute, compare and fit.

use std::collections::BTreeMap;

use channel::Frequency;
use instrument::Delay;
use schemars::JsonSchema;
use serde::Deserialize;

use super::value::{Either, Scalar, Xyz};

/// The frequencies of H(f).
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    /// The lowest frequency, in hertz or as text with a unit. Without it, "950 MHz".
    #[schemars(with = "Option<Scalar>")]
    pub(crate) start: Option<Frequency>,
    /// The highest frequency. Without it, "1800 MHz".
    #[schemars(with = "Option<Scalar>")]
    pub(crate) stop: Option<Frequency>,
    /// The number of frequencies, both ends included. Without it, 1601.
    pub(crate) points: Option<usize>,
}

/// How far the exact paths go. With none of the first three limits, Feixe chooses, and rays carry all the rest.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Solver {
    /// The most reflections, transmissions and diffractions on one path, together.
    pub(crate) max_interactions: Option<usize>,
    /// The most reflections on one path.
    pub(crate) max_reflections: Option<usize>,
    /// The most walls that one path goes through.
    pub(crate) max_transmissions: Option<usize>,
    /// The most edges that one path bends round: 0, 1 or 2.
    pub(crate) max_diffractions: Option<usize>,
    /// The most interactions of all kinds on a path that diffracts. Without it, 3, or no limit of its own if
    /// `max_diffractions` is given.
    pub(crate) max_diffracted_interactions: Option<usize>,
    /// Whether rays carry what lies beyond the exact paths. Without it, true unless one of the first three limits is set.
    pub(crate) remainder: Option<bool>,
    /// Whether each element of an array is traced by itself. If not, the array is traced once and its paths are moved to
    /// each element. Without it, false unless one of the first three limits is set.
    pub(crate) trace_each_element: Option<bool>,
    /// Drops paths this many dB below the link's strongest. Without it, inf, which drops none.
    pub(crate) cutoff_db: Option<f64>,
}

/// The rays, which carry scattered power and all that lies beyond the exact paths.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scattering {
    /// The resolution: how many rays leave each transmitter.
    pub(crate) rays: Option<usize>,
    /// Chooses the realisation of the tail in H(f).
    pub(crate) seed: Option<u64>,
    /// For how long energy is followed.
    pub(crate) max_delay: Option<Delay>,
}

/// What cables and amplifiers add. It is applied to the simulation, which then reads like the instrument.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct System {
    /// The gain in dB; a loss is negative.
    pub(crate) gain_db: Option<f64>,
    /// The delay.
    pub(crate) delay: Option<Delay>,
    /// A measured `power_dbm` or `power_db` at or below this says only that nothing was heard, and is left out.
    #[serde(alias = "noise_floor_db")]
    pub(crate) noise_floor_dbm: Option<f64>,
}

/// What sets single antennas apart from their description. `feixe calibrate --antennas` writes it.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Corrections {
    /// By the transmitter's name.
    pub(crate) transmitters: BTreeMap<String, Correction>,
    /// By the receiver's name.
    pub(crate) receivers: BTreeMap<String, Correction>,
}

/// What sets one antenna apart.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Correction {
    /// Its extra gain in dB; a loss is negative.
    pub(crate) gain_db: Option<f64>,
    /// From its stated position to its true one: [x, y, z].
    pub(crate) shift: Option<Xyz>,
}

/// Limits on the errors over the campaign. `feixe compare` exits with 1 when one is exceeded.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tolerances {
    /// The highest RMS error of the power, in dB.
    pub(crate) power_db: Option<f64>,
    /// The highest RMS error of the mean delay.
    pub(crate) mean_delay: Option<Delay>,
    /// The highest RMS error of the RMS delay spread.
    pub(crate) rms_delay_spread: Option<Delay>,
    /// The highest RMS error of the coherence bandwidth, in hertz or as text with a unit.
    #[schemars(with = "Option<Scalar>")]
    pub(crate) coherence_bandwidth: Option<Frequency>,
    /// The lowest mean similarity of the delay profiles, from 0 to 1.
    pub(crate) similarity: Option<f64>,
}

/// "fixed", "free", or bounds [low, high].
pub(crate) type Freedom<T = f64> = Either<Pin, Vec<T>>;

/// Whether a parameter keeps its value or is fitted.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Pin {
    Fixed,
    Free,
}

/// What `feixe calibrate` may change. Each value is "fixed", "free" or bounds [low, high].
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Calibration {
    /// The system's gain.
    pub(crate) gain_db: Option<Freedom>,
    /// The system's delay.
    pub(crate) delay: Option<Freedom<Delay>>,
    /// The scenario's share of clutter.
    pub(crate) clutter: Option<Freedom>,
    /// The permittivity of every material.
    pub(crate) permittivity: Option<Freedom>,
    /// The conductivity of every material.
    pub(crate) conductivity: Option<Freedom>,
    /// The scattering coefficient of every material.
    pub(crate) scattering: Option<Freedom>,
    /// The thickness of every material.
    pub(crate) thickness: Option<Freedom>,
    /// The same for single materials, by name.
    #[serde(default)]
    pub(crate) materials: BTreeMap<String, MaterialFreedom>,
}

/// What `feixe calibrate` may change in one material.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MaterialFreedom {
    /// "fixed", "free" or [low, high].
    pub(crate) permittivity: Option<Freedom>,
    /// "fixed", "free" or [low, high] in S/m.
    pub(crate) conductivity: Option<Freedom>,
    /// "fixed", "free" or [low, high].
    pub(crate) scattering: Option<Freedom>,
    /// "fixed", "free" or [low, high] in metres.
    pub(crate) thickness: Option<Freedom>,
}
