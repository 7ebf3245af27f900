//! The choices that the metrics depend on.

use channel::Frequency;
use serde::Serialize;

use crate::Metric;

/// The choices that the metrics depend on. The default is 30 dB, and the levels 0.9 and 0.7.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    threshold_db: f64,
    levels: Vec<f64>,
    #[serde(rename = "signal_bandwidth_hz")]
    signal_bandwidth: Option<Frequency>,
    snr_db: f64,
}

/// A setting outside its range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// The threshold is not a positive number of decibels up to [`Settings::MAX_THRESHOLD_DB`].
    #[error(
        "the threshold is {0} dB; give how far below the strongest tap to look, above 0 and at most {max} dB",
        max = Settings::MAX_THRESHOLD_DB
    )]
    Threshold(f64),
    /// A correlation level is not between 0 and 1.
    #[error("the correlation level is {0}; give a number between 0 and 1, such as 0.5")]
    Level(f64),
    /// The signal's bandwidth is not positive.
    #[error("the signal bandwidth is {0}; give a positive one, such as \"20 MHz\"")]
    SignalBandwidth(Frequency),
    /// The signal-to-noise ratio is not within 100 dB of zero.
    #[error("the signal-to-noise ratio is {0} dB; give one from -100 to 100 dB, such as 20")]
    Snr(f64),
}

impl Settings {
    /// The deepest threshold.
    pub const MAX_THRESHOLD_DB: f64 = 100.0;

    /// Takes taps down to this far below the strongest.
    pub fn with_threshold_db(self, threshold_db: f64) -> Result<Self, SettingsError> {
        if threshold_db > 0.0 && threshold_db <= Self::MAX_THRESHOLD_DB {
            Ok(Self { threshold_db, ..self })
        } else {
            Err(SettingsError::Threshold(threshold_db))
        }
    }

    /// Gives the coherence bandwidth at one more level of correlation.
    pub fn with_level(mut self, level: f64) -> Result<Self, SettingsError> {
        if !(level > 0.0 && level < 1.0) {
            return Err(SettingsError::Level(level));
        }
        if !self.levels.contains(&level) {
            self.levels.push(level);
            self.levels.sort_by(|a, b| b.total_cmp(a));
        }
        Ok(self)
    }

    /// Says whether a signal of this bandwidth fades flat or selectively.
    pub fn with_signal_bandwidth(self, bandwidth: Frequency) -> Result<Self, SettingsError> {
        if bandwidth.hz() > 0.0 {
            Ok(Self { signal_bandwidth: Some(bandwidth), ..self })
        } else {
            Err(SettingsError::SignalBandwidth(bandwidth))
        }
    }

    /// Gives the capacity of arrays at this mean signal-to-noise ratio, in place of 20 dB.
    pub fn with_snr_db(self, snr_db: f64) -> Result<Self, SettingsError> {
        if snr_db.abs() <= 100.0 { Ok(Self { snr_db, ..self }) } else { Err(SettingsError::Snr(snr_db)) }
    }

    /// The mean signal-to-noise ratio at which the capacity of arrays is given.
    pub fn snr_db(&self) -> f64 {
        self.snr_db
    }

    /// How far below the strongest tap the others may lie.
    pub fn threshold_db(&self) -> f64 {
        self.threshold_db
    }

    /// The levels of correlation, falling.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// Every scalar metric that these settings give.
    pub fn metrics(&self) -> Vec<Metric> {
        Metric::all(self.levels.iter().copied()).collect()
    }

    /// The bandwidth of the signal whose fading is judged.
    pub fn signal_bandwidth(&self) -> Option<Frequency> {
        self.signal_bandwidth
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { threshold_db: 30.0, levels: vec![0.9, 0.7], signal_bandwidth: None, snr_db: 20.0 }
    }
}
