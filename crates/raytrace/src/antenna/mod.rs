//! Antennas: the field that each sends into a direction.
//!
//! An antenna has its own frame: x is its boresight and z its axis. θ runs down from the axis, and φ
//! round it from the boresight.

mod beam;
mod error;
mod knots;
mod mismatch;
mod pattern;
mod polarization;
mod table;
#[cfg(test)]
mod tests;

use channel::{Band, Complex64, Frequency};
pub use error::AntennaError;
pub use mismatch::Mismatch;
use nalgebra::Vector3;
pub use pattern::Pattern;
pub use polarization::Polarization;
pub use table::FarField;

use crate::{Vector, geometry::perpendicular_to};

/// A pattern turned into place. The default is isotropic and vertically polarised.
///
/// ```
/// use raytrace::{Antenna, Pattern, Polarization, Vector};
///
/// let horn = Antenna::new(Pattern::directional(Some(10.0), None, None)?, Vector::z())
///     .facing(Vector::y())
///     .with_polarization(Polarization::RightHand);
/// let gain = horn.field(&Vector::y(), "2.4 GHz".parse()?).norm_squared();
/// assert!((gain - 10.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Antenna {
    pattern: Pattern,
    axis: Vector,
    boresight: Vector,
    /// What the pattern's θ and φ parts become, unless they stay as they are.
    polarization: Option<[Complex64; 2]>,
    mismatch: Option<Mismatch>,
}

impl Default for Antenna {
    fn default() -> Self {
        Self::new(Pattern::default(), Vector::z())
    }
}

impl Antenna {
    /// An antenna polarised along the polar unit vector about `axis`, which must not be zero. With
    /// the axis up, it faces +x.
    pub fn new(pattern: Pattern, axis: Vector) -> Self {
        let axis = axis.normalize();
        Self { pattern, axis, boresight: perpendicular_to(&axis), polarization: None, mismatch: None }
    }

    /// Turns the boresight into `direction`, which must not be zero. The axis tilts as little as it must.
    #[must_use]
    pub fn facing(self, direction: Vector) -> Self {
        let boresight = direction.normalize();
        let along = boresight.dot(&self.axis);
        // To look along its own axis, the antenna pitches by a right angle.
        let axis = (self.axis - boresight * along).try_normalize(1e-7).unwrap_or(self.boresight * -along.signum());
        Self { axis: (axis - boresight * axis.dot(&boresight)).normalize(), boresight, ..self }
    }

    /// Turns the antenna about its boresight, clockwise as seen from behind it.
    #[must_use]
    pub fn rolled(self, angle_deg: f64) -> Self {
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        Self { axis: self.axis * cos + self.boresight.cross(&self.axis) * sin, ..self }
    }

    /// Gives this polarisation to what the pattern sends along θ. The gain stays as it is.
    #[must_use]
    pub fn with_polarization(self, polarization: Polarization) -> Self {
        Self { polarization: (polarization != Polarization::VERTICAL).then(|| polarization.parts()), ..self }
    }

    /// Takes off what the feed reflects.
    #[must_use]
    pub fn with_mismatch(self, mismatch: Mismatch) -> Self {
        Self { mismatch: Some(mismatch), ..self }
    }

    /// Refuses a band that reaches beyond the antenna's tables. A table of one frequency holds at all.
    pub fn covers(&self, band: Band) -> Result<(), AntennaError> {
        let mismatch = self.mismatch.as_ref().map_or(&[][..], Mismatch::frequencies);
        for (table, frequencies) in [("pattern", self.knots()), ("S11", mismatch)] {
            if let [first, .., last] = frequencies
                && (first.hz() > band.start().hz() * 1.001 || last.hz() < band.stop().hz() / 1.001)
            {
                let (start, stop) = (band.start(), band.stop());
                return Err(AntennaError(format!(
                    "the antenna's {table} runs from {first} to {last}, but the band from {start} to {stop}; \
                     extend the table or narrow the band"
                )));
            }
        }
        Ok(())
    }

    /// The field sent into the unit `direction`, with the gain as its squared length. By reciprocity
    /// a field E that comes from there gives the plain, unconjugated product of the two.
    #[inline]
    pub fn field(&self, direction: &Vector, frequency: Frequency) -> Vector3<Complex64> {
        let cos = direction.dot(&self.axis);
        let polar = direction * cos - self.axis;
        let sin = polar.norm();
        // The polar vector has no limit at the poles; one fixed choice keeps Friis's law there.
        let polar = if sin < 1e-9 { self.boresight } else { polar / sin };
        match (self.pattern.round_amplitude(cos, sin), self.polarization) {
            (Some(amplitude), None) => (polar * amplitude).map(Complex64::from),
            (Some(amplitude), Some(_)) => self.polarized([amplitude.into(), Complex64::ZERO], direction, &polar),
            (None, _) => {
                // From the polar vector, so that φ agrees with it at the poles too.
                let outward = direction * sin + polar * cos;
                let phi = outward.dot(&self.axis.cross(&self.boresight)).atan2(outward.dot(&self.boresight));
                self.polarized(self.pattern.parts(sin.atan2(cos), phi, frequency), direction, &polar)
            }
        }
    }

    fn polarized(&self, [theta, phi]: [Complex64; 2], direction: &Vector, polar: &Vector) -> Vector3<Complex64> {
        let turned = |[a, b]: [Complex64; 2]| [theta * a - phi * b.conj(), theta * b + phi * a.conj()];
        let [theta, phi] = self.polarization.map_or([theta, phi], turned);
        polar.zip_map(&direction.cross(polar), |polar, azimuthal| theta * polar + phi * azimuthal)
    }

    /// No direction or frequency has a higher gain.
    pub(crate) fn most_gain(&self) -> f64 {
        self.pattern.most_gain()
    }

    /// The frequencies at which [`Self::field`] is tabulated, rising. Between two of them it is
    /// smooth, and with none it is the same at every frequency.
    pub(crate) fn knots(&self) -> &[Frequency] {
        self.pattern.knots()
    }

    /// The factor on the whole response that does not depend on direction, if there is one.
    #[inline]
    pub(crate) fn feed_factor(&self, frequency: Frequency) -> Option<Complex64> {
        self.mismatch.as_ref().map(|mismatch| mismatch.transmission(frequency).into())
    }
}
