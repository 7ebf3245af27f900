//! One of the channels that a link's figures show.

use analysis::{Analysis, Correlation, DelayProfile, Delays, Metrics};
use campaign::Diffuse;
use channel::Response;

use crate::overview::Source;

/// The measured or the simulated channel of a link.
pub(crate) struct Side<'a> {
    pub(crate) source: Source,
    pub(crate) metrics: &'a Metrics,
    pub(crate) response: &'a Response,
    pub(crate) correlation: &'a Correlation,
    /// The profile in which its taps were found.
    pub(crate) profile: &'a DelayProfile,
    pub(crate) unit: &'a str,
    pub(crate) diffuse: Option<&'a Diffuse>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(source: Source, analysis: &'a Analysis) -> Self {
        let Analysis { metrics, response, profile, correlation, .. } = analysis;
        Self { source, metrics, response, profile, correlation, unit: "dB", diffuse: None }
    }

    pub(super) fn delays(&self) -> &Delays {
        self.metrics.delays()
    }

    pub(super) fn is_windowed(&self) -> bool {
        self.metrics.clean.is_some()
    }
}
