//! What a scenario says of the measuring system, of tolerances and of calibration.

use std::collections::BTreeMap;

use serde::Serialize;

/// What cables and amplifiers add. It is applied to the simulation, which then reads like the instrument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct System {
    /// The gain; a loss is negative.
    pub gain_db: f64,
    /// The delay.
    pub delay_s: f64,
}

impl System {
    /// A system of this gain and delay.
    pub fn new(gain_db: f64, delay_s: f64) -> Self {
        Self { gain_db, delay_s }
    }
}

/// The user's limits on the errors over a campaign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tolerances {
    /// The highest RMS error of the power.
    pub power_db: Option<f64>,
    /// The highest RMS error of the mean delay.
    pub mean_delay_s: Option<f64>,
    /// The highest RMS error of the RMS delay spread.
    pub rms_delay_spread_s: Option<f64>,
    /// The highest RMS error of the coherence bandwidth.
    pub coherence_bandwidth_hz: Option<f64>,
    /// The lowest mean similarity of the delay profiles.
    pub similarity: Option<f64>,
}

/// How far a calibration may move one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freedom {
    /// Not at all.
    Fixed,
    /// To any physical value.
    Free,
    /// Between a lower and a higher bound.
    Between(f64, f64),
}

/// What a calibration may change. `None` leaves the choice to the calibration.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The system's gain.
    pub gain_db: Option<Freedom>,
    /// The system's delay.
    pub delay_s: Option<Freedom>,
    /// The share of clutter outside all zones.
    pub clutter: Option<Freedom>,
    pub(crate) every_material: MaterialFreedom,
    pub(crate) materials: BTreeMap<String, MaterialFreedom>,
}

/// What a calibration may change in one material.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MaterialFreedom {
    /// The real relative permittivity.
    pub permittivity: Option<Freedom>,
    /// The conductivity, in S/m.
    pub conductivity: Option<Freedom>,
    /// The scattering coefficient.
    pub scattering: Option<Freedom>,
    /// The thickness, in metres.
    pub thickness: Option<Freedom>,
}

impl Calibration {
    /// What is said of the material of this name, or else of all materials.
    pub fn material(&self, name: &str) -> MaterialFreedom {
        let (own, every) = (self.materials.get(name).copied().unwrap_or_default(), self.every_material);
        MaterialFreedom {
            permittivity: own.permittivity.or(every.permittivity),
            conductivity: own.conductivity.or(every.conductivity),
            scattering: own.scattering.or(every.scattering),
            thickness: own.thickness.or(every.thickness),
        }
    }
}
