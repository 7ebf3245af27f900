//! What an export holds.

use channel::Frequency;
use scenario::{Device, Link};
use serde::Serialize;

use super::{DelayLine, ExportFormat, Ray};
use crate::Warning;

/// A scenario's links as a link simulator takes them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Export {
    /// The scenario's name.
    pub name: String,
    /// Whom it is for.
    pub format: ExportFormat,
    /// Where each amplitude holds.
    #[serde(rename = "carrier_hz")]
    pub carrier: Frequency,
    /// The width about the carrier over which the errors are taken.
    #[serde(rename = "bandwidth_hz")]
    pub bandwidth: Frequency,
    /// That of the tapped delay lines.
    #[serde(rename = "sample_rate_hz", skip_serializing_if = "Option::is_none")]
    pub sample_rate: Option<Frequency>,
    /// The largest of the links' errors.
    pub worst_error_db: Option<f64>,
    /// The most rays that one link has.
    pub most_rays: usize,
    /// The links, in the order of the job.
    pub links: Vec<ExportedLink>,
    /// What may spoil it.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(super) devices: [Vec<Device>; 2],
}

/// One link of an [`Export`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExportedLink {
    /// Its ends in the scenario.
    #[serde(skip)]
    pub link: Link,
    /// The transmitter's name.
    pub transmitter: String,
    /// The receiver's name.
    pub receiver: String,
    /// Where the two are.
    #[serde(skip)]
    pub positions_m: [[f64; 3]; 2],
    /// How many of its rays are exact paths.
    pub paths: usize,
    /// How many are taps of the tail.
    pub tail_taps: usize,
    /// The power of the difference from the true H(f) over the bandwidth, relative to that of H(f); undefined where
    /// nothing arrives.
    pub error_db: Option<f64>,
    /// The exact paths and then the tail's taps, less the weakest that together are 90 dB down. A delay line replaces them.
    #[serde(skip)]
    pub rays: Vec<Ray>,
    /// The same at the sample rate, in that format.
    #[serde(skip)]
    pub delay_line: Option<DelayLine>,
}
