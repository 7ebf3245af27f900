//! The units of frequencies in files.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The unit of a file's frequencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all, and the help stays on one line")]
pub enum FrequencyUnit {
    #[cfg_attr(feature = "clap", value(name = "Hz"))]
    #[serde(alias = "hz", alias = "HZ")]
    Hz,
    #[cfg_attr(feature = "clap", value(name = "kHz"))]
    #[serde(rename = "kHz", alias = "khz", alias = "KHz", alias = "KHZ")]
    KHz,
    #[cfg_attr(feature = "clap", value(name = "MHz"))]
    #[serde(alias = "mhz", alias = "Mhz", alias = "MHZ")]
    MHz,
    #[cfg_attr(feature = "clap", value(name = "GHz"))]
    #[serde(alias = "ghz", alias = "Ghz", alias = "GHZ")]
    GHz,
}

impl FrequencyUnit {
    pub(crate) fn named(word: &str) -> Option<Self> {
        [Self::Hz, Self::KHz, Self::MHz, Self::GHz].into_iter().find(|unit| unit.name().eq_ignore_ascii_case(word))
    }

    pub(crate) fn to_hz(self, frequency: f64) -> f64 {
        let hz = match self {
            Self::Hz => return frequency,
            Self::KHz => frequency * 1e3,
            Self::MHz => frequency * 1e6,
            Self::GHz => frequency * 1e9,
        };
        // So that 1.001 GHz is a whole number of hertz.
        if (hz - hz.round()).abs() <= 4e-16 * hz.abs() { hz.round() } else { hz }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hz => "Hz",
            Self::KHz => "kHz",
            Self::MHz => "MHz",
            Self::GHz => "GHz",
        }
    }
}
