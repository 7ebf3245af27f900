//! What a heading can say of its column.

use crate::{frequency_unit::FrequencyUnit, level::LevelUnit};

/// What a column holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Quantity {
    /// The heading does not say.
    #[default]
    Unknown,
    Frequency(Option<FrequencyUnit>),
    /// A frequency counted from the carrier.
    Offset(Option<FrequencyUnit>),
    /// With the seconds in its unit.
    Delay(Option<f64>),
    /// A delay, or the time at which something was taken.
    Time(Option<f64>),
    Real,
    Imaginary,
    Decibels(LevelUnit),
    /// Decibels that may count downwards.
    Loss,
    /// A linear size, with the factor that makes it one of the unit's 0 dB.
    Amplitude(LevelUnit, f64),
    /// A linear power, likewise.
    Power(LevelUnit, f64),
    /// A size, linear or in decibels.
    Magnitude,
    Degrees,
    Radians,
    /// An angle in either unit.
    Phase,
    /// Something that does not give the response, such as an index or a standing-wave ratio.
    Other,
}

impl Quantity {
    pub(crate) fn is_axis(self) -> bool {
        matches!(self, Self::Frequency(_) | Self::Offset(_) | Self::Delay(_) | Self::Time(_))
    }

    pub(crate) fn is_angle(self) -> bool {
        matches!(self, Self::Degrees | Self::Radians | Self::Phase)
    }
}

/// What a heading calls a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Amplitude,
    Power,
    /// Of voltage or of power.
    Gain,
    Level,
}

/// What a curve is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// H(f).
    Transfer,
    /// h(t).
    Impulse,
    /// |h(t)|².
    Profile,
}
