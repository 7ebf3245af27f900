//! A link's paths, each with its complex amplitude.

use std::ops::Deref;

use campaign::{Model, PathRecord};
use channel::{Complex64, Frequency};

use crate::{Result, Scenario};

/// One path: its delay, gain, angles and interactions, and its amplitude and Doppler shift at one frequency.
#[derive(Clone, Debug, PartialEq)]
pub struct TracedPath(PathRecord);

impl TracedPath {
    /// Its term of H(f), with the phase of its delay, the antennas and the system.
    pub fn amplitude(&self) -> Complex64 {
        self.0.amplitude
    }
}

impl Deref for TracedPath {
    type Target = PathRecord;

    fn deref(&self) -> &PathRecord {
        &self.0
    }
}

/// The exact paths of a link in order of delay, with their amplitudes at a frequency or else at the band's centre.
/// Those add up to H(f) there, less any statistical tail.
pub fn paths(scenario: &Scenario, transmitter: &str, receiver: &str, at: Option<Frequency>) -> Result<Vec<TracedPath>> {
    let link = scenario.link(transmitter, receiver)?;
    scenario.check_carrier(at)?;
    let model = Model::new(scenario)?.reusing(scenario.traces.as_ref());
    let predictor = model.predictor(scenario.band).at_carrier(at.unwrap_or(scenario.band.centre()));
    let mut paths = model.paths(link)?;
    predictor.prune(link, &mut paths);
    Ok(predictor.describe_strongest(link, &paths, usize::MAX).into_iter().map(TracedPath).collect())
}
