//! The kinds of pattern.

use std::{f64::consts::FRAC_PI_2, sync::Arc};

use channel::{Complex64, Frequency};

use super::{
    AntennaError,
    beam::{Beam, Ring},
    table::{FarField, Table},
};

/// The shape of an antenna's field. It is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// Equal in all directions.
    #[default]
    Isotropic,
    /// √1.5 sin θ.
    ShortDipole,
    /// √1.6409 cos(π/2 cos θ) / sin θ.
    HalfWaveDipole,
    /// Made by [`Self::omnidirectional`].
    #[non_exhaustive]
    Omnidirectional(Ring),
    /// Made by [`Self::directional`].
    #[non_exhaustive]
    Directional(Beam),
    /// Made by [`Self::tabulated`].
    #[non_exhaustive]
    Tabulated(Arc<Table>),
}

impl Pattern {
    /// An ideal wideband omnidirectional antenna: lossless, with 2 dBi at every frequency.
    pub fn biconical() -> Self {
        Self::Omnidirectional(Ring::with_gain(2.0))
    }

    /// A power of sin θ, from its peak gain, its half-power beamwidth in elevation or both. Given
    /// only one, it is lossless.
    pub fn omnidirectional(gain_dbi: Option<f64>, beamwidth_deg: Option<f64>) -> Result<Self, AntennaError> {
        Ring::new(gain_dbi, beamwidth_deg).map(Self::Omnidirectional)
    }

    /// A Gaussian beam on a floor, from its peak gain, its horizontal and vertical half-power
    /// beamwidths or both. Given only one, it is lossless.
    pub fn directional(
        gain_dbi: Option<f64>,
        beamwidths_deg: Option<[f64; 2]>,
        front_to_back_db: Option<f64>,
    ) -> Result<Self, AntennaError> {
        Beam::new(gain_dbi, beamwidths_deg, front_to_back_db).map(Self::Directional)
    }

    /// The field over the sphere at one or more frequencies.
    pub fn tabulated(fields: Vec<FarField>) -> Result<Self, AntennaError> {
        Table::new(fields).map(|table| Self::Tabulated(Arc::new(table)))
    }

    /// The field along θ, if the pattern is the same all round its axis and at every frequency.
    #[inline]
    pub(super) fn round_amplitude(&self, cos: f64, sin: f64) -> Option<f64> {
        match self {
            Self::Isotropic => Some(1.0),
            Self::ShortDipole => Some(1.5f64.sqrt() * sin),
            Self::HalfWaveDipole if sin < 1e-7 => Some(0.0),
            Self::HalfWaveDipole => Some(1.6409f64.sqrt() * (FRAC_PI_2 * cos).cos() / sin),
            Self::Omnidirectional(ring) => Some(ring.amplitude(sin)),
            Self::Directional(_) | Self::Tabulated(_) => None,
        }
    }

    /// The field along θ and along φ. The angles are in radians.
    pub(super) fn parts(&self, theta: f64, phi: f64, frequency: Frequency) -> [Complex64; 2] {
        let amplitude = match self {
            Self::Tabulated(table) => return table.parts(theta, phi, frequency),
            Self::Directional(beam) => beam.amplitude(theta, phi),
            round => round.round_amplitude(theta.cos(), theta.sin()).unwrap_or_default(),
        };
        [amplitude.into(), Complex64::ZERO]
    }

    pub(super) fn most_gain(&self) -> f64 {
        match self {
            Self::Tabulated(table) => table.most_gain,
            // Broadside, and on the boresight.
            built_in => built_in.parts(FRAC_PI_2, 0.0, Frequency::from_hz(1e9))[0].norm_sqr(),
        }
    }

    pub(super) fn knots(&self) -> &[Frequency] {
        match self {
            Self::Tabulated(table) if table.frequencies().len() > 1 => table.frequencies(),
            _ => &[],
        }
    }
}
