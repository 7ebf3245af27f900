//! The scalar metrics as a set, so that one piece of code can compare, summarise or print them all.

use std::fmt;

use serde::Serialize;

use crate::{ByLevel, Delays};

/// One scalar metric. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// The band power, in decibels.
    Power,
    /// The coherence bandwidth at a level of correlation, in hertz.
    CoherenceBandwidth(f64),
    /// The mean delay, in seconds.
    MeanDelay,
    /// The mean delay counted from the first tap, in seconds.
    MeanExcessDelay,
    /// The RMS delay spread, in seconds.
    RmsDelaySpread,
}

impl Metric {
    /// Every metric in the order of tables, with the coherence bandwidth at these levels.
    pub(crate) fn all(levels: impl IntoIterator<Item = f64>) -> impl Iterator<Item = Self> {
        let delays = [Self::MeanDelay, Self::MeanExcessDelay, Self::RmsDelaySpread];
        [Self::Power].into_iter().chain(levels.into_iter().map(Self::CoherenceBandwidth)).chain(delays)
    }

    /// The unit in which people read it: dB, MHz or ns.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Power => "dB",
            Self::CoherenceBandwidth(_) => "MHz",
            Self::MeanDelay | Self::MeanExcessDelay | Self::RmsDelaySpread => "ns",
        }
    }

    /// A value in decibels, hertz or seconds, converted to [`Self::unit`].
    pub fn in_unit(self, value: f64) -> f64 {
        match self {
            Self::Power => value,
            Self::CoherenceBandwidth(_) => value / 1e6,
            Self::MeanDelay | Self::MeanExcessDelay | Self::RmsDelaySpread => value * 1e9,
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power => f.write_str("power"),
            Self::CoherenceBandwidth(level) => write!(f, "coherence bandwidth at {level}"),
            Self::MeanDelay => f.write_str("mean delay"),
            Self::MeanExcessDelay => f.write_str("mean excess delay"),
            Self::RmsDelaySpread => f.write_str("RMS delay spread"),
        }
    }
}

/// Something known of each [`Metric`], by default its value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures<T = f64> {
    /// For the band power.
    pub power_db: Option<T>,
    /// For the coherence bandwidth at each level.
    pub coherence_bandwidth_hz: ByLevel<T>,
    /// For the mean delay.
    pub mean_delay_s: Option<T>,
    /// For the mean excess delay.
    pub mean_excess_delay_s: Option<T>,
    /// For the RMS delay spread.
    pub rms_delay_spread_s: Option<T>,
}

impl<T: Copy> Figures<T> {
    /// Asks for each metric in turn, with the coherence bandwidth at these levels.
    pub fn from_fn(levels: &[f64], of: impl Fn(Metric) -> Option<T>) -> Self {
        Self {
            power_db: of(Metric::Power),
            coherence_bandwidth_hz: ByLevel::from_fn(levels, |level| of(Metric::CoherenceBandwidth(level))),
            mean_delay_s: of(Metric::MeanDelay),
            mean_excess_delay_s: of(Metric::MeanExcessDelay),
            rms_delay_spread_s: of(Metric::RmsDelaySpread),
        }
    }

    /// What is known of one metric.
    pub fn get(&self, metric: Metric) -> Option<T> {
        match metric {
            Metric::Power => self.power_db,
            Metric::CoherenceBandwidth(level) => self.coherence_bandwidth_hz.at(level),
            Metric::MeanDelay => self.mean_delay_s,
            Metric::MeanExcessDelay => self.mean_excess_delay_s,
            Metric::RmsDelaySpread => self.rms_delay_spread_s,
        }
    }

    /// Each metric with what is known of it, in the order of the fields.
    pub fn iter(&self) -> impl Iterator<Item = (Metric, Option<T>)> {
        Metric::all(self.coherence_bandwidth_hz.iter().map(|(level, _)| level)).map(|metric| (metric, self.get(metric)))
    }
}

impl Figures {
    pub(crate) fn new(power_db: Option<f64>, coherence_bandwidth_hz: &ByLevel<f64>, delays: &Delays) -> Self {
        Self {
            power_db,
            coherence_bandwidth_hz: coherence_bandwidth_hz.clone(),
            mean_delay_s: delays.mean_delay_s,
            mean_excess_delay_s: delays.mean_excess_delay_s,
            rms_delay_spread_s: delays.rms_delay_spread_s,
        }
    }
}
