//! A link's paths, each with its complex amplitude.

use std::{ops::Deref, slice};

use campaign::{Model, PathRecord};
use channel::{Band, Complex64, Frequency};

use crate::{Result, Scenario};

/// One path: its delay, gain, angles and interactions, and its amplitude at one frequency.
#[derive(Clone, Debug, PartialEq)]
pub struct TracedPath {
    record: PathRecord,
    amplitude: Complex64,
}

impl TracedPath {
    /// Its term of H(f), with the phase of its delay, the antennas and the system.
    pub fn amplitude(&self) -> Complex64 {
        self.amplitude
    }
}

impl Deref for TracedPath {
    type Target = PathRecord;

    fn deref(&self) -> &PathRecord {
        &self.record
    }
}

/// The exact paths of a link in order of delay, with their amplitudes at a frequency or else at the band's centre.
/// Those add up to H(f) there, less any statistical tail.
pub fn paths(scenario: &Scenario, transmitter: &str, receiver: &str, at: Option<Frequency>) -> Result<Vec<TracedPath>> {
    let (link, band) = (scenario.link(transmitter, receiver)?, scenario.band);
    let at = at.unwrap_or(band.centre());
    let beginning_there = Band::new(at, Frequency::from_hz(at.hz() + band.step_hz()), 2);
    let Some(there) = beginning_there.ok().filter(|_| (band.start()..=band.stop()).contains(&at)) else {
        return Err(
            scenario.unsuitable(format!("{at} is outside the band of {band}; give a frequency in it, in hertz"))
        );
    };
    let model = Model::new(scenario)?.reusing(scenario.traces.as_ref());
    let (over_band, there) = (model.predictor(band), model.predictor(there));
    let mut paths = model.paths(link)?;
    over_band.prune(link, &mut paths);
    let amplitudes = paths.iter().map(|path| there.response_of(link, slice::from_ref(path)).values()[0]);
    let records = over_band.describe_strongest(link, &paths, usize::MAX);
    Ok(records.into_iter().zip(amplitudes).map(|(record, amplitude)| TracedPath { record, amplitude }).collect())
}
