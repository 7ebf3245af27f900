//! A channel's frequency response.

use std::ops::MulAssign;

use crate::{Band, Complex64, Frequency};

/// H(f): one complex value for each frequency of a [`Band`].
#[derive(Clone, Debug, PartialEq)]
pub struct Response {
    band: Band,
    values: Vec<Complex64>,
}

impl Response {
    /// A response from its values, in order of rising frequency.
    ///
    /// # Panics
    /// Unless there is one value for each of the band's points.
    pub fn new(band: Band, values: Vec<Complex64>) -> Self {
        assert_eq!(values.len(), band.points(), "a response has one value for each frequency");
        Self { band, values }
    }

    /// The response that a function of frequency gives.
    pub fn from_fn(band: Band, value_at: impl FnMut(Frequency) -> Complex64) -> Self {
        Self { band, values: band.frequencies().map(value_at).collect() }
    }

    /// The frequencies.
    pub fn band(&self) -> Band {
        self.band
    }

    /// The values, in order of rising frequency.
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// The values, to be changed in place.
    pub fn values_mut(&mut self) -> &mut [Complex64] {
        &mut self.values
    }

    /// Each frequency with its value.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = (Frequency, Complex64)> {
        self.band.frequencies().zip(self.values.iter().copied())
    }

    /// The mean of |H|².
    pub fn mean_power(&self) -> f64 {
        self.values.iter().map(Complex64::norm_sqr).sum::<f64>() / self.values.len() as f64
    }
}

/// Puts another system after this one.
///
/// # Panics
/// Unless both have as many points.
impl MulAssign<&Response> for Response {
    fn mul_assign(&mut self, other: &Self) {
        assert_eq!(self.values.len(), other.values.len(), "responses in cascade share their frequencies");
        self.values.iter_mut().zip(&other.values).for_each(|(value, factor)| *value *= factor);
    }
}
