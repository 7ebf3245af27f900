//! The power that an antenna's feed reflects.

use std::sync::Arc;

use channel::{Frequency, amplitude_to_db};

use super::{AntennaError, knots::bracket};

/// A calibration's error can make a passive antenna seem to reflect a little more than it is fed.
const MAX_REFLECTION: f64 = 1.1;

/// An antenna's mismatch over frequency: its field is scaled by √(1 − |S11|²). It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Mismatch {
    frequencies: Arc<[Frequency]>,
    /// The share of the power that enters the antenna.
    accepted: Arc<[f64]>,
}

impl Mismatch {
    /// From |S11|, not in decibels, at one or more frequencies.
    pub fn new(reflections: impl IntoIterator<Item = (Frequency, f64)>) -> Result<Self, AntennaError> {
        let mut points: Vec<_> = reflections.into_iter().collect();
        if points.is_empty() || points.iter().any(|(frequency, _)| !frequency.hz().is_finite()) {
            return Err(AntennaError("a mismatch needs S11 at one or more finite frequencies".into()));
        }
        if let Some((frequency, size)) = points.iter().find(|(_, size)| !(0.0..=MAX_REFLECTION).contains(size)) {
            return Err(AntennaError(format!(
                "S11 is {:+.1} dB at {frequency}, more than an antenna can reflect; check the calibration, and that \
                 this is S11 and not the return loss",
                amplitude_to_db(*size)
            )));
        }
        points.sort_by(|a, b| a.0.hz().total_cmp(&b.0.hz()));
        points.dedup_by_key(|(frequency, _)| *frequency);
        Ok(Self {
            frequencies: points.iter().map(|&(frequency, _)| frequency).collect(),
            accepted: points.iter().map(|(_, size)| (1.0 - size * size).max(0.0)).collect(),
        })
    }

    pub(super) fn frequencies(&self) -> &[Frequency] {
        &self.frequencies
    }

    pub(super) fn transmission(&self, frequency: Frequency) -> f64 {
        let (below, along) = bracket(&self.frequencies, frequency);
        let low = self.accepted[below];
        self.accepted.get(below + 1).map_or(low, |high| low + along * (high - low)).sqrt()
    }
}
