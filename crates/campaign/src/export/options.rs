//! What to export, and why it may be refused.

use std::{ops::Range, str::FromStr};

use channel::{Band, Frequency};
use scenario::{Link, Scenario};
use serde::Serialize;

use crate::{ModelError, Traces};

/// That of a Wi-Fi channel.
const USUAL_BANDWIDTH_HZ: f64 = 20e6;
/// The share of its sample rate over which a delay line is flat.
const PASSBAND: f64 = 0.8;
const MAX_SAMPLE_RATE_HZ: f64 = 1e11;

/// The tool that an export is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExportFormat {
    /// A scenario of DeepMIMO 4.
    #[default]
    DeepMimo,
    /// The arrays `a` and `tau` of Sionna's link simulator.
    Sionna,
    /// A tapped delay line for each link.
    Tdl,
}

impl FromStr for ExportFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "deepmimo" => Ok(Self::DeepMimo),
            "sionna" => Ok(Self::Sionna),
            "tdl" => Ok(Self::Tdl),
            _ => Err(format!("there is no format `{}`; name deepmimo, sionna or tdl", files::excerpt(name))),
        }
    }
}

/// What to export. The default is every link for DeepMIMO, over 20 MHz about the band's centre.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The tool that it is for.
    pub format: ExportFormat,
    /// Where each amplitude holds.
    pub carrier: Option<Frequency>,
    /// The width about the carrier over which the error is taken. Without it, 0.8 of a given sample rate.
    pub bandwidth: Option<Frequency>,
    /// That of a tapped delay line. Without it, the bandwidth over 0.8.
    pub sample_rate: Option<Frequency>,
    /// Only these links.
    pub links: Option<Vec<Link>>,
    /// The paths of earlier jobs, which this one uses and adds to.
    pub traces: Option<Traces>,
}

/// Why nothing was exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The frequencies that were asked for do not suit the scenario in this file, for this reason.
    #[error("{0}: {1}")]
    Frequencies(String, String),
    /// The scenario in this file has too many paths.
    #[error(
        "{0}: the export would take more than 2 GB; take fewer receivers at a time, or set `cutoff_db` in [solver]"
    )]
    TooLarge(String),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// The part of the band that an export stands for.
pub(super) struct Window {
    pub(super) carrier: Frequency,
    pub(super) bandwidth: Frequency,
    pub(super) sample_rate: Option<Frequency>,
    /// The band's frequencies within it.
    pub(super) samples: Range<usize>,
}

impl Window {
    pub(super) fn of(scenario: &Scenario, options: &ExportOptions) -> Result<Self, ExportError> {
        Self::within(scenario.band, options)
            .map_err(|reason| ExportError::Frequencies(scenario.path().display().to_string(), reason))
    }

    fn within(band: Band, options: &ExportOptions) -> Result<Self, String> {
        let carrier = options.carrier.unwrap_or(band.centre());
        let room_hz = 2.0 * (carrier.hz() - band.start().hz()).min(band.stop().hz() - carrier.hz());
        if room_hz.is_nan() || room_hz <= 0.0 {
            return Err(format!(
                "the carrier of {carrier} is not inside the band of {band}; move it, or change [band]"
            ));
        }
        let is_line = options.format == ExportFormat::Tdl;
        match options.sample_rate {
            Some(_) if !is_line => {
                return Err("only a tapped delay line has a sample rate; give a bandwidth".to_owned());
            }
            Some(rate) if !(1.0..=MAX_SAMPLE_RATE_HZ).contains(&rate.hz()) => {
                return Err(format!("the sample rate is {rate}; give one up to 100 GHz, such as \"30.72 MHz\""));
            }
            _ => {}
        }
        let usual_hz = USUAL_BANDWIDTH_HZ.max(2.0 * band.step_hz()).min(room_hz);
        let bandwidth = options
            .bandwidth
            .unwrap_or(Frequency::from_hz(options.sample_rate.map_or(usual_hz, |rate| PASSBAND * rate.hz())));
        if bandwidth.hz() > room_hz * (1.0 + 1e-9) {
            return Err(format!(
                "{bandwidth} about {carrier} reach outside the band of {band}; narrow them, or widen [band]"
            ));
        }
        let place =
            |side: f64| (carrier.hz() + side * bandwidth.hz() / 2.0 - band.start().hz()) / band.step_hz() + side * 1e-6;
        let samples = place(-1.0).ceil() as usize..(place(1.0) as usize + 1).min(band.points());
        if samples.len() < 2 || bandwidth.hz().is_nan() {
            let remedy = "widen it, giving its unit as in \"20 MHz\", or raise `points` in [band]";
            return Err(format!(
                "a bandwidth of {bandwidth} holds too few of the band's frequencies to tell the error; {remedy}"
            ));
        }
        let sample_rate = is_line.then(|| options.sample_rate.unwrap_or(Frequency::from_hz(bandwidth.hz() / PASSBAND)));
        if let Some(rate) = sample_rate.filter(|rate| rate.hz() < bandwidth.hz()) {
            return Err(format!("a sample rate of {rate} cannot carry a bandwidth of {bandwidth}; raise it"));
        }
        Ok(Self { carrier, bandwidth, sample_rate, samples })
    }
}
